package ir

import "slices"

// Symbols lists the symbols that a simulation of the mechanism reads.
func (m *Mechanism) Symbols() []Symbol {
	var roots []*Expr
	for _, a := range slices.Concat(m.Init, m.Update, m.Step, m.Receive, m.PostEvent) {
		roots = append(roots, a.Value)
	}
	for _, c := range m.Currents {
		roots = append(roots, c.Value, c.Conductance)
	}
	for _, w := range m.Writes {
		roots = append(roots, w.Value)
	}
	return Symbols(roots...)
}
