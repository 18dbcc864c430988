: cnexp, where a state is hidden in a variable, or another state is a factor.
NEURON { SUFFIX indirect }
ASSIGNED { v loss }
STATE { a b }
BREAKPOINT { SOLVE move METHOD cnexp }
DERIVATIVE move { loss = 5*a*a  a' = (v + 100)/10 - loss  b' = 9*(1 - a*b) }
