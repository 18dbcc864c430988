package catalogue

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
)

func deriveError(format string, args ...any) error {
	return diag.Errorf("mechanism-derive", diag.Pos{}, format, args...)
}

// Derive adds a mechanism that is its parent with some globals set and some
// ions renamed. The keys of ions are the parent's names for them.
func (c *Catalogue) Derive(name, parent string, globals map[string]float64, ions map[string]string) error {
	if name == "" || strings.Contains(name, "/") {
		return deriveError("%q cannot name a derived mechanism: a name is not empty and has no slash", name)
	}
	if _, taken := c.named(name); taken {
		return diag.Errorf("mechanism-duplicate", diag.Pos{}, "there is already a mechanism %q; give the derived one another name", name)
	}
	e, err := c.find(parent)
	if err != nil {
		return err
	}
	if e, err = e.derive(parent, globals, ions); err != nil {
		return err
	}
	c.store(name, e)
	return nil
}

// ionNames lists the entry's ions, in the source's order, by their present names.
func (e entry) ionNames() []string {
	var names []string
	for _, ion := range e.withIons().Ions {
		names = append(names, ion.Name)
	}
	return names
}

// derive applies settings to e, which messages call name.
func (e entry) derive(name string, globals map[string]float64, ions map[string]string) (entry, error) {
	child := entry{e.source, map[string]float64{}, map[string]string{}, true, e.options}
	maps.Copy(child.globals, e.globals)
	for _, key := range slices.Sorted(maps.Keys(globals)) {
		if err := e.checkGlobal(name, key, nil); err != nil {
			return e, err
		}
		if value := globals[key]; math.IsNaN(value) || math.IsInf(value, 0) {
			return e, deriveError("the global %q of %q must be a finite number, not %g", key, name, value)
		}
		child.globals[key] = globals[key]
	}
	present := e.ionNames()
	renamed := slices.Clone(present)
	for _, key := range slices.Sorted(maps.Keys(ions)) {
		i := slices.Index(present, key)
		if i < 0 {
			return e, deriveError("%q uses no ion %q%s", name, key, suggest.Hint(key, present))
		}
		if renamed[i] = ions[key]; renamed[i] == "" {
			return e, deriveError("the ion %q of %q needs a new name", key, name)
		}
	}
	for i, ion := range e.mechanism().Ions {
		if slices.Index(renamed, renamed[i]) != i {
			return e, deriveError("two ions of %q would both be named %q", name, renamed[i])
		}
		if renamed[i] != ion.Name {
			child.ions[ion.Name] = renamed[i]
		}
	}
	return child, nil
}

// checkGlobal explains a key that is not a global. Others are further names
// that the user may have meant.
func (e entry) checkGlobal(name, key string, others []string) error {
	m := e.mechanism()
	switch f, ok := m.Field(key); {
	case ok && f.Role == ir.Global:
		return nil
	case ok && f.Role == ir.Parameter:
		return deriveError("%q is a parameter of %q, not a global; set it with the mechanism, as in (mechanism %q (%q %g))", key, name, name, key, f.Default)
	}
	return deriveError("%q has no global %q%s", name, key, suggest.Hint(key, append(m.FieldNames(ir.Global), others...)))
}

// deriveInPlace reads settings such as "x=ca,R=8.3" or "ca".
func (e entry) deriveInPlace(name, settings string) (entry, error) {
	globals, ions, present := map[string]float64{}, map[string]string{}, e.ionNames()
	for setting := range strings.SplitSeq(settings, ",") {
		key, value, paired := strings.Cut(setting, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		switch {
		case key == "":
			return e, deriveError("%q has a setting with no name; write NAME/GLOBAL=NUMBER,ION=ION", name+"/"+settings)
		case !paired && len(present) != 1:
			return e, deriveError("%q alone would rename the only ion of %q, which has %d; write GLOBAL=NUMBER or ION=ION", key, name, len(present))
		case !paired:
			key, value = present[0], key
		}
		_, setBefore := globals[key]
		if _, renamedBefore := ions[key]; setBefore || renamedBefore {
			return e, deriveError("%q sets %q twice", name+"/"+settings, key)
		}
		if slices.Contains(present, key) {
			ions[key] = value
			continue
		}
		if err := e.checkGlobal(name, key, present); err != nil {
			return e, err
		}
		number, err := strconv.ParseFloat(value, 64)
		if err != nil {
			return e, deriveError("the global %q of %q must be a finite number, not %q", key, name, value)
		}
		globals[key] = number
	}
	return e.derive(name, globals, ions)
}
