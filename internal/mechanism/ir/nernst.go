package ir

// Nernst gives the reversal potential in mV, R·T/(z·F)·ln(outside/inside). As in
// NEURON, it is ±10⁶ mV where a concentration is not positive, and 0 for no charge.
func Nernst(inside, outside, charge, celsius *Expr) *Expr {
	const millivoltsPerKelvin = 1e3 * 8.31446261815324 / 96485.33212331001
	scale := Select(charge, Div(Mul(Const(millivoltsPerKelvin), Add(celsius, Const(273.15))), charge), Zero)
	potential := Mul(scale, Log(Div(outside, inside)))
	return Select(LessEq(inside, Zero), Const(1e6), Select(LessEq(outside, Zero), Const(-1e6), potential))
}
