TITLE Synapse whose conductance jumps by each event's weight in µS, and then decays exponentially

NEURON {
    POINT_PROCESS expsyn
    NONSPECIFIC_CURRENT synaptic
    RANGE tau, e
}

PARAMETER {
    tau = 2 (ms)
    e = 0 (mV)
}

STATE { g (uS) }

INITIAL { g = 0 }

NET_RECEIVE(jump) { g = g + jump }

DERIVATIVE fade { g' = -g/tau }

BREAKPOINT {
    SOLVE fade METHOD cnexp
    synaptic = g*(v - e)
}
