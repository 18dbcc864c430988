TITLE Kv3.1 fast, non-inactivating potassium channel (Rettig et al. 1992, as in Hay et al. 2011)

NEURON {
    SUFFIX SKv3_1
    USEION k READ ek WRITE ik
    RANGE gSKv3_1bar
}

PARAMETER { gSKv3_1bar = 1e-5 (S/cm2) }

STATE { m }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u - 18.7)/9.7) }
FUNCTION lag_m(u) { lag_m = 4*sigmoid((u + 46.56)/44.14) }

INITIAL { m = rest_m(v) }

DERIVATIVE gates { m' = (rest_m(v) - m)/lag_m(v) }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gSKv3_1bar*m*(v - ek)
}
