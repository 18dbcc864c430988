TITLE Synapse whose conductance rises with tau1 and decays with tau2, peaking at the event's weight in µS

NEURON {
    POINT_PROCESS Exp2Syn
    NONSPECIFIC_CURRENT synaptic
    RANGE tau1, tau2, erev
}

PARAMETER {
    tau1 = 0.1 (ms)
    tau2 = 10 (ms)
    erev = 0 (mV)
}

STATE { A (uS) B (uS) }
ASSIGNED { factor }

: With r = tau1/tau2, exp(-t/tau2) - exp(-t/tau1) peaks at (1 - r)·r^(r/(1 - r)).
: The time constants must differ.
FUNCTION peak(r) { peak = (1 - r)*r^(r/(1 - r)) }

INITIAL { factor = 1/peak(tau1/tau2) }

NET_RECEIVE(height) {
    A = A + factor*height
    B = B + factor*height
}

DERIVATIVE fade {
    A' = -A/tau1
    B' = -B/tau2
}

BREAKPOINT {
    SOLVE fade METHOD cnexp
    synaptic = (B - A)*(v - erev)
}
