package lems

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"cablescope/internal/base/suggest"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/ir"
)

// RecordTag is the tag of a <property> at the top of a source that asks a mechanism to keep
// a derived quantity, so that a probe can read it. Its value is the mechanism's id and
// the quantity's path, as in "na/na/m/tau".
const RecordTag = "record"

// A Recorded is where a mechanism keeps a quantity.
type Recorded struct {
	Field   string
	SI      float64 // the field's unit, in SI units
	Derived bool    // it is no state, and so is kept only on request
}

// exposureUnits are those of the quantities that NeuroML's own types derive.
var exposureUnits = map[string]string{
	"iDensity": "A/m²", "gDensity": "S/m²", "i": "A", "g": "S", "erev": "V", "tau": "s", "t": "s",
	"alpha": "1/s", "beta": "1/s", "r": "1/s", "rf": "1/s", "rr": "1/s",
}

// requests returns the paths that the files ask to have recorded, by mechanism.
func requests(files []*xmldoc.File) map[string][]string {
	paths := map[string][]string{}
	for _, file := range files {
		for _, e := range file.Root.All("property") {
			if id, path, ok := strings.Cut(e.Attr("value"), "/"); ok && e.Attr("tag") == RecordTag {
				paths[id] = append(paths[id], path)
			}
		}
	}
	return paths
}

// record finds the quantity at a path, such as "na/m/q", and gives it a field if it has none.
func (in *instance) record(path string) Recorded {
	steps := strings.Split(path, "/")
	name := steps[len(steps)-1]
	for _, step := range steps[:len(steps)-1] {
		found := in.step(step, "", "")
		if len(found) == 0 {
			in.fail(in.element.Errorf("nml-quantity", "%v has no part %.80q%s", in.element, step, suggest.Hint(step, in.partNames())))
			return Recorded{}
		}
		in = found[0]
	}
	known := slices.Collect(maps.Keys(in.kind.values))
	for _, v := range in.kind.dynamics.variables {
		if s := in.states[v.name]; s != nil && cmp.Or(v.exposure, v.name) == name {
			return Recorded{Field: s.symbol.Name, SI: s.unit}
		}
		known = append(known, v.name, cmp.Or(v.exposure, v.name))
	}
	if !slices.Contains(known, name) {
		in.fail(in.element.Errorf("nml-quantity", "%v has no quantity %.80q%s", in.element, name, suggest.Hint(name, known)))
		return Recorded{}
	}
	value := in.exposed(name)
	field := in.addField(ir.Field{Name: path, Role: ir.Assigned, Unit: exposureUnits[name]})
	in.mechanism.Update = append(in.mechanism.Update, ir.Assign{Field: field.Name, Value: value})
	return Recorded{Field: field.Name, SI: 1, Derived: true}
}

func (in *instance) partNames() (names []string) {
	for _, other := range in.instances {
		if other.parent == in {
			names = append(names, cmp.Or(other.element.ID(), other.element.Name))
		}
	}
	return names
}
