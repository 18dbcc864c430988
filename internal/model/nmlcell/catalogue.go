package nmlcell

import (
	"cmp"
	"slices"

	"cablescope/core/cable"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/lems"
	"cablescope/internal/model"
)

// A catalogue gathers the mechanisms that the cell uses.
type catalogue struct {
	owners  []*xmldoc.Element                     // the channels, pools and synapses, in order of first use
	parts   map[*xmldoc.Element][]*xmldoc.Element // what each owner's source holds
	lowered map[string]*ir.Mechanism              // by the text of the element that defines it
	byName  map[string]*xmldoc.Element
	ions    []string // those that have a species, or that a mechanism needs
}

// define adds the mechanism that form defines to the source of owner. form is owner
// itself, or a density or species that names it.
func (c *converter) define(owner, form *xmldoc.Element) (*ir.Mechanism, error) {
	if c.parts == nil {
		c.parts, c.lowered, c.byName = map[*xmldoc.Element][]*xmldoc.Element{}, map[string]*ir.Mechanism{}, map[string]*xmldoc.Element{}
	}
	if m := c.lowered[form.Source()]; m != nil {
		return m, nil
	}
	if form != owner {
		// The source defines the owner too, so a fault in it must show now.
		if _, err := c.define(owner, owner); err != nil {
			return nil, err
		}
	}
	if other := c.byName[form.ID()]; other != nil {
		return nil, form.Errorf("nml-duplicate", "%v and the %v at %v would both be the mechanism %q; give one another id", form, other, other.Pos(), form.ID())
	}
	m, err := c.Lower(form)
	if err != nil {
		return nil, err
	}
	if c.parts[owner] == nil {
		c.owners, c.warnings = append(c.owners, owner), append(c.warnings, m.Warnings...)
	}
	c.parts[owner] = union(c.parts[owner], m.Parts)
	for _, ion := range m.Ions {
		c.declareIon(ion.Name)
	}
	c.lowered[form.Source()], c.byName[form.ID()] = m.Mechanism, form
	return m.Mechanism, nil
}

// sources returns one NeuroML document for each channel, pool and synapse, with the types that it
// needs. Synapses that share a part share a document, so that no mechanism is defined twice.
func (c *converter) sources() []model.Source {
	var groups [][]*xmldoc.Element
	for _, owner := range c.owners {
		parts := c.parts[owner]
		groups = slices.DeleteFunc(groups, func(other []*xmldoc.Element) bool {
			shares := slices.ContainsFunc(other, func(e *xmldoc.Element) bool { return e.ID() != "" && slices.Contains(parts, e) })
			if shares {
				parts = union(parts, other)
			}
			return shares
		})
		groups = append(groups, parts)
	}
	var all []model.Source
	for _, parts := range groups {
		id := xmldoc.Identifier(parts[0].ID())
		all = append(all, model.Source{Name: id + ".nml", Text: xmldoc.Standalone(id, parts...)})
	}
	return all
}

func union(have, more []*xmldoc.Element) []*xmldoc.Element {
	for _, e := range more {
		if !slices.Contains(have, e) {
			have = append(have, e)
		}
	}
	return have
}

// declareIon adds an ion to the document, unless every model has it. Its concentrations
// are NEURON's, and hold only where no species sets them.
func (c *converter) declareIon(name string) {
	if slices.Contains(c.ions, name) {
		return
	}
	if c.ions = append(c.ions, name); isBuiltIn(name) {
		return
	}
	charge, inside, outside := cmp.Or(lems.StandardIons[name], 1), 1.0, 1.0
	if name == "ca2" {
		inside, outside = 5e-5, 2
	}
	c.doc.Ions = append(c.doc.Ions, model.Ion{Name: name, Charge: &charge, Inside: &inside, Outside: &outside, ReversalPotential: new(0.0)})
}

func isBuiltIn(ion string) bool { return ion == "na" || ion == "k" || ion == "ca" }

// withDefaults spells out a mechanism's parameters, so that they can be edited and swept in the decor.
func withDefaults(m *ir.Mechanism) cable.Mechanism {
	use := cable.Mechanism{Name: m.Name}
	for _, f := range m.Fields {
		if f.Role == ir.Parameter {
			use.Parameters = append(use.Parameters, cable.Parameter{Name: f.Name, Value: f.Default})
		}
	}
	return use
}

// set changes one of a mechanism's parameters, and reports whether it has that one.
func set(m cable.Mechanism, name string, value float64) bool {
	i := slices.IndexFunc(m.Parameters, func(p cable.Parameter) bool { return p.Name == name })
	if i >= 0 {
		m.Parameters[i].Value = value
	}
	return i >= 0
}

// readsTemperature reports whether any mechanism depends on the temperature.
func (c *converter) readsTemperature() bool {
	for _, m := range c.lowered {
		var values []*ir.Expr
		for _, a := range m.Step {
			values = append(values, a.Value)
		}
		for _, current := range m.Currents {
			values = append(values, current.Value)
		}
		if slices.Contains(ir.Symbols(values...), ir.Symbol{Quantity: ir.Celsius}) {
			return true
		}
	}
	return false
}
