TITLE Small-conductance calcium-activated potassium channel (Köhler et al. 1996, as in Hay et al. 2011)

NEURON {
    SUFFIX SK_E2
    USEION k READ ek WRITE ik
    USEION ca READ cai
    RANGE gSK_E2bar
}

PARAMETER {
    gSK_E2bar = 1e-6 (mho/cm2)
    zTau = 1 (ms)
}

STATE { z }

: A Hill curve of the calcium concentration c: half open at 0.43 µM, with exponent 4.8.
FUNCTION rest_z(c) {
    rest_z = 0
    if (c >= 1e-7) { rest_z = sigmoid(4.8*log(c/4.3e-4)) }
}

INITIAL { z = rest_z(cai) }

DERIVATIVE gates { z' = (rest_z(cai) - z)/zTau }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gSK_E2bar*z*(v - ek)
}
