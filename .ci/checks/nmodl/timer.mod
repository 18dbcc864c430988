: A clock that starts itself, and whose next tick an event moves.
NEURON { POINT_PROCESS timer NONSPECIFIC_CURRENT i }
ASSIGNED { v i }
STATE { g }
INITIAL { net_send(0.52, 1) }
BREAKPOINT { SOLVE fade METHOD cnexp  i = g*v }
DERIVATIVE fade { g' = -g }
NET_RECEIVE(w) {
    if (flag == 1) { g = g + 0.003  net_send(3.111, 1) } else if (flag == 0) { net_move(t + 0.4)  net_send(0.1, 2) }
}
