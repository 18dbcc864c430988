package nmodl

import (
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/ode"
)

// makeFields lists the mechanism's fields, and drops assignments to variables
// that need no storage.
func (t *translator) makeFields() {
	m := t.result
	copies := t.copyAssignedParameters()
	read := map[ir.Symbol]bool{}
	for _, s := range ir.Symbols(m.Expressions()...) {
		read[s] = true
	}
	kept := map[string]bool{}
	keep := func(f ir.Field) { m.Fields, kept[f.Name] = append(m.Fields, f), true }
	for _, c := range t.cells {
		f := ir.Field{Name: c.name, Unit: c.owner.unit, Role: ir.Assigned}
		switch c.owner.role {
		case parameterRole:
			f.Role, f.Default = ir.Parameter, c.preset
		case globalRole:
			f.Role, f.Default = ir.Global, c.preset
		case stateRole:
			f.Role = ir.State
		case assignedRole, implicitRole:
			if t.settable(c, read[c.symbol()]) {
				if f.Role = ir.Global; c.owner.ranged {
					f.Role = ir.Parameter
				}
			} else if !read[c.symbol()] && (c.owner.role == implicitRole || !c.changed) {
				continue
			}
		default:
			continue
		}
		keep(f)
		if name := copies[c.name]; name != "" {
			keep(ir.Field{Name: name, Unit: f.Unit, Role: ir.Assigned})
		}
	}
	for _, block := range m.Blocks() {
		*block = slices.DeleteFunc(*block, func(a ir.Assign) bool { return !kept[a.Field] })
	}
}

// noteSharedValues warns of a GLOBAL that carries a function of the voltage from the step to the
// currents. NEURON has one for all segments, so each of them gets the value of the last.
func (t *translator) noteSharedValues() {
	if !t.Neuron {
		return
	}
	var currents []*ir.Expr
	for _, c := range t.result.Currents {
		currents = append(currents, c.Value)
	}
	read := ir.Symbols(currents...)
	for _, c := range t.cells {
		v := c.owner
		if v.role != assignedRole || !v.listed || v.ranged || !slices.Contains(read, c.symbol()) {
			continue
		}
		if slices.ContainsFunc(t.result.Step, func(a ir.Assign) bool { return a.Field == c.name && a.Value.Reads(ir.Symbol{Quantity: ir.Voltage}) }) {
			t.note(diag.Warningf(CodeConventions, t.source.place(v.at),
				"the current of %q reads the GLOBAL %s, which NEURON takes from whichever segment it solved last; here each CV has its own, as if it were RANGE, so the results can differ",
				t.name.text, v.text))
		}
	}
}

// settable reports whether an ASSIGNED variable is really a parameter: in NEURON
// a script may set one that the code itself does not.
func (t *translator) settable(c *cell, read bool) bool {
	return t.Neuron && c.owner.role == assignedRole && !c.changed && !c.current && c.initial.Is(0) && c.owner.foreign == "" && (read || c.owner.listed)
}

// copyAssignedParameters gives each parameter that the code assigns a working
// copy, which starts from the value that the user set. It returns their names.
func (t *translator) copyAssignedParameters() map[string]string {
	m, copies := t.result, map[string]string{}
	for _, c := range t.cells {
		if r := c.owner.role; c.changed && (r == parameterRole || r == globalRole) {
			copies[c.name] = t.freshName(c.owner.text+"_") + strings.TrimPrefix(c.name, c.owner.text)
			if !slices.ContainsFunc(m.Init, func(a ir.Assign) bool { return a.Field == c.name }) {
				m.Init = append(m.Init, ir.Assign{Field: c.name, Value: c.entry})
			}
		}
	}
	if len(copies) == 0 {
		return nil
	}
	init := m.Init
	*m = *m.Rewrite(ir.Substituter(func(s ir.Symbol) *ir.Expr {
		if s.Quantity == ir.Variable && copies[s.Name] != "" {
			return ir.Var(fieldSymbol(copies[s.Name]))
		}
		return nil
	}))
	m.Init = init
	for _, block := range m.Blocks() {
		for i, a := range *block {
			if name := copies[a.Field]; name != "" {
				(*block)[i].Field = name
			}
		}
	}
	return copies
}

// superposes reports whether instances of a point mechanism can be merged by
// adding their states: all that changes must start at zero and evolve linearly,
// the currents must be linear in it, and an event may only add to it.
func superposes(m *ir.Mechanism) bool {
	if len(m.PostEvent) > 0 {
		return false
	}
	var changing []ir.Symbol
	var linear []*ir.Expr
	for _, a := range slices.Concat(m.Update, m.Step, m.Receive) {
		changing = append(changing, fieldSymbol(a.Field))
	}
	for _, name := range m.FieldNames(ir.State) {
		changing = append(changing, fieldSymbol(name))
	}
	changes := func(s ir.Symbol) bool { return slices.Contains(changing, s) }
	if len(changing) > 100 || slices.ContainsFunc(m.Init, func(a ir.Assign) bool { return changes(fieldSymbol(a.Field)) }) {
		return false
	}
	for _, a := range m.Receive {
		slope, offset, ok := ir.Affine(a.Value, fieldSymbol(a.Field))
		if !ok || !slope.Is(1) || slices.ContainsFunc(ir.Symbols(offset), changes) {
			return false
		}
	}
	for _, a := range slices.Concat(m.Update, m.Step) {
		linear = append(linear, a.Value)
	}
	for _, i := range m.Currents {
		linear = append(linear, i.Value, i.Conductance)
	}
	return ode.Homogeneous(changing, linear...)
}
