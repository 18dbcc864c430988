TITLE High-voltage-activated calcium channel (Reuveni et al. 1993, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Ca_HVA
    USEION ca READ eca WRITE ica
    RANGE gbar
}

PARAMETER { gbar = 1e-5 (S/cm2) }

STATE { m h }

: Opening and closing rates in 1/ms, at a voltage u.
FUNCTION open_m(u) { open_m = 0.055*ramp(u + 27, 3.8) }
FUNCTION shut_m(u) { shut_m = 0.94/exp((u + 75)/17) }
FUNCTION open_h(u) { open_h = 4.57e-4/exp((u + 13)/50) }
FUNCTION shut_h(u) { shut_h = 0.0065*sigmoid((u + 15)/28) }

: ramp is x/(1 - exp(-x/k)), which is close to x for large x and to 0 for large -x.
FUNCTION ramp(x, k) { ramp = k*exprelr(-x/k) }

INITIAL {
    m = 1/(1 + shut_m(v)/open_m(v))
    h = 1/(1 + shut_h(v)/open_h(v))
}

DERIVATIVE gates {
    m' = open_m(v)*(1 - m) - shut_m(v)*m
    h' = open_h(v)*(1 - h) - shut_h(v)*h
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ica = gbar*m^2*h*(v - eca)
}
