package export

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/nmodl"
)

// mechanisms holds the NMODL of the mechanisms that Arbor lacks.
type mechanisms struct {
	printed map[string]printed // by the name in the model's catalogue
	aliases map[string]string
	names   names
	files   map[string][]byte
}

type printed struct {
	nmodl.Printed
	name string
}

func newMechanisms() *mechanisms {
	return &mechanisms{printed: map[string]printed{}, aliases: map[string]string{}, files: map[string][]byte{}}
}

func identifier(name string) string {
	return strings.Map(func(r rune) rune {
		if nmodl.IsName("a" + string(r)) {
			return r
		}
		return '_'
	}, name)
}

func (ms *mechanisms) print(origin catalogue.Origin) (printed, error) {
	if p, ok := ms.printed[origin.Name]; ok {
		return p, nil
	}
	// The prefix avoids reserved words. One case avoids names that a disk may take as one.
	name := ms.names.fresh("m_" + strings.ToLower(identifier(origin.Name)))
	text, err := nmodl.Print(origin.Mechanism, name)
	if err != nil {
		return printed{}, err
	}
	ms.printed[origin.Name], ms.files["mechanisms/"+name+".mod"] = printed{text, name}, []byte(text.Text)
	return ms.printed[origin.Name], nil
}

// A resolved mechanism is one of the model's, as Arbor knows it.
type resolved struct {
	name     string
	own      *ir.Mechanism // with the model's names for its ions
	printed  nmodl.Printed // empty for one that Arbor has
	ions     map[string]string
	switches map[string]string // see withNernst
}

func (r resolved) field(name string) string { return cmp.Or(r.printed.Names[name], name) }

// resolve finds Arbor's name for a mechanism. Globals and renamed ions follow
// the name, so the points of a sweep can differ in them and share a catalogue.
func (t *translation) resolve(name string) resolved {
	known := (*catalogue.Catalogue)(t.model.Properties.Catalogue)
	own, globals, err := known.Resolve(name)
	t.fail(err)
	origin := must(known.Trace(name))(t)
	if t.err != nil {
		return resolved{own: new(ir.Mechanism)}
	}
	r := resolved{name: origin.Name, own: own, ions: origin.Ions}
	base, _, inPlace := strings.Cut(name, "/")
	derived := base != origin.Name && "default::"+base != origin.Name
	if !origin.Builtin {
		var written catalogue.Origin
		written, r.switches = t.withNernst(origin)
		p := must(t.mechanisms.print(written))(t)
		r.name, r.printed = "custom::"+p.name, p.Printed
	}
	source, short, _ := strings.Cut(r.name, "::")
	prefix := source + "::"
	if derived {
		// Under a prefix of its own, it can overlap its parent.
		prefix = t.mechanisms.alias(base) + "::"
	}
	t.catalogues[prefix], r.name = source, prefix+short
	if origin.Builtin && !derived {
		r.name = strings.Join(strings.Fields(name), "")
		return r
	}
	var changes []string
	for _, global := range slices.Sorted(maps.Keys(globals)) {
		changes = append(changes, r.field(global)+"="+sexpr.Float(globals[global]))
	}
	for _, ion := range slices.Sorted(maps.Keys(origin.Ions)) {
		changes = append(changes, ion+"="+plain(origin.Ions[ion]))
	}
	if (derived || inPlace) && changes != nil {
		r.name += "/" + strings.Join(changes, ",")
	}
	return r
}

// mechanism renames a mechanism and its parameters.
func (t *translation) mechanism(m cable.Mechanism) (cable.Mechanism, resolved) {
	r := t.resolve(m.Name)
	out := cable.Mechanism{Name: r.name}
	for _, p := range m.Parameters {
		out.Parameters = withParameter(out.Parameters, r.field(p.Name), p.Value)
	}
	return out, r
}

func withParameter(list []cable.Parameter, name string, value float64) []cable.Parameter {
	list = slices.DeleteFunc(slices.Clone(list), func(p cable.Parameter) bool { return p.Name == name })
	return append(list, cable.Parameter{Name: name, Value: value})
}

// alias returns the prefix in Arbor of a mechanism that the document derives.
func (ms *mechanisms) alias(name string) string {
	if ms.aliases[name] == "" {
		ms.aliases[name] = ms.names.fresh("derived_" + identifier(name))
	}
	return ms.aliases[name]
}
