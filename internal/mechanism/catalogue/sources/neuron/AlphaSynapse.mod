TITLE NEURON's synapse that opens once, at onset, and peaks at gmax a time tau later (Rall 1967)

NEURON {
    POINT_PROCESS AlphaSynapse
    NONSPECIFIC_CURRENT i
    RANGE onset, tau, gmax, e, g, i
}

PARAMETER {
    onset = 0 (ms)
    tau = 0.1 (ms)
    gmax = 0 (uS)
    e = 0 (mV)
}

ASSIGNED { g (uS) i (nA) }

: NEURON ends it after ten time constants.
BREAKPOINT {
    LOCAL age
    age = (t - onset)/tau
    g = 0
    if (age >= 0 && age <= 10) { g = gmax*age*exp(1 - age) }
    i = g*(v - e)
}
