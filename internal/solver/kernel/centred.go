package kernel

import (
	"maps"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// The second-order method keeps every variable at whole steps. From the voltages
// u at this step and u₋ at the last, it goes on in two parts.
//
// First the states advance, reading all else as it will be halfway through the
// step: the voltage as v = 1.5·u − 0.5·u₋, and likewise ion values and currents.
//
// Then the next voltage u′ comes from the two-step backward differentiation formula,
//
//	C·(1.5·u′ − 2·u + 0.5·u₋)/dt = axial currents(u′) − I(v) − ∂I/∂v·(u′ − v),
//
// with the new states in I. That takes the same one solve as backward Euler. It
// damps the fast modes of a short CV or a clamp, on which Crank–Nicolson rings.

// The passes of a class. The first-order method has only the first.
const (
	mainPass    = iota
	measurePass // brings the currents that are sampled up to the solved voltage
	primePass   // runs once, after a trial solve
)

// symSolved is the voltage u of a class's CV, where symVoltage stands for v.
var symSolved = scratch("solved")

// earlier names a unit's own copy of a symbol's value one step ago.
func earlier(s ir.Symbol) ir.Symbol {
	return ir.Symbol{Quantity: ir.Variable, Name: about("earlier", s).Name}
}

// slopeOf and driveOf name the parts of a CV's total current, which is slope·u − drive.
func slopeOf(total ir.Symbol) ir.Symbol { return about("slope", total) }
func driveOf(total ir.Symbol) ir.Symbol { return about("drive", total) }

func isTotal(s ir.Symbol) bool { return s == symTotalCurrent || s.Quantity == ir.IonCurrent }

// ahead extrapolates a symbol by some steps from its value now.
func ahead(s ir.Symbol, now *ir.Expr, steps float64) *ir.Expr {
	return ir.Add(now, ir.Mul(ir.Sub(now, ir.Var(earlier(s))), ir.Const(steps)))
}

// withCentredMechanisms returns a copy of a model whose mechanisms take steps of second order.
func withCentredMechanisms(model *Model) (_ *Model, err error) {
	m := *model
	m.Densities, m.Points, m.Reversals = slices.Clone(m.Densities), slices.Clone(m.Points), slices.Clone(m.Reversals)
	centre := func(use *Use) {
		if use.Mechanism.Centred != nil && err == nil {
			use.Mechanism, err = use.Mechanism.Centred()
		}
	}
	for i := range m.Densities {
		centre(&m.Densities[i].Use)
	}
	for i := range m.Points {
		centre(&m.Points[i].Use)
	}
	for i := range m.Reversals {
		centre(&m.Reversals[i])
	}
	return &m, err
}

// centredClassDynamics returns a class's passes under the second-order method.
// The main one begins a step: it advances the states, and then writes the rows.
func (p *plan) centredClassDynamics(u *unit) *dynamics {
	b := classBuilder{p, newAlgebra(u), u}
	solved, voltage0 := ir.Var(symSolved), ir.Var(symVoltage0)
	d := &dynamics{algebra: b.algebra, passes: []*pass{{}, {}, {voltage: voltage0}}}
	d.voltage = d.intern(ahead(symVoltage, solved, 0.5))

	first := b.initialState()
	before := b.running(first)
	first[symSolved] = voltage0
	b.currents(first, &d.start)
	first[earlier(symVoltage)] = voltage0

	measured := maps.Clone(before)
	for _, total := range b.totals() {
		measured[total] = ir.Sub(ir.Mul(ir.Var(slopeOf(total)), solved), ir.Var(driveOf(total)))
	}
	next, halfway := maps.Clone(measured), maps.Clone(measured)
	for _, s := range b.extrapolated() {
		if now := measured.value(s); first[s] != nil && !b.fixed(now) {
			first[earlier(s)], next[earlier(s)], halfway[s] = first[s], now, ahead(s, now, 0.5)
			if s.Quantity == ir.IonInside || s.Quantity == ir.IonOutside { // which must stay positive
				halfway[s] = ir.Max(halfway[s], ir.Mul(now, half))
			}
		}
	}
	halfway[symTime] = timeAfter(0.5)
	b.advance(next, func(owner int) {
		for _, w := range b.pooled(owner) {
			if b.chained(w) { // it starts from what the last pool left
				own := field(owner, w.Value.Symbol.Name)
				halfway[own] = next[own]
			}
		}
		next.runReading(halfway, owner, b.mechanism(p.Densities[owner].Use).Step)
	})
	next[symTime], next[earlier(symVoltage)] = timeAfter(1), solved
	b.currents(next, d.passes[mainPass])
	for _, total := range b.totals() {
		next[total] = measured[total]
	}

	// The formula needs a voltage from before time 0. A trial solve from rest moves
	// the voltage by ⅔ of a step's change, and that slope is followed backward.
	primed := maps.Clone(before)
	primed[earlier(symVoltage)] = ir.Sub(voltage0, ir.Mul(ir.Sub(solved, voltage0), ir.Const(1.5)))

	delete(first, symSolved)
	d.settle(append(slices.Clip(p.shared), earlier(symVoltage)), first.variables(), before, next, measured, primed)
	return d
}

// totals lists the sums of currents that a CV has.
func (p *plan) totals() []ir.Symbol {
	totals := []ir.Symbol{symTotalCurrent}
	for _, ion := range p.Ions {
		totals = append(totals, ir.Symbol{Quantity: ir.IonCurrent, Name: ion.Name})
	}
	return totals
}

// extrapolated lists what the states may read that changes at whole steps: the
// values of the ions, and what a mechanism works out from its states along with its currents.
func (b classBuilder) extrapolated() []ir.Symbol {
	symbols := b.totals()
	for _, ion := range b.Ions {
		inside, outside, reversal := ionSymbols(ion.Name)
		symbols = append(symbols, inside, outside, reversal)
	}
	for _, owner := range b.unit.densities {
		m := b.mechanism(b.Densities[owner].Use)
		for _, a := range m.Update {
			isSwitch := a.Value.IsComparison() || a.Value.Op == ir.OpSelect
			if !isSwitch && !readsAny(a.Value, m.Update) && !slices.ContainsFunc(m.Step, func(s ir.Assign) bool { return s.Field == a.Field }) {
				symbols = append(symbols, field(owner, a.Field))
			}
		}
	}
	return symbols
}

// mechanism returns a use's mechanism in the form that the method needs.
func (p *plan) mechanism(use Use) *ir.Mechanism {
	if !p.SecondOrder {
		return use.Mechanism
	}
	if p.aligned[use.Mechanism] == nil {
		p.aligned[use.Mechanism] = aligned(use.Mechanism)
	}
	return p.aligned[use.Mechanism]
}

// readsAny reports whether e reads a field that a block assigns.
func readsAny(e *ir.Expr, block ir.Block) bool {
	return slices.ContainsFunc(ir.Symbols(e), func(s ir.Symbol) bool {
		return s.Quantity == ir.Variable && slices.ContainsFunc(block, func(a ir.Assign) bool { return a.Field == s.Name })
	})
}

// aligned rewrites a mechanism so that its states and its currents, which are
// half a step apart, each see values of their own time. A field that has no
// memory, such as an instantaneous gate, is worked out again where it is read.
// The currents are averaged over any switch in time, and get their true slopes.
func aligned(m *ir.Mechanism) *ir.Mechanism {
	changing := slices.Concat(m.Update, m.Step, m.Receive, m.PostEvent, m.Wake)
	assignments := map[string]int{}
	for _, a := range changing {
		assignments[a.Field]++
	}
	inliner := func(from ir.Block) func(*ir.Expr) *ir.Expr {
		values := map[ir.Symbol]*ir.Expr{}
		for _, a := range from {
			if assignments[a.Field] == 1 && !readsAny(a.Value, changing) {
				values[ir.Symbol{Quantity: ir.Variable, Name: a.Field}] = a.Value
			}
		}
		return ir.Substituter(func(s ir.Symbol) *ir.Expr { return values[s] })
	}
	c, afterStep := *m, m.Rewrite(inliner(m.Step))
	c.Currents, c.Update, c.Step = afterStep.Currents, afterStep.Update, m.Rewrite(inliner(m.Update)).Step
	slope := ir.Differentiator(symVoltage)
	for i, current := range c.Currents {
		value := acrossSwitches(current.Value)
		c.Currents[i] = ir.Current{Ion: current.Ion, Value: value, Conductance: slope(value)}
	}
	return &c
}

// acrossSwitches returns the mean of a current over the dt around the present
// time, if a comparison of the time can switch it there. The switch then counts
// from when it happens, and not from the nearest step.
func acrossSwitches(current *ir.Expr) *ir.Expr {
	var delay *ir.Expr // until the nearest switch
	for _, e := range ir.Nodes(current) {
		if e.Op != ir.OpLess && e.Op != ir.OpLessEq {
			continue
		}
		gap := ir.Sub(e.Args[0], e.Args[1])
		if rate, _, linear := ir.Affine(gap, symTime); linear && !rate.Is(0) && !gap.Reads(symVoltage) {
			if until := ir.Neg(ir.Div(gap, rate)); delay == nil {
				delay = until
			} else {
				delay = ir.Select(ir.Less(ir.Abs(until), ir.Abs(delay)), until, delay)
			}
		}
	}
	if delay == nil {
		return current
	}
	dt := ir.Read(ir.Dt)
	share := ir.Min(ir.One, ir.Max(ir.Zero, ir.Add(ir.Div(delay, dt), half))) // of the time that is before it
	at := func(steps *ir.Expr) *ir.Expr {
		time := ir.Add(ir.Var(symTime), ir.Mul(steps, ir.Mul(dt, half)))
		return ir.Substituter(func(s ir.Symbol) *ir.Expr { return state{symTime: time}[s] })(current)
	}
	rest := ir.Sub(ir.One, share)
	return ir.Add(ir.Mul(share, at(ir.Neg(rest))), ir.Mul(rest, at(share)))
}
