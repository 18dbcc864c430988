TITLE Passive leak with a fixed conductance and reversal potential

NEURON {
    SUFFIX pas
    NONSPECIFIC_CURRENT leak
    RANGE g
}

PARAMETER {
    g = 0.001 (S/cm2)
    e = -70 (mV)
}

BREAKPOINT { leak = g*(v - e) }
