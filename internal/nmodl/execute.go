package nmodl

import (
	"math"
	"slices"

	"cablescope/internal/ir"
)

// A translator holds the state of the symbolic execution of one file.
type translator struct {
	*file
	result   *ir.Mechanism
	globals  *scope
	cells    []*cell // of the globals, in order
	flows    []flow
	outputs  []output
	routines map[string]*block // by name, or by keyword if they have none

	scope    *scope
	calls    []*block
	branches []*branch // the conditionals that are open, innermost last
	solving  *solver   // the equations being gathered, if any
	marked   *cell     // reads as the symbol mark, where it is named directly
	depth    int
	work     int

	// In BREAKPOINT, the first assignment to each current.
	firstAssignments map[*cell]closure
}

// A closure is an expression, and the scope in which to read it.
type closure struct {
	expression
	scope *scope
}

// A branch records what one side of a conditional assigns.
type branch struct {
	cells  []*cell
	before map[*cell]*ir.Expr
}

func (t *translator) spend(at pos, work int) {
	if t.work += work; t.work > maxWork {
		fail(codeLimit, at, "with its calls inlined and loops unrolled, the mechanism takes more than the limit of %d operations", maxWork)
	}
}

// enter counts a level of recursion, which the caller undoes by leave.
func (t *translator) enter(at pos) {
	t.spend(at, 1)
	if t.depth++; t.depth > maxStack {
		fail(codeLimit, at, "with its calls inlined, the code is nested more than the limit of %d deep", maxStack)
	}
}

func (t *translator) leave() { t.depth-- }

func checkDepth(at pos, e *ir.Expr) *ir.Expr {
	if e.Depth > ir.MaxDepth {
		fail(codeLimit, at, "a value depends on a chain of more than the limit of %d operations", ir.MaxDepth)
	}
	return e
}

func (t *translator) set(at pos, c *cell, value *ir.Expr) {
	if n := len(t.branches); n > 0 && t.branches[n-1].before[c] == nil {
		b := t.branches[n-1]
		b.cells, b.before[c] = append(b.cells, c), c.value
	}
	c.value, c.changed = checkDepth(at, value), true
}

// run executes statements in a scope of their own.
func (t *translator) run(body []statement) {
	t.scope = t.scope.inner()
	for _, s := range body {
		t.enter(s.place())
		t.execute(s)
		t.leave()
	}
	t.scope = t.scope.outer
}

func (t *translator) execute(s statement) {
	switch s := s.(type) {
	case assignment:
		t.assign(s)
	case call:
		t.call(s, false)
	case locals:
		for _, d := range s.names {
			t.spend(d.at, 1+d.size)
			t.scope.add(d.word, localRole, d.size)
		}
	case conditional:
		t.conditional(s)
	case loop:
		t.loop(s)
	case while:
		for t.constant(s.test, "the condition of a while loop") != 0 {
			t.run(s.body)
		}
	case nested:
		if s.text == "INITIAL" {
			fail(codeMeaning, s.at, "INITIAL can stand inside no block but NET_RECEIVE; is a \"}\" missing before it?")
		}
		t.run(s.body)
	case solve:
		t.solve(s)
	case reaction:
		t.react(s)
	case influx:
		t.influx(s)
	case equation:
		t.equate(s)
	case compartment:
		t.compartment(s)
	}
}

func (t *translator) assign(a assignment) {
	c := t.cell(a.reference)
	switch {
	case a.derivative:
		t.derivative(c, a)
		return
	case c.owner.role == constantRole:
		fail(codeMeaning, a.at, "%q is a constant and cannot be assigned; declare it in ASSIGNED", a.text)
	case c.owner.role == parameterRole || c.owner.role == globalRole:
		t.forNeuron = true
	case c.current && t.firstAssignments != nil && t.firstAssignments[c].scope == nil:
		t.firstAssignments[c] = closure{a.value, t.scope}
	}
	t.set(a.at, c, t.evaluate(a.value))
}

func (t *translator) conditional(s conditional) {
	test := t.evaluate(s.test)
	if test.Op == ir.OpConst {
		if test.Value != 0 {
			t.run(s.then)
		} else {
			t.run(s.otherwise)
		}
		return
	}
	cells, then := t.side(s.then)
	more, otherwise := t.side(s.otherwise)
	cells = append(cells, slices.DeleteFunc(more, func(c *cell) bool { return then[c] != nil })...)
	t.spend(s.at, len(cells))
	for _, c := range cells {
		values := [2]*ir.Expr{then[c], otherwise[c]}
		for i := range values {
			if values[i] == nil {
				values[i] = c.value
			}
		}
		t.set(s.at, c, ir.Select(test, values[0], values[1]))
	}
}

// side runs one side of a conditional, undoes it, and returns what it assigned.
func (t *translator) side(body []statement) ([]*cell, map[*cell]*ir.Expr) {
	b := &branch{before: map[*cell]*ir.Expr{}}
	t.branches = append(t.branches, b)
	t.run(body)
	t.branches = t.branches[:len(t.branches)-1]
	after := b.before
	for _, c := range b.cells {
		c.value, after[c] = b.before[c], c.value
	}
	return b.cells, after
}

func (t *translator) loop(s loop) {
	bound := func(e expression) float64 { return math.Trunc(t.constant(e, "the bounds of a FROM loop")) }
	first, last, step := bound(s.first), bound(s.last), 1.0
	if s.step != nil {
		step = bound(s.step)
	}
	if !(step > 0) {
		fail(codeMeaning, s.at, "the step of a FROM loop must be at least 1")
	}
	t.scope = t.scope.inner()
	counter := t.scope.local(s.word, ir.Zero)
	for i := first; i <= last; i += step {
		t.spend(s.at, 1)
		counter.value = ir.Const(i)
		t.run(s.body)
	}
	t.scope = t.scope.outer
}

// constant evaluates an expression that must be known before the run.
func (t *translator) constant(e expression, what string) float64 {
	value := t.evaluate(e)
	if value.Op != ir.OpConst {
		fail(codeUnsupported, e.place(), "%s must be known when the mechanism is compiled: use only numbers, DEFINE and CONSTANT", what)
	}
	return value.Value
}
