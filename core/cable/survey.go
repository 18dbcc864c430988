package cable

import (
	"context"
	"slices"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/solver/fvm"
	"cablescope/internal/solver/kernel"
)

// Layout returns the CVs that a run of the model would have.
func (s *Simulator) Layout(m Model) (*cv.Layout, error) {
	l, err := s.begin(context.Background(), &m)
	if err != nil {
		return nil, err
	}
	return l.mesh.Layout, nil
}

// A Field is a value on each of some cables.
type Field struct {
	Unit   string
	Cables []morph.Cable
	Values []float64
}

// PropertyField returns a quantity as a run would have it on each CV. The
// resistivity, which is not averaged, is given at the middle of each cable.
func (s *Simulator) PropertyField(m Model, q Quantity, ion string) (Field, error) {
	l, err := s.begin(context.Background(), &m)
	if err != nil {
		return Field{}, err
	}
	if err := l.checkProperty(Property{Quantity: q, Ion: ion}, diag.Pos{}); err != nil {
		return Field{}, err
	}
	if q == AxialResistivity {
		profile, err := l.profile(l.layer(q, ion))
		return newField(q.Unit(), l.mesh.Pieces, func(p fvm.Piece) float64 { return profile.At(p.Mid()) }), err
	}
	values, err := l.average(l.layer(q, ion))
	if err != nil {
		return Field{}, err
	}
	return newField(q.Unit(), l.mesh.Pieces, func(p fvm.Piece) float64 { return values.At(int(p.CV)) }), nil
}

// ParameterField returns a parameter of a density mechanism as a run would
// have it, wherever the mechanism is painted.
func (s *Simulator) ParameterField(m Model, mechanism, parameter string) (Field, error) {
	l, err := s.begin(context.Background(), &m)
	if err != nil {
		return Field{}, err
	}
	densities := l.paintedDensities()
	i := slices.IndexFunc(densities, func(d density) bool { return d.name == mechanism })
	if i < 0 {
		return Field{}, diag.Errorf("cable-mechanism", diag.Pos{}, "%q is not painted on the cell", mechanism)
	}
	use, err := l.resolveDensity(densities[i])
	if err != nil {
		return Field{}, err
	}
	f, _ := use.Mechanism.Field(parameter)
	if f.Role == ir.Global {
		f.Default = use.Values[parameter][0]
	} else if err := checkParameter(mechanism, use.Mechanism, parameter, diag.Pos{}); err != nil {
		return Field{}, err
	}
	average, err := l.gather(densities[i].parameter(f))
	if err != nil {
		return Field{}, err
	}
	pieces, err := l.pieces(densities[i])
	return newField(f.Unit, pieces, func(p fvm.Piece) float64 { return average.Mean[p.CV] }), err
}

// A Species is an ion as a run would have it.
type Species struct {
	Ion

	// Nernst is 1 on each CV where [NeuronConventions] compute the reversal potential
	// from the present concentrations, and 0 on the others. It is empty if there are none.
	Nernst Field

	// Frozen says that somewhere the potential is computed only at the start, though the concentrations change.
	Frozen bool
}

// Species returns the model's ions, with those that its conventions create.
func (s *Simulator) Species(m Model) ([]Species, error) {
	l, err := s.lower(context.Background(), &m)
	if err != nil {
		return nil, err
	}
	var all []Species
	for _, ion := range l.properties.Ions {
		one := Species{Ion: ion}
		if i := slices.IndexFunc(l.out.Ions, func(used kernel.Ion) bool { return used.Name == ion.Name && used.Nernst != nil }); i >= 0 {
			rules := l.out.Ions[i].Nernst
			one.Nernst = newField("", l.mesh.Pieces, func(p fvm.Piece) float64 { return min(rules[p.CV], 1) })
			for cv, usual := range l.nernstRules(ion.Name) {
				one.Frozen = one.Frozen || usual == kernel.NernstAlways && rules[cv] == kernel.NernstAtStart
			}
		}
		all = append(all, one)
	}
	return all, nil
}

func newField(unit string, pieces []fvm.Piece, value func(fvm.Piece) float64) Field {
	f := Field{Unit: unit}
	for _, p := range pieces {
		if p.Area > 0 {
			f.Cables, f.Values = append(f.Cables, p.Cable), append(f.Values, value(p))
		}
	}
	return f
}
