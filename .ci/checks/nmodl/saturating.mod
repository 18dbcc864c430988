: A pump that is far faster than the step.
NEURON { SUFFIX saturating USEION ca READ ica, cai WRITE cai }
ASSIGNED { ica }
STATE { cai }
INITIAL { cai = 2*cai }
BREAKPOINT { SOLVE clear METHOD derivimplicit }
DERIVATIVE clear { cai' = 0.001 - ica - 0.05*cai/(cai + 5e-4) }
