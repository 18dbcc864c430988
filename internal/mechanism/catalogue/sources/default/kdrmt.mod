TITLE Delayed rectifier potassium current of mitral cells (Wang et al. 1996)

NEURON {
    SUFFIX kdrmt
    USEION k READ ek WRITE ik
    RANGE gbar, vhalfm
}

PARAMETER {
    gbar = 0.002 (mho/cm2)
    vhalfm = -50 : the time constant: midpoint, rate, slope and skew
    a0m = 0.0035
    zetam = 0.055
    gmm = 0.5
    q10 = 3      : from 24 °C
    alpm = 0     : no effect, as in Arbor
    betm = 0     : likewise
}

STATE { m }

FUNCTION m_rest(u) { m_rest = sigmoid((u - 21)/10) }

: The reciprocal of a time constant, for a barrier a fraction of the way through the field.
FUNCTION pace(x, fraction) { pace = exp(-fraction*x) + exp((1 - fraction)*x) }

INITIAL { m = m_rest(v) }

DERIVATIVE gate { m' = (m_rest(v) - m)*q10^((celsius - 24)/10)*a0m*pace(zetam*(v - vhalfm), gmm) }

BREAKPOINT {
    SOLVE gate METHOD cnexp
    ik = gbar*m*(v - ek)
}
