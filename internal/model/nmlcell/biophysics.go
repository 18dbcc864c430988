package nmlcell

import (
	"cmp"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/lems"
)

var biophysicsNames = []string{"biophysicalProperties", "biophysicalProperties2CaPools"}

func biophysicsID(cell *xmldoc.Element) string {
	return cmp.Or(cell.Attr(biophysicsNames[0]), cell.Attr(biophysicsNames[1]))
}

// properties are the elements that give a quantity a value, by group.
var properties = []struct {
	element, dimension string
	quantity           cable.Quantity
}{
	{"initMembPotential", "voltage", cable.MembranePotential},
	{"specificCapacitance", "specificCapacitance", cable.MembraneCapacitance},
	{"resistivity", "resistivity", cable.AxialResistivity},
}

// biophysics returns the cell's biophysical elements by name, with every kind of density under "".
func (c *converter) biophysics() (map[string][]*xmldoc.Element, error) {
	cell := c.target.cell
	if !hasBiophysics(cell) {
		return nil, cell.Errorf("nml-no-biophysics", "%v has no <biophysicalProperties>, so there is nothing to simulate; use it as the morphology of a model", cell)
	}
	top := cell.Child(biophysicsNames...)
	for _, e := range cell.Children {
		if e != top && e != c.shape.Element && !e.IsRemark() {
			return nil, e.Unsupported(cell)
		}
	}
	if top == nil {
		var err error
		top, err = c.Library.Find(cell, "biophysics", biophysicsID(cell), func(e *xmldoc.Element) bool { return slices.Contains(biophysicsNames, e.Name) })
		if err != nil {
			return nil, err
		}
	}
	found := map[string][]*xmldoc.Element{}
	for _, side := range slices.DeleteFunc(slices.Clone(top.Children), (*xmldoc.Element).IsRemark) {
		name := strings.TrimSuffix(side.Name, "2CaPools")
		if name != "membraneProperties" && name != "intracellularProperties" && name != "extracellularProperties" {
			return nil, side.Unsupported(top)
		}
		for _, e := range side.Children {
			switch {
			case e.IsRemark():
			case name == "extracellularProperties":
				return nil, e.Unsupported(side)
			case slices.Contains([]string{"initMembPotential", "specificCapacitance", "resistivity", "spikeThresh", "species"}, e.Name):
				found[e.Name] = append(found[e.Name], e)
			case densityForms[e.Name] != "" || c.Is(e, lems.Density):
				found[""] = append(found[""], e)
			default:
				return nil, c.Library.Blame(e.Unsupported(side))
			}
		}
	}
	return found, nil
}

func (c *converter) readBiophysics() error {
	found, err := c.biophysics()
	if err != nil {
		return err
	}
	for _, p := range properties {
		if err := c.setProperty(found[p.element], "value", p.dimension, cable.Property{Quantity: p.quantity}); err != nil {
			return err
		}
	}
	if err := c.addSpecies(found["species"]); err != nil {
		return err
	}
	if err := c.addDensities(found[""]); err != nil {
		return err
	}
	return c.addDetectors(found["spikeThresh"])
}

// setProperty gives a quantity the value of an attribute of each element. A value for the whole cell is its default.
func (c *converter) setProperty(elements []*xmldoc.Element, attribute, dimension string, p cable.Property) error {
	var stack layers
	values := make([]float64, len(elements))
	for k, e := range elements {
		x, err := c.extentOf(e)
		if err != nil {
			return err
		}
		if values[k], err = c.Quantity(e, attribute, dimension); err != nil {
			return err
		}
		if dimension != "voltage" && (values[k] < 0 || values[k] == 0 && p.Ion == "") {
			return e.Errorf("nml-number", "%s of %v is %q, and must be positive", attribute, e, e.Attr(attribute))
		}
		stack.add(x)
	}
	for k, x := range stack.extents {
		p.Value = values[k]
		if region, ok := stack.visible(k); ok && c.isWhole(x) {
			c.decor.SetDefault(p)
		} else if ok {
			c.decor.Paint(region, p)
		}
	}
	return nil
}

func (c *converter) addSpecies(all []*xmldoc.Element) error {
	byIon := map[string][]*xmldoc.Element{}
	var ions []string
	for _, e := range all {
		ion := cmp.Or(e.Attr("ion"), e.ID(), "ca")
		if byIon[ion] == nil {
			ions = append(ions, ion)
		}
		byIon[ion] = append(byIon[ion], e)
	}
	for _, ion := range ions {
		c.declareIon(ion)
		elements := byIon[ion]
		if err := c.setProperty(elements, "initialConcentration", "concentration", cable.Property{Quantity: cable.IonInternalConcentration, Ion: ion}); err != nil {
			return err
		}
		if err := c.setProperty(elements, "initialExtConcentration", "concentration", cable.Property{Quantity: cable.IonExternalConcentration, Ion: ion}); err != nil {
			return err
		}
		if err := c.addPools(ion, elements); err != nil {
			return err
		}
	}
	return nil
}

func (c *converter) addPools(ion string, species []*xmldoc.Element) error {
	var stack layers
	var pools []cable.Mechanism
	for _, e := range species {
		if e.Attr("concentrationModel") == "" {
			continue
		}
		x, err := c.extentOf(e)
		if err != nil {
			return err
		}
		pool, err := c.Find(e, e.Attr("concentrationModel"), lems.Pool)
		if err != nil {
			return err
		}
		form := pool
		if c.Ion(pool) != ion {
			form = e.Derive("species", "id", pool.ID()+"_"+ion, "concentrationModel", pool.ID(), "ion", ion)
		}
		m, err := c.define(pool, form)
		if err != nil {
			return err
		}
		stack.add(x)
		pools = append(pools, withDefaults(m))
	}
	for k, pool := range pools {
		if region, ok := stack.visible(k); ok {
			c.decor.Paint(region, cable.Density{Mechanism: pool})
		}
	}
	return nil
}

// addDetectors watches the middle of the root segment or, for a group without it, of the group's first.
func (c *converter) addDetectors(thresholds []*xmldoc.Element) error {
	var segments []int
	levels := map[int]float64{}
	for _, e := range thresholds {
		x, err := c.extentOf(e)
		if err != nil {
			return err
		}
		level, err := c.Quantity(e, "value", "voltage")
		if err != nil {
			return err
		}
		if len(x.members) == 0 {
			continue
		}
		at := slices.MinFunc(x.members, func(a, b int) int { return c.shape.Segments[a].First - c.shape.Segments[b].First })
		if _, ok := levels[at]; !ok {
			segments = append(segments, at)
		}
		levels[at] = level
	}
	c.watched = segments
	for _, i := range segments {
		c.decor.Place(c.site(i, 0.5), cable.Detector{Threshold: levels[i]}, unique(c.taken, "spikes"))
	}
	return nil
}
