TITLE Kv3-like fast, non-inactivating potassium channel (Rettig et al. 1992, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Kv3_1
    USEION k READ ek WRITE ik
    RANGE gbar
}

PARAMETER {
    gbar = 1e-5 (S/cm2)
    vshift = 0 (mV)
}

STATE { m }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u - 18.7)/9.7) }
FUNCTION lag_m(u) { lag_m = 4*sigmoid((u + 46.56)/44.14) }

INITIAL { m = rest_m(v - vshift) }

DERIVATIVE gates { m' = (rest_m(v - vshift) - m)/lag_m(v - vshift) }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*m*(v - ek)
}
