TITLE Synapse whose conductance rises with tau1 and decays with tau2, peaking at the event's weight in µS

NEURON {
    POINT_PROCESS exp2syn
    NONSPECIFIC_CURRENT synaptic
    RANGE tau1, tau2, e
}

PARAMETER {
    tau1 = 0.5 (ms)
    tau2 = 2 (ms)
    e = 0 (mV)
}

STATE { A B }
ASSIGNED { factor }

: With r = tau1/tau2, exp(-t/tau2) - exp(-t/tau1) peaks at (1 - r)·r^(r/(1 - r)).
: The time constants must differ.
FUNCTION peak(r) { peak = (1 - r)*r^(r/(1 - r)) }

INITIAL {
    factor = 1/peak(tau1/tau2)
    A = 0
    B = 0
}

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
    synaptic = (B - A)*(v - e)
}
