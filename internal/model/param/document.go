package param

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"cablescope/core/cable"
	"cablescope/core/swc"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model"
)

// A field finds a number in a shallow copy of the document, first copying
// whatever holds it, so that it may be assigned.
type field func(doc *model.Document) *float64

// own replaces a slice by a copy, and returns the address of one item.
func own[T any](list *[]T, i int) *T {
	*list = slices.Clone(*list)
	return &(*list)[i]
}

// fresh replaces what a pointer refers to by a copy, or by a zero value.
func fresh[T any](p **T) *T {
	c := new(T)
	if *p != nil {
		*c = **p
	}
	*p = c
	return c
}

func (at field) set(doc *model.Document, value float64) error {
	*at(doc) = value
	return nil
}

// setPositive is for the keys in which zero would stand for the default.
func (at field) setPositive(doc *model.Document, value float64) error {
	if value <= 0 {
		return errors.New("it must be above zero")
	}
	return at.set(doc, value)
}

// optional adds a number that may be absent, if it is present.
func (f *finder) optional(it item, unit string, value *float64, at field) {
	if value != nil {
		f.add(it, unit, *value, false, at.set)
	}
}

// findGlobals adds the properties for which the decor has no default.
func (f *finder) findGlobals() {
	global := func(ion string, q cable.Quantity, stated *float64, otherwise float64, at field) {
		it := slices.DeleteFunc(item{"default", ion, string(q)}, func(s string) bool { return s == "" })
		if f.uses[it.path()] == 0 {
			f.add(it, q.Unit(), *cmp.Or(stated, &otherwise), stated == nil, at.set)
		}
	}
	d, p := f.doc.Defaults, cable.NeuronProperties()
	global("", cable.Temperature, d.Temperature, p.Temperature, func(doc *model.Document) *float64 { return fresh(&doc.Defaults.Temperature) })
	global("", cable.AxialResistivity, d.AxialResistivity, p.AxialResistivity, func(doc *model.Document) *float64 { return fresh(&doc.Defaults.AxialResistivity) })
	global("", cable.MembraneCapacitance, d.MembraneCapacitance, p.MembraneCapacitance, func(doc *model.Document) *float64 { return fresh(&doc.Defaults.MembraneCapacitance) })
	global("", cable.MembranePotential, d.MembranePotential, p.MembranePotential, func(doc *model.Document) *float64 { return fresh(&doc.Defaults.MembranePotential) })
	for _, given := range f.doc.Ions {
		if _, known := p.Ion(given.Name); !known {
			p.AddIon(cable.Ion{Name: given.Name})
		}
	}
	for _, ion := range p.Ions {
		copied := *f.doc
		given := ownIon(&copied, ion.Name)
		global(ion.Name, cable.IonReversalPotential, given.ReversalPotential, ion.ReversalPotential,
			func(doc *model.Document) *float64 { return fresh(&ownIon(doc, ion.Name).ReversalPotential) })
		global(ion.Name, cable.IonInternalConcentration, given.Inside, ion.Inside,
			func(doc *model.Document) *float64 { return fresh(&ownIon(doc, ion.Name).Inside) })
		global(ion.Name, cable.IonExternalConcentration, given.Outside, ion.Outside,
			func(doc *model.Document) *float64 { return fresh(&ownIon(doc, ion.Name).Outside) })
	}
	for i, derived := range f.doc.Derived {
		for _, name := range slices.Sorted(maps.Keys(derived.Globals)) {
			f.add(item{"derived_mechanisms", derived.Name, name}, "", derived.Globals[name], false, func(doc *model.Document, value float64) error {
				d := own(&doc.Derived, i)
				d.Globals = maps.Clone(d.Globals)
				d.Globals[name] = value
				return nil
			})
		}
	}
}

// ownIon returns the document's entry for an ion, which it adds if need be.
func ownIon(doc *model.Document, name string) *model.Ion {
	i := slices.IndexFunc(doc.Ions, func(ion model.Ion) bool { return ion.Name == name })
	if i < 0 {
		i, doc.Ions = len(doc.Ions), append(slices.Clip(doc.Ions), model.Ion{Name: name})
	}
	return own(&doc.Ions, i)
}

// findInProtocol adds the numbers of the events, the junctions, the run and the geometry.
func (f *finder) findInProtocol() {
	d := f.doc
	for i := range d.Events {
		f.events(i)
	}
	for i, j := range d.Junctions {
		f.optional(item{"junctions", strconv.Itoa(i), "weight"}, "", j.Weight, func(doc *model.Document) *float64 { return fresh(&own(&doc.Junctions, i).Weight) })
	}
	f.add(item{"duration"}, "ms", d.Duration, d.Duration == 0, field(func(doc *model.Document) *float64 { return &doc.Duration }).setPositive)
	f.add(item{"dt"}, "ms", cmp.Or(d.Dt, model.DefaultDt), d.Dt == 0, field(func(doc *model.Document) *float64 { return &doc.Dt }).setPositive)
	f.add(item{"min_radius"}, "µm", d.MinRadius, d.MinRadius == 0, field(func(doc *model.Document) *float64 { return &doc.MinRadius }).set)
	if scale, ok := f.scale(); ok {
		f.add(item{"morphology", "scale"}, "", scale, d.Morphology.Scale == 0,
			field(func(doc *model.Document) *float64 { return &doc.Morphology.Scale }).setPositive)
	}
	for i := range d.Morphology.Stitches {
		f.stitch(i)
	}
	for i, p := range d.Probes {
		if at, err := sexpr.Parse(p.At); err == nil {
			t := text{p.At, func(doc *model.Document, content string) { own(&doc.Probes, i).At = content }}
			f.expression(t, at, f.unique(item{"probes", p.Name, "at"}))
		}
	}
}

// scale returns the µm in one of the morphology's units, which its header may give.
// No one number can stand for a header that gives each axis its own.
func (f *finder) scale() (float64, bool) {
	m := f.doc.Morphology
	if m.Scale != 0 || f.catalogue == nil { // with no catalogue, only the setter is wanted
		return cmp.Or(m.Scale, 1), true
	}
	cell, err := f.Session.Cell(f.doc, f.Files)
	if err != nil || cell.SWC == nil {
		return 1, true
	}
	unit := cell.SWC.Unit(swc.Mode(m.SWC))
	return unit[0], unit[0] == unit[1] && unit[0] == unit[2]
}

func (f *finder) waveform(i int, it item) {
	w := f.doc.Waveforms[i]
	f.add(it.and("scale"), "", *cmp.Or(w.Scale, new(1.0)), w.Scale == nil, field(func(doc *model.Document) *float64 { return fresh(&own(&doc.Waveforms, i).Scale) }).set)
	f.optional(it.and("shift"), "ms", &w.Recording.Shift, func(doc *model.Document) *float64 { return &own(&doc.Waveforms, i).Recording.Shift })
	f.optional(it.and("offset"), "nA", &w.Recording.Offset, func(doc *model.Document) *float64 { return &own(&doc.Waveforms, i).Recording.Offset })
}

func (f *finder) events(i int) {
	e, it := f.doc.Events[i], item{"events", strconv.Itoa(i)}
	f.belongs(it, "of the input to "+e.Target)
	events := func(doc *model.Document) *model.Events { return own(&doc.Events, i) }
	f.optional(it.and("weight"), "", e.Weight, func(doc *model.Document) *float64 { return fresh(&events(doc).Weight) })
	if r := e.Regular; r != nil {
		regular := func(doc *model.Document) *model.Regular { return fresh(&events(doc).Regular) }
		f.optional(it.and("regular", "interval"), "ms", &r.Interval, func(doc *model.Document) *float64 { return &regular(doc).Interval })
		f.optional(it.and("regular", "start"), "ms", &r.Start, func(doc *model.Document) *float64 { return &regular(doc).Start })
		f.optional(it.and("regular", "stop"), "ms", r.Stop, func(doc *model.Document) *float64 { return fresh(&regular(doc).Stop) })
	}
	if p := e.Poisson; p != nil {
		poisson := func(doc *model.Document) *model.Poisson { return fresh(&events(doc).Poisson) }
		f.optional(it.and("poisson", "rate_hz"), "Hz", &p.Rate, func(doc *model.Document) *float64 { return &poisson(doc).Rate })
		f.optional(it.and("poisson", "start"), "ms", &p.Start, func(doc *model.Document) *float64 { return &poisson(doc).Start })
		f.optional(it.and("poisson", "stop"), "ms", p.Stop, func(doc *model.Document) *float64 { return fresh(&poisson(doc).Stop) })
		f.add(it.and("poisson", "seed"), "", float64(p.Seed), false, func(doc *model.Document, value float64) error {
			if value < 0 || value > 1<<53 || value != math.Trunc(value) {
				return errors.New("a seed is a whole number, and not negative")
			}
			poisson(doc).Seed = uint64(value)
			return nil
		})
	}
	for j := range e.Times {
		f.optional(it.and("times", strconv.Itoa(j)), "ms", &e.Times[j], func(doc *model.Document) *float64 { return own(&events(doc).Times, j) })
	}
}

func (f *finder) stitch(i int) {
	s := f.doc.Morphology.Stitches[i]
	it := f.unique(item{"stitches", s.ID})
	stitch := func(doc *model.Document) *model.Stitch { return own(&doc.Morphology.Stitches, i) }
	f.optional(it.and("along"), "", s.Along, func(doc *model.Document) *float64 { return fresh(&stitch(doc).Along) })
	for j, name := range []string{"x", "y", "z", "radius"} {
		if s.Prox != nil {
			f.optional(it.and("prox", name), "µm", &s.Prox[j], func(doc *model.Document) *float64 { return &fresh(&stitch(doc).Prox)[j] })
		}
		f.optional(it.and("dist", name), "µm", &s.Dist[j], func(doc *model.Document) *float64 { return &stitch(doc).Dist[j] })
	}
}
