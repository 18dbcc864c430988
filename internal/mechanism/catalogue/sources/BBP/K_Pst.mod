TITLE Slowly inactivating potassium channel (Korngreen and Sakmann 2000, as in Hay et al. 2011)

NEURON {
    SUFFIX K_Pst
    USEION k READ ek WRITE ik
    RANGE gK_Pstbar
}

PARAMETER { gK_Pstbar = 1e-5 (S/cm2) }

STATE { m h }

: The rates were measured at 21 °C. They are scaled to 34 °C with a Q10 of 2.3,
: whatever the cell's temperature.
FUNCTION warm() { warm = 2.3^1.3 }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 11)/12) }
FUNCTION lag_m(u) {
    LOCAL rise
    rise = exp(0.026*(u + 10))
    lag_m = 1.25 + 13/rise
    if (u < -60) { lag_m = 1.25 + 175.03*rise }
}
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 64)/11) }
FUNCTION lag_h(u) { lag_h = 360 + (2570 + 24*u)*bell((u + 85)/48) }

FUNCTION bell(x) { bell = exp(-x*x) }

INITIAL {
    m = rest_m(v)
    h = rest_h(v)
}

DERIVATIVE gates {
    m' = warm()*(rest_m(v) - m)/lag_m(v)
    h' = warm()*(rest_h(v) - h)/lag_h(v)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gK_Pstbar*m^2*h*(v - ek)
}
