TITLE A calcium channel with one gate

NEURON {
    SUFFIX gate
    USEION ca READ eca WRITE ica
    RANGE gbar
    GLOBAL half
}
PARAMETER {
    gbar = 0.0002 (S/cm2)
    half = -20 (mV)
}
STATE { m }
INITIAL { m = 1 / (1 + exp((half - v) / 8)) }
BREAKPOINT {
    SOLVE open METHOD cnexp
    ica = gbar * m * (v - eca)
}
DERIVATIVE open { m' = (1 / (1 + exp((half - v) / 8)) - m) / 2 }
