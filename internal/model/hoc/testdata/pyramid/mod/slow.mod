TITLE A slow potassium current, made up for these tests

NEURON {
    SUFFIX slow
    USEION k READ ek WRITE ik
    RANGE gbar
    GLOBAL half
}

PARAMETER {
    gbar = 0.001 (S/cm2)
    half = -35 (mV)
    tau = 30 (ms)
}

ASSIGNED { v (mV) ek (mV) ik (mA/cm2) }
STATE { n }

FUNCTION steady(v (mV)) { steady = 1/(1 + exp((half - v)/8)) }

INITIAL { n = steady(v) }

BREAKPOINT {
    SOLVE gate METHOD cnexp
    ik = gbar*n*(v - ek)
}

DERIVATIVE gate { n' = (steady(v) - n)/tau }
