TITLE The squid axon's currents (Hodgkin and Huxley 1952), with the variables that NEURON's scripts know

NEURON {
    SUFFIX hh
    USEION na READ ena WRITE ina
    USEION k READ ek WRITE ik
    NONSPECIFIC_CURRENT il
    RANGE gnabar, gkbar, gl, el, gna, gk, il, minf, hinf, ninf, mtau, htau, ntau
}

PARAMETER {
    gnabar = 0.12 (S/cm2)
    gkbar = 0.036 (S/cm2)
    gl = 0.0003 (S/cm2)
    el = -54.3 (mV)
}

STATE { m h n }
ASSIGNED { gna (S/cm2) gk (S/cm2) il (mA/cm2) minf hinf ninf mtau (ms) htau (ms) ntau (ms) }

: As in the paper, u is the depolarisation from rest, and rates are in 1/ms at 6.3 °C.
: NEURON tabulates them between -100 and 100 mV.
PROCEDURE rates(mV) {
    LOCAL u, speed, opening
    u = max(-100, min(mV, 100)) + 65
    speed = 3^((celsius - 6.3)/10)

    opening = speed*exprelr((25 - u)/10)
    mtau = 1/(opening + speed*4*exp(-u/18))
    minf = opening*mtau

    opening = speed*0.07*exp(-u/20)
    htau = 1/(opening + speed*sigmoid((u - 30)/10))
    hinf = opening*htau

    opening = speed*exprelr((10 - u)/10)/10
    ntau = 1/(opening + speed*exp(-u/80)/8)
    ninf = opening*ntau
}

INITIAL {
    rates(v)
    m = minf
    h = hinf
    n = ninf
}

DERIVATIVE gates {
    rates(v)
    m' = (minf - m)/mtau
    h' = (hinf - h)/htau
    n' = (ninf - n)/ntau
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    gna = gnabar*m^3*h
    gk = gkbar*n^4
    ina = gna*(v - ena)
    ik = gk*(v - ek)
    il = gl*(v - el)
}
