: C that says nothing that NMODL could not.
NEURON { SUFFIX plain_c USEION ca READ cai }
ASSIGNED { v cai }
STATE { above rest }
INITIAL {
VERBATIM
    rest = 1e3*_ion_cai; /* in uM */
ENDVERBATIM
}
BREAKPOINT { SOLVE count }
PROCEDURE count() {
    LOCAL level
    level = -45
VERBATIM
    if (v < _llevel) { return 0; } // the rest is skipped
    above = above + (v + 60.0)/60;
ENDVERBATIM
    rest = rest/1.001
}
