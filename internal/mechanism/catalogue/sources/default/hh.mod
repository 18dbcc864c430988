TITLE Sodium, potassium and leak currents of the squid giant axon (Hodgkin and Huxley 1952)

NEURON {
    SUFFIX hh
    USEION na READ ena WRITE ina
    USEION k READ ek WRITE ik
    NONSPECIFIC_CURRENT leak
    RANGE gnabar, gkbar, gl, el
}

PARAMETER {
    gnabar = 0.12 (S/cm2)
    gkbar = 0.036 (S/cm2)
    gl = 0.0003 (S/cm2)
    el = -54.3 (mV)
}

STATE { m h n }
ASSIGNED { q10 }

: Opening and closing rates in 1/ms at 6.3 °C. As in the paper, u is the
: depolarisation from rest, here -65 mV.
FUNCTION open_m(u) { open_m = exprelr((25 - u)/10) }
FUNCTION shut_m(u) { shut_m = 4*exp(-u/18) }
FUNCTION open_h(u) { open_h = 0.07*exp(-u/20) }
FUNCTION shut_h(u) { shut_h = sigmoid((u - 30)/10) }
FUNCTION open_n(u) { open_n = exprelr((10 - u)/10)/10 }
FUNCTION shut_n(u) { shut_n = exp(-u/80)/8 }

FUNCTION share(a, b) { share = a/(a + b) }

INITIAL {
    q10 = 3^((celsius - 6.3)/10)
    m = share(open_m(v + 65), shut_m(v + 65))
    h = share(open_h(v + 65), shut_h(v + 65))
    n = share(open_n(v + 65), shut_n(v + 65))
}

DERIVATIVE gates {
    m' = q10*(open_m(v + 65)*(1 - m) - shut_m(v + 65)*m)
    h' = q10*(open_h(v + 65)*(1 - h) - shut_h(v + 65)*h)
    n' = q10*(open_n(v + 65)*(1 - n) - shut_n(v + 65)*n)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ina = gnabar*m^3*h*(v - ena)
    ik = gkbar*n^4*(v - ek)
    leak = gl*(v - el)
}
