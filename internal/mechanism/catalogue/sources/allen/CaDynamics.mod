TITLE Calcium in a thin shell under the membrane, filled by the calcium current (Destexhe et al. 1994, as in Gouwens et al. 2018)

NEURON {
    SUFFIX CaDynamics
    USEION ca READ ica WRITE cai
    RANGE depth, gamma, decay, minCai
}

PARAMETER {
    depth = 0.1 (um)
    gamma = 0.05 : the fraction of entering calcium that stays unbound
    decay = 80 (ms)
    minCai = 1e-4 (mM) : the level to which the shell relaxes
    F = 96485.33212331001 (coulomb/mole)
}

STATE { cai (mM) }

INITIAL { cai = minCai }

: The factor 1e4 turns mA/cm² over C/mol and µm into mM/ms.
DERIVATIVE shell { cai' = (minCai - cai)/decay - ica*(1e4*gamma/(2*F*depth)) }

BREAKPOINT { SOLVE shell METHOD cnexp }
