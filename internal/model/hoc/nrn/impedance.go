package nrn

import (
	"math"
	"math/cmplx"
	"slices"

	"cablescope/internal/model/hoc/lang"
)

// An impedance is an object of the class Impedance. It holds the gates as they are.
type impedance struct {
	from       node
	circuit    *circuit
	admittance []complex128         // µS, of each node's membrane
	solved     map[int][]complex128 // MΩ to every node, from some
}

// between returns the voltage at one node for a unit current at another.
func (w *World) between(z *impedance, from, to node) complex128 {
	if z.circuit == nil || from.section == nil {
		w.Failf("call loc() and compute() before asking for an impedance")
	}
	for _, n := range []node{from, to} {
		if _, ok := z.circuit.starts[n.section]; !ok || z.circuit.index(n) >= len(z.admittance) {
			w.Failf("the cell has changed since compute() was called")
		}
	}
	i := z.circuit.index(from)
	if z.solved[i] == nil {
		if len(z.solved) > 4 {
			clear(z.solved)
		}
		w.Spend(len(z.admittance) / 2)
		z.solved[i] = make([]complex128, len(z.admittance))
		z.solved[i][i] = 1
		solveTree(z.circuit, slices.Clone(z.admittance), z.solved[i], func(x float64) complex128 { return complex(x, 0) })
	}
	return z.solved[i][z.circuit.index(to)]
}

func (w *World) defineImpedance() {
	input := func(z *impedance, c *lang.Call) complex128 { return w.between(z, w.nodeAt(c, 0), w.nodeAt(c, 0)) }
	transfer := func(z *impedance, c *lang.Call) complex128 { return w.between(z, z.from, w.nodeAt(c, 0)) }
	w.Define(&lang.Class{
		Name: "Impedance",
		New:  func(*lang.Call) any { return new(impedance) },
		Methods: methods(map[string]func(*impedance, *lang.Call) lang.Value{
			"loc": func(z *impedance, c *lang.Call) lang.Value { z.from = w.nodeAt(c, 0); return lang.Num(0) },
			"compute": func(z *impedance, c *lang.Call) lang.Value {
				if c.NumOr(1, 0) != 0 {
					w.warnf("hoc-impedance", "this impedance was computed with the gates held still, though the script asks for their response too")
				}
				w.beforeReading()
				z.circuit, z.admittance, z.solved = w.sumCurrents(), nil, map[int][]complex128{}
				for _, n := range z.circuit.nodes {
					z.admittance = append(z.admittance, complex(n.conductance, 2*math.Pi*c.Num(0)*1e-3*n.capacitance))
				}
				return lang.Num(0)
			},
			"input":          func(z *impedance, c *lang.Call) lang.Value { return lang.Num(cmplx.Abs(input(z, c))) },
			"transfer":       func(z *impedance, c *lang.Call) lang.Value { return lang.Num(cmplx.Abs(transfer(z, c))) },
			"ratio":          func(z *impedance, c *lang.Call) lang.Value { return lang.Num(cmplx.Abs(transfer(z, c) / input(z, c))) },
			"input_phase":    func(z *impedance, c *lang.Call) lang.Value { return lang.Num(cmplx.Phase(input(z, c))) },
			"transfer_phase": func(z *impedance, c *lang.Call) lang.Value { return lang.Num(cmplx.Phase(transfer(z, c))) },
		}),
	})
}
