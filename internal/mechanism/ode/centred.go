package ode

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// Centred takes a step of second order that does not ring, however fast the
// states are. All else that the rates read must be as it is halfway through the step.
//
// Each state s has a lead d, which estimates how far s moves in half a step.
// Centred returns the next value of both. The leads may start at zero.
//
// A state that is linear in itself and independent of the others takes the step
// of [relax]. The rest take the two-step backward differentiation formula
// (Gear 1971) on their values y at the middle of each step:
//
//	y = (s − d/3) + ⅔·dt·f(y),  s ← s + dt·f(y),  d ← s − y.
//
// That is one implicit solve, as for backward Euler. Where a fast pump would take an
// amount on through zero, every state stops at y for that step, which keeps their totals.
func (sys System) Centred(leads []*ir.Expr) (next, nextLeads []*ir.Expr, err error) {
	next, nextLeads = variables(sys.States), slices.Clone(leads)
	coupled, together := sys.Coupled(), System{Constraints: map[int]*ir.Expr{}}
	var members []int
	var starts []*ir.Expr
	for i, s := range sys.States {
		if a, b, linear := ir.Affine(sys.Rates[i], s); linear && !coupled[i] {
			next[i] = relax(ir.Var(s), a, b)
			nextLeads[i] = ir.Mul(ir.Sub(next[i], ir.Var(s)), ir.Const(0.5))
			continue
		}
		if constraint := sys.Constraints[i]; constraint != nil {
			together.Constraints[len(members)] = constraint
		}
		together.States, together.Rates = append(together.States, s), append(together.Rates, sys.Rates[i])
		members, starts = append(members, i), append(starts, ir.Sub(ir.Var(s), ir.Mul(leads[i], ir.Const(1.0/3))))
	}
	if len(members) == 0 {
		return next, nextLeads, nil
	}
	middles, err := together.implicit(ir.Div(ir.Const(1.5), ir.Read(ir.Dt)), stepIterations, 1)
	if err != nil {
		return nil, nil, err
	}
	fromStarts := Substituter(together.States, starts)
	overshoots := ir.Zero
	for j, i := range members {
		middles[j] = fromStarts(middles[j])
		next[i] = ir.Add(next[i], ir.Mul(ir.Sub(middles[j], starts[j]), ir.Const(1.5)))
		if sys.Amounts {
			overshoots = ir.Max(overshoots, ir.And(ir.Less(next[i], ir.Zero), ir.Less(ir.Zero, middles[j])))
		}
	}
	for j, i := range members {
		next[i] = ir.Select(overshoots, middles[j], next[i])
		nextLeads[i] = ir.Sub(next[i], middles[j])
	}
	return next, nextLeads, nil
}

// Coupled marks the states that read another, are read by another, or are in a constraint.
func (sys System) Coupled() []bool {
	index, coupled := map[ir.Symbol]int{}, make([]bool, len(sys.States))
	for i, s := range sys.States {
		index[s] = i
	}
	for i, rate := range sys.Rates {
		equations := []*ir.Expr{rate}
		if constraint := sys.Constraints[i]; constraint != nil {
			equations, coupled[i] = append(equations, constraint), true
		}
		for _, s := range ir.Symbols(equations...) {
			if j, isState := index[s]; isState && j != i {
				coupled[i], coupled[j] = true, true
			}
		}
	}
	return coupled
}

// relax advances ds/dt = a·s + b with exp(x) replaced by 1/(1 − x + x²/2 − x³/6),
// where x = a·dt. That takes one division, as the Padé form of [Cnexp] does, but is
// never negative, so that a fast gate does not overshoot.
func relax(s, a, b *ir.Expr) *ir.Expr {
	dt := ir.Read(ir.Dt)
	x := ir.Mul(a, dt)
	series := ir.Add(ir.One, ir.Mul(x, ir.Add(ir.Const(-0.5), ir.Mul(x, ir.Const(1.0/6)))))
	decay := ir.Div(ir.One, ir.Sub(ir.One, ir.Mul(x, series)))
	return ir.Add(ir.Mul(s, decay), ir.Mul(ir.Mul(b, dt), ir.Mul(series, decay)))
}
