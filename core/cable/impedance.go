package cable

import (
	"math"
	"slices"

	"cablescope/core/cv"
	"cablescope/core/morph"
	"cablescope/internal/mechanism/gating"
	"cablescope/internal/solver/fvm"
)

// A Rest is a cell's equations, linearised about its resting state. It comes from
// [Simulator.Settle], and is safe for concurrent use.
type Rest struct {
	Voltage []float64 // mV, in each CV of [Rest.Layout]

	// Drift is the most that any voltage changed in the last tenth of the time
	// allowed, in mV. Unless it is small, the cell was not at rest.
	Drift float64

	mesh        *fvm.Mesh
	face        []float64 // µS, between each CV and its parent
	conductance []float64 // µS, with the states held
	capacitance []float64 // nF
	gates       []gate
}

// A gate is the states of one mechanism on one CV.
type gate struct {
	gating.Response
	cv             int32
	toMicrosiemens float64
}

// Layout returns the CVs.
func (r *Rest) Layout() *cv.Layout { return r.mesh.Layout }

// CV returns the CV into which a clamp at a location would inject.
func (r *Rest) CV(at morph.Location) int { return int(r.mesh.Host(at)) }

// An Impedance is a cell's response to a small sinusoidal current of one
// frequency. Its values are complex amplitudes, in MΩ.
type Impedance struct {
	rest *Rest

	// The admittance, in µS, of the subtree that each CV heads, and of all the
	// rest of the cell as that CV sees it.
	distal, proximal []complex128
}

// Impedance solves the tree at a frequency in Hz, in time proportional to its size.
//
// One sweep from the terminals folds each subtree into an admittance, and one from
// the root does the same for the remainder (Koch and Poggio, "A simple algorithm
// for solving the cable equation in dendritic trees of arbitrary geometry", 1985).
func (r *Rest) Impedance(frequency float64) *Impedance {
	omega, n := 2*math.Pi*frequency/1000, len(r.face) // rad/ms
	z := &Impedance{r, make([]complex128, n), make([]complex128, n)}
	for i := range n {
		z.distal[i] = complex(r.conductance[i], omega*r.capacitance[i])
	}
	for _, g := range r.gates {
		z.distal[g.cv] += complex(g.toMicrosiemens, 0) * g.Admittance(omega)
	}
	throughFace := func(i int, y complex128) complex128 {
		g := complex(r.face[i], 0)
		return g * y / (g + y)
	}
	for i := n - 1; i > 0; i-- {
		z.distal[r.mesh.Parent[i]] += throughFace(i, z.distal[i])
	}
	for i := 1; i < n; i++ {
		p := r.mesh.Parent[i]
		z.proximal[i] = throughFace(i, z.proximal[p]+z.distal[p]-throughFace(i, z.distal[i]))
	}
	return z
}

// Input returns the voltage in a CV for a unit current into it.
func (z *Impedance) Input(cv int) complex128 { return 1 / (z.distal[cv] + z.proximal[cv]) }

// Transfer returns the voltage in every CV for a unit current into one. By
// reciprocity, that is also the voltage in the one for a unit current into each.
func (z *Impedance) Transfer(from int) []complex128 {
	parent, face := z.rest.mesh.Parent, z.rest.face
	v, known := make([]complex128, len(face)), make([]bool, len(face))
	v[from], known[from] = z.Input(from), true
	for i := from; i > 0; i = int(parent[i]) {
		v[parent[i]], known[parent[i]] = v[i]*(1-z.proximal[i]/complex(face[i], 0)), true
	}
	for i := range v {
		if !known[i] {
			v[i] = v[parent[i]] / (1 + z.distal[i]/complex(face[i], 0))
		}
	}
	return v
}

// Unstimulated returns the model without its current clamps, events and probes.
func (m Model) Unstimulated() Model {
	m.Decor.Placements = slices.DeleteFunc(slices.Clone(m.Decor.Placements), func(p Placement) bool {
		_, isClamp := p.Item.(Clamp)
		return isClamp
	})
	m.Events, m.Probes = nil, nil
	return m
}
