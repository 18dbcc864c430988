package catalogue

import (
	"maps"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// CheckReversals checks the reversal potential method of each ion. That a
// method has no states, and writes nothing else, is checked when it is compiled.
func (c *Catalogue) CheckReversals(methods map[string]string) error {
	refuse := func(format string, args ...any) error {
		return diag.Errorf("reversal-method", diag.Pos{}, format, args...)
	}
	for _, ion := range slices.Sorted(maps.Keys(methods)) {
		name := methods[ion]
		e, err := c.find(name)
		if err != nil {
			return err
		}
		m, globals := e.resolve()
		if m.Kind != ir.Reversal {
			return refuse("%q is a %s mechanism, so it cannot be the reversal potential method of %s; use one such as \"nernst/%s\"", name, m.Kind, ion, ion)
		}
		if !slices.ContainsFunc(m.Writes, func(w ir.Write) bool { return w.To.Name == ion }) {
			written := m.Writes[0].To.Name
			return refuse("%q writes the reversal potential of %s, not of %s; use \"%s/%s=%s\"", name, written, ion, name, written, ion)
		}
		for _, w := range m.Writes {
			if other, err := c.find(methods[w.To.Name]); err == nil {
				if same, values := other.resolve(); same == m && maps.Equal(values, globals) {
					continue
				}
			}
			return refuse("%q writes the reversal potentials of both %s and %s, so it must be the method of both", name, ion, w.To.Name)
		}
	}
	return nil
}
