: Each of the blocks that run between the others.
NEURON { SUFFIX hooks NONSPECIFIC_CURRENT i }
ASSIGNED { v i start peak g }
STATE { m total }
BEFORE INITIAL { start = 0.25 }
INITIAL { m = start  peak = v }
AFTER INITIAL { m = 2*m }
BEFORE STEP { if (v > peak) { peak = v } }
BEFORE BREAKPOINT { g = 1e-5*(peak + v + 170) }
AFTER SOLVE { total = total + m*t }
BREAKPOINT { SOLVE gate METHOD cnexp  i = g*m*(v + 90) }
DERIVATIVE gate { m' = (1 - m)/20 }
