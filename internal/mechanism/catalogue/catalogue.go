// Package catalogue names mechanisms, and gives their compiled form. It holds
// the NMODL sources of the built-in ones.
//
// Package core/mech is its public face. A *mech.Catalogue converts to a
// *Catalogue, which is how the rest of the module reaches what is not public.
package catalogue

import (
	"maps"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/nmodl"
)

// A Catalogue is a set of named mechanisms. The zero value holds the built-in
// ones. Queries may run concurrently, but not alongside Add or Derive.
type Catalogue struct {
	added  map[string]entry
	tables map[*source]map[string]nmodl.Table
	neuron bool
}

// An entry is a source with the changes that derivations have made to it.
// Its maps are never changed once it is stored.
type entry struct {
	*source
	globals map[string]float64 // those that were set
	ions    map[string]string  // from the source's name to the present one
	derived bool
	options nmodl.Options // set by find
}

// defaultPrefix reaches a default mechanism even if an added one hides it.
const defaultPrefix = "default::"

// Names lists the mechanisms: the added and derived ones, and then each built-in
// catalogue, each group in alphabetical order. It leaves out those that cannot be compiled.
func (c *Catalogue) Names() []string {
	faults := c.Faults()
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(c.added)), func(name string) bool { return faults[name] != nil })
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
// their names. An added mechanism may hide a default one, which then needs the
// prefix "default::". What NMODL includes comes from files, which may be nil.
// After an error the catalogue is unchanged.
func (c *Catalogue) Add(file, text string, files vfs.Files) ([]string, error) {
	sources, err := read(file, text, files)
	for _, s := range sources {
		if _, err := s.compile(c.options(s), nil); err != nil {
			return nil, err
		}
	}
	if err != nil {
		return nil, err
	}
	return c.add(sources)
}

// Alone compiles a text by itself: under Arbor's conventions or, if those do not allow it, under NEURON's.
func Alone(file, text string, files vfs.Files) (c *Catalogue, names []string, err error) {
	c = new(Catalogue)
	if names, err = c.Add(file, text, files); err != nil {
		c = c.AsNeuron()
		names, err = c.Add(file, text, files)
	}
	return c, names, err
}

// Offer is like [Catalogue.Add], but a fault in NMODL is an error only when its
// mechanism is asked for. [Catalogue.Faults] lists them.
func (c *Catalogue) Offer(file, text string, files vfs.Files) ([]string, error) {
	sources, err := read(file, text, files)
	if err != nil {
		return nil, err
	}
	return c.add(sources)
}

func (c *Catalogue) add(sources []*source) (names []string, _ error) {
	for _, s := range sources {
		switch other, taken := c.added[s.name]; {
		case taken && other.derived:
			return nil, diag.Errorf("mechanism-duplicate", s.at, "the mechanism %q has the name of a derived one; rename one of them", s.name)
		case taken && other.text != s.text:
			return nil, diag.Errorf("mechanism-duplicate", s.at, "the mechanism %q is already defined at %s; rename one of them", s.name, other.at)
		}
		names = append(names, s.name)
	}
	for _, s := range sources {
		c.store(s.name, entry{source: s})
	}
	return names, nil
}

// Faults gives the reason why each offered mechanism cannot be compiled, by its name.
func (c *Catalogue) Faults() map[string]error {
	faults := map[string]error{}
	for name := range c.added {
		if _, err := c.find(name); err != nil {
			faults[name] = err
		}
	}
	return faults
}

// AsNeuron returns a copy that compiles NMODL under NEURON's conventions.
func (c *Catalogue) AsNeuron() *Catalogue {
	return &Catalogue{added: maps.Clone(c.added), tables: maps.Clone(c.tables), neuron: true}
}

func (c *Catalogue) options(s *source) nmodl.Options {
	return nmodl.Options{Neuron: c.neuron, Tables: c.tables[s]}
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
	e.options = c.options(e.source)
	if _, err := e.compile(e.options, nil); err != nil {
		return e, err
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

// mechanism is the entry before its ions are renamed, and withIons after.
func (e entry) mechanism() *ir.Mechanism { return must(e.compile(e.options, nil)) }
func (e entry) withIons() *ir.Mechanism  { return must(e.compile(e.options, e.ions)) }

// resolve gives the compiled mechanism and the value of each of its globals.
func (e entry) resolve() (*ir.Mechanism, map[string]float64) {
	m, globals := e.withIons(), map[string]float64{}
	for _, f := range m.Fields {
		if f.Role == ir.Global {
			globals[f.Name] = f.Default
		}
	}
	maps.Copy(globals, e.globals)
	return m, globals
}

// Resolve finds a mechanism by a name that may derive it in place, and gives
// the value of every global beside it. The mechanism is the same pointer for
// the same source and ion names.
func (c *Catalogue) Resolve(name string) (m *ir.Mechanism, globals map[string]float64, err error) {
	e, err := c.find(name)
	if err != nil {
		return nil, nil, err
	}
	m, globals = e.resolve()
	return m, globals, nil
}

// Connected is like [Catalogue.Resolve], for a synapse that keeps a state for each of so many connections.
func (c *Catalogue) Connected(name string, connections int) (*ir.Mechanism, error) {
	e, err := c.find(name)
	if err != nil {
		return nil, err
	}
	e.options.Connections = connections
	return e.compile(e.options, e.ions)
}

// An Origin says what a mechanism was derived from.
type Origin struct {
	Name      string            // with its catalogue's prefix, if it is built in
	Builtin   bool              // whether Arbor has it too, and runs it in the same way
	Mechanism *ir.Mechanism     // before any ion was renamed
	Ions      map[string]string // from the source's name for an ion to the derived one
}

// Trace follows a name's derivations back to its source.
func (c *Catalogue) Trace(name string) (Origin, error) {
	e, err := c.find(name)
	if err != nil {
		return Origin{}, err
	}
	folder, _, _ := strings.Cut(e.name, "::")
	inArbor := builtins().sources[e.name] == e.source && slices.Contains(arborFolders, folder) && !c.neuron
	return Origin{Name: e.name, Builtin: inArbor, Mechanism: e.mechanism(), Ions: maps.Clone(e.ions)}, nil
}
