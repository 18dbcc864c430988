// Package mech holds catalogues of mechanisms: the channels, ion pools,
// synapses, gap junctions and reversal potential methods that a cell can use.
//
// The built-in mechanisms have the names, parameters and behaviour of Arbor's
// default, BBP and Allen catalogues. More can be added from NMODL or NeuroML
// text, or derived by setting a mechanism's globals and renaming its ions.
package mech

import "cablescope/internal/mechanism/catalogue"

// A Catalogue is a set of named mechanisms. The zero value holds the built-in
// ones. Queries may run concurrently, but not alongside Add or Derive.
type Catalogue catalogue.Catalogue

func (c *Catalogue) inner() *catalogue.Catalogue { return (*catalogue.Catalogue)(c) }

// Builtin returns a new catalogue of the built-in mechanisms: Arbor's default
// ones, with no prefix or with "default::", and those with the prefixes "BBP::"
// and "allen::".
func Builtin() *Catalogue { return &Catalogue{} }

// Names lists the mechanisms: the added and derived ones, and then the default,
// BBP and Allen ones, each group in alphabetical order.
func (c *Catalogue) Names() []string { return c.inner().Names() }

// Add compiles the mechanisms in a text, which is NMODL or NeuroML, and returns
// their names. The file's name is used only in errors. An added mechanism may
// hide a default one, which then needs the prefix "default::". After an error
// the catalogue is unchanged.
func (c *Catalogue) Add(file, text string) ([]string, error) { return c.inner().Add(file, text, nil) }

// Derive adds a mechanism that is its parent with some globals set and some
// ions renamed. The keys of ions are the parent's names for them.
//
// Wherever a mechanism is named, it can also be derived in place, with the
// settings after a slash: "pas/e=-65" or "nernst/x=ca,R=8.314472". For a
// mechanism with one ion, "nernst/ca" is enough.
func (c *Catalogue) Derive(name, parent string, globals map[string]float64, ions map[string]string) error {
	return c.inner().Derive(name, parent, globals, ions)
}
