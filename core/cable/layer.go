package cable

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/solver/fvm"
	"cablescope/internal/solver/kernel"
)

// A layer is one number all over the cell: a base value, and coats that do not overlap.
type layer struct {
	name  string // for messages
	bound bound
	base  float64
	at    diag.Pos // of the base
	coats []coat

	parameter bool // of a mechanism, rather than a property of the cell
}

// A coat is a value on a region.
type coat struct {
	region label.Region
	value  float64
	scale  label.Scale
	at     diag.Pos
}

func (c coat) scaled() bool { return !c.scale.IsZero() && c.scale.String() != "(scalar 1)" }

// A bound is what a layer's values must be.
type bound string

const (
	anyFinite   bound = "finite"
	aboveZero   bound = "positive"
	notNegative bound = "zero or more"
)

func (y layer) check(value float64, at diag.Pos, where func() string) error {
	if !finite(value) || y.bound == aboveZero && value <= 0 || y.bound == notNegative && value < 0 {
		return diag.Errorf("cable-value", at, "%s is %g%s, and must be %s", y.name, value, where(), y.bound)
	}
	return nil
}

func (y layer) checkBase() error { return y.check(y.base, y.at, func() string { return "" }) }

func (y layer) checkOn(c coat, cable morph.Cable, value float64) error {
	return y.check(value, c.at, func() string { return " at " + describe(cable.Mid()) })
}

// key is equal for layers that give the same values.
func (y layer) key() string {
	var key strings.Builder
	fmt.Fprint(&key, y.base)
	for _, c := range y.coats {
		fmt.Fprint(&key, " ", c.region, c.value, c.scale)
	}
	return key.String() + ";"
}

// layer gathers a quantity's global value, the cell's default and what is painted.
func (l *lowering) layer(q Quantity, ion string) layer {
	y := layer{name: strings.TrimSpace(ion + " " + string(q)), bound: anyFinite, base: l.properties.value(q, ion)}
	switch q {
	case Temperature, AxialResistivity, MembraneCapacitance:
		y.bound = aboveZero
	case IonInternalConcentration, IonExternalConcentration:
		y.bound = notNegative
	}
	matches := func(item any) (Property, bool) {
		p, ok := item.(Property)
		return p, ok && p.Quantity == q && p.Ion == ion
	}
	var rest coat
	for _, item := range l.Decor.Defaults {
		if p, ok := matches(item); ok {
			y.base, y.at, rest = p.Value, p.At, coat{label.All(), p.Value, p.Scale, p.At}
		}
	}
	var painted []label.Region
	for _, painting := range l.Decor.Paintings {
		if p, ok := matches(painting.Item); ok {
			y.coats, painted = append(y.coats, coat{painting.Region, p.Value, p.Scale, painting.At}), append(painted, painting.Region)
		}
	}
	if rest.scaled() {
		if len(painted) > 0 {
			rest.region = label.Complement(label.Join(painted...))
		}
		y.coats = append(y.coats, rest)
	}
	return y
}

// A stretch is one cable of a coat.
type stretch struct {
	morph.Cable
	coat *coat
}

// stretches returns the cables of all the coats in order, and refuses an overlap.
func (l *lowering) stretches(name string, coats []coat) ([]stretch, error) {
	var all []stretch
	for i := range coats {
		cables, err := l.cables(coats[i].region, coats[i].at)
		if err != nil {
			return nil, err
		}
		for _, c := range cables {
			all = append(all, stretch{c, &coats[i]})
		}
	}
	if len(coats) < 2 {
		return all, nil
	}
	slices.SortStableFunc(all, func(a, b stretch) int { return a.Compare(b.Cable) })
	for i := 1; i < len(all); i++ {
		if a, b := all[i-1], all[i]; a.Branch == b.Branch && b.Prox < a.Dist {
			shared := morph.Cable{Branch: b.Branch, Prox: b.Prox, Dist: min(a.Dist, b.Dist)}
			if later := a.coat.at; later.Line > b.coat.at.Line || later.Line == b.coat.at.Line && later.Column > b.coat.at.Column {
				a, b = b, a
			}
			return nil, diag.Errorf("cable-overlap", b.coat.at, "%s is painted twice at %s: on %s and on %s; take one region out of the other with (difference …)",
				name, describe(shared.Mid()), a.coat.region, b.coat.region)
		}
	}
	return all, nil
}

// checkOverlap refuses coats that overlap.
func (l *lowering) checkOverlap(name string, coats []coat) (err error) {
	if len(coats) > 1 {
		_, err = l.stretches(name, coats)
	}
	return err
}

// profile returns a layer without regard to CVs. As in Arbor, a scale is taken
// at the middle of each branch.
func (l *lowering) profile(y layer) (fvm.Profile, error) {
	profile := fvm.Profile{Default: y.base}
	stretches, err := l.stretches(y.name, y.coats)
	if err != nil {
		return profile, err
	}
	scales := map[*coat]func(morph.Cable) float64{}
	for _, s := range stretches {
		value := s.coat.value
		if s.coat.scaled() {
			if scales[s.coat] == nil {
				if scales[s.coat], err = l.scope.Scale(s.coat.scale); err != nil {
					return profile, diag.At(s.coat.at, err)
				}
			}
			value *= scales[s.coat](morph.Cable{Branch: s.Branch, Dist: 1})
		}
		if err := y.checkOn(*s.coat, s.Cable, value); err != nil {
			return profile, err
		}
		profile.Parts = append(profile.Parts, fvm.Part{Cable: s.Cable, Value: value})
	}
	return profile, y.checkBase()
}

// eachPiece visits the pieces of CVs that a layer's coats cover.
func (l *lowering) eachPiece(y layer, visit func(p *fvm.Piece, value float64)) error {
	for _, c := range y.coats {
		pieces, err := l.cover(c)
		if err != nil {
			return err
		}
		factors, err := l.factors(c, pieces, y.parameter && !l.properties.ScaleEachCV)
		if err != nil {
			return err
		}
		for i := range pieces {
			value := c.value
			if factors != nil {
				value *= factors[i]
			}
			if factors != nil || i == 0 {
				if err := y.checkOn(c, pieces[i].Cable, value); err != nil {
					return err
				}
			}
			visit(&pieces[i], value)
		}
	}
	return nil
}

// gather averages a layer's coats over each CV.
func (l *lowering) gather(y layer) (fvm.Average, error) {
	average := l.mesh.NewAverage()
	return average, l.eachPiece(y, func(p *fvm.Piece, value float64) { average.Add(p.CV, p.Area, value) })
}

// average returns a layer's mean over each CV.
func (l *lowering) average(y layer) (kernel.Values, error) {
	if err := y.checkBase(); err != nil || len(y.coats) == 0 {
		return kernel.Values{y.base}, err
	}
	if err := l.checkOverlap(y.name, y.coats); err != nil {
		return nil, err
	}
	average, err := l.gather(y)
	return average.Complete(y.base), err
}
