TITLE Calcium that enters a shell and decays to a resting level

NEURON {
    SUFFIX pool
    USEION ca READ ica, cai WRITE cai
    RANGE tau
}
PARAMETER { tau = 20 (ms) }
STATE { cai (mM) }
BREAKPOINT { SOLVE decay METHOD cnexp }
DERIVATIVE decay { cai' = -0.05 * ica + (0.0001 - cai) / tau }
