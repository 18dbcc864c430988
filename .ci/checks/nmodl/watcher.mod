: A conductance that each rise through a threshold opens, and each fall closes.
NEURON { POINT_PROCESS watcher NONSPECIFIC_CURRENT i }
ASSIGNED { v i goal }
STATE { g }
INITIAL { goal = 0  net_send(0, 1) }
BREAKPOINT { SOLVE follow METHOD cnexp  i = g*(v + 90) }
DERIVATIVE follow { g' = (goal - g)/2 }
NET_RECEIVE(w) {
    if (flag == 1) { goal = 0  WATCH (v > -40) 2 }
    if (flag == 2) { goal = 0.004  WATCH (v < -55) 1 }
}
