TITLE Sodium channel as a scheme of twelve states (Carter et al. 2012, as in Gouwens et al. 2018)

: Two chains, joined at every step. Four voltage sensors move one by one, and
: then the pore opens. Each sensor that has moved speeds inactivation by alfac
: and slows recovery by btfac.
:
:   C1 - C2 - C3 - C4 - C5 - O
:   |    |    |    |    |    |
:   I1 - I2 - I3 - I4 - I5 - I6

NEURON {
    SUFFIX NaV
    USEION na READ ena WRITE ina
    RANGE gbar
}

: The rates are those at 37 °C.
PARAMETER {
    gbar = 0.015 (S/cm2)
    alpha = 400 (/ms) : a sensor moves out, at 0 mV
    x1 = 24 (mV)      : the voltage that makes that e times faster
    beta = 12 (/ms)   : a sensor moves back, at 0 mV
    x2 = -24 (mV)
    gamma = 250 (/ms) : the pore opens
    delta = 60 (/ms)  : the pore shuts
    Con = 0.01 (/ms)  : C1 to I1
    Coff = 40 (/ms)   : I1 to C1
    Oon = 8 (/ms)     : O to I6
    Ooff = 0.05 (/ms) : I6 to O
    alfac = 2.51
    btfac = 5.32
}

STATE { C1 C2 C3 C4 C5 O I1 I2 I3 I4 I5 I6 }
ASSIGNED { qt }

: Backward Euler keeps the sum of the states, so no CONSERVE is needed.
KINETIC scheme {
    LOCAL out, back, outI, backI, on, off
    out = qt*alpha*exp(v/x1)
    back = qt*beta*exp(v/x2)
    outI = alfac*out
    backI = (1/btfac)*back
    on = qt*Con
    off = qt*Coff

    ~ C1 <-> I1 (on, off)
    ~ C1 <-> C2 (4*out, back)
    ~ I1 <-> I2 (4*outI, backI)

    ~ C2 <-> I2 (on*alfac, off/btfac)
    ~ C2 <-> C3 (3*out, 2*back)
    ~ I2 <-> I3 (3*outI, 2*backI)

    ~ C3 <-> I3 (on*alfac^2, off/btfac^2)
    ~ C3 <-> C4 (2*out, 3*back)
    ~ I3 <-> I4 (2*outI, 3*backI)

    ~ C4 <-> I4 (on*alfac^3, off/btfac^3)
    ~ C4 <-> C5 (out, 4*back)
    ~ I4 <-> I5 (outI, 4*backI)

    ~ C5 <-> I5 (on*alfac^4, off/btfac^4)
    ~ C5 <-> O (qt*gamma, qt*delta)
    ~ I5 <-> I6 (qt*gamma, qt*delta)

    ~ O <-> I6 (qt*Oon, qt*Ooff)
}

: What leaves each state equals what enters it. The published model starts a
: little away from that balance: in the equation of I3, it returns I4 at the
: rate of I3 to C3. That is kept, so that its fitted cells give their answers.
LINEAR start {
    LOCAL out, back, outI, backI, on2, on3, on4, on5, off2, off3, off4, off5
    out = alpha*exp(v/x1)
    back = beta*exp(v/x2)
    outI = alfac*out
    backI = back/btfac
    on2 = Con*alfac
    on3 = on2*alfac
    on4 = on3*alfac
    on5 = on4*alfac
    off2 = Coff/btfac
    off3 = off2/btfac
    off4 = off3/btfac
    off5 = off4/btfac

    ~ (Con + 4*out)*C1 = Coff*I1 + back*C2
    ~ (Coff + 4*outI)*I1 = Con*C1 + backI*I2
    ~ (on2 + 3*out + back)*C2 = off2*I2 + 4*out*C1 + 2*back*C3
    ~ (off2 + 3*outI + backI)*I2 = on2*C2 + 4*outI*I1 + 2*backI*I3
    ~ (on3 + 2*out + 2*back)*C3 = off3*I3 + 3*out*C2 + 3*back*C4
    ~ (off3 + 2*outI + 2*backI)*I3 = on3*C3 + 3*outI*I2 + off3*I4
    ~ (on4 + out + 3*back)*C4 = off4*I4 + 2*out*C3 + 4*back*C5
    ~ (off4 + outI + 3*backI)*I4 = on4*C4 + 2*outI*I3 + 4*backI*I5
    ~ (on5 + gamma + 4*back)*C5 = off5*I5 + out*C4 + delta*O
    ~ (off5 + gamma + 4*backI)*I5 = on5*C5 + outI*I4 + delta*I6
    ~ (Oon + delta)*O = Ooff*I6 + gamma*C5
    ~ C1 + I1 + C2 + I2 + C3 + I3 + C4 + I4 + C5 + I5 + O + I6 = 1
}

INITIAL {
    qt = 2.3^((celsius - 37)/10)
    SOLVE start
}

BREAKPOINT {
    SOLVE scheme METHOD sparse
    ina = gbar*O*(v - ena)
}
