TITLE Passive leak as in NEURON, where the reversal potential may vary along the cell

NEURON {
    SUFFIX pas
    NONSPECIFIC_CURRENT i
    RANGE g, e, i
}

PARAMETER {
    g = 0.001 (S/cm2)
    e = -70 (mV)
}

ASSIGNED { i (mA/cm2) }

BREAKPOINT { i = g*(v - e) }
