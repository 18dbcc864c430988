TITLE Slowly inactivating potassium channel (Korngreen and Sakmann 2000, as in Gouwens et al. 2018)

NEURON {
    SUFFIX K_P
    USEION k READ ek WRITE ik
    RANGE gbar, vshift, tauF
}

PARAMETER {
    gbar = 1e-5 (S/cm2)
    vshift = 0 (mV)
    tauF = 1
}

STATE { m h }
ASSIGNED { qt }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 14.3)/14.6) }
FUNCTION lag_m(u) {
    LOCAL rise
    rise = exp(0.026*u)
    lag_m = tauF*(1.25 + 13/rise)
    if (u < -50) { lag_m = tauF*(1.25 + 175.03*rise) }
}
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 54)/11) }
FUNCTION lag_h(u) { lag_h = 360 + (2330 + 24*u)*bell((u + 75)/48) }

FUNCTION bell(x) { bell = exp(-x*x) }

INITIAL {
    qt = 2.3^((celsius - 21)/10)
    m = rest_m(v - vshift)
    h = rest_h(v - vshift)
}

DERIVATIVE gates {
    m' = qt*(rest_m(v - vshift) - m)/lag_m(v - vshift)
    h' = qt*(rest_h(v - vshift) - h)/lag_h(v - vshift)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*m^2*h*(v - ek)
}
