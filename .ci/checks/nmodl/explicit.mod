: A pool under forward Euler, whose concentration lags its state, and a constant that is set at t = 0.
NEURON { SUFFIX explicit USEION ca READ ica WRITE cai NONSPECIFIC_CURRENT i }
ASSIGNED { v i ica cai g }
STATE { free }
INITIAL { free = 1e-4  cai = free }
BREAKPOINT {
    SOLVE fill METHOD euler
    if (t == 0) { g = 2e-4 }
    i = g*(v + 80)
}
DERIVATIVE fill { free' = -0.5*ica - free/5  cai = free }
