package nmlcell

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/cable"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/lems"
)

// densityForms gives, for each standard way to put a channel on a cell, the uniform density that has its equation.
var densityForms = map[string]string{
	"channelDensity":                 "channelDensity",
	"channelDensityVShift":           "channelDensity",
	"channelDensityNonUniform":       "channelDensity",
	"channelPopulation":              "channelDensity",
	"channelDensityNernst":           "channelDensityNernst",
	"channelDensityNernstCa2":        "channelDensityNernst",
	"channelDensityNonUniformNernst": "channelDensityNernst",
	"channelPopulationNernst":        "channelDensityNernst",
	"channelDensityGHK":              "channelDensityGHK",
	"channelDensityNonUniformGHK":    "channelDensityGHK",
	"channelDensityGHK2":             "channelDensityGHK2",
}

// densityDimensions gives the dimension of each parameter of the standard densities.
var densityDimensions = map[string]string{"condDensity": "conductanceDensity", "permeability": "permeability", "erev": "voltage", "vShift": "voltage"}

// A patch is one density on one part of the cell.
type patch struct {
	element *xmldoc.Element
	extent  extent
	varying []*xmldoc.Element // its variableParameters there

	channel, form *xmldoc.Element // the form defines its mechanism

	stack   *layers // of its mechanism
	layer   int
	density cable.Density
}

func (c *converter) addDensities(elements []*xmldoc.Element) error {
	stacks := map[string]*layers{}
	for _, e := range elements {
		patches, err := c.patchesOf(e)
		if err != nil {
			return err
		}
		for _, p := range patches {
			if err := c.lay(p, stacks); err != nil {
				return err
			}
		}
		c.patches = append(c.patches, patches...)
	}
	for _, p := range c.patches {
		if region, ok := p.stack.visible(p.layer); ok {
			c.decor.Paint(region, p.density)
		}
	}
	return nil
}

// patchesOf splits a density by the groups of its variableParameters.
func (c *converter) patchesOf(e *xmldoc.Element) ([]*patch, error) {
	var patches []*patch
	for _, child := range e.Children {
		if child.IsRemark() {
			continue
		}
		if child.Name != "variableParameter" {
			return nil, child.Unsupported(e)
		}
		x, err := c.extentOf(child)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(patches, func(p *patch) bool { return slices.Equal(p.extent.members, x.members) })
		if i < 0 {
			i, patches = len(patches), append(patches, &patch{element: e, extent: x})
		}
		patches[i].varying = append(patches[i].varying, child)
	}
	if patches != nil {
		return patches, nil
	}
	x, err := c.extentOf(e)
	return []*patch{{element: e, extent: x}}, err
}

// lay gives a patch its mechanism. Densities of one channel on the very same segments add
// up, as LEMS defines them, so each takes a copy of the mechanism. Where their groups
// differ the later holds, as in NEURON, on which such models are run.
func (c *converter) lay(p *patch, stacks map[string]*layers) error {
	e := p.element
	channel, err := c.Find(e, e.Attr("ionChannel"), lems.Channel)
	if err != nil {
		return err
	}
	ion, err := c.ionOf(e, channel)
	if err != nil {
		return err
	}
	form := c.form(e, channel, ion, 1)
	same := func(x extent) bool { return len(x.members) > 0 && slices.Equal(x.members, p.extent.members) }
	for n := 2; stacks[form.ID()] != nil && slices.ContainsFunc(stacks[form.ID()].extents, same); n++ {
		if form = c.form(e, channel, ion, n); n == 2 {
			c.warn("nml-overlap", e, "%v puts %s on the same segments as an earlier density; the two add up, though NEURON would keep only this one", e, channel.ID())
		}
	}
	if stacks[form.ID()] == nil {
		stacks[form.ID()] = new(layers)
	}
	p.stack = stacks[form.ID()]
	if p.layer = len(p.stack.extents); p.stack.add(p.extent) >= 0 {
		c.warn("nml-overlap", e, "%v overlaps an earlier density of %s, and replaces it there, as in NEURON", e, channel.ID())
	}
	m, err := c.define(channel, form)
	if err != nil {
		return err
	}
	p.channel, p.form = channel, form
	p.density.Mechanism = withDefaults(m)
	return c.setParameters(p, channel)
}

// ionOf returns the ion whose current a density adds to, or "" if the model does not follow that ion.
func (c *converter) ionOf(e, channel *xmldoc.Element) (string, error) {
	ion := cmp.Or(e.Attr("ion"), channel.Attr("species"))
	followed := isBuiltIn(ion) || ion == "ca2" || slices.Contains(c.ions, ion)
	switch form := densityForms[e.Name]; {
	case e.Name == "channelDensityNernstCa2":
		return "ca2", nil
	case form == "" || form == "channelDensity":
		if !followed {
			ion = ""
		}
		if species := channel.Attr("species"); (species == "ca") != (ion == "ca") && slices.Contains(c.ions, "ca") {
			c.warn("nml-ion", e, "%v has the ion %q and its channel the species %q; the calcium pool goes by the first, though NEURON would go by the second", e, e.Attr("ion"), species)
		}
		return ion, nil
	case ion == "":
		return "ca", nil
	case !followed || lems.StandardIons[ion] == 0:
		return "", e.Errorf("nml-ion", "%v needs the charge and concentrations of the ion %.40q, which are not known; use ca, ca2, na, k, or cl with a <species>", e, ion)
	}
	return ion, nil
}

// form returns the element that defines the nth copy of a density's mechanism: the channel itself where that will do.
func (c *converter) form(e, channel *xmldoc.Element, ion string, n int) *xmldoc.Element {
	kind, id := densityForms[e.Name], channel.ID()
	var attrs []string
	if kind == "" { // a custom type, which keeps its attributes
		kind, id = e.Name, id+"_"+e.ID()
		for _, a := range e.Attrs {
			if !slices.Contains([]string{"id", "ionChannel", "ion", "species", "segmentGroup", "segment"}, a.Name) {
				attrs = append(attrs, a.Name, a.Value)
			}
		}
	} else if equation := strings.TrimPrefix(kind, "channelDensity"); equation != "" {
		id += "_" + strings.ToLower(equation)
	}
	if ion != c.Ion(channel) {
		id += "_" + cmp.Or(ion, "non_specific")
	}
	if n > 1 {
		id += "_copy" + strconv.Itoa(n)
	}
	if id == channel.ID() {
		return channel
	}
	for c.Library.Has(id) {
		id += "_"
	}
	return e.Derive(kind, append([]string{"id", id, "ionChannel", channel.ID(), "ion", cmp.Or(ion, "non_specific")}, attrs...)...)
}

func (c *converter) setParameters(p *patch, channel *xmldoc.Element) error {
	e, m := p.element, p.density.Mechanism
	varied := map[string]bool{}
	for _, v := range p.varying {
		name := v.Attr("parameter")
		// The expression is in SI units, so it scales one of those.
		if densityDimensions[name] == "" || varied[name] || !set(m, name, lems.FromSI(1, densityDimensions[name])) {
			return v.Errorf("nml-unsupported", "%v cannot vary %.40q here; it can vary each of condDensity, permeability, erev and vShift once, where it has them", e, name)
		}
		scale, err := c.inhomogeneous(v)
		if err != nil {
			return err
		}
		c.doc.ScaleEachCV = true
		p.density.Scales, varied[name] = append(p.density.Scales, cable.ParameterScale{Name: name, Scale: scale}), true
	}
	if densityForms[e.Name] == "" {
		return nil
	}
	for i := range m.Parameters {
		var err error
		switch parameter := &m.Parameters[i]; {
		case varied[parameter.Name] || parameter.Name == "vShift" && e.Attr("vShift") == "" || densityDimensions[parameter.Name] == "":
		case parameter.Name == "condDensity" && strings.HasPrefix(e.Name, "channelPopulation"):
			parameter.Value, err = c.populationDensity(p, channel)
		default:
			parameter.Value, err = c.Quantity(e, parameter.Name, densityDimensions[parameter.Name])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// populationDensity spreads a number of channels evenly over a patch, and returns S/cm².
func (c *converter) populationDensity(p *patch, channel *xmldoc.Element) (float64, error) {
	number, err := p.element.Number("number")
	if err != nil {
		return 0, err
	}
	each, err := c.Quantity(channel, "conductance", "conductance")
	if err != nil {
		return 0, err
	}
	total := 0.0
	for _, i := range p.extent.members {
		_, area := c.extent(i)
		total += area
	}
	if total == 0 {
		return 0, p.element.Errorf("nml-number", "%v is on a part of the cell that has no area", p.element)
	}
	return 100 * number * each / total, nil // from µS/µm²
}
