TITLE Ohmic gap junction, whose conductance in µS is g times the connection's weight

NEURON {
    JUNCTION_PROCESS gj
    NONSPECIFIC_CURRENT across
    RANGE g
}

PARAMETER { g = 1 }

BREAKPOINT { across = g*(v - v_peer) }
