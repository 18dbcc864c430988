TITLE Fast inhibitory synapse, with the decay and reversal of Destexhe et al. 1998; the event's weight is its peak in µS

NEURON {
    POINT_PROCESS GABA_A
    NONSPECIFIC_CURRENT synaptic
    RANGE rise, decay, e
}

PARAMETER {
    rise = 0.5 (ms)
    decay = 5.6 (ms) : from an unbinding rate of 0.18/ms
    e = -80 (mV)
}

STATE { rising (uS) falling (uS) }
ASSIGNED { g (uS) }

: With r = rise/decay, exp(-t/decay) - exp(-t/rise) peaks at (1 - r)·r^(r/(1 - r)).
: The time constants must differ.
FUNCTION peak(r) { peak = (1 - r)*r^(r/(1 - r)) }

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
    g = falling - rising
    synaptic = g*(v - e)
}
