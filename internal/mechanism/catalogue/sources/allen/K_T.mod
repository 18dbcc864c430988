TITLE Quickly inactivating potassium channel (Korngreen and Sakmann 2000, as in Gouwens et al. 2018)

NEURON {
    SUFFIX K_T
    USEION k READ ek WRITE ik
    RANGE gbar, vshift, mTauF, hTauF
}

PARAMETER {
    gbar = 1e-5 (S/cm2)
    vshift = 0 (mV)
    mTauF = 1
    hTauF = 1
}

STATE { m h }
ASSIGNED { qt }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 47)/29) }
FUNCTION lag_m(u) { lag_m = 0.34 + 0.92*mTauF*bell((u + 71)/59) }
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 66)/10) }
FUNCTION lag_h(u) { lag_h = 8 + 49*hTauF*bell((u + 73)/23) }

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
    ik = gbar*m^4*h*(v - ek)
}
