package cable

import (
	"context"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/solver/fvm"
	"cablescope/internal/solver/kernel"
)

// A lowering turns a model into the arrays that the kernel takes.
type lowering struct {
	*Model
	memo       *memo
	properties *Properties
	catalogue  *catalogue.Catalogue
	cell       *label.Scope // with the minimum radius applied; the same from run to run
	scope      *label.Scope // the cell, with the context of this run
	mesh       *fvm.Mesh
	axial      fvm.Axial

	out       kernel.Model
	densities []density // beside out.Densities
	clamps    []Clamp   // one for each waveform
	synapses  []synapse // in the order they were placed
	junctions []junction
	placed    []int // how many sites each placement has
}

// begin checks the model's names, and makes its mesh.
func (s *Simulator) begin(ctx context.Context, m *Model) (l *lowering, err error) {
	if m.Scope == nil || m.Scope.Morphology().NumSegments() == 0 {
		return nil, diag.Errorf("cable-empty", diag.Pos{}, "the morphology has no segments")
	}
	s.memo.age()
	l = &lowering{Model: m, memo: &s.memo, properties: m.Properties}
	if l.properties == nil {
		l.properties = NeuronProperties()
	}
	if l.catalogue = (*catalogue.Catalogue)(l.properties.Catalogue); l.catalogue == nil {
		l.catalogue = new(catalogue.Catalogue)
	}
	l.cell, err = remember(l.memo, scopeKey{m.Scope, m.MinRadius}, func() (*label.Scope, error) { return widen(m.Scope, m.MinRadius) })
	if err != nil {
		return nil, err
	}
	l.scope = l.cell.WithContext(ctx)
	return l, inOrder(l.adoptConventions, l.checkIonStyles, l.checkProperties, l.discretise)
}

// lower gives the kernel's model, without its recordings.
func (s *Simulator) lower(ctx context.Context, m *Model) (*lowering, error) {
	l, err := s.begin(ctx, m)
	if err != nil {
		return nil, err
	}
	l.out.Parent, l.out.Area, l.out.Diameter = l.mesh.Parent, l.mesh.Area, l.mesh.Diameter
	return l, inOrder(l.checkShape, l.connect, l.lowerMembrane, l.lowerDensities, l.lowerPlacements, l.lowerConnections, l.lowerIons, l.lowerSeeds)
}

// inOrder runs the steps until one fails.
func inOrder(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (l *lowering) checkProperty(p Property, at diag.Pos) error {
	switch {
	case p.Quantity.Unit() == "":
		return diag.Errorf("cable-property", at, "there is no property %q", p.Quantity)
	case p.Quantity.OfIon():
		return l.checkIon(p.Ion, at)
	case p.Ion != "":
		return diag.Errorf("cable-property", at, "%s does not belong to an ion", p.Quantity)
	}
	return nil
}

func (l *lowering) checkProperties() error {
	for _, item := range l.Decor.Defaults {
		if p, ok := item.(Property); ok {
			if err := l.checkProperty(p, p.At); err != nil {
				return err
			}
		}
	}
	for _, painting := range l.Decor.Paintings {
		switch item := painting.Item.(type) {
		case Density:
		case Property:
			if err := l.checkProperty(item, painting.At); err != nil {
				return err
			}
		default:
			return diag.Errorf("cable-item", painting.At, "a %T cannot be painted", item)
		}
	}
	return nil
}

func (l *lowering) checkIon(name string, at diag.Pos) error {
	if _, ok := l.properties.Ion(name); ok {
		return nil
	}
	var known []string
	for _, ion := range l.properties.Ions {
		known = append(known, ion.Name)
	}
	return diag.Errorf("cable-ion", at, "no ion %q is defined (add one under \"ions\" in the model document, or set \"conventions\": \"neuron\")%s", name, suggest.Hint(name, known))
}

func (l *lowering) lowerMembrane() (err error) {
	if l.out.VoltageLimit = l.properties.VoltageLimit; !(l.out.VoltageLimit >= 0) {
		return diag.Errorf("cable-value", diag.Pos{}, "the voltage limit is %g mV; give its magnitude, or 0 for none", l.out.VoltageLimit)
	}
	if l.out.Capacitance, err = l.average(l.layer(MembraneCapacitance, "")); err != nil {
		return err
	}
	if l.out.Voltage, err = l.average(l.layer(MembranePotential, "")); err != nil {
		return err
	}
	l.out.Celsius, err = l.average(l.layer(Temperature, ""))
	for i := range l.out.Celsius {
		l.out.Celsius[i] -= 273.15
	}
	return err
}
