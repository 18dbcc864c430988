TITLE Calcium in a thin shell under the membrane, filled by the calcium current (Destexhe et al. 1994, as in Hay et al. 2011)

NEURON {
    SUFFIX CaDynamics_E2
    USEION ca READ ica WRITE cai
    RANGE depth, gamma, decay, minCai, initCai
}

PARAMETER {
    depth = 0.1 (um)
    gamma = 0.05 : the fraction of entering calcium that stays unbound
    decay = 80 (ms)
    minCai = 1e-4 (mM) : the level to which the shell relaxes
    initCai = 5e-5 : mM
    F = 96485.33212331001 (coulomb/mole)
}

STATE { cai (mM) }

INITIAL { cai = initCai }

: The factor 1e4 turns mA/cm² over C/mol and µm into mM/ms.
DERIVATIVE shell { cai' = (minCai - cai)/decay - ica*(1e4*gamma/(2*F*depth)) }

BREAKPOINT { SOLVE shell METHOD cnexp }
