TITLE Exponential synapse with spike-timing-dependent plasticity (Song, Miller and Abbott 2000)

NEURON {
    POINT_PROCESS expsyn_stdp
    NONSPECIFIC_CURRENT synaptic
    RANGE tau, e, taupre, Apre, taupost, Apost, max_weight
}

PARAMETER {
    tau = 2 (ms)
    e = 0 (mV)
    taupre = 10 (ms)
    Apre = 0.01
    taupost = 10 (ms)
    Apost = -0.01
    max_weight = 10 (uS) : the ceiling of g
}

: Each side's spikes leave a fading trace, apre or apost. A spike on one side
: adds the other side's trace to the learnt weight.
STATE { g apre apost weight_plastic }

INITIAL {
    weight_plastic = 0
    apost = 0
    apre = 0
    g = 0
}

NET_RECEIVE(fixed) {
    LOCAL wanted
    wanted = g + fixed + weight_plastic
    g = max(0, min(wanted, max_weight))
    weight_plastic = apost + weight_plastic
    apre = Apre + apre
}

POST_EVENT(age) {
    weight_plastic = apre + weight_plastic
    apost = Apost + apost
}

DERIVATIVE fade {
    apost' = -apost/taupost
    apre' = -apre/taupre
    g' = -g/tau
}

BREAKPOINT {
    SOLVE fade METHOD cnexp
    synaptic = g*(v - e)
}
