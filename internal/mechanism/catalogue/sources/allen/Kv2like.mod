TITLE Kv2-like potassium channel with two inactivation gates (Keren et al. 2005, as in Gouwens et al. 2018)

NEURON {
    SUFFIX Kv2like
    USEION k READ ek WRITE ik
    RANGE gbar
}

PARAMETER { gbar = 1e-5 (S/cm2) }

STATE { m h1 h2 }
ASSIGNED { qt }

: At a voltage u: the rates of m in 1/ms, and the steady state and time constants
: in ms of h1 and h2.
FUNCTION open_m(u) { open_m = 0.048*ramp(u - 43, 11) }
FUNCTION shut_m(u) { shut_m = 0.008/exp((u + 1.27)/120) }
FUNCTION rest_h1(u) { rest_h1 = sigmoid(-(u + 58)/11) }
FUNCTION lag_h1(u) { lag_h1 = 360 + (2289.8 + 23.7*u)*bell((u + 75)/48) }
FUNCTION lag_h2(u) {
    lag_h2 = 2350 + 1380/exp(0.011*u) - 210/exp(0.03*u)
    : The fit turns negative below about -118 mV, where the gate takes a second.
    if (lag_h2 < 0) { lag_h2 = 1000*qt }
}

: ramp is x/(1 - exp(-x/k)), which is close to x for large x and to 0 for large -x.
FUNCTION ramp(x, k) { ramp = k*exprelr(-x/k) }

FUNCTION bell(x) { bell = exp(-x*x) }

INITIAL {
    qt = 2.3^((celsius - 21)/10)
    m = 1/(1 + shut_m(v)/open_m(v))
    h1 = rest_h1(v)
    h2 = rest_h1(v)
}

DERIVATIVE gates {
    m' = qt*(open_m(v)*(1 - m) - shut_m(v)*m)
    h1' = qt*(rest_h1(v) - h1)/lag_h1(v)
    h2' = qt*(rest_h1(v) - h2)/lag_h2(v)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*m^2*(0.5*(h1 + h2))*(v - ek)
}
