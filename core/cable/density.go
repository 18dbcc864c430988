package cable

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/solver/fvm"
	"cablescope/internal/solver/kernel"
)

// A density is all the paintings of one mechanism.
type density struct {
	name  string
	coats []coat    // one for each painting, with the value 1
	items []Density // beside coats
}

// resolve finds a mechanism that is to be used as that kind, with its globals as values.
func (l *lowering) resolve(m Mechanism, kind ir.Kind, at diag.Pos) (kernel.Use, error) {
	if m.At != (diag.Pos{}) {
		at = m.At
	}
	mechanism, globals, err := l.catalogue.Resolve(m.Name)
	if err != nil {
		return kernel.Use{}, diag.At(at, err)
	}
	use := kernel.Use{Mechanism: mechanism, Values: map[string]kernel.Values{}}
	if i := slices.IndexFunc(mechanism.Notes, func(d diag.Diagnostic) bool { return d.Severity == diag.Error }); i >= 0 {
		return use, mechanism.Notes[i]
	}
	inserted := l.out.Neuron && mechanism.Kind == ir.Reversal && kind == ir.Density // NEURON paints what Arbor names as a method
	if mechanism.Kind != kind && !inserted {
		return use, diag.Errorf("cable-mechanism", at, "%q is a %s mechanism, and is used here as a %s mechanism", m.Name, mechanism.Kind, kind)
	}
	for name, value := range globals {
		use.Values[name] = kernel.Values{value}
	}
	for _, ion := range mechanism.Ions {
		if err := l.checkIon(ion.Name, at); err != nil {
			return use, err
		}
		if have, _ := l.properties.Ion(ion.Name); ion.Charge != 0 && ion.Charge != have.Charge {
			return use, diag.Errorf("cable-ion", at, "%q needs the ion %q to have charge %d, and it has %d", m.Name, ion.Name, ion.Charge, have.Charge)
		}
	}
	return use, checkParameters(m, mechanism, at)
}

func checkParameters(m Mechanism, mechanism *ir.Mechanism, at diag.Pos) error {
	for i, p := range m.Parameters {
		if err := checkParameter(m.Name, mechanism, p.Name, at); err != nil {
			return err
		}
		if !finite(p.Value) {
			return diag.Errorf("cable-parameter", at, "%s of %q is %g, and must be finite", p.Name, m.Name, p.Value)
		}
		if slices.ContainsFunc(m.Parameters[:i], func(q Parameter) bool { return q.Name == p.Name }) {
			return diag.Errorf("cable-parameter", at, "%s of %q is given twice", p.Name, m.Name)
		}
	}
	return nil
}

func checkParameter(mechanismName string, m *ir.Mechanism, name string, at diag.Pos) error {
	switch f, ok := m.Field(name); {
	case ok && f.Role == ir.Parameter:
		return nil
	case ok && f.Role == ir.Global:
		return diag.Errorf("cable-parameter", at, "%s is a global of %q; set it in the name, as in \"%s/%s=%g\"", name, mechanismName, m.Name, name, f.Default)
	}
	return diag.Errorf("cable-parameter", at, "%q has no parameter %q%s", mechanismName, name, suggest.Hint(name, m.FieldNames(ir.Parameter, ir.Global)))
}

// value returns the value that the mechanism gives a parameter, or its default.
func (m Mechanism) value(f ir.Field) float64 {
	if i := slices.IndexFunc(m.Parameters, func(p Parameter) bool { return p.Name == f.Name }); i >= 0 {
		return m.Parameters[i].Value
	}
	return f.Default
}

// paintedDensities groups the paintings by mechanism, in order of first use.
func (l *lowering) paintedDensities() []density {
	var all []density
	for _, painting := range l.Decor.Paintings {
		item, ok := painting.Item.(Density)
		if !ok {
			continue
		}
		i := slices.IndexFunc(all, func(d density) bool { return d.name == item.Mechanism.Name })
		if i < 0 {
			i, all = len(all), append(all, density{name: item.Mechanism.Name})
		}
		all[i].coats = append(all[i].coats, coat{region: painting.Region, value: 1, at: painting.At})
		all[i].items = append(all[i].items, item)
	}
	return all
}

// parameter returns the layer of one of the mechanism's parameters.
func (d density) parameter(f ir.Field) layer {
	y := layer{name: f.Name + " of " + d.name, bound: anyFinite, coats: slices.Clone(d.coats), parameter: true}
	for i, item := range d.items {
		y.coats[i].value = item.Mechanism.value(f)
		for _, s := range item.Scales {
			if s.Name == f.Name {
				y.coats[i].scale = s.Scale
			}
		}
	}
	return y
}

// resolveDensity checks each painting of a mechanism.
func (l *lowering) resolveDensity(d density) (kernel.Use, error) {
	use, err := l.resolve(d.items[0].Mechanism, ir.Density, d.coats[0].at)
	if err != nil {
		return use, err
	}
	for i, item := range d.items {
		if err := checkParameters(item.Mechanism, use.Mechanism, d.coats[i].at); err != nil {
			return use, err
		}
		for _, s := range item.Scales {
			if err := checkParameter(d.name, use.Mechanism, s.Name, d.coats[i].at); err != nil {
				return use, err
			}
		}
	}
	return use, l.checkOverlap(`"`+d.name+`"`, d.coats)
}

func (l *lowering) lowerDensities() error {
	l.densities = l.paintedDensities()
	for _, d := range l.densities {
		use, err := l.resolveDensity(d)
		if err != nil {
			return err
		}
		out := kernel.Density{Use: use}
		if out.CVs, out.Cover, err = l.support(d); err != nil {
			return err
		}
		for _, f := range use.Mechanism.Fields {
			if f.Role == ir.Parameter {
				if use.Values[f.Name], err = l.parameterValues(d.parameter(f), out.CVs); err != nil {
					return err
				}
			}
		}
		l.out.Densities = append(l.out.Densities, out)
	}
	return nil
}

// support returns the CVs that a mechanism is on, and its share of each.
func (l *lowering) support(d density) ([]int32, kernel.Values, error) {
	type supportKey coverKey
	type support struct {
		cvs    []int32
		shares kernel.Values
	}
	extent := layer{coats: d.coats}
	s, err := remember(l.memo, supportKey{l.mesh, extent.key()}, func() (s support, err error) {
		average, err := l.gather(extent)
		s.cvs, s.shares = make([]int32, 0, len(average.Area)), average.Mean[:0]
		for i, area := range average.Area {
			if area > 0 {
				s.cvs, s.shares = append(s.cvs, int32(i)), append(s.shares, average.Share(int32(i)))
			}
		}
		return s, err
	})
	return s.cvs, s.shares, err
}

// parameterValues averages a parameter over the part of each CV that has the mechanism.
func (l *lowering) parameterValues(y layer, cvs []int32) (kernel.Values, error) {
	first := y.coats[0].value
	if !slices.ContainsFunc(y.coats, func(c coat) bool { return c.value != first || c.scaled() }) {
		return kernel.Values{first}, nil
	}
	average, err := l.gather(y)
	values := make(kernel.Values, len(cvs))
	for i, cv := range cvs {
		values[i] = average.Mean[cv]
	}
	return values, err
}

// pieces returns the parts of the CVs that a mechanism covers, sorted.
func (l *lowering) pieces(d density) ([]fvm.Piece, error) {
	return l.cover(coat{region: label.Join(regions(d.coats)...), at: d.coats[0].at})
}

func regions(coats []coat) []label.Region {
	all := make([]label.Region, len(coats))
	for i, c := range coats {
		all[i] = c.region
	}
	return all
}
