package nmodl

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/ir"
)

func newTranslator(f *file) *translator {
	if f.kind == "" {
		fail(codeMeaning, pos{line: 1}, "the mechanism has no name; add NEURON { SUFFIX name }, or POINT_PROCESS for a synapse")
	}
	t := &translator{file: f, globals: &scope{}, routines: map[string]*block{}}
	t.result = &ir.Mechanism{
		Name:  f.name.text,
		Kind:  map[string]ir.Kind{"SUFFIX": ir.Density, "POINT_PROCESS": ir.Point, "JUNCTION_PROCESS": ir.Junction}[f.kind],
		About: f.title,
		At:    diag.Pos{Line: f.name.at.line, Column: f.name.at.column},
	}
	if i := slices.IndexFunc(f.header, func(line string) bool { return line != "" }); i >= 0 && f.title == "" {
		t.result.About = f.header[i]
	}
	t.declareAll()
	for _, b := range f.blocks {
		if first := t.routines[b.text]; first != nil {
			fail(codeName, b.at, "%q was already defined on line %d", b.text, first.at.line)
		}
		if (b.kind == "NET_RECEIVE" || b.kind == "POST_EVENT") && t.result.Kind != ir.Point {
			fail(codeMeaning, b.at, "%s needs a POINT_PROCESS, but this mechanism is a %s", b.kind, f.kind)
		}
		t.routines[b.text] = b
	}
	return t
}

// mechanism runs every block.
func (t *translator) mechanism() *ir.Mechanism {
	forNeuron, connection := t.forNeuron, t.declareConnection()
	t.translateBlocks(connection)
	if t.forNeuron != forNeuron { // the dialect showed only once the code ran
		t.work = 0
		t.translateBlocks(connection)
	}
	if !t.forNeuron && t.result.Kind != ir.Density {
		t.result = scaleIonCurrents(t.result, 10)
	}
	t.checkOutputs()
	t.makeFields()
	if len(ir.Nodes(t.result.Expressions()...)) > maxNodes {
		fail(codeLimit, t.name.at, "the compiled mechanism has more than the limit of %d operations", maxNodes)
	}
	t.result.Linear = t.result.Kind == ir.Point && superposes(t.result)
	return t.result
}

// scaleIonCurrents multiplies each ion current that a mechanism reads. Arbor
// gives them to a point or junction mechanism in A/m², not in mA/cm².
func scaleIonCurrents(m *ir.Mechanism, factor float64) *ir.Mechanism {
	return m.Rewrite(ir.Substituter(func(s ir.Symbol) *ir.Expr {
		if s.Quantity == ir.IonCurrent {
			return ir.Mul(ir.Const(factor), ir.Var(s))
		}
		return nil
	}))
}

// split separates the statements that satisfy a test from the rest.
func (t *translator) split(keyword string, test func(statement) bool) (matching, rest []statement) {
	if b := t.routines[keyword]; b != nil {
		for _, s := range b.body {
			if test(s) {
				matching = append(matching, s)
			} else {
				rest = append(rest, s)
			}
		}
	}
	return matching, rest
}

func (t *translator) translateBlocks(connection *scope) {
	m := t.result
	solves, breakpoint := t.split("BREAKPOINT", func(s statement) bool { _, ok := s.(solve); return ok })
	connect, receive := t.split("NET_RECEIVE", func(s statement) bool { n, ok := s.(nested); return ok && n.text == "INITIAL" })
	refuseNestedSolve(breakpoint)

	t.begin(0)
	for _, c := range t.cells {
		c.value = c.initial
	}
	if b := t.routines["INITIAL"]; b != nil {
		t.run(b.body)
	}
	for _, s := range connect {
		t.scope = t.eventFrame("NET_RECEIVE", connection, ir.Zero)
		t.run(s.(nested).body)
	}
	m.Init = t.changes(func(c *cell) bool { return c.value != c.entry && !c.value.Is(0) })

	// A pool with no current of its own is brought up to date straight after its
	// step, as in NEURON.
	afterStep := len(t.flows) == 0 && !t.writesReversal() && (t.forNeuron || len(t.outputs) > 0)
	t.begin(1)
	t.run(solves)
	if afterStep {
		t.run(breakpoint)
		breakpoint = nil
	}
	m.Step = t.changes(assigned)
	m.Derivatives = t.derivatives(solves)

	t.begin(0)
	t.scope = t.eventFrame("NET_RECEIVE", connection, ir.Read(ir.Weight))
	t.run(receive)
	m.Receive = t.changes(assigned)

	if b := t.routines["POST_EVENT"]; b != nil {
		t.begin(0)
		t.scope = t.eventFrame("POST_EVENT", t.globals, ir.Read(ir.SpikeAge))
		t.run(b.body)
		m.PostEvent = t.changes(assigned)
	}
	t.translateCurrents(breakpoint)
}

func refuseNestedSolve(body []statement) {
	for _, s := range body {
		switch s := s.(type) {
		case solve:
			fail(codeUnsupported, s.at, "a SOLVE in BREAKPOINT cannot be inside a conditional or a loop; put the condition in the block that it solves")
		case conditional:
			refuseNestedSolve(s.then)
			refuseNestedSolve(s.otherwise)
		case loop:
			refuseNestedSolve(s.body)
		case while:
			refuseNestedSolve(s.body)
		case nested:
			refuseNestedSolve(s.body)
		}
	}
}

// begin prepares to run a block. As in NEURON, t is that fraction of the way
// through the step.
func (t *translator) begin(fraction float64) {
	t.scope = t.globals
	for _, c := range t.cells {
		c.value = c.entry
	}
	now := t.globals.find("t").cells[0]
	now.value = ir.Add(now.value, ir.Mul(ir.Const(fraction), ir.Read(ir.Dt)))
}

func assigned(c *cell) bool { return c.value != c.entry }

// changes lists the fields that the block just run has given a value.
func (t *translator) changes(include func(*cell) bool) (block ir.Block) {
	for _, c := range t.cells {
		if r := c.owner.role; r != externalRole && r != constantRole && include(c) {
			block = append(block, ir.Assign{Field: c.name, Value: c.value})
		}
	}
	return block
}

// declareConnection declares the arguments of NET_RECEIVE that follow the
// weight. They keep their values from one event to the next.
func (t *translator) declareConnection() *scope {
	connection := &scope{outer: t.globals, variables: map[string]*variable{}}
	if b := t.routines["NET_RECEIVE"]; b != nil && len(b.args) > 1 {
		for _, arg := range b.args[1:] {
			connection.variables[arg.text] = t.global(word{t.freshName(arg.text), arg.at}, assignedRole, 0)
		}
		t.forNeuron = true
	}
	return connection
}

// freshName extends a name until no variable of the mechanism has it.
func (t *translator) freshName(name string) string {
	for t.globals.find(name) != nil {
		name += "_"
	}
	return name
}

// eventFrame binds the first argument of NET_RECEIVE or POST_EVENT.
func (t *translator) eventFrame(keyword string, outer *scope, argument *ir.Expr) *scope {
	frame := outer.inner()
	b := t.routines[keyword]
	if b == nil {
		return frame
	}
	if outer.find("flag") == nil { // 0 for every event that comes from outside
		frame.local(word{text: "flag"}, ir.Zero)
	}
	if len(b.args) > 0 {
		frame.local(b.args[0], argument)
	}
	return frame
}

// derivatives runs the solved blocks again, without solving them.
func (t *translator) derivatives(solves []statement) (block ir.Block) {
	t.begin(0)
	seen := map[*cell]bool{}
	for _, s := range solves {
		b := t.routines[s.(solve).text]
		if b.kind != "DERIVATIVE" && b.kind != "KINETIC" {
			continue
		}
		g := t.gather(s.place(), b, false)
		for _, c := range g.states {
			if seen[c] {
				fail(codeMeaning, s.place(), "the state %s is solved twice", c.name)
			}
			seen[c] = true
			block = append(block, ir.Assign{Field: c.name, Value: checkDepth(b.at, g.rate(c))})
		}
	}
	return block
}

func (t *translator) writesReversal() bool {
	return slices.ContainsFunc(t.outputs, func(o output) bool { return o.to.Quantity == ir.IonReversal })
}

// checkOutputs enforces the restrictions on writing to an ion.
func (t *translator) checkOutputs() {
	i := slices.IndexFunc(t.outputs, func(o output) bool { return o.to.Quantity == ir.IonReversal })
	if i < 0 {
		if len(t.outputs) > 0 && t.result.Kind != ir.Density {
			o := t.outputs[0]
			fail(codeUnsupported, o.at, "a %s cannot write the concentration %s; write a current, and paint a pool that reads it", t.kind, o.name)
		}
		return
	}
	refuse := func(at pos, what string) {
		fail(codeMeaning, at, "a mechanism that writes the reversal potential %s cannot %s", t.outputs[i].name, what)
	}
	if t.result.Kind != ir.Density {
		refuse(t.name.at, "be a "+t.kind)
	}
	for _, c := range t.cells {
		if c.owner.role == stateRole {
			refuse(c.owner.at, "have the STATE "+c.owner.text)
		}
	}
	for _, f := range t.flows {
		refuse(f.owner.at, "write the current "+f.name)
	}
	for _, o := range t.outputs {
		if o.to.Quantity != ir.IonReversal {
			refuse(o.at, "write the concentration "+o.name)
		}
	}
	t.result.Kind, t.result.Update = ir.Reversal, nil
}
