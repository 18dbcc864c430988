TITLE NMDA synapse with its magnesium block (Jahr and Stevens 1990); the event's weight is its unblocked peak in µS

NEURON {
    POINT_PROCESS NMDA
    NONSPECIFIC_CURRENT synaptic
    RANGE rise, decay, mg, e
}

PARAMETER {
    rise = 2 (ms)
    decay = 100 (ms)
    mg = 1 (mM)
    e = 0 (mV)
}

STATE { rising (uS) falling (uS) }
ASSIGNED { g (uS) }

: With r = rise/decay, exp(-t/decay) - exp(-t/rise) peaks at (1 - r)·r^(r/(1 - r)).
: The time constants must differ.
FUNCTION peak(r) { peak = (1 - r)*r^(r/(1 - r)) }

: The share that magnesium leaves open (Jahr and Stevens 1990).
FUNCTION unblocked(u) { unblocked = 1/(1 + mg/3.57*exp(-0.062*u)) }

NET_RECEIVE(height) {
    rising = rising + height/peak(rise/decay)
    falling = falling + height/peak(rise/decay)
}

DERIVATIVE fade {
    rising' = -rising/rise
    falling' = -falling/decay
}

BREAKPOINT {
    SOLVE fade METHOD cnexp
    g = (falling - rising)*unblocked(v)
    synaptic = g*(v - e)
}
