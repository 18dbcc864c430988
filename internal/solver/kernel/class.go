package kernel

import (
	"maps"

	"cablescope/internal/mechanism/ir"
)

// A classBuilder fuses all that happens within the CVs of one class.
type classBuilder struct {
	*plan
	*algebra
	unit *unit
}

// classDynamics returns a class's one pass. It finishes a step (states, then
// concentrations) and begins the next (reversal potentials, then currents),
// so that each CV is loaded once and values between stay in registers.
func (p *plan) classDynamics(u *unit) *dynamics {
	if p.SecondOrder {
		return p.centredClassDynamics(u)
	}
	b := classBuilder{p, newAlgebra(u), u}
	d := &dynamics{algebra: b.algebra, passes: []*pass{{}}}

	first := b.initialState()
	before := b.running(first)
	b.currents(first, &d.start)

	next := maps.Clone(before)
	next[ir.Symbol{Quantity: ir.Time}] = timeAfter(0)
	b.advance(next, func(owner int) { next.run(owner, p.Densities[owner].Mechanism.Step) })
	next[ir.Symbol{Quantity: ir.Time}] = timeAfter(1)
	b.currents(next, d.passes[0])
	d.settle(p.shared, first.variables(), before, next)
	return d
}

// advance has each mechanism take its step, and renews the values of the ions.
func (b classBuilder) advance(s state, step func(owner int)) {
	if b.Neuron {
		b.poolsFirst(s, step, func() {})
		b.followNernst(s, NernstAlways)
		return
	}
	for _, owner := range b.unit.densities {
		step(owner)
	}
	b.concentrations(s, b.unit.densities...)
}

// running returns what remains true of the initial state once the run is under way.
func (b classBuilder) running(first state) state {
	s := first.variables()
	for _, owner := range b.unit.densities {
		s.forget(owner, b.Densities[owner].Mechanism)
	}
	for r, use := range b.Reversals {
		s.forget(len(b.Densities)+r, use.Mechanism)
	}
	for _, total := range b.totals() {
		delete(s, total)
	}
	followed := state{}
	b.followNernst(followed, NernstAlways)
	for reversal := range followed {
		delete(s, reversal)
	}
	return s
}

func (b classBuilder) initialState() state {
	s := startingState()
	for _, ion := range b.Ions {
		inside, outside, reversal := ionSymbols(ion.Name)
		for _, symbol := range []ir.Symbol{inside, outside, reversal} {
			s[symbol] = ir.Var(initial(symbol))
		}
		s[ir.Symbol{Quantity: ir.IonCurrent, Name: ion.Name}] = ir.Zero
	}
	methods := func() {
		for r, use := range b.Reversals {
			s.initialise(len(b.Densities)+r, use.Mechanism)
		}
	}
	initialise := func(owner int) { s.initialise(owner, b.Densities[owner].Mechanism) }
	if b.Neuron {
		methods()
		b.poolsFirst(s, initialise, func() { b.followNernst(s, NernstAtStart) })
		return s
	}
	for pass := range 2 {
		methods()
		for _, owner := range b.unit.densities {
			initialise(owner)
		}
		if pass == 0 {
			b.concentrations(s, b.unit.densities...)
		}
	}
	return s
}

// concentrations averages, by area, what the pools write and what is left.
func (b classBuilder) concentrations(s state, owners ...int) {
	written := state{}
	for _, owner := range owners {
		read := s.reader(owner)
		for _, w := range b.Densities[owner].Mechanism.Writes {
			if w.To.Quantity == ir.IonReversal {
				continue
			}
			if written[w.To] == nil {
				written[w.To] = ir.Var(rest(w.To))
			}
			written[w.To] = ir.Add(written[w.To], ir.Mul(ir.Var(cover(owner)), read(w.Value)))
		}
	}
	maps.Copy(s, written)
}

// currents updates the reversal potentials and the currents, and gives the
// pass its row of the voltage system, which for backward Euler is:
//
//	(C/dt + G + Σg)·v′ − Σg·v′ₙ = C/dt·v + G·v − I
//
// Sums are per unit area, so that uniform densities need no memory for each CV.
func (b classBuilder) currents(s state, into *pass) {
	for r, use := range b.Reversals {
		owner := len(b.Densities) + r
		s.run(owner, use.Mechanism.Update)
		read, written := s.reader(owner), state{}
		for _, w := range use.Mechanism.Writes {
			written[w.To] = read(w.Value)
		}
		maps.Copy(s, written)
	}
	for _, owner := range b.unit.densities {
		for _, w := range b.Densities[owner].Mechanism.Writes {
			if w.To.Quantity == ir.IonReversal {
				s[w.To] = s.reader(owner)(w.Value)
			}
		}
	}
	sum := b.newMembrane(s.value(symVoltage))
	for _, total := range b.totals() {
		sum.totals[total], sum.totals[slopeOf(total)], sum.totals[driveOf(total)] = ir.Zero, ir.Zero, ir.Zero
	}
	// The capacitive current is C/dt·(weight·v′ − history).
	weight, history, updated := 1.0, sum.voltage, s
	if solved := s.value(symSolved); b.SecondOrder {
		weight, history, updated = 1.5, ir.Add(sum.voltage, ir.Mul(solved, half)), maps.Clone(s)
		updated[symVoltage] = ir.Sub(ir.Mul(sum.voltage, two), solved) // at the end of the step
	}
	for _, owner := range b.unit.densities {
		m := b.mechanism(b.Densities[owner].Use)
		sum.add(m, s.reader(owner), ir.Var(cover(owner)), b.shared)
		s.runReading(updated, owner, m.Update)
	}
	maps.Copy(s, sum.totals)

	const perMillisecond = 0.1 // F/m² per ms, in S/cm²
	inertia := ir.Div(ir.Mul(ir.Const(perMillisecond), ir.Var(symCapacitance)), ir.Read(ir.Dt))
	area := ir.Mul(ir.Const(toNanoamps), ir.Read(ir.Area))
	into.diagonal = ir.Add(ir.Mul(area, b.sum(append(sum.conductances, ir.Mul(inertia, ir.Const(weight))))), ir.Var(symFaces))
	into.rhs = ir.Mul(area, b.sum(append(sum.drives(), ir.Mul(inertia, history))))
}
