package nmodl

import (
	"slices"

	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/ode"
)

// within returns the solver, if its block is of one of the kinds.
func (t *translator) within(at pos, what string, kinds ...string) *solver {
	if t.solving == nil || !slices.Contains(kinds, t.solving.kind) {
		fail(codeMeaning, at, "%s belongs in a %s block", what, kinds[0])
	}
	return t.solving
}

// rateOf returns the cell that holds a state's derivative.
func (g *solver) rateOf(state *cell) *cell {
	if g.rates[state] == nil {
		g.states, g.rates[state] = append(g.states, state), &cell{value: ir.Zero}
	}
	return g.rates[state]
}

func (t *translator) derivative(c *cell, a assignment) {
	g := t.within(a.at, "a derivative", "DERIVATIVE")
	if c.owner.role != stateRole {
		fail(codeMeaning, a.at, "%q has a derivative, so it must be declared in STATE", a.text)
	}
	if !g.cnexp {
		t.set(a.at, g.rateOf(c), t.evaluate(a.value))
		return
	}
	advance := ode.Cnexp
	if t.Neuron {
		advance = ode.Exponential
	}
	t.set(a.at, c, unmark(advance(mark, t.evaluateMarking(c, a.value)), c.value))
}

// react adds a reaction's flux, by the law of mass action. A species that is
// not a state has a fixed concentration.
func (t *translator) react(r reaction) {
	g := t.within(r.at, "a reaction", "KINETIC")
	massAction := func(rate expression, side []term) *ir.Expr {
		if rate == nil {
			return ir.Zero
		}
		flux := t.evaluate(rate)
		for _, species := range side {
			flux = checkDepth(r.at, ir.Mul(flux, ir.Pow(t.evaluate(species.reference), ir.Const(float64(species.count)))))
		}
		return flux
	}
	forward, backward := massAction(r.forward, r.left), massAction(r.backward, r.right)
	t.set(r.at, g.forward, forward)
	t.set(r.at, g.backward, backward)
	net := ir.Sub(forward, backward)
	for _, species := range r.left {
		t.supply(g, species.reference, ir.Neg(ir.Mul(ir.Const(float64(species.count)), net)))
	}
	for _, species := range r.right {
		t.supply(g, species.reference, ir.Mul(ir.Const(float64(species.count)), net))
	}
}

func (t *translator) supply(g *solver, species reference, flux *ir.Expr) {
	if c := t.cell(species); c.owner.role == stateRole {
		rate := g.rateOf(c)
		t.set(species.at, rate, ir.Add(rate.value, flux))
	}
}

func (t *translator) influx(s influx) {
	g := t.within(s.at, "a reaction", "KINETIC")
	flux := t.evaluate(s.rate)
	t.set(s.at, g.forward, flux)
	t.set(s.at, g.backward, ir.Zero)
	t.supply(g, s.reference, flux)
}

func (t *translator) equate(e equation) {
	var g *solver
	if e.text == "CONSERVE" {
		g = t.within(e.at, "CONSERVE", "KINETIC")
	} else {
		g = t.within(e.at, "an equation", "LINEAR", "NONLINEAR")
	}
	if len(t.branches) > g.branches {
		fail(codeUnsupported, e.at, "an equation cannot depend on a condition; put the condition on its coefficients")
	}
	g.equations = append(g.equations, equality{e.at, checkDepth(e.at, t.evaluate(e.left)), checkDepth(e.at, t.evaluate(e.right))})
}

func (t *translator) compartment(s compartment) {
	g := t.within(s.at, "COMPARTMENT", "KINETIC")
	if len(t.branches) > g.branches {
		fail(codeUnsupported, s.at, "COMPARTMENT cannot depend on a condition; put the condition on its volume")
	}
	for _, name := range s.species {
		if t.scope.find(name.text) == nil && t.forNeuron {
			continue // NEURON passes over it
		}
		for i, c := range t.variable(name).cells {
			t.scope = t.scope.inner()
			t.scope.local(s.counter, ir.Const(float64(i)))
			g.volumes[c] = checkDepth(s.at, t.evaluate(s.volume))
			t.scope = t.scope.outer
		}
	}
}
