TITLE Muscarinic potassium channel (Vervaeke et al. 2006, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Im_v2
    USEION k READ ek WRITE ik
    RANGE gbar
}

PARAMETER { gbar = 1e-5 (S/cm2) }

STATE { m }
ASSIGNED { qt }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid(6*(u + 48)/26.12) }
FUNCTION lag_m(u) { lag_m = 15 + 1/(0.007*(exp(2.4*(u + 48)/26.12) + exp(-3.6*(u + 48)/26.12))) }

INITIAL {
    qt = 2.3^((celsius - 30)/10)
    m = rest_m(v)
}

DERIVATIVE gates { m' = qt*(rest_m(v) - m)/lag_m(v) }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*m*(v - ek)
}
