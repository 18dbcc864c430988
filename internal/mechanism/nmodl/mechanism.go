package nmodl

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

func newTranslator(s *Source, o Options) *translator {
	f := *s.file // which the translation changes
	if f.kind == "" {
		fail(codeMeaning, pos{line: 1}, "the mechanism has no name; add NEURON { SUFFIX name }, or POINT_PROCESS for a synapse")
	}
	f.forNeuron = f.forNeuron || f.sends || o.Neuron
	t := &translator{file: &f, Options: o, source: s, globals: &scope{}, routines: map[string]*block{}}
	t.result = &ir.Mechanism{Name: s.Name, Kind: kinds[f.kind], About: f.title, At: s.At}
	if i := slices.IndexFunc(f.header, func(line string) bool { return line != "" }); i >= 0 && f.title == "" {
		t.result.About = f.header[i]
	}
	t.declareAll()
	for _, b := range f.blocks {
		if slices.Contains(hooks, b.kind) { // there may be several of one kind
			continue
		}
		if first := t.routines[b.text]; first != nil {
			fail(codeName, b.at, "%q was already defined on line %d", b.text, first.at.line)
		}
		if (b.kind == "NET_RECEIVE" || b.kind == "POST_EVENT") && t.result.Kind != ir.Point {
			fail(codeMeaning, b.at, "%s needs a POINT_PROCESS, but this mechanism is a %s", b.kind, f.kind)
		}
		t.routines[b.text] = b
	}
	t.checkMacros()
	return t
}

// mechanism runs every block.
func (t *translator) mechanism() *ir.Mechanism {
	t.declareEvents()
	forNeuron := t.forNeuron
	t.translateBlocks()
	if t.forNeuron != forNeuron { // the dialect showed only once the code ran
		t.work = 0
		t.translateBlocks()
	}
	if !t.forNeuron && t.result.Kind != ir.Density {
		t.result = scaleIonCurrents(t.result, 10)
	}
	t.checkOutputs()
	t.noteSharedValues()
	t.makeFields()
	if len(ir.Nodes(t.result.Expressions()...)) > maxNodes {
		fail(codeLimit, t.name.at, "the compiled mechanism has more than the limit of %d operations", maxNodes)
	}
	t.result.Linear = t.result.Kind == ir.Point && t.result.Connections == 0 && !t.random && superposes(t.result)
	t.result.ForNeuron = t.forNeuron
	return t.result
}

// note adds a diagnostic for the cells that use the mechanism, once.
func (t *translator) note(d diag.Diagnostic) {
	if !slices.Contains(t.result.Notes, d) {
		t.result.Notes = append(t.result.Notes, d)
	}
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

// runAll runs every block of the kinds, and reports whether there was one.
func (t *translator) runAll(kinds ...string) (any bool) {
	for _, kind := range kinds {
		for _, b := range t.blocks {
			if b.kind == kind {
				t.inline(b.at, b, t.globals)
				any = true
			}
		}
	}
	return any
}

func (t *translator) translateBlocks() {
	m := t.result
	solves, breakpoint := t.split("BREAKPOINT", func(s statement) bool { _, ok := s.(solve); return ok })

	t.begin(0)
	for _, c := range t.cells {
		c.value = c.initial
	}
	t.initialising = true
	t.construct()
	t.runAll("BEFORE INITIAL", "INITIAL")
	t.initialiseConnections()
	t.runAll("AFTER INITIAL")
	t.initialising = false
	if t.Neuron && len(t.flows) > 0 && t.testsForStart {
		t.runFrame(t.globals, breakpoint) // NEURON computes the currents once at t = 0, and later only within steps
	}
	m.Init = t.changes(func(c *cell) bool { return c.value != c.entry && !c.value.Is(0) })

	// A pool with no current of its own is brought up to date straight after its
	// step, as in NEURON.
	afterStep := len(t.flows) == 0 && !t.writesReversal() && (t.forNeuron || len(t.outputs) > 0)
	t.begin(1)
	t.stepping = true
	t.run(solves)
	t.stepping = false
	if afterStep {
		t.runFrame(t.globals, breakpoint)
		breakpoint = nil
	}
	t.runAll("AFTER SOLVE")
	m.Step = t.changes(assigned)
	m.Derivatives = t.derivatives(solves)

	t.translateEvents()
	t.translateCurrents(breakpoint)
}

// construct runs a CONSTRUCTOR without its C, which can only prepare for other C.
func (t *translator) construct() {
	if b := t.routines["CONSTRUCTOR"]; b != nil {
		t.run(slices.DeleteFunc(slices.Clone(b.body), func(s statement) bool { _, isC := s.(verbatim); return isC }))
	}
}

// begin prepares to run a block. As in NEURON, t is that fraction of the way
// through the step.
func (t *translator) begin(fraction float64) {
	t.scope, t.returned = t.globals, &cell{value: ir.Zero}
	for _, c := range t.cells {
		c.value = c.entry
	}
	t.setTime(fraction)
}

// setTime puts t a fraction of the way through the step. The second-order method gives each block its own time.
func (t *translator) setTime(fraction float64) {
	if now := t.globals.find("t").cells[0]; !t.centred() {
		now.value = ir.Add(now.entry, ir.Mul(ir.Const(fraction), ir.Read(ir.Dt)))
	}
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

// freshName extends a name until no variable of the mechanism has it.
func (t *translator) freshName(name string) string {
	for t.globals.find(name) != nil {
		name += "_"
	}
	return name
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
	if t.result.Kind != ir.Density {
		fail(codeMeaning, t.name.at, "a mechanism that writes the reversal potential %s cannot be a %s", t.outputs[i].name, t.kind)
	}
	method := true // whether it can serve as a reversal potential method
	refuse := func(at pos, what string) {
		if method = false; !t.Neuron {
			fail(codeMeaning, at, `a mechanism that writes the reversal potential %s cannot %s, unless the model has "conventions": "neuron"`, t.outputs[i].name, what)
		}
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
	if method {
		t.result.Kind, t.result.Update = ir.Reversal, nil
	}
}
