TITLE Small-conductance calcium-activated potassium channel (Köhler et al. 1996, as in Gouwens et al. 2018)

NEURON {
    SUFFIX SK
    USEION k READ ek WRITE ik
    USEION ca READ cai
    RANGE gbar
}

PARAMETER {
    gbar = 1e-6 (mho/cm2)
    zTau = 1 (ms)
}

STATE { z }

: A Hill curve of the calcium concentration c: half open at 0.43 µM, with exponent 4.8.
FUNCTION rest_z(c) {
    LOCAL raised
    raised = c
    if (c < 1e-7) { raised = c + 1e-7 }
    rest_z = sigmoid(4.8*log(raised/4.3e-4))
}

INITIAL { z = rest_z(cai) }

DERIVATIVE gates { z' = (rest_z(cai) - z)/zTau }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*z*(v - ek)
}
