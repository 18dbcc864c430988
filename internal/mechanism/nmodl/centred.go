package nmodl

import (
	"cablescope/internal/mechanism/ir"
)

// lead returns the cell that holds how far a state moves in half a step.
func (t *translator) lead(state *cell) *cell {
	if t.leads[state] == nil {
		t.leads[state] = t.global(word{ir.LeadOf(state.name), state.owner.at}, assignedRole, 0).cells[0]
	}
	return t.leads[state]
}

// declareLeads prepares to translate a mechanism for the second-order method.
func (t *translator) declareLeads() {
	t.leads = map[*cell]*cell{}
	for _, c := range t.cells {
		if c.owner.role == stateRole {
			t.lead(c)
		}
	}
}

// centred reports whether the mechanism is being translated for the second-order method.
func (t *translator) centred() bool { return t.leads != nil }

// stepCentred solves a block's equations by a step of second order. It returns
// the states with their leads after them.
func (t *translator) stepCentred(g *solver) (cells []*cell, results []*ir.Expr, err error) {
	cells = append(cells, g.states...)
	var leads []*ir.Expr
	for _, c := range g.states {
		cells, leads = append(cells, t.lead(c)), append(leads, t.lead(c).entry)
	}
	next, nextLeads, err := t.system(g).Centred(leads)
	return cells, append(next, nextLeads...), err
}

// halfway estimates, for the middle of the step, a state that another block
// solves. Its value is from after the step if that block came first.
func (t *translator) halfway(state *cell, value *ir.Expr) *ir.Expr {
	lead := t.lead(state)
	if lead.value != lead.entry {
		return ir.Sub(value, lead.value)
	}
	return ir.Add(value, lead.value)
}
