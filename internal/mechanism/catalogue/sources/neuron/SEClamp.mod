TITLE NEURON's voltage clamp: three levels in turn, through a series resistance

NEURON {
    POINT_PROCESS SEClamp
    ELECTRODE_CURRENT i
    RANGE rs, dur1, amp1, dur2, amp2, dur3, amp3, vc, i, measured
}

PARAMETER {
    rs = 1 (megohm)
    dur1 = 0 (ms)
    amp1 = 0 (mV)
    dur2 = 0 (ms)
    amp2 = 0 (mV)
    dur3 = 0 (ms)
    amp3 = 0 (mV)
}

ASSIGNED { vc (mV) i (nA) conductance (uS) measured (nA) }

BREAKPOINT {
    conductance = 1/rs
    if (t < dur1) {
        vc = amp1
    } else if (t < dur1 + dur2) {
        vc = amp2
    } else if (t < dur1 + dur2 + dur3) {
        vc = amp3
    } else {
        vc = 0
        conductance = 0
    }
    i = conductance*(vc - v)
}

: The current that flowed in the last step. Just after a change of level, i is
: far larger, because it is taken before the voltage has moved.
AFTER SOLVE { measured = conductance*(vc - v) }
