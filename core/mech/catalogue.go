// Package mech holds catalogues of mechanisms: the channels, ion pools,
// synapses, gap junctions and reversal potential methods that a cell can use.
//
// The built-in mechanisms have the names, parameters and behaviour of Arbor's
// default, BBP and Allen catalogues. More can be added from NMODL or NeuroML
// text, or derived by setting a mechanism's globals and renaming its ions.
package mech

import (
	"maps"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/bridge"
	"cablescope/internal/ir"
	"cablescope/internal/suggest"
)

// A Catalogue is a set of named mechanisms. The zero value holds the built-in
// ones. Queries may run concurrently, but not alongside Add or Derive.
type Catalogue struct {
	added map[string]entry
}

// An entry is a source with the changes that derivations have made to it.
// Its maps are never changed once it is stored.
type entry struct {
	*source
	globals map[string]float64 // those that were set
	ions    map[string]string  // from the source's name to the present one
	derived bool
}

// defaultPrefix reaches a default mechanism even if an added one hides it.
const defaultPrefix = "default::"

// Builtin returns a new catalogue of the built-in mechanisms: Arbor's default
// ones, with no prefix or with "default::", and those with the prefixes "BBP::"
// and "allen::".
func Builtin() *Catalogue { return &Catalogue{} }

// Names lists the mechanisms: the added and derived ones, and then the default,
// BBP and Allen ones, each group in alphabetical order.
func (c *Catalogue) Names() []string {
	names := slices.Sorted(maps.Keys(c.added))
	for _, name := range builtins().names {
		short := strings.TrimPrefix(name, defaultPrefix)
		if _, hidden := c.added[short]; hidden {
			short = name
		}
		names = append(names, short)
	}
	return names
}

// Add compiles the mechanisms in a text, which is NMODL or NeuroML, and returns
// their names. The file's name is used only in errors. An added mechanism may
// hide a default one, which then needs the prefix "default::". After an error
// the catalogue is unchanged.
func (c *Catalogue) Add(file, text string) ([]string, error) {
	sources, err := compile(file, text)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, s := range sources {
		switch other, taken := c.added[s.name]; {
		case taken && other.derived:
			return nil, diag.Errorf("mechanism-duplicate", s.mechanism().At, "the mechanism %q has the name of a derived one; rename one of them", s.name)
		case taken && other.text != s.text:
			return nil, diag.Errorf("mechanism-duplicate", s.mechanism().At, "the mechanism %q is already defined at %s; rename one of them", s.name, other.mechanism().At)
		}
		names = append(names, s.name)
	}
	for _, s := range sources {
		c.store(s.name, entry{source: s})
	}
	return names, nil
}

func (c *Catalogue) store(name string, e entry) {
	if c.added == nil {
		c.added = map[string]entry{}
	}
	c.added[name] = e
}

// named finds a mechanism by a name that derives nothing in place.
func (c *Catalogue) named(name string) (entry, bool) {
	if e, ok := c.added[name]; ok {
		return e, true
	}
	s := builtins().sources[name]
	if s == nil {
		s = builtins().sources[defaultPrefix+name]
	}
	return entry{source: s}, s != nil
}

// find resolves a name, with any derivations after slashes.
func (c *Catalogue) find(name string) (entry, error) {
	parts := strings.Split(name, "/")
	e, ok := c.named(parts[0])
	if !ok {
		return e, diag.Errorf("mechanism-unknown", diag.Pos{}, "no mechanism %q%s", parts[0], c.hint(parts[0]))
	}
	for _, settings := range parts[1:] {
		var err error
		if e, err = e.deriveInPlace(parts[0], settings); err != nil {
			return e, err
		}
	}
	return e, nil
}

// hint suggests a name. A name that lacks only its prefix may have several.
func (c *Catalogue) hint(name string) string {
	known := c.Names()
	prefixed := slices.DeleteFunc(slices.Clone(known), func(full string) bool { return !strings.HasSuffix(full, "::"+name) })
	if len(prefixed) > 1 {
		return `; did you mean "` + strings.Join(prefixed, `" or "`) + `"?`
	}
	// A name that was cut short is likelier than one with a wrong letter.
	if longer := slices.DeleteFunc(slices.Clone(known), func(full string) bool { return !strings.HasPrefix(full, name) }); len(name) > 2 && len(longer) == 1 {
		return `; did you mean "` + longer[0] + `"?`
	}
	if hint := suggest.Hint(name, known); hint != "" {
		return hint
	}
	return "; add its NMODL or NeuroML source to the model's mechanisms"
}

// resolve gives the compiled mechanism and the value of each of its globals.
func (e entry) resolve() (*ir.Mechanism, map[string]float64) {
	m, globals := e.withIons(e.ions), map[string]float64{}
	for _, f := range m.Fields {
		if f.Role == ir.Global {
			globals[f.Name] = f.Default
		}
	}
	maps.Copy(globals, e.globals)
	return m, globals
}

func init() {
	bridge.Resolve = func(c any, name string) (*ir.Mechanism, map[string]float64, error) {
		e, err := c.(*Catalogue).find(name)
		if err != nil {
			return nil, nil, err
		}
		m, globals := e.resolve()
		return m, globals, nil
	}
	bridge.Trace = func(c any, name string) (bridge.Origin, error) {
		e, err := c.(*Catalogue).find(name)
		if err != nil {
			return bridge.Origin{}, err
		}
		return bridge.Origin{Name: e.name, Builtin: builtins().sources[e.name] == e.source, Mechanism: e.mechanism(), Ions: maps.Clone(e.ions)}, nil
	}
	bridge.Reversals = func(c any, methods map[string]string) error { return c.(*Catalogue).checkReversals(methods) }
}
