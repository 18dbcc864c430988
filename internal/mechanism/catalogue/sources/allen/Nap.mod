TITLE Persistent sodium channel with instant activation (Magistretti and Alonso 1999, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Nap
    USEION na READ ena WRITE ina
    RANGE gbar
}

PARAMETER { gbar = 1e-5 } : S/cm2

STATE { h }
ASSIGNED { qt }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 48.8)/10) }
FUNCTION lag_h(u) { lag_h = 1e6/(2.88*ramp(-17 - u, 4.63) + 6.94*ramp(u + 64.4, 2.63)) }

FUNCTION rest_m(u) { rest_m = sigmoid((u + 52.6)/4.6) }

: ramp is x/(1 - exp(-x/k)), which is close to x for large x and to 0 for large -x.
FUNCTION ramp(x, k) { ramp = k*exprelr(-x/k) }

INITIAL {
    qt = 2.3^((celsius - 21)/10)
    h = rest_h(v)
}

DERIVATIVE gates { h' = qt*(rest_h(v) - h)/lag_h(v) }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ina = gbar*rest_m(v)*h*(v - ena)
}
