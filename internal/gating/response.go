package gating

import (
	"math/cmplx"

	"cablescope/internal/ir"
)

// A Linear is the derivatives of a mechanism's rates f and total current i, with
// respect to the voltage v and its states s. Concentrations count as fixed.
type Linear struct {
	n     int
	terms []*ir.Expr // ∂f/∂s row by row, then ∂f/∂v, then ∂i/∂s
}

// Linearise differentiates a mechanism. It returns nil if no state affects its current.
func Linearise(m *ir.Mechanism) *Linear {
	s := &system{mechanism: m}
	if s.findRates(); len(s.states) == 0 || len(m.Currents) == 0 {
		return nil
	}
	s.differentiate()
	l := &Linear{n: len(s.states)}
	for _, row := range s.slopes {
		l.terms = append(l.terms, row...)
	}
	byVoltage := ir.Differentiator(ir.Symbol{Quantity: ir.Voltage})
	for _, rate := range s.rates {
		l.terms = append(l.terms, byVoltage(rate))
	}
	current := ir.Zero
	for _, c := range m.Currents {
		current = ir.Add(current, c.Value)
	}
	for _, state := range s.states {
		l.terms = append(l.terms, ir.Differentiator(state)(current))
	}
	return l
}

// Reads lists the symbols that [Linear.At] needs.
func (l *Linear) Reads() []ir.Symbol { return ir.Symbols(l.terms...) }

// At evaluates the derivatives at one resting point.
func (l *Linear) At(value func(ir.Symbol) float64) Response {
	evaluate := ir.Evaluator(func(s ir.Symbol) float64 {
		switch s.Quantity {
		case ir.Dt:
			return instant
		case ir.Voltage:
			return value(s) + 1e-6 // many rates are 0/0 at a whole number of mV
		}
		return value(s)
	})
	r := Response{l.n, make([]float64, len(l.terms))}
	for i, term := range l.terms {
		r.terms[i] = evaluate(term)
	}
	return r
}

// A Response is how one instance's states answer a small change in voltage.
type Response struct {
	n     int
	terms []float64 // in the order of Linear.terms
}

// leak, in 1/ms, makes every displacement decay. Without it the equations of a
// kinetic scheme, whose states have a constant sum, are singular at ω = 0.
const leak = 1e-10

// Admittance returns what the states add to the mechanism's slope conductance at
// an angular frequency in rad/ms: (∂i/∂s)ᵀ·(jω − ∂f/∂s)⁻¹·∂f/∂v, in the same unit
// (Koch, "Cable theory in neurons with active, linearized membranes", 1984).
func (r Response) Admittance(omega float64) complex128 {
	n := r.n
	drive, effect := r.terms[n*n:], r.terms[n*n+n:]
	rows, cells := make([][]complex128, n), make([]complex128, n*(n+1))
	for i := range rows {
		rows[i] = cells[i*(n+1):][:n+1]
		for j := range n {
			rows[i][j] = complex(-r.terms[i*n+j], 0)
		}
		rows[i][i] += complex(leak, omega)
		rows[i][n] = complex(drive[i], 0)
	}
	eliminate(rows)
	var y complex128
	for i, row := range rows {
		y += complex(effect[i], 0) * row[n] / row[i]
	}
	return y
}

// eliminate makes an augmented matrix diagonal, by Gauss–Jordan elimination with row pivoting.
func eliminate(rows [][]complex128) {
	for k := range rows {
		for i := k + 1; i < len(rows); i++ {
			if cmplx.Abs(rows[i][k]) > cmplx.Abs(rows[k][k]) {
				rows[i], rows[k] = rows[k], rows[i]
			}
		}
		for i, row := range rows {
			if i != k && row[k] != 0 {
				factor := row[k] / rows[k][k]
				for j := k; j < len(row); j++ {
					row[j] -= factor * rows[k][j]
				}
			}
		}
	}
}
