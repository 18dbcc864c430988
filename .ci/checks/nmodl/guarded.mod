: A SOLVE inside a conditional, and a second BREAKPOINT that continues the first.
NEURON { SUFFIX guarded NONSPECIFIC_CURRENT i }
ASSIGNED { v i g }
STATE { m }
BREAKPOINT {
    if (v < -50) { g = 0 } else { SOLVE gate METHOD cnexp  g = 0.0004*m }
    i = g*(v + 90)
}
DERIVATIVE gate { m' = (1 - m)/20 }
BREAKPOINT { i = 2*i }
