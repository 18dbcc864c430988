TITLE A-type potassium current of mitral cells (Wang et al. 1996)

NEURON {
    SUFFIX kamt
    USEION k READ ek WRITE ik
    RANGE gbar
}

PARAMETER {
    gbar = 0.002 (mho/cm2)
    sha = 9.9    : activation: the shift of its steady state
    vhalfm = -45 : its time constant: midpoint, rate, slope and skew
    a0m = 0.04
    zetam = 0.1
    gmm = 0.75
    shi = 5.7    : the same for inactivation
    vhalfh = -70
    a0h = 0.018
    zetah = 0.2
    gmh = 0.99
}

STATE { m h }

FUNCTION m_rest(u) { m_rest = sigmoid((u - sha - 7.6)/14) }
FUNCTION h_rest(u) { h_rest = sigmoid((shi - 47.4 - u)/6) }

: The reciprocal of a time constant, for a barrier a fraction of the way through the field.
FUNCTION pace(x, fraction) { pace = exp(-fraction*x) + exp((1 - fraction)*x) }

INITIAL {
    m = m_rest(v)
    h = h_rest(v)
}

DERIVATIVE gates {
    LOCAL speed
    speed = 3^((celsius - 24)/10)
    m' = (m_rest(v) - m)*speed*a0m*pace(zetam*(v - vhalfm), gmm)
    h' = (h_rest(v) - h)*speed*a0h*pace(zetah*(v - vhalfh), gmh)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar*m*h*(v - ek)
}
