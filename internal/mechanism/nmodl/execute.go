package nmodl

import (
	"cmp"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// A translator holds the state of the symbolic execution of one file.
type translator struct {
	*file
	Options
	source   *Source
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

	returned     *cell // not 0 where C code has jumped out of the statements being run
	initialising bool
	loops        int // open loops whose passes are counted at run time

	events
	leads    map[*cell]*cell // of each state, if the translation is for the second-order method
	stepping bool            // whether the SOLVE statements of BREAKPOINT are running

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
	taken  *ir.Expr // not 0 where it runs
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
	for i, s := range body {
		if left := t.returned.value; !left.Is(0) {
			t.choose(s.place(), left, func() {}, func() {
				t.set(s.place(), t.returned, ir.Zero)
				t.run(body[i:])
			})
			break
		}
		t.enter(s.place())
		t.execute(s)
		t.leave()
	}
	t.scope = t.scope.outer
}

// runFrame executes the statements of a block, in a frame that holds its arguments.
func (t *translator) runFrame(frame *scope, body []statement) {
	caller, returned := t.scope, t.returned
	t.scope, t.returned = frame, &cell{value: ir.Zero}
	t.run(body)
	t.scope, t.returned = caller, returned
}

func (t *translator) execute(s statement) {
	switch s := s.(type) {
	case assignment:
		t.assign(s)
	case call:
		t.call(s)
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
		t.repeat(s.at, func() *ir.Expr { return t.evaluate(s.test) }, func() { t.run(s.body) })
	case verbatim:
		t.interpret(s)
	case watch:
		t.watch(s)
	case ignored:
		t.note(diag.Warningf(codeIgnored, t.source.place(s.at), "%s of %q is left out: %s", s.text, t.name.text, s.effect))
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
	if a.derivative {
		t.derivative(t.cell(a.reference), a)
		return
	}
	cells, index := t.elements(a.reference)
	switch c := cells[0]; {
	case c.owner.role == constantRole:
		fail(codeMeaning, a.at, "%q is a constant and cannot be assigned; declare it in ASSIGNED", a.text)
	case c.owner.role == parameterRole || c.owner.role == globalRole:
		t.forNeuron = true
	case c.owner.role == externalRole && a.text == "v" && t.delivery != nil:
		fail(codeUnsupported, a.at, "an event cannot set the voltage")
	case c.current && t.firstAssignments != nil && t.firstAssignments[c].scope == nil:
		t.firstAssignments[c] = closure{a.value, t.scope}
	}
	t.store(a.at, cells, index, t.evaluate(a.value))
}

// store assigns the cell at an index that may be known only at run time.
func (t *translator) store(at pos, cells []*cell, index, value *ir.Expr) {
	for i, c := range cells {
		if here := ir.Equal(index, ir.Const(float64(i))); !here.Is(0) {
			t.set(at, c, ir.Select(here, value, c.value))
		}
	}
}

func (t *translator) conditional(s conditional) {
	t.choose(s.at, t.evaluate(s.test), func() { t.run(s.then) }, func() { t.run(s.otherwise) })
}

// choose does what then does where the test is not 0, and what otherwise does elsewhere.
func (t *translator) choose(at pos, test *ir.Expr, then, otherwise func()) {
	if test.Op == ir.OpConst {
		if test.Value != 0 {
			then()
		} else {
			otherwise()
		}
		return
	}
	cells, first := t.side(test, then)
	more, second := t.side(ir.Not(test), otherwise)
	cells = append(cells, slices.DeleteFunc(more, func(c *cell) bool { return first[c] != nil })...)
	t.spend(at, len(cells))
	for _, c := range cells {
		t.set(at, c, ir.Select(test, cmp.Or(first[c], c.value), cmp.Or(second[c], c.value)))
	}
}

// side runs one side of a conditional, undoes it, and returns what it assigned.
func (t *translator) side(taken *ir.Expr, run func()) ([]*cell, map[*cell]*ir.Expr) {
	b := &branch{taken: taken, before: map[*cell]*ir.Expr{}}
	t.branches = append(t.branches, b)
	run()
	t.branches = t.branches[:len(t.branches)-1]
	after := b.before
	for _, c := range b.cells {
		c.value, after[c] = b.before[c], c.value
	}
	return b.cells, after
}
