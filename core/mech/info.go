package mech

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// A Kind says how a mechanism is attached to a cell.
type Kind string

// The kinds of mechanism.
const (
	Density  Kind = "density"  // painted on a region
	Point    Kind = "point"    // placed as a synapse
	Junction Kind = "junction" // placed as one side of a gap junction
	Reversal Kind = "reversal" // named as an ion's reversal potential method
)

// Info describes a mechanism.
type Info struct {
	Name        string `json:"name"`
	Kind        Kind   `json:"kind"`
	Description string `json:"description"` // one line, with the source of the equations

	Parameters []Field `json:"parameters"` // set where the mechanism is painted or placed
	Globals    []Field `json:"globals"`    // set by deriving it
	States     []Field `json:"states"`     // integrated in time; can be probed
	Assigned   []Field `json:"assigned"`   // computed from other values; can be probed
	Ions       []Ion   `json:"ions"`

	// Coalesces says that synapses of this kind on one control volume can share their states.
	Coalesces bool `json:"coalesces"`
}

// A Field is a named number of a mechanism.
type Field struct {
	Name    string  `json:"name"`
	Unit    string  `json:"unit"`    // as the source spells it; may be empty
	Default float64 `json:"default"` // of a parameter or a global
}

// An Ion is one that a mechanism uses. It reads and writes some of "current",
// "inside" and "outside" (the concentrations), and "reversal".
type Ion struct {
	Name   string   `json:"name"`
	Charge int      `json:"charge"` // the charge that the mechanism requires, or 0 for any
	Reads  []string `json:"reads"`
	Writes []string `json:"writes"`
}

// Info describes a mechanism, which the name may derive in place.
func (c *Catalogue) Info(name string) (Info, error) {
	m, globals, err := c.inner().Resolve(name)
	if err != nil {
		return Info{}, err
	}
	fields := func(role ir.Role) []Field {
		list := []Field{}
		for _, f := range m.Fields {
			if f.Role == ir.Global {
				f.Default = globals[f.Name]
			}
			if f.Role == role {
				list = append(list, Field{f.Name, f.Unit, f.Default})
			}
		}
		return list
	}
	return Info{
		Name: name, Kind: Kind(m.Kind.String()), Description: m.About, Coalesces: m.Linear, Ions: ionsOf(m),
		Parameters: fields(ir.Parameter), Globals: fields(ir.Global), States: fields(ir.State), Assigned: fields(ir.Assigned),
	}, nil
}

func ionsOf(m *ir.Mechanism) []Ion {
	read := ir.Symbols(m.Expressions()...)
	var written []ir.Symbol
	for _, w := range m.Writes {
		written = append(written, w.To)
	}
	for _, i := range m.Currents {
		written = append(written, ir.Symbol{Quantity: ir.IonCurrent, Name: i.Ion})
	}
	ions := []Ion{}
	for _, ion := range m.Ions {
		ions = append(ions, Ion{ion.Name, ion.Charge, quantities(ion.Name, read), quantities(ion.Name, written)})
	}
	return ions
}

// quantities names those of an ion's values that are among the symbols.
func quantities(ion string, symbols []ir.Symbol) []string {
	names := []string{}
	for i, q := range []ir.Quantity{ir.IonCurrent, ir.IonInside, ir.IonOutside, ir.IonReversal} {
		if slices.Contains(symbols, ir.Symbol{Quantity: q, Name: ion}) {
			names = append(names, []string{"current", "inside", "outside", "reversal"}[i])
		}
	}
	return names
}
