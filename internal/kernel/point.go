package kernel

import (
	"maps"
	"slices"

	"cablescope/internal/ir"
)

// The passes of a point mechanism.
const (
	currentsPass = iota
	stepPass
	receivePass
	postEventPass
)

func (p *plan) pointDynamics(index int) *dynamics {
	m := p.Points[index].Mechanism
	d := &dynamics{algebra: newAlgebra(p.points[index]), passes: []*pass{{}, {}, {}, {}}}

	first := startingState()
	for _, ion := range m.Ions {
		first[ir.Symbol{Quantity: ir.IonCurrent, Name: ion.Name}] = ir.Zero
	}
	first.initialise(0, m)
	for _, name := range m.FieldNames(ir.State) {
		first[field(0, name)] = ir.Mul(first[field(0, name)], ir.Var(symMultiplicity))
	}
	maps.DeleteFunc(first, func(s ir.Symbol, _ *ir.Expr) bool { return s.Quantity != ir.Variable })

	before := maps.Clone(first)
	before.forget(0, m)
	maps.DeleteFunc(before, func(_ ir.Symbol, e *ir.Expr) bool { return !d.fixed(e) })
	before[ir.Symbol{Quantity: ir.Time}] = timeAfter(0)
	before[ir.Symbol{Quantity: ir.Weight}] = ir.Var(symArgument)
	before[ir.Symbol{Quantity: ir.SpikeAge}] = ir.Var(symArgument)

	var after []state
	for _, block := range []ir.Block{currentsPass: m.Update, stepPass: m.Step, receivePass: m.Receive, postEventPass: m.PostEvent} {
		s := maps.Clone(before)
		s.run(0, block)
		after = append(after, s)
	}
	for _, a := range m.Step {
		after[stepPass][field(0, a.Field)] = flushTiny(after[stepPass][field(0, a.Field)])
	}
	p.pointCurrents(d, m, before)
	d.settle(p.sampledFields(index), first, before, after...)
	return d
}

// flushTiny keeps a decaying state out of the subnormal numbers, on which many
// processors are a hundred times slower. It changes no value above 1e-180.
func flushTiny(e *ir.Expr) *ir.Expr {
	tiny := ir.Const(1e-200)
	return ir.Sub(ir.Add(e, tiny), tiny)
}

func (p *plan) pointCurrents(d *dynamics, m *ir.Mechanism, s state) {
	if len(m.Currents) == 0 {
		return
	}
	sum, into := d.newMembrane(ir.Var(symVoltage)), d.passes[currentsPass]
	sum.add(m, s.reader(0), ir.Var(symWeight), p.shared)
	into.diagonal, into.rhs = d.sum(sum.conductances), d.sum(sum.drives())
	perArea := ir.Div(ir.Const(1/toNanoamps), ir.Read(ir.Area))
	for _, symbol := range p.shared {
		if total := sum.totals[symbol]; total != nil {
			into.add = append(into.add, assignment{symbol, ir.Mul(perArea, total)})
		}
	}
}

// links lists the values of its CV, and of its peer, that a point reaches through pointers.
func (d *dynamics) links() []ir.Symbol {
	roots := d.start.roots()
	for _, p := range d.passes {
		roots = append(roots, p.roots()...)
		for _, a := range p.add {
			roots = append(roots, ir.Var(a.to))
		}
	}
	return slices.DeleteFunc(ir.Symbols(append(roots, ir.Var(symVoltage))...), func(s ir.Symbol) bool {
		return d.fixed(ir.Var(s)) || s.Quantity == ir.Variable || s == symStep || s == symArgument
	})
}
