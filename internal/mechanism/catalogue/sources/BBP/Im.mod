TITLE Muscarinic potassium channel (Adams et al. 1982, as in Hay et al. 2011)

NEURON {
    SUFFIX Im
    USEION k READ ek WRITE ik
    RANGE gImbar
}

PARAMETER { gImbar = 1e-5 (S/cm2) }

STATE { m }

: The rates were measured at 21 °C. They are scaled to 34 °C with a Q10 of 2.3,
: whatever the cell's temperature.
FUNCTION warm() { warm = 2.3^1.3 }

: Opening and closing rates in 1/ms, at a voltage u.
FUNCTION open_m(u) { open_m = 0.0033*exp((u + 35)/10) }
FUNCTION shut_m(u) { shut_m = 0.0033/exp((u + 35)/10) }

INITIAL { m = 1/(1 + shut_m(v)/open_m(v)) }

DERIVATIVE gates { m' = warm()*(open_m(v)*(1 - m) - shut_m(v)*m) }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gImbar*m*(v - ek)
}
