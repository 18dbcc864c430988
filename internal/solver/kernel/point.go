package kernel

import (
	"maps"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// The passes of a point mechanism.
const (
	currentsPass = iota
	stepPass
	receivePass
	postEventPass
	wakePass

	// The second-order method has these too.
	restPass  // takes the place of stepPass in a step that has events
	carryPass // adds to the rows what the last step's events left for this one
	trialPass // adds the currents to the rows, and changes nothing
	pointPasses
)

// pointStates returns a point's state at the start, and what remains true of it before any pass.
func (d *dynamics) pointStates(m *ir.Mechanism) (first, before state) {
	first = startingState()
	for _, ion := range m.Ions {
		first[ir.Symbol{Quantity: ir.IonCurrent, Name: ion.Name}] = ir.Zero
	}
	first.initialise(0, m)
	for _, name := range m.FieldNames(ir.State) {
		first[field(0, name)] = ir.Mul(first[field(0, name)], ir.Var(symMultiplicity))
	}
	maps.DeleteFunc(first, func(s ir.Symbol, _ *ir.Expr) bool { return s.Quantity != ir.Variable })

	before = maps.Clone(first)
	before.forget(0, m)
	maps.DeleteFunc(before, func(_ ir.Symbol, e *ir.Expr) bool { return !d.fixed(e) })
	before[ir.Symbol{Quantity: ir.Time}] = timeAfter(0)
	before[ir.Symbol{Quantity: ir.Weight}] = ir.Var(symArgument)
	before[ir.Symbol{Quantity: ir.SpikeAge}] = ir.Var(symArgument)
	return first, before
}

func (p *plan) pointDynamics(index int) *dynamics {
	if p.SecondOrder {
		return p.centredPointDynamics(index)
	}
	m := p.Points[index].Mechanism
	d := &dynamics{algebra: newAlgebra(p.points[index]), passes: []*pass{{}, {}, {}, {}, {}}}
	first, before := d.pointStates(m)
	var after []state
	for which, block := range []ir.Block{currentsPass: m.Update, stepPass: m.Step, receivePass: m.Receive, postEventPass: m.PostEvent, wakePass: m.Wake} {
		s := maps.Clone(before)
		if which == receivePass {
			s[ir.Symbol{Quantity: ir.Time}], s[ir.Symbol{Quantity: ir.Connection}] = ir.Var(symEventTime), ir.Var(symConnection)
		}
		s.run(0, block)
		after = append(after, s)
	}
	for _, a := range m.Step {
		after[stepPass][field(0, a.Field)] = flushTiny(after[stepPass][field(0, a.Field)])
	}
	if m.Due != nil {
		d.passes[wakePass].when = before.reader(0)(m.Due)
	}
	sum := d.newMembrane(ir.Var(symVoltage))
	sum.add(m, before.reader(0), ir.Var(symWeight), p.shared)
	d.addCurrents(d.passes[currentsPass], sum, p.shared)
	d.settle(p.sampledFields(index), first, before, after...)
	return d
}

// flushTiny keeps a decaying state out of the subnormal numbers, on which many
// processors are a hundred times slower. It changes no value above 1e-180.
func flushTiny(e *ir.Expr) *ir.Expr {
	tiny := ir.Const(1e-200)
	return ir.Sub(ir.Add(e, tiny), tiny)
}

// addCurrents makes a pass add a point's currents to the rows, and to the totals that its CV shares.
func (d *dynamics) addCurrents(into *pass, sum *membrane, shared []ir.Symbol) {
	if len(sum.conductances) == 0 {
		return
	}
	into.diagonal, into.rhs = d.sum(sum.conductances), d.sum(sum.drives())
	perArea := ir.Div(ir.Const(1/toNanoamps), ir.Read(ir.Area))
	for _, symbol := range shared {
		if total := sum.totals[symbol]; total != nil && !slices.Contains(shared, slopeOf(symbol)) { // its parts may stand for it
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
		return d.fixed(ir.Var(s)) || s.Quantity == ir.Variable || inHeader[s] != 0
	})
}
