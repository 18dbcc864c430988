TITLE Persistent sodium channel (Magistretti and Alonso 1999, as in Hay et al. 2011)

NEURON {
    SUFFIX Nap_Et2
    USEION na READ ena WRITE ina
    RANGE gNap_Et2bar
}

PARAMETER { gNap_Et2bar = 1e-5 (S/cm2) }

STATE { m h }

: The rates were measured at 21 °C. They are scaled to 34 °C with a Q10 of 2.3,
: whatever the cell's temperature.
FUNCTION warm() { warm = 2.3^1.3 }

: Steady states, and time constants in ms, at a voltage u.
FUNCTION rest_m(u) { rest_m = sigmoid((u + 52.6)/4.6) }
FUNCTION lag_m(u) { lag_m = 6/(0.182*ramp(u + 38, 6) + 0.124*ramp(-38 - u, 6)) }
FUNCTION rest_h(u) { rest_h = sigmoid(-(u + 48.8)/10) }
FUNCTION lag_h(u) { lag_h = 1e6/(2.88*ramp(-17 - u, 4.63) + 6.94*ramp(u + 64.4, 2.63)) }

: ramp is x/(1 - exp(-x/k)), which is close to x for large x and to 0 for large -x.
FUNCTION ramp(x, k) { ramp = k*exprelr(-x/k) }

INITIAL {
    m = rest_m(v)
    h = rest_h(v)
}

DERIVATIVE gates {
    m' = warm()*(rest_m(v) - m)/lag_m(v)
    h' = warm()*(rest_h(v) - h)/lag_h(v)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ina = gNap_Et2bar*m^3*h*(v - ena)
}
