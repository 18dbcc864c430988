package lems

import (
	"maps"
	"slices"

	"cablescope/internal/base/suggest"
	"cablescope/internal/base/xmldoc"
)

// A componentType is a LEMS ComponentType, with all that it inherits.
type componentType struct {
	name     string
	base     *componentType
	at       *xmldoc.Element  // nil for one of NeuroML's own
	values   map[string]value // parameters and constants
	slots    []slot
	dynamics *dynamics // its own, or else its base's
}

// A value is a parameter, a constant or a derived parameter.
type value struct {
	dimension string
	settable  bool            // by an attribute of the component
	fixed     *xmldoc.Element // holds a constant's value, or a property's default
	attribute string          // of fixed
	formula   formula
}

// A slot is a place for other components: written inside this one, or named by an attribute.
type slot struct {
	name, kind      string
	many, reference bool
}

// A formula is an expression as written. at is nil in NeuroML's own types.
type formula struct {
	text string
	at   *xmldoc.Element
}

type dynamics struct {
	variables  []variable
	rates      []assignment
	start      []assignment
	event      []assignment
	conditions []condition
	scheme     *scheme
	idle       []*xmldoc.Element // DerivedVariables inside handlers, to which LEMS gives no effect
}

// A variable is a state, or is derived by cases or by a selection from other components.
type variable struct {
	name, exposure, dimension string
	state                     bool
	cases                     []branch
	path                      formula
	reduce                    string
}

// A branch gives a value where its test holds. An empty test always holds.
type branch struct{ test, value formula }

type assignment struct {
	state string
	value formula
}

type condition struct {
	test formula
	then []assignment
}

// A scheme is a kinetic scheme: the slots of its nodes and edges, and the names it uses in them.
type scheme struct{ nodes, occupancy, edges, from, to, forward, reverse string }

func (t *componentType) is(name string) bool {
	for ; t != nil; t = t.base {
		if t.name == name {
			return true
		}
	}
	return false
}

func extend(name string, base *componentType) *componentType {
	if base == nil {
		return &componentType{name: name, values: map[string]value{}, dynamics: &dynamics{}}
	}
	return &componentType{name: name, base: base, values: maps.Clone(base.values), slots: slices.Clone(base.slots), dynamics: base.dynamics}
}

// typeName returns the type of a component, which its element's name gives unless an attribute does.
func typeName(e *xmldoc.Element) string {
	if name := e.Attr("type"); name != "" {
		return name
	}
	return e.Name
}

// definition finds a ComponentType for its user, preferring one in the user's own file. It returns nil if there is none.
func (m *Model) definition(name string, user *xmldoc.Element) (*xmldoc.Element, error) {
	all := m.definitions[name]
	if own := slices.DeleteFunc(slices.Clone(all), func(e *xmldoc.Element) bool { return e.File != user.File }); len(own) > 0 {
		all = own
	}
	if len(all) == 0 {
		return nil, nil
	}
	for _, other := range all[1:] {
		if !xmldoc.Same(all[0], other) {
			return nil, other.Errorf("nml-duplicate", "%v is defined differently here and at %v", other, all[0].Pos())
		}
	}
	return all[0], nil
}

// maxAncestry bounds a chain of types that extend one another, and so ends a circle of them.
const maxAncestry = 50

func (m *Model) typeNamed(name string, user *xmldoc.Element, depth int) (*componentType, error) {
	e, err := m.definition(name, user)
	switch {
	case err != nil:
		return nil, err
	case e == nil && coreTypes()[name] != nil:
		return coreTypes()[name], nil
	case e == nil:
		known := slices.AppendSeq(slices.Collect(maps.Keys(m.definitions)), maps.Keys(coreTypes()))
		return nil, m.Library.Blame(user.Errorf("nml-unsupported", "%v needs the type %.80q, which is not supported and which no ComponentType defines%s", user, name, suggest.Hint(name, known)))
	case m.types[e] != nil:
		return m.types[e], nil
	case depth > maxAncestry:
		return nil, e.Errorf("nml-cycle", "%v extends itself", e)
	}
	var base *componentType
	if parent := e.Attr("extends"); parent != "" {
		if base, err = m.typeNamed(parent, e, depth+1); err != nil {
			return nil, err
		}
	}
	t := extend(name, base)
	t.at = e
	for _, member := range e.Children {
		if err := t.read(member); err != nil {
			return nil, err
		}
	}
	m.types[e] = t
	return t, nil
}

func (t *componentType) read(e *xmldoc.Element) error {
	name, dimension := e.Attr("name"), e.Attr("dimension")
	switch e.Name {
	case "Parameter":
		t.values[name] = value{dimension: dimension, settable: true}
	case "Property":
		t.values[name] = value{dimension: dimension, settable: true, fixed: e, attribute: "defaultValue"}
	case "Constant":
		t.values[name] = value{fixed: e, attribute: "value"}
	case "Fixed":
		t.values[e.Attr("parameter")] = value{fixed: e, attribute: "value"}
	case "DerivedParameter":
		if e.Attr("select") != "" {
			return e.Errorf("nml-unsupported", "%v selects its value, which is not supported", e)
		}
		t.values[name] = value{formula: formula{e.Attr("value"), e}}
	case "Child", "Children", "ComponentReference":
		t.slots = slices.DeleteFunc(t.slots, func(s slot) bool { return s.name == name })
		t.slots = append(t.slots, slot{name, e.Attr("type"), e.Name == "Children", e.Name == "ComponentReference"})
	case "Dynamics":
		t.dynamics = &dynamics{}
		for _, member := range e.Children {
			if err := t.dynamics.read(member, t.at); err != nil {
				return err
			}
		}
	case "Structure":
		// Referenced components are always instantiated, and an event reaches every part of a synapse.
		for _, member := range e.Children {
			if !slices.Contains([]string{"ChildInstance", "With", "EventConnection"}, member.Name) {
				return member.Unsupported(t.at)
			}
		}
	case "Exposure", "Requirement", "Text", "Path", "Link", "EventPort":
		// Names are found where they are used.
	default:
		if !e.IsRemark() {
			return e.Unsupported(t.at)
		}
	}
	return nil
}

func (d *dynamics) read(e, owner *xmldoc.Element) (err error) {
	v := variable{name: e.Attr("name"), exposure: e.Attr("exposure"), dimension: e.Attr("dimension")}
	var then []assignment
	switch e.Name {
	case "StateVariable":
		v.state = true
	case "DerivedVariable":
		v.path, v.reduce = formula{e.Attr("select"), e}, e.Attr("reduce")
		if v.path.text == "" {
			v.cases = []branch{{value: formula{e.Attr("value"), e}}}
		}
	case "ConditionalDerivedVariable":
		for _, c := range e.All("Case") {
			v.cases = append(v.cases, branch{formula{c.Attr("condition"), c}, formula{c.Attr("value"), c}})
		}
		if len(v.cases) == 0 {
			return e.Errorf("nml-formula", "%v has no <Case>", e)
		}
	case "TimeDerivative":
		d.rates = append(d.rates, assignment{e.Attr("variable"), formula{e.Attr("value"), e}})
		return nil
	case "OnStart":
		then, err = d.readAssignments(e, owner)
		d.start = append(d.start, then...)
		return err
	case "OnEvent":
		then, err = d.readAssignments(e, owner)
		d.event = append(d.event, then...)
		return err
	case "OnCondition":
		then, err = d.readAssignments(e, owner)
		d.conditions = append(d.conditions, condition{formula{e.Attr("test"), e}, then})
		return err
	case "KineticScheme":
		d.scheme = &scheme{e.Attr("nodes"), e.Attr("stateVariable"), e.Attr("edges"),
			e.Attr("edgeSource"), e.Attr("edgeTarget"), e.Attr("forwardRate"), e.Attr("reverseRate")}
		return nil
	default:
		return e.Unsupported(owner)
	}
	if d.variable(v.name) != nil {
		return e.Errorf("nml-duplicate", "%v has two variables named %.80q", owner, v.name)
	}
	if d.variables = append(d.variables, v); len(d.variables) > maxVariables {
		return e.Errorf("nml-limit", "%v has more than %d variables, which is the limit", owner, maxVariables)
	}
	return nil
}

const maxVariables = 2000

func (d *dynamics) variable(name string) *variable {
	if i := slices.IndexFunc(d.variables, func(v variable) bool { return v.name == name }); i >= 0 {
		return &d.variables[i]
	}
	return nil
}

func (d *dynamics) readAssignments(handler, owner *xmldoc.Element) ([]assignment, error) {
	var all []assignment
	for _, e := range handler.Children {
		switch e.Name {
		case "StateAssignment":
			all = append(all, assignment{e.Attr("variable"), formula{e.Attr("value"), e}})
		case "EventOut":
		case "DerivedVariable":
			d.idle = append(d.idle, e)
		default:
			return nil, e.Unsupported(owner)
		}
	}
	return all, nil
}
