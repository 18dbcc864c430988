package nmodl

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
)

type role uint8

const (
	localRole     role = iota
	constantRole       // CONSTANT, or a constant of the UNITS block
	externalRole       // the voltage, an ion's value and the like; an assignment changes only the block's copy
	parameterRole      // RANGE
	globalRole         // any other parameter
	stateRole
	assignedRole
	implicitRole // like an assigned, but kept only if its value must last
)

// A variable is a named scalar or array.
type variable struct {
	word
	role           role
	unit           string
	array          bool
	foreign        string // its keyword, such as POINTER, if its value lies outside the mechanism
	ranged, listed bool   // whether it is named in RANGE, or in that or GLOBAL
	cells          []*cell
}

// A cell holds the value of a scalar, or of one element of an array.
type cell struct {
	name  string
	owner *variable
	value *ir.Expr

	entry   *ir.Expr // the value as a block begins
	initial *ir.Expr // the value as INITIAL begins
	preset  float64  // a parameter's default
	changed bool     // whether any block assigns it
	current bool
}

func (c *cell) symbol() ir.Symbol { return fieldSymbol(c.name) }

func fieldSymbol(name string) ir.Symbol { return ir.Symbol{Quantity: ir.Variable, Name: name} }

// A scope maps names to variables.
type scope struct {
	outer     *scope
	variables map[string]*variable
}

func (s *scope) inner() *scope { return &scope{outer: s} }

func (s *scope) find(name string) *variable {
	for ; s != nil; s = s.outer {
		if v := s.variables[name]; v != nil {
			return v
		}
	}
	return nil
}

// add declares a variable whose cells all start at zero.
func (s *scope) add(name word, r role, size int) *variable {
	v := &variable{word: name, role: r, array: size > 0}
	for i := range max(size, 1) {
		c := &cell{name: name.text, owner: v, value: ir.Zero}
		if v.array {
			c.name = fmt.Sprintf("%s[%d]", name.text, i)
		}
		v.cells = append(v.cells, c)
	}
	if s.variables == nil {
		s.variables = map[string]*variable{}
	}
	s.variables[name.text] = v
	return v
}

// local declares a scalar with a value.
func (s *scope) local(name word, value *ir.Expr) *cell {
	c := s.add(name, localRole, 0).cells[0]
	c.value = value
	return c
}

func (s *scope) names() (names []string) {
	for ; s != nil; s = s.outer {
		names = slices.AppendSeq(names, maps.Keys(s.variables))
	}
	return names
}

// externals lists the values that the simulator supplies.
var externals = []struct {
	name     string
	quantity ir.Quantity
}{
	{"v", ir.Voltage}, {"v_peer", ir.PeerVoltage}, {"t", ir.Time}, {"dt", ir.Dt},
	{"celsius", ir.Celsius}, {"diam", ir.Diameter}, {"area", ir.Area},
}

// A flow is one of the mechanism's currents.
type flow struct {
	*cell
	ion       string
	electrode bool
}

// An output is a concentration or reversal potential that the mechanism writes.
type output struct {
	*cell
	to ir.Symbol
	at pos
}

// global declares a variable of the whole mechanism, whose cells are fields.
func (t *translator) global(name word, r role, size int) *variable {
	v := t.globals.add(name, r, size)
	for _, c := range v.cells {
		c.entry, c.initial = ir.Var(c.symbol()), ir.Zero
	}
	if t.cells = append(t.cells, v.cells...); len(t.cells) > maxValues {
		fail(codeLimit, name.at, "the mechanism has more than the limit of %d variables and array elements", maxValues)
	}
	return v
}

func (t *translator) external(name word, s ir.Symbol) {
	c := t.global(name, externalRole, 0).cells[0]
	c.entry = ir.Var(s)
	c.initial = c.entry
}

// declareAll fills the global scope.
func (t *translator) declareAll() {
	for _, e := range externals {
		if e.quantity != ir.PeerVoltage || t.kind == "JUNCTION_PROCESS" {
			t.external(word{text: e.name}, ir.Symbol{Quantity: e.quantity})
		}
	}
	for _, ion := range t.ions {
		t.declareIon(ion)
	}
	for _, c := range t.currents {
		t.mustBeNew(c.word)
		t.flows = append(t.flows, flow{cell: t.global(c.word, implicitRole, 0).cells[0], electrode: c.electrode})
	}
	for _, f := range t.flows {
		f.current = true
	}
	ranged, declared := map[string]bool{}, map[string]pos{}
	for _, name := range t.ranges {
		ranged[name.text] = true
	}
	for _, d := range t.declarations {
		if first, again := declared[d.text]; again && d.section == "LOCAL" && t.globals.find(d.text).role == assignedRole {
			continue // NEURON takes both as one variable
		} else if again {
			fail(codeName, d.at, "%q was already declared on line %d", d.text, first.line)
		}
		declared[d.text] = d.at
		if v := t.globals.find(d.text); v != nil {
			t.redeclare(v, d)
		} else {
			t.declare(d, ranged[d.text])
		}
	}
	for _, name := range t.ranges { // NEURON takes RANGE as a declaration
		if t.globals.find(name.text) == nil {
			t.global(name, assignedRole, 0)
			t.forNeuron = true
		}
	}
	for _, f := range t.foreign {
		if t.globals.find(f.text) == nil {
			t.global(f.word, implicitRole, 0)
		}
		t.globals.find(f.text).foreign = f.keyword
	}
	for _, name := range slices.Concat(t.ranges, t.file.globals) {
		if v := t.globals.find(name.text); v != nil {
			v.ranged, v.listed = ranged[name.text], true
		}
	}
	t.startStates()
	t.declareGenerator()
}

func (t *translator) mustBeNew(name word) {
	if t.globals.find(name.text) != nil {
		fail(codeName, name.at, "%q already has a meaning in this mechanism", name.text)
	}
}

func (t *translator) declare(d declaration, ranged bool) {
	r := map[string]role{
		"PARAMETER": globalRole, "CONSTANT": constantRole, "UNITS": constantRole,
		"STATE": stateRole, "ASSIGNED": assignedRole, "LOCAL": implicitRole,
	}[d.section]
	if r == globalRole && ranged {
		r = parameterRole
	}
	v := t.global(d.word, r, d.size)
	v.unit = d.unit
	for _, c := range v.cells {
		if d.value != nil {
			c.preset = *d.value
		}
		switch c.initial = ir.Const(c.preset); r {
		case constantRole:
			c.entry = c.initial
		case parameterRole, globalRole:
			c.initial = c.entry
		}
	}
}

// redeclare handles the declaration of a name that the simulator or the NEURON
// block has already given a meaning. As in NEURON, a value given here is ignored.
func (t *translator) redeclare(v *variable, d declaration) {
	switch {
	case d.section == "CONSTANT" && v.role == externalRole && v.at != pos{}: // NEURON overwrites it with the ion's value
		t.forNeuron = true
	case d.section == "CONSTANT" || d.section == "UNITS" || d.section == "LOCAL":
		t.mustBeNew(d.word)
	case d.size > 0:
		fail(codeMeaning, d.at, "%q cannot be an array", d.text)
	case d.section == "STATE" && v.role == externalRole && v.at == pos{}:
		fail(codeMeaning, d.at, "%q comes from the simulator and cannot be a STATE", d.text)
	case d.section == "STATE" && v.role == externalRole: // a concentration that is only read
		t.forNeuron = true
	case d.section == "STATE":
		v.role = stateRole
	case v.role == implicitRole:
		v.role, t.forNeuron = assignedRole, true
	case d.section != "PARAMETER" || v.at != pos{}:
		t.forNeuron = true
	}
	v.unit = d.unit
}

// startStates applies NEURON's rule that a state m starts at the parameter m0.
func (t *translator) startStates() {
	for _, c := range t.cells {
		if c.owner.role != stateRole || c.initial.Op == ir.OpVar {
			continue
		}
		start := t.globals.find(c.owner.text + "0")
		if start != nil && (start.role == parameterRole || start.role == globalRole || start.role == constantRole) {
			c.initial = start.cells[0].initial
		}
	}
}

func (t *translator) declareIon(use useIon) {
	ion := ir.Ion{Name: use.name.text}
	if z := use.valence; z != nil {
		if ion.Charge = int(max(-100, min(*z, 100))); float64(ion.Charge) != *z {
			fail(codeMeaning, use.name.at, "the VALENCE of %s must be a small whole number, not %g", ion.Name, *z)
		}
	}
	ion.Concentration = slices.ContainsFunc(slices.Concat(use.read, use.write), func(w word) bool { return w.text == ion.Name+"i" || w.text == ion.Name+"o" })
	t.result.Ions = append(t.result.Ions, ion)
	if use.valenceName.text != "" {
		t.mustBeNew(use.valenceName)
		t.external(use.valenceName, ir.Symbol{Quantity: ir.IonCharge, Name: ion.Name})
	}
	for _, name := range use.write {
		t.mustBeNew(name)
		s, c := ionSymbol(ion.Name, name), t.global(name, implicitRole, 0).cells[0]
		if s.Quantity == ir.IonCurrent {
			t.flows = append(t.flows, flow{cell: c, ion: ion.Name})
			continue
		}
		t.outputs = append(t.outputs, output{c, s, name.at})
		if c.initial = ir.Var(s); s.Quantity == ir.IonReversal && !t.Neuron {
			c.owner.role, c.entry = externalRole, c.initial
		}
	}
	for _, name := range use.read {
		s := ionSymbol(ion.Name, name)
		switch {
		case !slices.ContainsFunc(use.write, func(w word) bool { return w.text == name.text }):
			t.mustBeNew(name)
			t.external(name, s)
		case s.Quantity == ir.IonCurrent: // a pump reads the total, and then writes its own part
			t.external(name, s)
			i := slices.IndexFunc(t.flows, func(f flow) bool { return f.name == name.text })
			t.flows[i].cell = t.globals.find(name.text).cells[0]
		}
	}
}

// ionQuantities and ionNames list an ion's variables, in the same order.
var ionQuantities = []ir.Quantity{ir.IonInside, ir.IonOutside, ir.IonReversal, ir.IonCurrent}

func ionNames(ion string) []string { return []string{ion + "i", ion + "o", "e" + ion, "i" + ion} }

func ionSymbol(ion string, name word) ir.Symbol {
	names := ionNames(ion)
	i := slices.Index(names, name.text)
	switch {
	case name.text == ion+"d":
		fail(codeUnsupported, name.at, "the diffusive concentration %s is not supported: ions do not diffuse between control volumes", name.text)
	case i < 0:
		fail(codeName, name.at, "%q is not one of the ion's variables (%s)%s", name.text, strings.Join(names, ", "), suggest.Hint(name.text, names))
	}
	return ir.Symbol{Quantity: ionQuantities[i], Name: ion}
}
