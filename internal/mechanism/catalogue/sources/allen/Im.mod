TITLE Muscarinic potassium channel (Adams et al. 1982, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Im
    USEION k READ ek WRITE ik
    RANGE gbar
}

PARAMETER { gbar = 1e-5 (S/cm2) }

STATE { m }
ASSIGNED { qt }

: Opening and closing rates in 1/ms, at a voltage u.
FUNCTION open_m(u) { open_m = 0.0033*exp((u + 35)/10) }
FUNCTION shut_m(u) { shut_m = 0.0033/exp((u + 35)/10) }

INITIAL {
    qt = 2.3^((celsius - 21)/10)
    m = 1/(1 + shut_m(v)/open_m(v))
}

DERIVATIVE gates { m' = qt*(open_m(v)*(1 - m) - shut_m(v)*m) }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*m*(v - ek)
}
