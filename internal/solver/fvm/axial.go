package fvm

import (
	"slices"

	"cablescope/core/morph"
)

// A Profile is a value along the cell: that of a part, or Default between them.
type Profile struct {
	Default float64
	Parts   []Part // sorted, and not overlapping
}

// A Part is a value on one cable.
type Part struct {
	morph.Cable
	Value float64
}

func (p Part) extent() morph.Cable { return p.Cable }

// At returns the value at a location.
func (p Profile) At(at morph.Location) float64 {
	const inside = 1 - 1e-12 // a part's distal end is outside it, so the branch's end would be outside them all
	point := morph.Cable{Branch: at.Branch, Prox: min(at.Pos, inside)}
	if i := firstAfter(p.Parts, point); i < len(p.Parts) && p.Parts[i].Branch == at.Branch && p.Parts[i].Prox <= at.Pos {
		return p.Parts[i].Value
	}
	return p.Default
}

// leastResistance, in MΩ, keeps the conductance finite between two CVs whose
// reference points coincide, as they do around a branch with no length.
const leastResistance = 1e-7

// Axial is a mesh with a resistivity, in Ω·cm.
type Axial struct {
	*Mesh
	Resistivity Profile
}

// resistance integrates Ra/(πr²) along a branch, in MΩ. It is negative if to is before from.
func (a Axial) resistance(branch int, from, to float64) float64 {
	if to < from {
		return -a.resistance(branch, to, from)
	}
	const megohms = 1e-2 // in Ω·cm/µm
	sum := 0.0
	advance := func(end, resistivity float64) {
		if end > from {
			sum, from = sum+resistivity*a.Morphology.AxialIntegral(morph.Cable{Branch: branch, Prox: from, Dist: end}), end
		}
	}
	parts := a.Resistivity.Parts
	for _, p := range parts[firstAfter(parts, morph.Cable{Branch: branch, Prox: from}):] {
		if p.Branch != branch || p.Prox >= to {
			break
		}
		advance(p.Prox, a.Resistivity.Default)
		advance(min(p.Dist, to), p.Value)
	}
	advance(to, a.Resistivity.Default)
	return sum * megohms
}

// A link is two adjacent CVs, with the points on one branch where their
// voltages are taken to hold: the middle of an unbranched CV, or else the fork.
type link struct {
	prox, dist int
	branch     int
	from, to   float64
}

func (m *Mesh) linkToParent(i int) link {
	own, parent := m.Layout.Cables(i), m.Layout.Cables(m.Layout.Parent(i))
	l := link{prox: m.Layout.Parent(i), dist: i, branch: own[0].Branch, to: 1}
	if len(own) == 1 {
		l.to = own[0].Mid().Pos
	}
	if len(parent) == 1 && parent[0].Branch == l.branch {
		l.from = parent[0].Mid().Pos
	}
	return l
}

func (a Axial) conductance(l link) float64 {
	return 1 / max(a.resistance(l.branch, l.from, l.to), leastResistance)
}

// Faces returns the conductance, in µS, between each CV and its parent.
func (a Axial) Faces() []float64 {
	faces := make([]float64, len(a.Parent))
	for i := 1; i < len(faces); i++ {
		faces[i] = a.conductance(a.linkToParent(i))
	}
	return faces
}

// linkAt returns the link that spans a location, or else the nearest on its
// branch. Where the CV has neither, both ends of the link are the CV itself.
func (m *Mesh) linkAt(at morph.Location) link {
	i := int(m.Watched(at))
	own := m.Layout.Cables(i)
	onBranch := func(i int) bool { return m.Layout.Cables(i)[0].Branch == at.Branch }
	children := m.Layout.Children(i)
	child := slices.IndexFunc(children, onBranch)
	hasParent := i > 0 && onBranch(i)
	switch {
	case hasParent && (child < 0 || at.Pos < own[0].Mid().Pos):
		return m.linkToParent(i)
	case child >= 0:
		return m.linkToParent(children[child])
	}
	return link{prox: i, dist: i}
}

// A Blend is a weighted sum of the voltages of two CVs.
type Blend struct {
	CVs     [2]int32
	Weights [2]float64
}

// Voltage returns the voltage at a location, interpolated or extrapolated by axial resistance.
func (a Axial) Voltage(at morph.Location) Blend {
	l, share := a.linkAt(at), 0.0
	if l.prox != l.dist {
		share = a.resistance(l.branch, l.from, at.Pos) * a.conductance(l)
	}
	return Blend{[2]int32{int32(l.prox), int32(l.dist)}, [2]float64{1 - share, share}}
}

// Current returns the axial current at a location, in nA away from the root.
func (a Axial) Current(at morph.Location) Blend {
	l, g := a.linkAt(at), 0.0
	if l.prox != l.dist {
		g = a.conductance(l)
	}
	return Blend{[2]int32{int32(l.prox), int32(l.dist)}, [2]float64{g, -g}}
}
