TITLE Reversal potential of the ion x from its concentrations, by the Nernst equation

NEURON {
    SUFFIX nernst
    USEION x READ xi, xo WRITE ex VALENCE charge
}

: The exact values of the 2019 SI.
PARAMETER {
    R = 8.31446261815324 (joule/kelvin/mole)
    F = 96485.33212331001 (coulomb/mole)
}

ASSIGNED { coeff } : RT/zF in mV

INITIAL { coeff = 1000*R*(273.15 + celsius)/(charge*F) }

BREAKPOINT { ex = log(xo/xi)*coeff }
