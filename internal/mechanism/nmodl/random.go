package nmodl

import (
	"math"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// Seed names the parameter of a mechanism that draws random numbers. The simulator
// must turn it into a different whole number for each instance, from 1 to [MaxSeed].
const Seed = "seed_"

// MaxSeed is the greatest value of a [Seed].
const MaxSeed = 2_000_000_000

// generators are the two multiplicative generators that L'Ecuyer combines
// (Commun. ACM 31:742, 1988). Their products are exact in a float64.
var generators = []struct {
	state               string
	multiplier, modulus float64
}{{"random1_", 40014, 2147483563}, {"random2_", 40692, 2147483399}}

// A distribution makes a random number from its arguments and from uniform ones.
type distribution struct {
	arguments int
	draw      func(args []*ir.Expr, uniform func() *ir.Expr) *ir.Expr
}

var draws = map[string]*distribution{
	"scop_random": {0, func(_ []*ir.Expr, uniform func() *ir.Expr) *ir.Expr { return uniform() }},
	"exprand": {1, func(mean []*ir.Expr, uniform func() *ir.Expr) *ir.Expr {
		return ir.Mul(mean[0], ir.Neg(ir.Log(uniform())))
	}},
	"normrand": {2, func(args []*ir.Expr, uniform func() *ir.Expr) *ir.Expr { // by Box and Muller's method
		radius := ir.Sqrt(ir.Mul(ir.Const(-2), ir.Log(uniform())))
		return ir.Add(args[0], ir.Mul(ir.Mul(args[1], radius), ir.Sin(ir.Mul(ir.Const(2*math.Pi), uniform()))))
	}},
}

func (t *translator) declareGenerator() {
	if !t.random {
		return
	}
	declare := func(name string, r role) *cell {
		t.mustBeNew(word{name, t.name.at})
		return t.global(word{name, t.name.at}, r, 0).cells[0]
	}
	seed := declare(Seed, parameterRole)
	seed.initial = seed.entry
	for _, g := range generators {
		declare(g.state, implicitRole).initial = seed.entry
	}
}

func (t *translator) draw(c call, d *distribution) *ir.Expr {
	checkArguments(c, d.arguments)
	t.note(diag.Warningf(codeIgnored, t.result.At, "%q draws random numbers, which have the distribution of NEURON's but not their sequence; its parameter %s chooses another", t.name.text, Seed))
	var args []*ir.Expr
	for _, arg := range c.args {
		args = append(args, t.evaluate(arg))
	}
	return d.draw(args, func() *ir.Expr {
		var states []*ir.Expr
		for _, g := range generators {
			state := t.globals.find(g.state).cells[0]
			t.set(c.at, state, modulo(ir.Mul(state.value, ir.Const(g.multiplier)), g.modulus))
			states = append(states, state.value)
		}
		m := generators[0].modulus
		return ir.Div(ir.Add(modulo(ir.Sub(states[0], states[1]), m-1), ir.One), ir.Const(m))
	})
}

// modulo is exact for whole numbers below 2⁴⁸. The half keeps the quotient clear of rounding.
func modulo(x *ir.Expr, m float64) *ir.Expr {
	return ir.Sub(x, ir.Mul(ir.Const(m), ir.Floor(ir.Div(ir.Add(x, half), ir.Const(m)))))
}
