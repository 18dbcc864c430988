// Package bridge gives the rest of the module the compiled form of a
// catalogue's mechanisms, which is no part of core/mech's public API.
package bridge

import "cablescope/internal/ir"

// Resolve finds a mechanism in a *mech.Catalogue, by a name that may derive it
// in place. It returns the value of every global beside the mechanism, which is
// the same pointer for the same source and ion names. Package mech sets it.
var Resolve func(catalogue any, name string) (m *ir.Mechanism, globals map[string]float64, err error)

// An Origin says what a mechanism was derived from.
type Origin struct {
	Name      string            // with its catalogue's prefix, if it is built in
	Builtin   bool              // whether Arbor has it too
	Mechanism *ir.Mechanism     // before any ion was renamed
	Ions      map[string]string // from the source's name for an ion to the derived one
}

// Trace follows a name's derivations back to its source. Package mech sets it.
var Trace func(catalogue any, name string) (Origin, error)

// Reversals checks the reversal potential methods of a cell, given as the
// mechanism's name for each ion. Package mech sets it.
var Reversals func(catalogue any, methods map[string]string) error
