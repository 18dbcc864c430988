TITLE Transient sodium channel, axonal form (Colbert and Pan 2002, as in Gouwens et al. 2018)

NEURON {
    SUFFIX NaTa
    USEION na READ ena WRITE ina
    RANGE gbar
}

PARAMETER {
    gbar = 1e-5 (S/cm2)
    mvhalf = -48 (mV)
    mk = 6 (mV)
    malphaF = 0.182
    mbetaF = 0.124
    hvhalf = -69 (mV)
    hk = 6 (mV)
    halphaF = 0.015
    hbetaF = 0.015
}

STATE { m h }
ASSIGNED { qt }

: Opening and closing rates in 1/ms, at a voltage u.
FUNCTION open_m(u) { open_m = malphaF*ramp(u - mvhalf, mk) }
FUNCTION shut_m(u) { shut_m = mbetaF*ramp(mvhalf - u, mk) }
FUNCTION open_h(u) { open_h = halphaF*ramp(hvhalf - u, hk) }
FUNCTION shut_h(u) { shut_h = hbetaF*ramp(u - hvhalf, hk) }

: ramp is x/(1 - exp(-x/k)), which is close to x for large x and to 0 for large -x.
FUNCTION ramp(x, k) { ramp = k*exprelr(-x/k) }

INITIAL {
    qt = 2.3^((celsius - 23)/10)
    m = 1/(1 + shut_m(v)/open_m(v))
    h = 1/(1 + shut_h(v)/open_h(v))
}

DERIVATIVE gates {
    m' = qt*(open_m(v)*(1 - m) - shut_m(v)*m)
    h' = qt*(open_h(v)*(1 - h) - shut_h(v)*h)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ina = gbar*m^3*h*(v - ena)
}
