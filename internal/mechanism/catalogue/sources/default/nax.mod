TITLE Sodium current of an axon, with no slow inactivation (Migliore et al. 1999)

NEURON {
    SUFFIX nax
    USEION na READ ena WRITE ina
    RANGE gbar, sh
}

PARAMETER {
    gbar = 0.01 (mho/cm2)
    sh = 5 (mV)      : moves every curve to the right
    q10 = 2          : from 24 °C
    tha = -30 (mV)   : activation: midpoint, slope, opening and closing
    qa = 7.2 (mV)
    Ra = 0.4 (/ms)
    Rb = 0.124 (/ms)
    thi1 = -45 (mV)  : inactivation: midpoint, and slope and rate each way
    thi2 = -45 (mV)  : no effect, as in Arbor
    qd = 1.5 (mV)
    Rd = 0.03 (/ms)
    qg = 1.5 (mV)
    Rg = 0.01 (/ms)
    thinf = -50 (mV) : its steady state
    qinf = 4 (mV)
    mmin = 0.02      : the least time constants, in ms
    hmin = 0.5
}

STATE { m h }

: Tends to gain·x for large x, and to 0 for large -x.
FUNCTION ramp(x, gain, width) { ramp = gain*width*exprelr(-x/width) }

FUNCTION m_opens(u) { m_opens = ramp(u - tha, Ra, qa) }
FUNCTION m_total(u) { m_total = m_opens(u) + ramp(tha - u, Rb, qa) }
FUNCTION h_total(u) { h_total = ramp(u - thi1, Rd, qd) + ramp(thi1 - u, Rg, qg) }
FUNCTION h_rest(u) { h_rest = sigmoid((thinf - u)/qinf) }

INITIAL {
    m = m_opens(v - sh)/m_total(v - sh)
    h = h_rest(v - sh)
}

DERIVATIVE gates {
    LOCAL u, speed
    u = v - sh
    speed = q10^((celsius - 24)/10)
    m' = (m_opens(u)/m_total(u) - m)/max(mmin, 1/(speed*m_total(u)))
    h' = (h_rest(u) - h)/max(hmin, 1/(speed*h_total(u)))
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ina = gbar*m^3*h*(v - ena)
}
