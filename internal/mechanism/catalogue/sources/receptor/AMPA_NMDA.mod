TITLE Excitatory synapse with AMPA and NMDA receptors (Jahr and Stevens 1990); the event's weight is the AMPA peak in µS

NEURON {
    POINT_PROCESS AMPA_NMDA
    NONSPECIFIC_CURRENT synaptic
    RANGE ampa_rise, ampa_decay, nmda_rise, nmda_decay, nmda_ratio, mg, e
}

PARAMETER {
    ampa_rise = 0.2 (ms)
    ampa_decay = 2 (ms)
    nmda_rise = 2 (ms)
    nmda_decay = 100 (ms)
    nmda_ratio = 1 : its unblocked peak, over that of AMPA
    mg = 1 (mM)
    e = 0 (mV)
}

STATE { ampa_rising (uS) ampa_falling (uS) nmda_rising (uS) nmda_falling (uS) }
ASSIGNED { g_ampa (uS) g_nmda (uS) }

: With r = rise/decay, exp(-t/decay) - exp(-t/rise) peaks at (1 - r)·r^(r/(1 - r)).
: The time constants must differ.
FUNCTION peak(r) { peak = (1 - r)*r^(r/(1 - r)) }

: The share that magnesium leaves open (Jahr and Stevens 1990).
FUNCTION unblocked(u) { unblocked = 1/(1 + mg/3.57*exp(-0.062*u)) }

NET_RECEIVE(height) {
    LOCAL fast, slow
    fast = height/peak(ampa_rise/ampa_decay)
    slow = height*nmda_ratio/peak(nmda_rise/nmda_decay)
    ampa_rising = ampa_rising + fast
    ampa_falling = ampa_falling + fast
    nmda_rising = nmda_rising + slow
    nmda_falling = nmda_falling + slow
}

DERIVATIVE fade {
    ampa_rising' = -ampa_rising/ampa_rise
    ampa_falling' = -ampa_falling/ampa_decay
    nmda_rising' = -nmda_rising/nmda_rise
    nmda_falling' = -nmda_falling/nmda_decay
}

BREAKPOINT {
    SOLVE fade METHOD cnexp
    g_ampa = ampa_falling - ampa_rising
    g_nmda = (nmda_falling - nmda_rising)*unblocked(v)
    synaptic = (g_ampa + g_nmda)*(v - e)
}
