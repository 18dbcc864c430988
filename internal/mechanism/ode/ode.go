// Package ode turns differential equations into expressions that advance their
// states by one time step. The NMODL and NeuroML front ends share it.
//
// Every result is written in terms of the states' own symbols, which there
// stand for their values before the step, and of [ir.Dt].
package ode

import (
	"fmt"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// Newton's method takes as many iterations as it needs, up to a limit. Where
// that cannot be, as in an export, it takes a fixed number: a time step starts
// close to its answer, but a steady state may start far away.
var (
	stepIterations   = ir.Bounds{Limit: 100, Unrolled: 6}
	steadyIterations = ir.Bounds{Limit: 100, Unrolled: 12}
)

// maxWork bounds the nodes that one solve may visit or make.
const maxWork = 400_000

// ErrTooLarge reports a system that would take too long to compile.
var ErrTooLarge = fmt.Errorf("solving the equations takes more than the limit of %d operations, or nests them more than %d deep", maxWork, ir.MaxDepth)

// Cnexp advances ds/dt = a·s + b, with exp(x) replaced by its Padé
// approximation:
//
//	s ← s·(1 + x/2)/(1 − x/2) + b·dt/(1 − x/2),  x = a·dt.
//
// The two coefficients do not read s, so the kernel can table them. A rate that
// is not linear in s is replaced by its tangent.
func Cnexp(s ir.Symbol, rate *ir.Expr) *ir.Expr {
	a, b := Tangent(s, rate)
	dt := ir.Read(ir.Dt)
	half := ir.Mul(a, ir.Mul(ir.Const(0.5), dt))
	scale := ir.Div(ir.One, ir.Sub(ir.One, half))
	return ir.Add(ir.Mul(ir.Var(s), ir.Mul(ir.Add(ir.One, half), scale)), ir.Mul(ir.Mul(b, dt), scale))
}

// Exponential is [Cnexp] with the exponential itself, as in NEURON:
//
//	s ← s·eˣ + b·(eˣ − 1)/a,  x = a·dt.
func Exponential(s ir.Symbol, rate *ir.Expr) *ir.Expr {
	a, b := Tangent(s, rate)
	dt := ir.Read(ir.Dt)
	x := ir.Mul(a, dt)
	decay := ir.Exp(x)
	series := ir.Mul(dt, ir.Add(ir.One, ir.Mul(x, ir.Const(0.5)))) // where eˣ − 1 would cancel
	span := ir.Select(ir.Less(ir.Abs(x), ir.Const(1e-5)), series, ir.Div(ir.Sub(decay, ir.One), a))
	return ir.Add(ir.Mul(ir.Var(s), decay), ir.Mul(b, span))
}

// Tangent writes a rate as a·s + b.
func Tangent(s ir.Symbol, rate *ir.Expr) (a, b *ir.Expr) {
	a, b, linear := ir.Affine(rate, s)
	if !linear {
		a = ir.Differentiator(s)(rate)
		b = ir.Sub(rate, ir.Mul(a, ir.Var(s)))
	}
	return a, b
}

// A System is the equations d(States[i])/dt = Rates[i].
type System struct {
	States []ir.Symbol
	Rates  []*ir.Expr

	// Constraints[i] = 0, where there is one, replaces equation i in the
	// implicit methods. It must involve States[i].
	Constraints map[int]*ir.Expr

	// Amounts says that the states, like concentrations, cannot be negative.
	Amounts bool
}

// BackwardEuler solves s₁ = s₀ + dt·f(s₁): exactly if f is linear, and
// otherwise by Newton's method, which gives NaN if it does not converge.
func (sys System) BackwardEuler() ([]*ir.Expr, error) {
	return sys.implicit(ir.Div(ir.One, ir.Read(ir.Dt)), stepIterations, 1)
}

// Steady finds where the system comes to rest. It takes implicit steps of
// 10⁹ ms, so a conserved total that no constraint states keeps its value.
func (sys System) Steady() ([]*ir.Expr, error) {
	return sys.implicit(ir.Const(1e-9), steadyIterations, 2)
}

// implicit takes steps of length 1/frequency, each by solving
// f(s₁) − frequency·(s₁ − s₀) = 0. In that form the matrix of a kinetic scheme
// holds the rates themselves.
func (sys System) implicit(frequency *ir.Expr, iterations ir.Bounds, steps int) ([]*ir.Expr, error) {
	residuals, last := slices.Clone(sys.Rates), make([]bool, len(sys.States))
	for i, constraint := range sys.Constraints {
		residuals[i], last[i] = constraint, true
	}
	p, err := linearise(sys.States, residuals)
	if err != nil {
		return nil, err
	}
	p.last = last
	for i := range p.shift {
		if !last[i] {
			p.shift[i] = frequency
		}
	}
	values := variables(sys.States)
	for ; steps > 0 && err == nil; steps-- {
		values, err = p.solve(values, iterations)
	}
	return values, err
}

// Solve finds the unknowns at which every residual is zero. If the residuals
// are not linear, it iterates from the unknowns' present values. The pivots are
// chosen once, for the typical values of the symbols.
func Solve(unknowns []ir.Symbol, residuals []*ir.Expr, typical func(ir.Symbol) float64) ([]*ir.Expr, error) {
	p, err := linearise(unknowns, residuals)
	if err != nil {
		return nil, err
	}
	p.estimate = ir.Evaluator(typical)
	return p.solve(variables(unknowns), steadyIterations)
}

// ForwardEuler gives s + dt·f(s).
func (sys System) ForwardEuler() []*ir.Expr { return sys.along(sys.Rates, 1) }

// RungeKutta takes a step of the classical fourth-order method.
func (sys System) RungeKutta() []*ir.Expr {
	k, sum := sys.Rates, slices.Clone(sys.Rates)
	for _, stage := range []struct{ fraction, weight float64 }{{0.5, 2}, {0.5, 2}, {1, 1}} {
		at := Substituter(sys.States, sys.along(k, stage.fraction))
		k = make([]*ir.Expr, len(sum))
		for i, rate := range sys.Rates {
			k[i] = at(rate)
			sum[i] = ir.Add(sum[i], ir.Mul(ir.Const(stage.weight), k[i]))
		}
	}
	return sys.along(sum, 1.0/6)
}

// along gives s + fraction·dt·slope.
func (sys System) along(slopes []*ir.Expr, fraction float64) []*ir.Expr {
	values, h := variables(sys.States), ir.Mul(ir.Const(fraction), ir.Read(ir.Dt))
	for i, slope := range slopes {
		values[i] = ir.Add(values[i], ir.Mul(h, slope))
	}
	return values
}

// Substituter returns a function that replaces each symbol by the value at the
// same index.
func Substituter(symbols []ir.Symbol, values []*ir.Expr) func(*ir.Expr) *ir.Expr {
	bound := make(map[ir.Symbol]*ir.Expr, len(symbols))
	for i, s := range symbols {
		bound[s] = values[i]
	}
	return ir.Substituter(func(s ir.Symbol) *ir.Expr { return bound[s] })
}

func variables(symbols []ir.Symbol) []*ir.Expr {
	values := make([]*ir.Expr, len(symbols))
	for i, s := range symbols {
		values[i] = ir.Var(s)
	}
	return values
}
