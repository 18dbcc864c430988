package nmodl

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/ode"
)

// A solver gathers the equations of one block while it runs.
type solver struct {
	kind     string
	branches int  // how many conditionals were open as it began
	cnexp    bool // each state advances as its equation is reached

	states    []*cell         // those with a derivative, in order
	rates     map[*cell]*cell // cells, so that conditionals merge them
	volumes   map[*cell]*ir.Expr
	equations []equality // of CONSERVE, or of a LINEAR or NONLINEAR block

	forward, backward *cell // f_flux and b_flux
}

type equality struct {
	at          pos
	left, right *ir.Expr
}

var methods = []string{"cnexp", "sparse", "derivimplicit", "euler", "runge", "newton", "simeq", "after_cvode", "cvode_t", "cvode_t_v"}

// solvable finds the block that a SOLVE names.
func (t *translator) solvable(s solve) *block {
	b := t.routines[s.text]
	switch method := s.method.text; {
	case b == nil || b.text == b.kind:
		fail(codeName, s.at, "there is no block %q to solve%s", s.text, suggest.Hint(s.text, slices.Collect(maps.Keys(t.routines))))
	case len(b.args) > 0:
		fail(codeMeaning, s.at, "%q takes arguments, so it cannot be solved", s.text)
	case t.solving != nil:
		fail(codeUnsupported, s.at, "SOLVE cannot be used while another block is being solved")
	case method != "" && !slices.Contains(methods, method):
		fail(codeUnsupported, s.method.at, "the method %q is not supported; use one of %s", method, strings.Join(methods[:5], ", "))
	case method != "" && method != "cnexp" && method != "sparse":
		t.forNeuron = true
	}
	return b
}

func (t *translator) solve(s solve) {
	switch b := t.solvable(s); {
	case b.callable():
		t.call(call{word: s.word})
	case b.kind == "DERIVATIVE" && s.method.text == "cnexp" && !s.steady && !(t.centred() && t.stepping) &&
		!(t.Neuron && b.nonlinear): // for which NEURON falls back on derivimplicit
		t.gather(s.at, b, true)
	default:
		t.solveTogether(s, b)
	}
}

// gather runs a block of equations.
func (t *translator) gather(at pos, b *block, cnexp bool) *solver {
	s := &solver{kind: b.kind, cnexp: cnexp, branches: len(t.branches), rates: map[*cell]*cell{}, volumes: map[*cell]*ir.Expr{}}
	frame := t.globals.inner()
	if b.kind == "KINETIC" {
		s.forward, s.backward = frame.local(word{text: "f_flux"}, ir.Zero), frame.local(word{text: "b_flux"}, ir.Zero)
	}
	t.solving = s
	t.inline(at, b, frame)
	t.solving = nil
	return s
}

// unknown gives the symbol that stands for a state while its block runs.
func unknown(c *cell) ir.Symbol { return ir.Symbol{Quantity: ir.Scratch, Name: c.name} }

// solveTogether solves a block's equations as one system. The block runs with
// a symbol for each state, and the symbols are replaced afterwards.
func (t *translator) solveTogether(s solve, b *block) {
	t.spend(s.at, len(t.cells))
	old := map[ir.Symbol]*ir.Expr{}
	for _, c := range t.cells {
		if c.owner.role == stateRole {
			old[unknown(c)] = c.value
			t.set(s.at, c, ir.Var(unknown(c)))
		}
	}
	before := ir.Substituter(func(s ir.Symbol) *ir.Expr { return old[s] })
	g := t.gather(s.at, b, false)
	t.spend(s.at, t.cost(g))
	states, results := t.integrate(s, b, g)

	// The block may itself have assigned a state, which moves the starting point.
	start, solved := maps.Clone(old), maps.Clone(old)
	for c := range t.leads {
		start[unknown(c)] = t.halfway(c, old[unknown(c)])
	}
	for _, c := range states {
		start[unknown(c)] = before(c.value)
	}
	fromStart := ir.Substituter(func(s ir.Symbol) *ir.Expr { return start[s] })
	for i, c := range states {
		solved[unknown(c)], c.value = checkDepth(s.at, fromStart(results[i])), ir.Var(unknown(c))
	}
	t.spend(s.at, len(ir.Nodes(results...)))

	// NEURON runs the block once more at the solution; Arbor runs it only before,
	// and so does an explicit method.
	after := ir.Substituter(func(s ir.Symbol) *ir.Expr { return solved[s] })
	for _, c := range t.cells {
		value := after(c.value)
		if (s.method.text == "euler" || !t.forNeuron && c.owner.role != stateRole) && !slices.Contains(states, c) {
			value = before(c.value)
		}
		if value != c.value {
			t.set(s.at, c, value)
		}
	}
}

// cost estimates the work of differentiating and eliminating a block's
// equations, and of passing over every variable afterwards.
func (t *translator) cost(g *solver) int {
	var values, equations []*ir.Expr
	for _, c := range t.cells {
		values = append(values, c.value)
	}
	for _, c := range g.states {
		equations = append(equations, g.rate(c))
	}
	for _, e := range g.equations {
		equations = append(equations, e.left, e.right)
	}
	n := min(max(len(g.states), len(g.equations)), maxArray)
	return len(ir.Nodes(values...)) + len(ir.Nodes(equations...))*(1+n/32) + n*n*n/1024
}

// integrate applies the method, and returns the states that it solves for.
func (t *translator) integrate(s solve, b *block, g *solver) (states []*cell, results []*ir.Expr) {
	var err error
	states = g.states
	switch {
	case b.kind == "LINEAR" || b.kind == "NONLINEAR":
		states, results, err = t.solveAlgebraic(b, g)
	case s.steady:
		results, err = t.system(g).Steady()
	case s.method.text == "runge":
		results = t.system(g).RungeKutta()
	case t.centred() && t.stepping:
		states, results, err = t.stepCentred(g)
	case s.method.text == "euler":
		results = t.system(g).ForwardEuler()
	default:
		results, err = t.system(g).BackwardEuler()
	}
	if errors.Is(err, ode.ErrTooLarge) {
		fail(codeLimit, b.at, "%s %s: %v", b.kind, b.text, err)
	} else if err != nil {
		fail(codeMeaning, b.at, "%s %s: %v", b.kind, b.text, err)
	}
	return states, results
}

// rate gives the time derivative of a state.
func (g *solver) rate(c *cell) *ir.Expr {
	if volume := g.volumes[c]; volume != nil {
		return ir.Div(g.rates[c].value, volume)
	}
	return g.rates[c].value
}

func (t *translator) system(g *solver) ode.System {
	sys := ode.System{Constraints: map[int]*ir.Expr{}, Amounts: len(t.outputs) > 0}
	var amounts []*ir.Expr
	for _, c := range g.states {
		sys.States, sys.Rates = append(sys.States, unknown(c)), append(sys.Rates, g.rate(c))
		amount := ir.Var(unknown(c))
		if volume := g.volumes[c]; volume != nil {
			amount = ir.Mul(volume, amount)
		}
		amounts = append(amounts, amount)
	}
	weigh := ode.Substituter(sys.States, amounts)
	for _, e := range g.equations {
		// A CONSERVE replaces the equation of its first state in Arbor, and of its last in NEURON.
		named := ir.Symbols(e.left)
		if t.spend(e.at, len(named)*len(sys.States)+len(ir.Nodes(e.left))); t.forNeuron {
			slices.Reverse(named)
		}
		free := slices.IndexFunc(named, func(s ir.Symbol) bool {
			row := slices.Index(sys.States, s)
			return row >= 0 && sys.Constraints[row] == nil
		})
		if free < 0 {
			fail(codeMeaning, e.at, "CONSERVE must name a state that reacts, and that no other CONSERVE determines")
		}
		sys.Constraints[slices.Index(sys.States, named[free])] = ir.Sub(weigh(e.left), e.right)
	}
	return sys
}

// solveAlgebraic solves for the states that the equations name.
func (t *translator) solveAlgebraic(b *block, g *solver) ([]*cell, []*ir.Expr, error) {
	var residuals []*ir.Expr
	for _, e := range g.equations {
		residuals = append(residuals, ir.Sub(e.left, e.right))
	}
	named := map[ir.Symbol]bool{}
	for _, s := range ir.Symbols(residuals...) {
		named[s] = true
	}
	var states []*cell
	var unknowns []ir.Symbol
	for _, c := range t.cells {
		if c.owner.role == stateRole && named[unknown(c)] {
			states, unknowns = append(states, c), append(unknowns, unknown(c))
		}
	}
	if len(states) != len(residuals) {
		fail(codeMeaning, b.at, "%s %s must have one equation for each of its states, but has %d for %d", b.kind, b.text, len(residuals), len(states))
	}
	results, err := ode.Solve(unknowns, residuals, t.typical)
	return states, results, err
}

// typical gives a plausible value of a symbol, for choosing pivots.
func (t *translator) typical(s ir.Symbol) float64 {
	switch v := t.globals.find(s.Name); {
	case s.Quantity == ir.Voltage:
		return -64.7
	case s.Quantity == ir.Celsius:
		return 25
	case s.Quantity == ir.Variable && v != nil && v.cells[0].preset != 0:
		return v.cells[0].preset
	}
	return 0.37
}
