TITLE NEURON's synapse whose conductance jumps by each event's weight in µS, and then decays exponentially

NEURON {
    POINT_PROCESS ExpSyn
    NONSPECIFIC_CURRENT i
    RANGE tau, e, i
}

PARAMETER {
    tau = 0.1 (ms)
    e = 0 (mV)
}

STATE { g (uS) }
ASSIGNED { i (nA) }

NET_RECEIVE(jump) { g = g + jump }

DERIVATIVE fade { g' = -g/tau }

BREAKPOINT {
    SOLVE fade METHOD cnexp
    i = g*(v - e)
}
