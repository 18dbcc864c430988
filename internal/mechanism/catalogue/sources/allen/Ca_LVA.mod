TITLE Low-voltage-activated calcium channel (Avery and Johnston 1996, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Ca_LVA
    USEION ca READ eca WRITE ica
    RANGE gbar
}

PARAMETER { gbar = 1e-5 (S/cm2) }

STATE { m h }
ASSIGNED { qt }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 40)/6) }
FUNCTION lag_m(u) { lag_m = 5 + 20*sigmoid(-(u + 35)/5) }
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 90)/6.4) }
FUNCTION lag_h(u) { lag_h = 20 + 50*sigmoid(-(u + 50)/7) }

INITIAL {
    qt = 2.3^((celsius - 21)/10)
    m = rest_m(v)
    h = rest_h(v)
}

DERIVATIVE gates {
    m' = qt*(rest_m(v) - m)/lag_m(v)
    h' = qt*(rest_h(v) - h)/lag_h(v)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ica = gbar*m^2*h*(v - eca)
}
