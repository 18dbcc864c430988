TITLE D-type potassium channel (Foust et al. 2011, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Kd
    USEION k READ ek WRITE ik
    RANGE gbar
}

PARAMETER { gbar = 1e-5 (S/cm2) }

STATE { m h }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 43)/8) }
FUNCTION lag_m(u) { lag_m = 1 }
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 67)/7.3) }
FUNCTION lag_h(u) { lag_h = 1500 }

INITIAL {
    m = rest_m(v)
    h = rest_h(v)
}

DERIVATIVE gates {
    m' = (rest_m(v) - m)/lag_m(v)
    h' = (rest_h(v) - h)/lag_h(v)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*m*h*(v - ek)
}
