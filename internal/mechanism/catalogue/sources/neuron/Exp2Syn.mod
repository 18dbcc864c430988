TITLE NEURON's synapse whose conductance rises with tau1 and decays with tau2, peaking at the event's weight in µS

NEURON {
    POINT_PROCESS Exp2Syn
    NONSPECIFIC_CURRENT i
    RANGE tau1, tau2, e, g, i
}

PARAMETER {
    tau1 = 0.1 (ms)
    tau2 = 10 (ms)
    e = 0 (mV)
}

STATE { A (uS) B (uS) }
ASSIGNED { g (uS) i (nA) rise (ms) factor }

: With r = rise/tau2, exp(-t/tau2) - exp(-t/rise) peaks at (1 - r)·r^(r/(1 - r)).
: NEURON keeps r from 1e-9 to 0.9999.
INITIAL {
    LOCAL r
    r = max(1e-9, min(tau1/tau2, 0.9999))
    rise = r*tau2
    factor = 1/((1 - r)*r^(r/(1 - r)))
}

NET_RECEIVE(height) {
    A = A + factor*height
    B = B + factor*height
}

DERIVATIVE fade {
    A' = -A/rise
    B' = -B/tau2
}

BREAKPOINT {
    SOLVE fade METHOD cnexp
    g = B - A
    i = g*(v - e)
}
