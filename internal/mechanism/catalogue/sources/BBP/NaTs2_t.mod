TITLE Transient sodium channel, somatic form (Colbert and Pan 2002, as in Hay et al. 2011)

NEURON {
    SUFFIX NaTs2_t
    USEION na READ ena WRITE ina
    RANGE gNaTs2_tbar
}

PARAMETER { gNaTs2_tbar = 1e-5 (S/cm2) }

STATE { m h }

: The rates were measured at 21 °C. They are scaled to 34 °C with a Q10 of 2.3,
: whatever the cell's temperature.
FUNCTION warm() { warm = 2.3^1.3 }

: Opening and closing rates in 1/ms, at a voltage u.
FUNCTION open_m(u) { open_m = 0.182*ramp(u + 32, 6) }
FUNCTION shut_m(u) { shut_m = 0.124*ramp(-32 - u, 6) }
FUNCTION open_h(u) { open_h = 0.015*ramp(-60 - u, 6) }
FUNCTION shut_h(u) { shut_h = 0.015*ramp(u + 60, 6) }

: ramp is x/(1 - exp(-x/k)), which is close to x for large x and to 0 for large -x.
FUNCTION ramp(x, k) { ramp = k*exprelr(-x/k) }

INITIAL {
    m = 1/(1 + shut_m(v)/open_m(v))
    h = 1/(1 + shut_h(v)/open_h(v))
}

DERIVATIVE gates {
    m' = warm()*(open_m(v)*(1 - m) - shut_m(v)*m)
    h' = warm()*(open_h(v)*(1 - h) - shut_h(v)*h)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ina = gNaTs2_tbar*m^3*h*(v - ena)
}
