: Buffered calcium in three shells, with a pump, and a potassium-like current that follows it.
NEURON { SUFFIX shells USEION ca READ ica, cai WRITE cai NONSPECIFIC_CURRENT i }
DEFINE N 3
ASSIGNED { v i ica cai diam }
STATE { ca[N] free[N] bound[N] }
INITIAL { FROM k = 0 TO N - 1 { ca[k] = cai  free[k] = 0.003  bound[k] = 0 } }
BREAKPOINT { SOLVE spread METHOD sparse  i = cai*(v + 90) }
KINETIC spread {
    COMPARTMENT k, diam*(N - k) { ca free bound }
    ~ ca[0] << (-ica)
    FROM k = 0 TO N - 2 { ~ ca[k] <-> ca[k + 1] (9, 9) }
    FROM k = 0 TO N - 1 { ~ ca[k] + free[k] <-> bound[k] (4000, 3) }
    cai = ca[0]
}
