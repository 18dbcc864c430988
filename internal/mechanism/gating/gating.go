// Package gating finds the steady state and the time constant of each of a
// mechanism's states, with the voltage clamped.
package gating

import (
	"context"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// maxStates bounds the dense algebra, which is cubic.
const maxStates = 200

// Conditions are the values that stay fixed while the voltage is varied. The
// time and every ion's current are zero.
type Conditions struct {
	Celsius        float64
	Diameter, Area float64            // µm and µm², for a mechanism that reads them
	Fields         map[string]float64 // parameters and globals; the rest keep their defaults
	Ions           map[string]Ion
}

// An Ion gives the fixed values of one species.
type Ion struct {
	Inside, Outside float64 // mM
	Reversal        float64 // mV
	Charge          float64
}

// A Curve describes one state at each voltage. A value that does not exist is NaN.
type Curve struct {
	State  string
	Unit   string
	Steady []float64

	// Tau is in ms. For a gate it is the usual time constant. For a Coupled state,
	// which relaxes with several, it is the area under the relaxation that follows
	// a displacement of that state, over its height; in a scheme of two states
	// that is 1/(α + β).
	Tau     []float64
	Coupled bool
}

// Curves gives a curve for each state that changes with time. It gives none for
// a mechanism with no such state.
func Curves(ctx context.Context, m *ir.Mechanism, c Conditions, voltages []float64) ([]Curve, error) {
	s := &system{mechanism: m, conditions: c}
	if s.findRates(); len(s.states) > maxStates {
		return nil, diag.Errorf("curves-limit", m.At, "%s has %d states, and curves are limited to %d", m.Name, len(s.states), maxStates)
	}
	s.differentiate()
	curves := make([]Curve, len(s.states))
	for _, group := range s.groups {
		for _, i := range group {
			f, _ := m.Field(s.states[i].Name)
			curves[i] = Curve{State: f.Name, Unit: f.Unit, Coupled: len(group) > 1}
		}
	}
	for _, v := range voltages {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		steady, tau := s.at(v)
		if slices.ContainsFunc(steady, math.IsNaN) { // many rates are 0/0 at one voltage
			steady, tau = s.at(v + 1e-6)
		}
		for i := range curves {
			curves[i].Steady, curves[i].Tau = append(curves[i].Steady, steady[i]), append(curves[i].Tau, tau[i])
		}
	}
	return curves, nil
}

// instant is the time step, in ms, whose effect stands for the derivative of a
// state that the mechanism advances by its own formula.
const instant = 1e-6

type system struct {
	mechanism  *ir.Mechanism
	conditions Conditions
	states     []ir.Symbol
	rates      []*ir.Expr
	slopes     [][]*ir.Expr // the Jacobian
	groups     [][]int      // the states that affect each other
	values     map[ir.Symbol]float64
}

func field(name string) ir.Symbol { return ir.Symbol{Quantity: ir.Variable, Name: name} }

func (s *system) findRates() {
	rates := map[string]*ir.Expr{}
	for _, a := range s.mechanism.Step {
		rates[a.Field] = ir.Div(ir.Sub(a.Value, ir.Var(field(a.Field))), ir.Const(instant))
	}
	for _, a := range s.mechanism.Derivatives {
		rates[a.Field] = a.Value
	}
	for _, name := range s.mechanism.FieldNames(ir.State) {
		if rates[name] != nil {
			s.states, s.rates = append(s.states, field(name)), append(s.rates, rates[name])
		}
	}
}

func (s *system) differentiate() {
	n := len(s.states)
	s.slopes = make([][]*ir.Expr, n)
	reaches := make([][]bool, n)
	for j, state := range s.states {
		d := ir.Differentiator(state)
		for i, rate := range s.rates {
			s.slopes[i], reaches[i] = append(s.slopes[i], d(rate)), append(reaches[i], i == j || !d(rate).Is(0))
		}
	}
	for k := range n {
		for i := range n {
			for j := range n {
				reaches[i][j] = reaches[i][j] || reaches[i][k] && reaches[k][j]
			}
		}
	}
	for i := range n {
		if g := slices.IndexFunc(s.groups, func(group []int) bool { return reaches[i][group[0]] && reaches[group[0]][i] }); g >= 0 {
			s.groups[g] = append(s.groups[g], i)
		} else {
			s.groups = append(s.groups, []int{i})
		}
	}
}

// start sets every value as it is one instant into a run at the voltage v.
func (s *system) start(v float64) {
	c := s.conditions
	s.values = map[ir.Symbol]float64{}
	for q, value := range map[ir.Quantity]float64{ir.Voltage: v, ir.PeerVoltage: v, ir.Dt: instant, ir.Celsius: c.Celsius, ir.Diameter: c.Diameter, ir.Area: c.Area} {
		s.values[ir.Symbol{Quantity: q}] = value
	}
	for name, ion := range c.Ions {
		for q, value := range map[ir.Quantity]float64{ir.IonInside: ion.Inside, ir.IonOutside: ion.Outside, ir.IonReversal: ion.Reversal, ir.IonCharge: ion.Charge} {
			s.values[ir.Symbol{Quantity: q, Name: name}] = value
		}
	}
	for _, f := range s.mechanism.Fields {
		s.values[field(f.Name)] = f.Default
	}
	for name, value := range c.Fields {
		s.values[field(name)] = value
	}
	s.run(s.mechanism.Init)
	s.run(s.mechanism.Update)
	s.run(s.mechanism.Step)
}

func (s *system) evaluator() func(*ir.Expr) float64 {
	return ir.Evaluator(func(symbol ir.Symbol) float64 { return s.values[symbol] })
}

func (s *system) run(block ir.Block) {
	evaluate, results := s.evaluator(), make([]float64, len(block))
	for i, a := range block {
		results[i] = evaluate(a.Value)
	}
	for i, a := range block {
		s.values[field(a.Field)] = results[i]
	}
}
