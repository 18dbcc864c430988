: A pulse of transmitter for each connection, which a further event prolongs.
NEURON { POINT_PROCESS bursts NONSPECIFIC_CURRENT i }
ASSIGNED { v i drive }
STATE { g }
INITIAL { drive = 0 }
BREAKPOINT { SOLVE follow METHOD cnexp  i = g*v }
DERIVATIVE follow { g' = (drive - g)/0.8 }
NET_RECEIVE(w, on, count) {
    INITIAL { on = 0  count = 0 }
    if (flag == 0) {
        if (!on) { drive = drive + w  on = 1 }
        count = count + 1
        net_send(0.93, count)
    } else if (flag == count) {
        drive = drive - w
        on = 0
    }
}
