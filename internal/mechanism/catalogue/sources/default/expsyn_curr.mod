TITLE Synapse whose inward current jumps by w/R_mem at each event, and then decays exponentially

NEURON {
    POINT_PROCESS expsyn_curr
    NONSPECIFIC_CURRENT synaptic
    RANGE w, tau, R_mem
}

PARAMETER {
    w = 4.20075 (mV)
    tau = 5 (ms)
    R_mem = 10 (MOhm)
}

STATE { g (mV) }

: The event's weight only gates it: a negative one does nothing.
NET_RECEIVE(sign) { g = g + w*step_right(sign) }

DERIVATIVE fade { g' = -g/tau }

BREAKPOINT {
    SOLVE fade METHOD sparse
    synaptic = -g/R_mem
}
