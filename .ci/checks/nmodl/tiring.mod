: Each connection depresses by itself, changes its own weight, and starts from that weight.
NEURON { POINT_PROCESS tiring NONSPECIFIC_CURRENT i }
ASSIGNED { v i }
STATE { g }
BREAKPOINT { SOLVE fade METHOD cnexp  i = g*v }
DERIVATIVE fade { g' = -g/3 }
NET_RECEIVE(w, left, last, bonus) {
    INITIAL { left = 1  last = t  bonus = w/4 }
    left = 1 - (1 - left)*exp((last - t)/2)
    g = g + w*left + bonus
    left = left/2
    last = t
    w = 1.1*w
}
