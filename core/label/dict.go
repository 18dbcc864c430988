package label

import (
	"maps"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
)

// A Dict gives names to regions, locsets and scale expressions, which may refer
// to each other in any order. The three kinds share one set of names. The zero
// value is empty, and a nil Dict may be read.
type Dict struct{ labels map[string]*expr }

// SetRegion defines or redefines a region. It fails if the name is of another kind.
func (d *Dict) SetRegion(name string, r Region) error { return d.set(name, r.arg().sub) }

// SetLocset defines or redefines a locset. It fails if the name is of another kind.
func (d *Dict) SetLocset(name string, l Locset) error { return d.set(name, l.arg().sub) }

// SetScale defines or redefines a scale expression. It fails if the name is of another kind.
func (d *Dict) SetScale(name string, s Scale) error { return d.set(name, s.arg().sub) }

func (d *Dict) set(name string, e *expr) error {
	if err := d.conflict(name, e); err != nil {
		return err
	}
	if d.labels == nil {
		d.labels = map[string]*expr{}
	}
	d.labels[name] = e
	return nil
}

func (d *Dict) conflict(name string, e *expr) error {
	if old := d.labels[name]; old != nil && old.kind != e.kind {
		return diag.Errorf("wrong-kind", diag.Pos{}, "%q is already a %v, so it cannot also be a %v", name, old.kind, e.kind)
	}
	return nil
}

// Delete removes a name, if it is defined.
func (d *Dict) Delete(name string) { delete(d.entries(), name) }

func (d *Dict) entries() map[string]*expr {
	if d == nil {
		return nil
	}
	return d.labels
}

func (d *Dict) get(name string, k kind) *expr {
	if e := d.entries()[name]; e != nil && e.kind == k {
		return e
	}
	return nil
}

// Region returns the region of that name, if there is one.
func (d *Dict) Region(name string) (Region, bool) {
	e := d.get(name, region)
	return Region{e}, e != nil
}

// Locset returns the locset of that name, if there is one.
func (d *Dict) Locset(name string) (Locset, bool) {
	e := d.get(name, locset)
	return Locset{e}, e != nil
}

// Scale returns the scale expression of that name, if there is one.
func (d *Dict) Scale(name string) (Scale, bool) {
	e := d.get(name, scale)
	return Scale{e}, e != nil
}

// Len returns the number of names.
func (d *Dict) Len() int { return len(d.entries()) }

// Names returns every name, sorted.
func (d *Dict) Names() []string { return slices.Sorted(maps.Keys(d.entries())) }

// RegionNames returns the names of the regions, sorted.
func (d *Dict) RegionNames() []string { return d.names(region) }

// LocsetNames returns the names of the locsets, sorted.
func (d *Dict) LocsetNames() []string { return d.names(locset) }

// ScaleNames returns the names of the scale expressions, sorted.
func (d *Dict) ScaleNames() []string { return d.names(scale) }

func (d *Dict) names(k kind) []string {
	return slices.DeleteFunc(d.Names(), func(name string) bool { return d.labels[name].kind != k })
}

// Clone returns a copy that can be changed separately.
func (d *Dict) Clone() *Dict { return &Dict{maps.Clone(d.entries())} }

// Merge adds the labels of other, which replace any of the same name. If a name
// would change its kind, Merge fails and changes nothing.
func (d *Dict) Merge(other *Dict) error {
	for _, name := range other.Names() {
		if err := d.conflict(name, other.labels[name]); err != nil {
			return err
		}
	}
	if d.labels == nil {
		d.labels = map[string]*expr{}
	}
	maps.Copy(d.labels, other.entries())
	return nil
}

// kindOf tells whether an expression is a region or a locset. For one made of
// bare names, the first name decides; it is either if that is not defined.
func (d *Dict) kindOf(e *expr) kind {
	for e.kind == either && len(e.args) > 0 {
		e = e.args[0].sub
	}
	if def := d.entries()[e.name]; e.kind == either && def != nil && def.kind != scale {
		return def.kind
	}
	return e.kind
}

// StitchLabels returns a dictionary with a region for each stitch, named by the
// prefix followed by the stitch's id.
func StitchLabels(s *morph.Stitched, prefix string) *Dict {
	d := &Dict{map[string]*expr{}}
	for _, id := range s.IDs() {
		d.labels[prefix+id] = Stitch(s, id).e
	}
	return d
}
