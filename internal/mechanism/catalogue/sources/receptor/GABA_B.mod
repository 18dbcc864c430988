TITLE Slow inhibitory synapse that needs a burst of events (Destexhe et al. 1996); the event's weight is its greatest conductance in µS

NEURON {
    POINT_PROCESS GABA_B
    NONSPECIFIC_CURRENT synaptic
    RANGE binding, unbinding, production, removal, kd, e
}

PARAMETER {
    binding = 0.078 : 0.52/(mM·ms), for a pulse of 0.5 mM and 0.3 ms
    unbinding = 0.0013 (/ms)
    production = 0.098 (/ms)
    removal = 0.033 (/ms)
    kd = 100
    e = -95 (mV)
}

: The share of the receptors that is bound, and the G-protein that they have activated.
STATE { bound protein }
ASSIGNED { greatest (uS) g (uS) }

INITIAL { greatest = 0 }

: The pulse of transmitter is so short that it is taken as instant.
NET_RECEIVE(height) {
    greatest = height
    bound = 1 - (1 - bound)*exp(-binding)
}

DERIVATIVE cascade {
    protein' = production*bound - removal*protein
    bound' = -unbinding*bound
}

: Four G-proteins open a channel.
BREAKPOINT {
    SOLVE cascade METHOD cnexp
    g = greatest*protein^4/(protein^4 + kd)
    synaptic = g*(v - e)
}
