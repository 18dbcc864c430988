package lems

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/ir"
)

// Limits on one mechanism.
const (
	maxInstances = 2000
	maxStates    = 200
)

// An instance is one component of a mechanism: the channel, a gate, a rate.
type instance struct {
	*lowering
	element  *xmldoc.Element
	kind     *componentType
	parent   *instance
	children map[string][]*instance // by slot
	prefix   string                 // of its states' names
	known    map[string]*ir.Expr    // in SI units; nil while a value is being worked out
	states   map[string]*state
}

// A state is a state variable, whose field counts in the display unit of its dimension.
type state struct {
	symbol ir.Symbol
	unit   float64 // the field's unit, in SI units
}

func (l *lowering) instantiate(e *xmldoc.Element, kind *componentType, parent *instance, prefix string) *instance {
	in := &instance{lowering: l, element: e, kind: kind, parent: parent, prefix: prefix,
		children: map[string][]*instance{}, known: map[string]*ir.Expr{}, states: map[string]*state{}}
	if l.instances = append(l.instances, in); len(l.instances) > maxInstances {
		l.fail(e.Errorf("nml-limit", "the mechanism has more than %d parts, which is the limit; does %v name itself?", maxInstances, e))
	}
	if l.err != nil {
		return in
	}
	for t := kind; t != nil && t.at != nil; t = t.base {
		l.use(t.at)
	}
	for _, idle := range kind.dynamics.idle {
		l.warnings = append(l.warnings, diag.Warningf("nml-no-effect", idle.Pos(), "a <DerivedVariable> inside a condition has no effect, here or in jLEMS; use a <ConditionalDerivedVariable>"))
	}
	for _, v := range kind.dynamics.variables {
		if v.state {
			in.addState(v)
		}
	}
	for _, child := range e.Children {
		if !child.IsRemark() {
			in.adopt(child)
		}
	}
	for _, s := range kind.slots {
		if s.reference && e.Attr(s.name) != "" {
			in.refer(s)
		}
	}
	return in
}

func (in *instance) addState(v variable) {
	name := in.prefix + v.name
	if in.prefix != "" && (v.name == "q" || v.name == "occupancy") {
		name = strings.TrimSuffix(in.prefix, "_") // a gate's state goes by the gate's id
	}
	display := displayUnits[v.dimension]
	s := &state{in.addField(ir.Field{Name: name, Role: ir.State, Unit: display.symbol}), math.Pow10(display.power)}
	in.states[v.name], in.known[v.name] = s, ir.Mul(ir.Var(s.symbol), ir.Const(s.unit))
	if in.order = append(in.order, s.symbol); len(in.order) > maxStates {
		in.fail(in.element.Errorf("nml-limit", "the mechanism has more than %d states, which is the limit", maxStates))
	}
}

// adopt puts a child element in the slot of its name, or else in the one that takes its type.
func (in *instance) adopt(e *xmldoc.Element) {
	slots, name := in.kind.slots, typeName(e)
	i := slices.IndexFunc(slots, func(s slot) bool { return s.name == e.Name && !s.reference })
	if i >= 0 && e.Attr("type") == "" {
		name = slots[i].kind
	}
	kind, err := in.model.typeNamed(name, e, 0)
	if err != nil {
		in.fail(err)
		return
	}
	if i < 0 {
		i = slices.IndexFunc(slots, func(s slot) bool { return s.many && kind.is(s.kind) })
	}
	switch {
	case i < 0:
		in.fail(e.Unsupported(in.element))
	case !slots[i].many && len(in.children[slots[i].name]) > 0:
		in.fail(e.Errorf("nml-duplicate", "%v has a second <%s>", in.element, e.Name))
	default:
		label := e.ID()
		if label == "" {
			label = e.Name
		}
		in.children[slots[i].name] = append(in.children[slots[i].name], in.instantiate(e, kind, in, in.prefix+label+"_"))
	}
}

// refer instantiates the top-level component that an attribute names.
func (in *instance) refer(s slot) {
	e, kind, err := in.model.find(in.element, in.element.Attr(s.name), s.kind)
	if err != nil {
		in.fail(err)
		return
	}
	in.use(e)
	prefix := in.prefix
	if !kind.is(Channel) {
		prefix += s.name + "_"
	}
	in.children[s.name] = []*instance{in.instantiate(e, kind, in, prefix)}
}

// lookup finds a name in this component, then in those around it, and then in the cell.
func (in *instance) lookup(name string) (*ir.Expr, error) {
	for scope := in; scope != nil; scope = scope.parent {
		if e := scope.own(name); e != nil {
			return e, nil
		}
	}
	if e := in.fromCell(name); e != nil {
		return e, nil
	}
	known := slices.AppendSeq([]string{"v", "temperature", "caConc", "iCa", "surfaceArea"}, maps.Keys(in.kind.values))
	for _, v := range in.kind.dynamics.variables {
		known = append(known, v.name)
	}
	return nil, fmt.Errorf("nothing defines %.80q%s", name, suggest.Hint(name, known))
}

// own returns one of this component's variables, parameters or constants, or nil.
func (in *instance) own(name string) *ir.Expr {
	if e, ok := in.known[name]; ok {
		if e == nil {
			return in.fail(in.place(formula{at: in.kind.at}).Errorf("nml-cycle", "%.80q of %s depends on itself", name, in.kind.name))
		}
		return e
	}
	v := in.kind.dynamics.variable(name)
	value, isValue := in.kind.values[name]
	switch {
	case v == nil && !isValue:
		return nil
	case in.nesting > maxNesting:
		return in.fail(in.element.Errorf("nml-limit", "variables refer to one another more than %d deep, which is the limit", maxNesting))
	}
	in.known[name] = nil
	in.nesting++
	switch {
	case v == nil:
		in.known[name] = in.value(name, value)
	case v.path.text != "":
		in.known[name] = in.selection(v)
	default:
		in.known[name] = in.byCases(v.cases)
	}
	in.nesting--
	return in.known[name]
}

// exposed returns what the component shows to others under a name.
func (in *instance) exposed(name string) *ir.Expr {
	for _, v := range in.kind.dynamics.variables {
		if v.exposure == name {
			return in.own(v.name)
		}
	}
	if e := in.own(name); e != nil {
		return e
	}
	if name == "fopen" && in.kind.is(Channel) {
		return quotient(in.exposed("g"), in.exposed("conductance"))
	}
	return in.fail(in.element.Errorf("nml-formula", "%v must give a value for %q, and its type %s has none", in.element, name, in.kind.name))
}

// value returns a parameter or constant. The parameters of the outermost component become the mechanism's.
func (in *instance) value(name string, v value) *ir.Expr {
	if !v.settable && v.fixed == nil {
		return in.evaluate(v.formula)
	}
	_, given := in.element.Lookup(name)
	var x float64
	var err error
	switch {
	case v.settable && name == "weight" && v.fixed != nil:
		return in.fromCell(name)
	case v.settable && given:
		x, err = in.model.si(in.element, name, v.dimension)
	case v.fixed != nil:
		x, err = in.model.si(v.fixed, v.attribute, "")
	case in.parent != nil || !in.kind.is(Density):
		err = in.element.Errorf("nml-attribute", "%v has no %s, which its type %s needs", in.element, name, in.kind.name)
	}
	switch {
	case err != nil:
		return in.fail(err)
	case v.settable && (in.parent == nil || name == "vShift" && in.kind.is(Channel)):
		return in.parameter(name, v.dimension, x)
	}
	return ir.Const(x)
}

// place returns where a formula was written, or else the component that uses it.
func (in *instance) place(f formula) *xmldoc.Element {
	if f.at != nil {
		return f.at
	}
	return in.element
}

func (in *instance) evaluate(f formula) *ir.Expr {
	if in.err != nil {
		return ir.Zero
	}
	p := parser{rest: f.text, value: in.lookup}
	e, err := p.parse()
	if err != nil {
		return in.fail(in.place(f).Errorf("nml-formula", "in %.120q: %v", f.text, err))
	}
	return e
}

// byCases returns the value of the first case that holds. With no default case it is 0, but
// a strict last test also takes equality, so that "v < 0" and "v > 0" leave no gap.
func (in *instance) byCases(cases []branch) *ir.Expr {
	e, open := ir.Zero, true
	if i := slices.IndexFunc(cases, func(b branch) bool { return b.test.text == "" }); i >= 0 {
		e, open = in.evaluate(cases[i].value), false
	}
	for _, b := range slices.Backward(cases) {
		if b.test.text == "" {
			continue
		}
		test := in.evaluate(b.test)
		if open && len(cases) > 1 && test.Op == ir.OpLess {
			test = ir.LessEq(test.Args[0], test.Args[1])
		}
		e, open = in.bounded(ir.Select(test, in.evaluate(b.value), e)), false
	}
	return e
}

func (in *instance) bounded(e *ir.Expr) *ir.Expr {
	if e.Depth > maxDepth {
		return in.fail(in.element.Errorf("nml-limit", "the equations of %v are more than %d operations deep, which is the limit", in.element, maxDepth))
	}
	return e
}

// selection follows a path such as "forwardRate/r" or "gates[*]/fcond".
func (in *instance) selection(v *variable) *ir.Expr {
	steps := strings.Split(v.path.text, "/")
	found := []*instance{in}
	for _, step := range steps[:len(steps)-1] {
		slot, filter, _ := strings.Cut(strings.TrimSuffix(step, "]"), "[")
		key, value, byAttribute := strings.Cut(filter, "=")
		if !byAttribute {
			key = ""
		}
		if slot == "" || !byAttribute && filter != "" && filter != "*" {
			return in.fail(in.place(v.path).Errorf("nml-unsupported", "the path %.80q is not supported", v.path.text))
		}
		var next []*instance
		for _, from := range found {
			next = append(next, from.step(slot, key, strings.Trim(value, "'"))...)
		}
		found = slices.Compact(next)
	}
	name := steps[len(steps)-1]
	e, join := ir.Zero, ir.Add
	switch {
	case v.reduce == "multiply":
		e, join = ir.One, ir.Mul
	case v.reduce == "add":
	case len(found) == 0:
		return in.fail(in.element.Errorf("nml-attribute", "%v has no <%s>, which its type %s needs", in.element, steps[0], in.kind.name))
	case len(found) > 1 || v.reduce != "":
		return in.fail(in.place(v.path).Errorf("nml-formula", `the path %.80q needs reduce="add" or reduce="multiply"`, v.path.text))
	}
	for _, from := range found {
		e = in.bounded(join(e, from.exposed(name)))
	}
	return e
}

// step returns the components in a slot, or else the child with that id. If key is not
// empty, they must have that attribute with that value.
func (in *instance) step(name, key, value string) []*instance {
	if name == ".." && in.parent != nil {
		return []*instance{in.parent}
	}
	found := slices.Clone(in.children[name])
	if len(found) == 0 {
		for _, other := range in.instances {
			if other.parent == in && other.element.ID() == name {
				found = append(found, other)
			}
		}
	}
	return slices.DeleteFunc(found, func(c *instance) bool { return key != "" && c.element.Attr(key) != value })
}
