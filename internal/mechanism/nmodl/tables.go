package nmodl

import (
	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// The voltages, in mV, that an ordinary run may reach.
const lowestVoltage, highestVoltage = -90, 40

// hold gives the argument of a block that has a TABLE. NEURON answers from the
// table, so an argument beyond its range acts as the nearer end.
func (t *translator) hold(b *block, x *ir.Expr) *ir.Expr {
	caller := t.scope
	t.scope = t.globals
	from, to := t.evaluate(b.table.from), t.evaluate(b.table.to)
	t.scope = caller
	if t.Neuron {
		return ir.Min(ir.Max(x, from), to)
	}
	constant := from.Op == ir.OpConst && to.Op == ir.OpConst
	if x.Op == ir.OpVar && x.Symbol.Quantity == ir.Voltage && constant && (from.Value > lowestVoltage || to.Value < highestVoltage) {
		t.note(diag.Warningf(CodeConventions, t.source.place(b.table.at),
			`NEURON holds the voltage in %q within this TABLE's %g to %g mV, and Arbor does not; for NEURON's result, choose its conventions ("conventions": "neuron")`, t.name.text, from.Value, to.Value))
	}
	return x
}

// lookUp gives the value of a FUNCTION_TABLE.
func (t *translator) lookUp(b *block, args []*ir.Expr) *ir.Expr {
	table, given := t.Tables[b.text]
	switch {
	case !given:
		t.note(diag.Errorf(codeMeaning, t.source.place(b.at), `the FUNCTION_TABLE %s of %q has no values; give them under "function_tables"`, b.text, t.name.text))
		return ir.One
	case len(table.Y) == 1:
		return ir.Const(table.Y[0])
	case len(args) != 1:
		fail(codeUnsupported, b.at, "a FUNCTION_TABLE of %d arguments can only be given one value", len(args))
	}
	t.spend(b.at, 4*len(table.X))
	last := len(table.X) - 1
	x := ir.Min(ir.Max(args[0], ir.Const(table.X[0])), ir.Const(table.X[last]))
	lines := make([]*ir.Expr, last)
	for i := range lines {
		slope := (table.Y[i+1] - table.Y[i]) / (table.X[i+1] - table.X[i])
		lines[i] = ir.Add(ir.Const(table.Y[i]), ir.Mul(ir.Const(slope), ir.Sub(x, ir.Const(table.X[i]))))
	}
	return search(lines, func(i int) *ir.Expr { return ir.Less(x, ir.Const(table.X[i])) })
}
