package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// A level says what an expression depends on, and so how often it must be
// computed. Zero means once for the whole unit.
type level uint8

const (
	perMember  level = 1 << iota // an input that differs between members
	perVoltage                   // the voltage
	perStep                      // anything else that changes
)

// An algebra rearranges one unit's expressions so that less is left to do at each step.
type algebra struct {
	level    func(*ir.Expr) level
	intern   func(*ir.Expr) *ir.Expr
	optimise func(*ir.Expr) *ir.Expr
	factor   func(*ir.Expr) product
}

// A product is fixed·changing, where fixed stays the same through a run.
type product struct{ fixed, changing *ir.Expr }

func newAlgebra(u *unit) *algebra {
	levels := map[ir.Symbol]level{symVoltage: perVoltage}
	for _, in := range u.inputs {
		if levels[in.symbol] = 0; in.varies() {
			levels[in.symbol] = perMember
		}
	}
	a := &algebra{intern: ir.Interner()}
	a.level = ir.Memo(func(e *ir.Expr, recurse func(*ir.Expr) level) level {
		l, known := levels[e.Symbol]
		if e.Op == ir.OpVar && !known {
			return perStep
		}
		for _, arg := range e.Args {
			l |= recurse(arg)
		}
		return l
	})
	a.optimise = ir.Memo(func(e *ir.Expr, recurse func(*ir.Expr) *ir.Expr) *ir.Expr {
		e = e.Map(recurse)
		if e.Op == ir.OpDiv && a.fixed(e.Args[1]) && !a.fixed(e.Args[0]) {
			e = ir.Mul(e.Args[0], ir.Div(ir.One, e.Args[1]))
		}
		return a.intern(e)
	})
	a.factor = ir.Memo(func(e *ir.Expr, recurse func(*ir.Expr) product) product {
		switch {
		case a.fixed(e):
			return product{e, ir.One}
		case e.Op == ir.OpMul || e.Op == ir.OpDiv && a.fixed(e.Args[1]):
			x, y := recurse(e.Args[0]), recurse(e.Args[1])
			return product{ir.Make(e.Op, x.fixed, y.fixed), ir.Make(e.Op, x.changing, y.changing)}
		}
		return product{ir.One, e}
	})
	return a
}

// fixed reports whether e stays the same through a run.
func (a *algebra) fixed(e *ir.Expr) bool { return a.level(e)&^perMember == 0 }

// scaled returns by·e, with all the fixed factors gathered into one.
func (a *algebra) scaled(by, e *ir.Expr) *ir.Expr {
	p := a.factor(e)
	return ir.Mul(ir.Mul(by, p.fixed), p.changing)
}

// sum adds the terms, the fixed ones first so that their sum is hoisted.
func (a *algebra) sum(terms []*ir.Expr) *ir.Expr {
	total := ir.Zero
	for _, fixed := range []bool{true, false} {
		for _, term := range terms {
			if a.fixed(term) == fixed {
				total = ir.Add(total, term)
			}
		}
	}
	return total
}

// A membrane gathers currents I with conductances G.
type membrane struct {
	*algebra
	voltage      *ir.Expr
	conductances []*ir.Expr
	batteries    []battery  // the currents of the form G·(v − e)
	others       []*ir.Expr // G·v − I for the rest
	totals       state      // the current of each ion, and of all, each with its slope and drive
}

// A battery is the conductances that share one reversal potential.
type battery struct {
	reversal     *ir.Expr
	conductances []*ir.Expr
}

func (a *algebra) newMembrane(voltage *ir.Expr) *membrane {
	return &membrane{algebra: a, voltage: a.intern(voltage), totals: state{symTotalCurrent: ir.Zero, symTotalSlope: ir.Zero}}
}

// add takes the currents of a mechanism, multiplied by weight.
func (m *membrane) add(mechanism *ir.Mechanism, read func(*ir.Expr) *ir.Expr, weight *ir.Expr, observed []ir.Symbol) {
	accumulate := func(s ir.Symbol, term *ir.Expr) {
		if m.totals[s] != nil {
			term = ir.Add(m.totals[s], term)
		}
		m.totals[s] = term
	}
	for _, c := range mechanism.Currents {
		value, conductance := m.intern(read(c.Value)), m.intern(read(c.Conductance))
		g, i := m.scaled(weight, conductance), m.scaled(weight, value)
		drive := ir.Sub(ir.Mul(g, m.voltage), i)
		if reversal := m.reversal(value, conductance); reversal != nil {
			i, drive = ir.Mul(g, ir.Sub(m.voltage, reversal)), ir.Mul(g, reversal)
			m.connect(g, reversal)
		} else {
			m.others = append(m.others, drive)
		}
		m.conductances = append(m.conductances, g)
		totals := []ir.Symbol{symTotalCurrent}
		if c.Ion != "" {
			totals = append(totals, ir.Symbol{Quantity: ir.IonCurrent, Name: c.Ion})
		}
		for _, total := range totals {
			accumulate(total, i)
			accumulate(slopeOf(total), g)
			accumulate(driveOf(total), drive)
		}
		if slices.Contains(observed, symTotalSlope) {
			accumulate(symTotalSlope, ir.Mul(weight, read(ir.Differentiator(symVoltage)(c.Value))))
		}
	}
}

func (m *membrane) connect(g, reversal *ir.Expr) {
	i := slices.IndexFunc(m.batteries, func(b battery) bool { return b.reversal == reversal })
	if i < 0 {
		i, m.batteries = len(m.batteries), append(m.batteries, battery{reversal: reversal})
	}
	m.batteries[i].conductances = append(m.batteries[i].conductances, g)
}

// drives returns terms whose sum is G·v − I. For a battery that is just G·e.
func (m *membrane) drives() []*ir.Expr {
	terms := slices.Clone(m.others)
	for _, b := range m.batteries {
		terms = append(terms, ir.Mul(m.sum(b.conductances), b.reversal))
	}
	return terms
}

// reversal returns e if value is conductance·(v − e), and otherwise nil. It
// looks through the factors that both have outside, such as a change of unit.
func (m *membrane) reversal(value, conductance *ir.Expr) *ir.Expr {
	if value.Op != ir.OpMul && value.Op != ir.OpDiv {
		return nil
	}
	if value.Op == ir.OpMul {
		for i, drive := range value.Args {
			if drive.Op == ir.OpSub && drive.Args[0] == m.voltage && value.Args[1-i] == conductance {
				return drive.Args[1]
			}
		}
	}
	if conductance.Op == value.Op {
		for i := range 2 {
			if value.Args[i] == conductance.Args[i] && (value.Op == ir.OpMul || i == 1) {
				return m.reversal(value.Args[1-i], conductance.Args[1-i])
			}
		}
	}
	return nil
}
