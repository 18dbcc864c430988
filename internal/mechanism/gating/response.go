package gating

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cablescope/internal/mechanism/ir"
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
	drive, effect := r.terms[n*n:][:n], r.terms[n*n+n:]
	// (A + jω)·(x + jy) = b is the real system A·x − ω·y = b, ω·x + A·y = 0.
	m, solution := mat.NewDense(2*n, 2*n, nil), make([]float64, 2*n)
	for i := range n {
		for j := range n {
			a := -r.terms[i*n+j]
			if i == j {
				a += leak
			}
			m.Set(i, j, a)
			m.Set(n+i, n+j, a)
		}
		m.Set(i, n+i, -omega)
		m.Set(n+i, i, omega)
	}
	copy(solution, drive)
	factorise(m)(solution)
	return complex(floats.Dot(effect, solution[:n]), floats.Dot(effect, solution[n:]))
}
