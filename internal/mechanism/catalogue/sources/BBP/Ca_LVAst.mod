TITLE Low-voltage-activated calcium channel (Avery and Johnston 1996, as in Hay et al. 2011)

NEURON {
    SUFFIX Ca_LVAst
    USEION ca READ eca WRITE ica
    RANGE gCa_LVAstbar
}

PARAMETER { gCa_LVAstbar = 1e-5 (S/cm2) }

STATE { m h }

: The rates were measured at 21 °C. They are scaled to 34 °C with a Q10 of 2.3,
: whatever the cell's temperature.
FUNCTION warm() { warm = 2.3^1.3 }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 40)/6) }
FUNCTION lag_m(u) { lag_m = 5 + 20*sigmoid(-(u + 35)/5) }
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 90)/6.4) }
FUNCTION lag_h(u) { lag_h = 20 + 50*sigmoid(-(u + 50)/7) }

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
    ica = gCa_LVAstbar*m^2*h*(v - eca)
}
