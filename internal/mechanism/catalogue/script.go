package catalogue

// This file holds what a script for NEURON asks of its mechanisms, besides running them.

import (
	"maps"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/nmodl"
)

// SetTable gives the values of a mechanism's FUNCTION_TABLE: y at each x, or one y alone.
func (c *Catalogue) SetTable(mechanism, function string, x, y []float64) error {
	e, err := c.find(mechanism)
	if err != nil {
		return err
	}
	refuse := func(format string, args ...any) error {
		return diag.Errorf("mechanism-table", diag.Pos{}, format, args...)
	}
	if known := c.FunctionTables(mechanism); !slices.Contains(known, function) {
		return refuse("%q has no FUNCTION_TABLE %q%s", mechanism, function, suggest.Hint(function, known))
	}
	if len(y) == 0 || len(x) != len(y) && (len(x) > 0 || len(y) > 1) {
		return refuse("the table %s has %d values of x and %d of y; give as many of each, or one y alone", function, len(x), len(y))
	}
	for i := 1; i < len(x); i++ {
		if !(x[i] > x[i-1]) {
			return refuse("x must rise in the table %s, but goes from %g to %g", function, x[i-1], x[i])
		}
	}
	tables := map[string]nmodl.Table{}
	maps.Copy(tables, c.tables[e.source])
	if tables[function] = (nmodl.Table{X: x, Y: y}); c.tables == nil {
		c.tables = map[*source]map[string]nmodl.Table{}
	}
	c.tables[e.source] = tables
	return nil
}

// Charge gives the VALENCE that any added mechanism declares for an ion, or 0.
func (c *Catalogue) Charge(ion string) int {
	for _, name := range slices.Sorted(maps.Keys(c.added)) {
		if e, err := c.find(name); err == nil {
			for _, used := range e.withIons().Ions {
				if used.Name == ion && used.Charge != 0 {
					return used.Charge
				}
			}
		}
	}
	return 0
}

// Text gives the source of a mechanism, without what it includes, or "" if there is no such mechanism.
func (c *Catalogue) Text(mechanism string) string {
	e, ok := c.named(mechanism)
	if !ok {
		return ""
	}
	text, _, _ := strings.Cut(e.text, includedMark)
	return text
}

// FunctionTables names a mechanism's FUNCTION_TABLEs.
func (c *Catalogue) FunctionTables(mechanism string) []string {
	if e, ok := c.named(mechanism); ok && e.nmodl != nil {
		return e.nmodl().Routines("FUNCTION_TABLE")
	}
	return nil
}

// Routine translates a mechanism's FUNCTION or PROCEDURE, for a script that calls it.
func (c *Catalogue) Routine(mechanism, name string) (nmodl.Routine, error) {
	e, ok := c.named(mechanism)
	if !ok || e.nmodl == nil {
		return nmodl.Routine{}, diag.Errorf("mechanism-unknown", diag.Pos{}, "no NMODL mechanism %q", mechanism)
	}
	return e.nmodl().Routine(name, c.options(e.source))
}
