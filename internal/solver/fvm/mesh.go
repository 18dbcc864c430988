// Package fvm is the geometry of the finite-volume method: the areas and axial
// conductances of a cell's CVs, averages over them, and interpolation between them.
package fvm

import (
	"math"
	"slices"
	"sort"

	"cablescope/core/cv"
	"cablescope/core/morph"
)

// A Mesh is a layout of CVs with their sizes. Its slices run over the CVs.
type Mesh struct {
	Morphology *morph.Morphology
	Layout     *cv.Layout
	Parent     []int32
	Area       []float64 // µm²
	Diameter   []float64 // µm, of the cylinder with the same length and area

	// Pieces is every cable of every CV, sorted.
	Pieces []Piece
}

// A Piece is a cable within one CV.
type Piece struct {
	morph.Cable
	Area  float64 // µm²
	CV    int32
	Whole int32 // the index in Mesh.Pieces of the CV's cable that holds it
}

// New measures a layout.
func New(m *morph.Morphology, layout *cv.Layout) *Mesh {
	n := layout.Len()
	mesh := &Mesh{Morphology: m, Layout: layout, Parent: make([]int32, n), Area: make([]float64, n), Diameter: make([]float64, n)}
	next := make([]int32, m.NumBranches()+1) // where each branch's next piece goes
	for i := range n {
		for _, c := range layout.Cables(i) {
			next[c.Branch+1]++
		}
	}
	for b := range m.NumBranches() {
		next[b+1] += next[b]
	}
	mesh.Pieces = make([]Piece, next[m.NumBranches()])
	for i := range n {
		length := 0.0
		for _, c := range layout.Cables(i) {
			piece := Piece{c, m.Area(c), int32(i), next[c.Branch]}
			mesh.Pieces[piece.Whole] = piece
			next[c.Branch]++
			mesh.Area[i], length = mesh.Area[i]+piece.Area, length+m.Length(c)
		}
		mesh.Parent[i] = int32(layout.Parent(i))
		if length > 0 {
			mesh.Diameter[i] = mesh.Area[i] / (math.Pi * length)
		}
	}
	return mesh
}

// Cover cuts a region's sorted cables at the CVs' boundaries. It leaves out
// the pieces that have no area.
func (m *Mesh) Cover(region []morph.Cable) []Piece {
	count := 0
	for _, c := range region {
		count += len(m.under(c))
	}
	pieces := make([]Piece, 0, count)
	for _, c := range region {
		for _, p := range m.under(c) {
			if p.Prox < c.Prox || p.Dist > c.Dist {
				p.Prox, p.Dist = max(p.Prox, c.Prox), min(p.Dist, c.Dist)
				p.Area = m.Morphology.Area(p.Cable)
			}
			if p.Area > 0 {
				pieces = append(pieces, p)
			}
		}
	}
	return pieces
}

// under returns the pieces that overlap a cable.
func (m *Mesh) under(c morph.Cable) []Piece {
	from := m.Pieces[firstAfter(m.Pieces, c):]
	return from[:sort.Search(len(from), func(i int) bool { return from[i].Branch > c.Branch || from[i].Prox >= c.Dist })]
}

// An extent is anything that lies on one cable.
type extent interface{ extent() morph.Cable }

func (p Piece) extent() morph.Cable { return p.Cable }

// firstAfter returns the index of the first of the sorted items that ends after c starts.
func firstAfter[T extent](items []T, c morph.Cable) int {
	return sort.Search(len(items), func(i int) bool {
		e := items[i].extent()
		return e.Branch > c.Branch || e.Branch == c.Branch && e.Dist > c.Prox
	})
}

// Host returns the CV that takes a clamp, synapse or junction at a location:
// the one that holds it, or the nearest toward the root that has area.
func (m *Mesh) Host(at morph.Location) int32 {
	i := int32(m.Layout.Find(at))
	for m.Area[i] == 0 && i > 0 {
		i = m.Parent[i]
	}
	if m.Area[i] == 0 {
		return m.firstWithArea()
	}
	return i
}

func (m *Mesh) firstWithArea() int32 {
	return int32(max(0, slices.IndexFunc(m.Area, func(a float64) bool { return a > 0 })))
}

// Watched returns the CV that a detector at a location watches. On a boundary
// it is a CV with no length, if there is one, and otherwise the distal CV.
func (m *Mesh) Watched(at morph.Location) int32 {
	prox, dist := m.Layout.Sides(at)
	if slices.Contains(m.Layout.Cables(prox), morph.Cable{Branch: at.Branch, Prox: at.Pos, Dist: at.Pos}) {
		return int32(prox)
	}
	return int32(dist)
}

// Middle returns a location that stands for a CV.
func (m *Mesh) Middle(i int) morph.Location { return m.Layout.Cables(i)[0].Mid() }
