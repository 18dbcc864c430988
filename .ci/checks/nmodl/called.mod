: cnexp, where a state is the argument of a function.
NEURON { SUFFIX called }
ASSIGNED { v }
STATE { a }
FUNCTION loss(x) { loss = 9*x }
BREAKPOINT { SOLVE move METHOD cnexp }
DERIVATIVE move { a' = (v + 100)/10 - loss(a) }
