package kernel

import (
	"maps"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// toNanoamps turns mA/cm² times µm² into nA, and S/cm² times µm² into µS.
const toNanoamps = 1e-2

// Symbols that the time loop keeps in the header.
var (
	symStep       = scratch("step")     // how many steps are done
	symArgument   = scratch("argument") // an event's weight, or a spike's age
	symEventTime  = scratch("event time")
	symConnection = scratch("connection")
)

// inHeader gives their addresses.
var inHeader = map[ir.Symbol]int{symStep: stepAt, symArgument: argumentAt, symEventTime: eventTimeAt, symConnection: connectionAt}

// A pass is one sweep over a unit's members.
type pass struct {
	set []assignment // the unit's own variables
	add []assignment // for a point, the values of its CV that it adds to

	// The row of the voltage system, in µS and nA. A class sets it, and a point adds to it.
	diagonal, rhs *ir.Expr

	when *ir.Expr // if not nil, the pass changes nothing where this is 0

	voltage *ir.Expr // if not nil, it replaces the CV's
}

type assignment struct {
	to    ir.Symbol
	value *ir.Expr
}

// each applies f to every expression of the pass.
func (p *pass) each(f func(*ir.Expr) *ir.Expr) {
	for _, list := range [][]assignment{p.set, p.add} {
		for i := range list {
			list[i].value = f(list[i].value)
		}
	}
	if p.when != nil {
		p.when = f(p.when)
	}
	if p.rhs != nil {
		p.diagonal, p.rhs = f(p.diagonal), f(p.rhs)
	}
	if p.voltage != nil {
		p.voltage = f(p.voltage)
	}
}

func (p *pass) roots() []*ir.Expr {
	var roots []*ir.Expr
	p.each(func(e *ir.Expr) *ir.Expr {
		roots = append(roots, e)
		return e
	})
	return roots
}

// A state is the symbolic value of each variable that has been assigned.
type state map[ir.Symbol]*ir.Expr

// reader returns a function that rewrites a mechanism's expressions in terms
// of the state. Use it before the state next changes.
func (s state) reader(owner int) func(*ir.Expr) *ir.Expr {
	return ir.Substituter(func(symbol ir.Symbol) *ir.Expr {
		if symbol.Quantity == ir.Variable {
			symbol = field(owner, symbol.Name)
		}
		return s.value(symbol)
	})
}

func (s state) value(symbol ir.Symbol) *ir.Expr {
	if value := s[symbol]; value != nil {
		return value
	}
	return ir.Var(symbol)
}

// run executes a block.
func (s state) run(owner int, block ir.Block) { s.runReading(s, owner, block) }

// runReading executes a block that reads from another state.
func (s state) runReading(from state, owner int, block ir.Block) {
	read, next := from.reader(owner), state{}
	for _, a := range block {
		next[field(owner, a.Field)] = read(a.Value)
	}
	maps.Copy(s, next)
}

// initialise sets a mechanism's variables to their defaults, and runs Init.
func (s state) initialise(owner int, m *ir.Mechanism) {
	for _, f := range m.Fields {
		if f.Role == ir.State || f.Role == ir.Assigned {
			s[field(owner, f.Name)] = ir.Const(f.Default)
		}
	}
	s.run(owner, m.Init)
}

// forget removes the variables that a mechanism changes as it runs, so that
// they are read from memory. Those that remain keep their initial expressions.
func (s state) forget(owner int, m *ir.Mechanism) {
	for _, a := range slices.Concat(m.Update, m.Step, m.Receive, m.PostEvent, m.Wake) {
		delete(s, field(owner, a.Field))
	}
	for _, w := range m.Writes {
		delete(s, w.To)
	}
}

// timeAfter returns the time that many steps from the start of this one.
func timeAfter(steps float64) *ir.Expr {
	return ir.Mul(ir.Add(ir.Var(symStep), ir.Const(steps)), ir.Read(ir.Dt))
}

// dynamics is what a unit computes: a pass at the start, and some at each step.
type dynamics struct {
	*algebra
	start  pass
	passes []*pass
	stored []ir.Symbol // the variables that need memory

	voltage *ir.Expr // what the passes take as the voltage, if not the solved one
}

// settle keeps the variables that the passes or the observers need, and fills
// in the assignments: first for the start, and for passes[i] whatever differs
// between before and after[i].
func (d *dynamics) settle(observed []ir.Symbol, first, before state, after ...state) {
	var queue []*ir.Expr
	for _, s := range observed {
		queue = append(queue, ir.Var(s))
	}
	for _, p := range d.passes {
		queue = append(queue, p.roots()...)
	}
	for len(queue) > 0 {
		symbols := ir.Symbols(queue...)
		queue = nil
		for _, s := range symbols {
			if first[s] == nil || slices.Contains(d.stored, s) {
				continue
			}
			d.stored, d.start.set = append(d.stored, s), append(d.start.set, assignment{s, first[s]})
			for i, p := range d.passes {
				if value := after[i][s]; value != nil && value != before[s] {
					p.set, queue = append(p.set, assignment{s, value}), append(queue, value)
				}
			}
		}
	}
	d.start.each(d.intern)
	for _, p := range d.passes {
		p.each(d.optimise)
	}
}

// variables returns the state without the quantities that the time loop supplies.
func (s state) variables() state {
	c := maps.Clone(s)
	delete(c, symVoltage)
	delete(c, ir.Symbol{Quantity: ir.Time})
	return c
}

func startingState() state {
	return state{symVoltage: ir.Var(symVoltage0), {Quantity: ir.Time}: ir.Zero}
}
