TITLE Quickly inactivating potassium channel (Korngreen and Sakmann 2000, as in Hay et al. 2011)

NEURON {
    SUFFIX K_Tst
    USEION k READ ek WRITE ik
    RANGE gK_Tstbar
}

PARAMETER { gK_Tstbar = 1e-5 (S/cm2) }

STATE { m h }

: The rates were measured at 21 °C. They are scaled to 34 °C with a Q10 of 2.3,
: whatever the cell's temperature.
FUNCTION warm() { warm = 2.3^1.3 }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 10)/19) }
FUNCTION lag_m(u) { lag_m = 0.34 + 0.92*bell((u + 81)/59) }
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 76)/10) }
FUNCTION lag_h(u) { lag_h = 8 + 49*bell((u + 83)/23) }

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
    ik = gK_Tstbar*m^4*h*(v - ek)
}
