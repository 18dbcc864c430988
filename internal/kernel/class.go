package kernel

import (
	"maps"

	"cablescope/internal/ir"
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
	b := classBuilder{p, newAlgebra(u), u}
	d := &dynamics{algebra: b.algebra, passes: []*pass{{}}}

	first := b.initialState()
	before := first.variables()
	for _, owner := range u.densities {
		before.forget(owner, p.Densities[owner].Mechanism)
	}
	for r, use := range p.Reversals {
		before.forget(len(p.Densities)+r, use.Mechanism)
	}
	for _, ion := range p.Ions {
		delete(before, ir.Symbol{Quantity: ir.IonCurrent, Name: ion.Name})
	}
	b.currents(first, &d.start)

	next := maps.Clone(before)
	next[ir.Symbol{Quantity: ir.Time}] = timeAfter(0)
	for _, owner := range u.densities {
		next.run(owner, p.Densities[owner].Mechanism.Step)
	}
	b.concentrations(next)
	next[ir.Symbol{Quantity: ir.Time}] = timeAfter(1)
	b.currents(next, d.passes[0])
	d.settle(p.shared, first.variables(), before, next)
	return d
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
	initialise := func() {
		for r, use := range b.Reversals {
			s.initialise(len(b.Densities)+r, use.Mechanism)
		}
		for _, owner := range b.unit.densities {
			s.initialise(owner, b.Densities[owner].Mechanism)
		}
	}
	initialise()
	b.concentrations(s)
	initialise()
	return s
}

// concentrations averages, by area, what the pools write and what is left.
func (b classBuilder) concentrations(s state) {
	written := state{}
	for _, owner := range b.unit.densities {
		read := s.reader(owner)
		for _, w := range b.Densities[owner].Mechanism.Writes {
			if written[w.To] == nil {
				written[w.To] = ir.Var(rest(w.To))
			}
			written[w.To] = ir.Add(written[w.To], ir.Mul(ir.Var(cover(owner)), read(w.Value)))
		}
	}
	maps.Copy(s, written)
}

// currents updates the reversal potentials and the currents, and gives the
// pass its row of the backward Euler system:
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
	sum := b.newMembrane(s.value(symVoltage))
	for _, ion := range b.Ions {
		sum.totals[ir.Symbol{Quantity: ir.IonCurrent, Name: ion.Name}] = ir.Zero
	}
	for _, owner := range b.unit.densities {
		m := b.Densities[owner].Mechanism
		sum.add(m, s.reader(owner), ir.Var(cover(owner)), b.shared)
		s.run(owner, m.Update)
	}
	maps.Copy(s, sum.totals)

	const perMillisecond = 0.1 // F/m² per ms, in S/cm²
	inertia := ir.Div(ir.Mul(ir.Const(perMillisecond), ir.Var(symCapacitance)), ir.Read(ir.Dt))
	area := ir.Mul(ir.Const(toNanoamps), ir.Read(ir.Area))
	into.diagonal = ir.Add(ir.Mul(area, b.sum(append(sum.conductances, inertia))), ir.Var(symFaces))
	into.rhs = ir.Mul(area, b.sum(append(sum.drives(), ir.Mul(inertia, sum.voltage))))
}
