// Package import3d makes of an SWC or Neurolucida file the cell that NEURON 9's
// Import3d tool makes: the same sections, with the same names, points and connections.
//
// Published NEURON models were tuned on that cell, whose soma and stems differ from
// Arbor's. Where NEURON would stop with an error, as at a parent that follows its child,
// the file is mended first, with a warning.
package import3d

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
)

const (
	somaTag = 1
	none    = morph.None
)

// A Cell is what Import3d would instantiate.
type Cell struct {
	Name        string    // of the file
	Sections    []Section // each after its parent; NEURON accesses the first
	Diagnostics diag.List
}

// A Section is an unbranched cable, whose 0 end is connected to its parent.
type Section struct {
	Array  string // "soma", "axon", "dend", "apic", or for another tag "dend_7" or "minus_1"
	Index  int    // within the array
	Tag    int
	Parent int     // an index into the cell's sections, or [morph.None]
	At     float64 // where on the parent: 0, 0.5 or 1

	Points []morph.Point // NEURON's 3-D points, with radii for its diameters; at least two
	Lines  []int32       // of each point in the file
	// Wire is the point in the soma that the section is drawn from, across a gap that
	// is no cable: NEURON's pt3dstyle(1, x, y, z). It is nil for most sections.
	Wire   *morph.Point
	Sphere bool // the file gave one point, and Points is the cylinder of the same area
}

// Name returns the section's name in hoc, such as "dend[3]".
func (s Section) Name() string { return fmt.Sprintf("%s[%d]", s.Array, s.Index) }

// Length returns the section's L, in µm.
func (s Section) Length() float64 { return sum(s.Points, morph.Segment.Length) }

// Area returns the section's membrane area, in µm².
func (s Section) Area() float64 { return sum(s.Points, morph.Segment.Area) }

func sum(points []morph.Point, of func(morph.Segment) float64) (total float64) {
	for i := 1; i < len(points); i++ {
		total += of(morph.Segment{Prox: points[i-1], Dist: points[i]})
	}
	return total
}

func (s *Section) add(p morph.Point, line int32) {
	s.Points, s.Lines = append(s.Points, p), append(s.Lines, line)
}

// startAt puts a point before the section's own.
func (s *Section) startAt(p morph.Point) {
	s.Points, s.Lines = slices.Insert(s.Points, 0, p), slices.Insert(s.Lines, 0, s.Lines[0])
}

func arrayOf(tag int) string {
	if tag < 0 {
		return fmt.Sprintf("minus_%d", -tag)
	}
	return cmp.Or(format.TagName(tag), fmt.Sprintf("dend_%d", tag))
}

// finish drops the sections that are only a point, makes a sphere of a root that is one, and names the rest.
func finish(name string, drafts []Section, before diag.List, log *diaglog.Log) (*Cell, error) {
	c := &Cell{Name: name}
	index := make([]int, len(drafts)) // in the cell, or none for a dropped one
	counts := map[int]int{}
	for i := range drafts {
		s := &drafts[i]
		if p := s.Parent; p != none && index[p] == none {
			s.Parent, s.At = drafts[p].Parent, drafts[p].At
		}
		if n := len(s.Points); s.Parent != none && (n == 1 || n == 2 && samePlace(s.Points[0], s.Points[1])) {
			log.Notef("import3d-no-length", int(s.Lines[n-1]), "this section has no length; left it out, as NEURON does")
			index[i] = none
			continue
		}
		kept := *s
		if kept.Parent != none {
			kept.Parent = index[kept.Parent]
		}
		if len(kept.Points) == 1 {
			centre := kept.Points[0]
			left, right := centre, centre
			left.X, right.X = centre.X-centre.Radius, centre.X+centre.Radius
			kept.Points, kept.Lines, kept.Sphere = []morph.Point{left, centre, right}, slices.Repeat(kept.Lines, 3), true
		}
		kept.Array, kept.Index = arrayOf(kept.Tag), counts[kept.Tag]
		counts[kept.Tag]++
		index[i], c.Sections = len(c.Sections), append(c.Sections, kept)
	}
	if err := log.Err(); err != nil {
		return nil, err
	}
	if len(c.Sections) == 0 {
		return nil, diag.Errorf("file-empty", diag.Pos{File: name}, "the file holds nothing that NEURON takes as a cell body, axon or dendrite")
	}
	c.Diagnostics = slices.Concat(before, log.List())
	return c, nil
}

func samePlace(a, b morph.Point) bool { return a.X == b.X && a.Y == b.Y && a.Z == b.Z }

func distance(a, b morph.Point) float64 {
	return math.Sqrt((a.X-b.X)*(a.X-b.X) + (a.Y-b.Y)*(a.Y-b.Y) + (a.Z-b.Z)*(a.Z-b.Z))
}
