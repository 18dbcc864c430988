package nmodl

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// translateCurrents runs BREAKPOINT, less its SOLVE statements.
func (t *translator) translateCurrents(breakpoint []statement) {
	m := t.result
	t.begin(0)
	hooked := t.runAll("BEFORE STEP")
	v := t.globals.find("v").cells[0]
	t.setTime(0.5)
	hooked = t.runAll("BEFORE BREAKPOINT") || hooked

	// What the hooks made of the voltage is no part of the conductance.
	voltage, restore := v.entry.Symbol, func(e *ir.Expr) *ir.Expr { return e }
	if hooked {
		voltage = ir.Symbol{Quantity: ir.Scratch, Name: "voltage"}
		v.value, restore = ir.Var(voltage), substitute(voltage, v.entry)
	}
	t.firstAssignments = map[*cell]closure{}
	t.runFrame(t.globals, breakpoint)
	assignments := t.firstAssignments
	t.firstAssignments = nil

	m.Update, m.Currents, m.Writes = t.changes(assigned), nil, nil
	for _, o := range t.outputs {
		value := o.entry
		if o.to.Quantity == ir.IonReversal {
			value = o.value
		}
		m.Writes = append(m.Writes, ir.Write{To: o.to, Value: value})
	}
	slope := ir.Differentiator(voltage)
	for _, f := range t.flows {
		if !f.changed || f.owner.role == externalRole && f.value == f.entry {
			continue // it is declared, but never given a value
		}
		i := ir.Current{Ion: f.ion, Value: f.value}
		if t.forNeuron {
			i.Conductance = slope(f.value)
		} else {
			i.Conductance = t.arborConductance(assignments[f.cell])
		}
		if checkDepth(f.owner.at, i.Conductance); f.electrode {
			i.Value, i.Conductance = ir.Neg(i.Value), ir.Neg(i.Conductance)
		}
		if t.queue != nil {
			i.Value = ir.Add(i.Value, t.queue.overflow.value)
		}
		m.Currents = append(m.Currents, i)
	}
	*m = *m.Rewrite(restore)
}

// arborConductance finds a conductance as Arbor's compiler does. It takes the
// first assignment to the current, differentiates it where it names v, and
// evaluates that at the end of BREAKPOINT. The voltage step is consistent with
// any conductance, but only this one gives Arbor's answers.
func (t *translator) arborConductance(first closure) *ir.Expr {
	if first.scope == nil || !t.arborDifferentiates(first.expression) {
		return ir.Zero
	}
	t.scope = first.scope
	v := t.scope.find("v").cells[0]
	return unmark(ir.Differentiator(mark)(t.evaluateMarking(v, first.expression)), v.value)
}

// arborDifferentiates reports whether Arbor's compiler has a rule for every
// operation in e.
func (t *translator) arborDifferentiates(e expression) bool {
	refuses := func(e expression) bool { return e != nil && !t.arborDifferentiates(e) }
	switch e := e.(type) {
	case operation:
		return (precedence[e.text] >= precedence["+"] || e.text == "^") && !refuses(e.left) && !refuses(e.right)
	case call:
		if t.routines[e.text] != nil {
			return true
		}
		return !slices.Contains([]string{"fabs", "min", "max", "exprelr", "safeinv"}, e.text) && !slices.ContainsFunc(e.args, refuses)
	}
	return true
}
