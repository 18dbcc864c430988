// Package scene packs what a figure needs for the trip from a worker to the
// page, which draws and picks without parsing a file or evaluating a policy.
// The bytes are those of package wire, and must never be stored.
package scene

import (
	"errors"
	"sort"
	"sync"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/worker/wire"
)

type packedSegment struct {
	Prox, Dist  morph.Point
	Parent, Tag int
}

type packedCell struct {
	Segments []packedSegment
	Sphere   morph.Point
	Round    int // the segments that stand for the sphere
}

// pack cannot fail: wire refuses only kinds of value that this package does not use.
func pack[T any](v *T) []byte {
	data, _ := wire.Marshal(v)
	return data
}

// EncodeMorphology packs a morphology.
func EncodeMorphology(m *morph.Morphology) []byte {
	cell := packedCell{Segments: make([]packedSegment, m.NumSegments()), Round: m.SphereSegments()}
	cell.Sphere, _ = m.Sphere()
	for id := range cell.Segments {
		s := m.Segment(id)
		cell.Segments[id] = packedSegment{s.Prox, s.Dist, m.SegmentParent(id), s.Tag}
	}
	return pack(&cell)
}

// DecodeMorphology is the inverse of [EncodeMorphology].
func DecodeMorphology(data []byte) (*morph.Morphology, error) {
	cell, err := wire.Unmarshal[packedCell](data)
	if err != nil {
		return nil, err
	}
	var tree morph.SegmentTree
	for id, s := range cell.Segments {
		if _, err := tree.Append(s.Parent, s.Prox, s.Dist, s.Tag); err != nil {
			return nil, err
		}
		if id+1 == cell.Round {
			tree.MarkSphere(cell.Sphere)
		}
	}
	return morph.New(&tree), nil
}

type packedCVs struct {
	Parents []int32
	Ends    []int32 // where each CV's cables end
	Cables  []morph.Cable
}

// CVs is a discretisation as the page has it. A nil one has no CVs.
type CVs struct {
	packed   packedCVs
	byBranch func() branchIndex
}

// EncodeCVs packs a discretisation, such as a *cv.Layout.
func EncodeCVs(d figure.Discretisation) []byte {
	p := packedCVs{Parents: make([]int32, d.Len()), Ends: make([]int32, d.Len()), Cables: make([]morph.Cable, 0, d.Len())}
	for i := range d.Len() {
		p.Cables = append(p.Cables, d.Cables(i)...)
		p.Parents[i], p.Ends[i] = int32(d.Parent(i)), int32(len(p.Cables))
	}
	return pack(&p)
}

// DecodeCVs is the inverse of [EncodeCVs].
func DecodeCVs(data []byte) (*CVs, error) {
	p, err := wire.Unmarshal[packedCVs](data)
	if err != nil {
		return nil, err
	}
	if n := len(p.Ends); n != len(p.Parents) || n > 0 && int(p.Ends[n-1]) != len(p.Cables) {
		return nil, errors.New("scene: the message does not hold CVs")
	}
	c := &CVs{packed: p}
	c.byBranch = sync.OnceValue(c.index)
	return c, nil
}

// Len returns the number of CVs.
func (c *CVs) Len() int {
	if c == nil {
		return 0
	}
	return len(c.packed.Parents)
}

// Parent returns a CV's parent, or [morph.None].
func (c *CVs) Parent(i int) int { return int(c.packed.Parents[i]) }

// Cables returns a CV's cables.
func (c *CVs) Cables(i int) []morph.Cable {
	var start int32
	if i > 0 {
		start = c.packed.Ends[i-1]
	}
	return c.packed.Cables[start:c.packed.Ends[i]]
}

// A branchIndex chains the cables of each branch from the last to the first.
// Its numbers are places in packedCVs.Cables, plus one.
type branchIndex struct{ last, before []int32 }

func (c *CVs) index() branchIndex {
	ix := branchIndex{before: make([]int32, len(c.packed.Cables))}
	for i, cable := range c.packed.Cables {
		for cable.Branch >= len(ix.last) {
			ix.last = append(ix.last, 0)
		}
		ix.before[i], ix.last[cable.Branch] = ix.last[cable.Branch], int32(i+1)
	}
	return ix
}

// Find returns the CV that covers a location with some length: on a boundary,
// the distal one. It returns [morph.None] if the location is not on the cell.
func (c *CVs) Find(at morph.Location) int {
	ix := c.byBranch()
	if at.Branch < 0 || at.Branch >= len(ix.last) {
		return morph.None
	}
	for i := ix.last[at.Branch]; i > 0; i = ix.before[i-1] {
		if cable := c.packed.Cables[i-1]; cable.Prox <= at.Pos && cable.Prox < cable.Dist {
			return sort.Search(c.Len(), func(cv int) bool { return c.packed.Ends[cv] >= i })
		}
	}
	return morph.None
}
