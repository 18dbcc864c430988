: Loops and indices that are known only at run time.
NEURON { SUFFIX looping NONSPECIFIC_CURRENT i RANGE n }
PARAMETER { n = 4 }
ASSIGNED { v i history[6] next }
STATE { halvings }
INITIAL { next = 0 }
BREAKPOINT {
    LOCAL power
    SOLVE remember
    power = 1
    FROM k = 1 TO n { power = power*(v + 100)/80 }
    i = 0.01*power + 1e-4*history[next]
}
PROCEDURE remember() {
    LOCAL x
    history[next] = v
    next = fmod(next + 1, 6)
    x = v + 200
    halvings = 0
    WHILE (x > 9) { x = x/2  halvings = halvings + 1 }
}
