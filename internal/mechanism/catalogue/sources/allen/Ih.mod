TITLE Hyperpolarisation-activated cation channel (Kole et al. 2006, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Ih
    NONSPECIFIC_CURRENT ihcn
    RANGE gbar
}

PARAMETER {
    gbar = 1e-5 (S/cm2)
    ehcn = -45 (mV)
}

STATE { m }

: Opening and closing rates in 1/ms, at a voltage u.
FUNCTION open_m(u) { open_m = 0.00643*ramp(-154.9 - u, 11.9) }
FUNCTION shut_m(u) { shut_m = 0.193*exp(u/33.1) }

: ramp is x/(1 - exp(-x/k)), which is close to x for large x and to 0 for large -x.
FUNCTION ramp(x, k) { ramp = k*exprelr(-x/k) }

INITIAL { m = 1/(1 + shut_m(v)/open_m(v)) }

DERIVATIVE gates { m' = open_m(v)*(1 - m) - shut_m(v)*m }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ihcn = gbar*m*(v - ehcn)
}
