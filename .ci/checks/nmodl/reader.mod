: It only reads a concentration, so the reversal potential is computed once. Its own ion is created.
NEURON { SUFFIX reader USEION ca READ cai USEION x READ xi, ex WRITE ix VALENCE -1 }
ASSIGNED { v cai xi ex ix }
BREAKPOINT { ix = cai*xi*(v - ex) }
