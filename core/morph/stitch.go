package morph

import (
	"fmt"
	"slices"

	"cablescope/internal/base/suggest"
)

// A Stitch is a named frustum. Unlike a segment, it can be attached anywhere
// along its parent.
type Stitch struct {
	ID   string
	Prox *Point // nil means the point of attachment
	Dist Point
	Tag  int
}

// A StitchBuilder assembles a morphology from stitches. The zero value is empty.
type StitchBuilder struct {
	stitches []stitch
	byID     map[string]int
}

type stitch struct {
	id     string
	shape  Segment
	parent int
	along  float64
}

// Add attaches a stitch to the distal end of the last one added. The first
// stitch has no parent, and needs its own proximal point.
func (b *StitchBuilder) Add(s Stitch) error { return b.add(s, len(b.stitches)-1, 1) }

// Attach adds a stitch a fraction of the way along the named parent, from 0 at
// its proximal end to 1 at its distal end. An empty name means the last stitch added.
func (b *StitchBuilder) Attach(s Stitch, parent string, along float64) error {
	index, ok := b.byID[parent]
	if parent == "" {
		index, ok = len(b.stitches)-1, true
	}
	if !ok {
		return errorf("bad-parent", "stitch %q names parent %q, which has not been added%s", s.ID, parent, suggest.Hint(parent, b.ids()))
	}
	return b.add(s, index, along)
}

func (b *StitchBuilder) add(s Stitch, parent int, along float64) error {
	shape := Segment{Dist: s.Dist, Tag: s.Tag}
	switch _, taken := b.byID[s.ID]; {
	case s.ID == "":
		return errorf("bad-id", "stitch %d has no id", len(b.stitches))
	case taken:
		return errorf("bad-id", "there is already a stitch %q", s.ID)
	case !(along >= 0 && along <= 1):
		return errorf("bad-position", "stitch %q: the position %g is outside 0 to 1", s.ID, along)
	case s.Prox != nil:
		shape.Prox = *s.Prox
	case parent == None:
		return errorf("bad-parent", "stitch %q is the first, so it needs a proximal point", s.ID)
	default:
		shape.Prox = b.stitches[parent].shape.At(along)
	}
	if err := checkPoints(shape.Prox, shape.Dist); err != nil {
		return within(fmt.Sprintf("stitch %q", s.ID), err)
	}
	if b.byID == nil {
		b.byID = map[string]int{}
	}
	b.byID[s.ID] = len(b.stitches)
	b.stitches = append(b.stitches, stitch{s.ID, shape, parent, along})
	return nil
}

func (b *StitchBuilder) ids() []string {
	ids := make([]string, len(b.stitches))
	for i, s := range b.stitches {
		ids[i] = s.id
	}
	return ids
}

// Build cuts each stitch into segments at the points where others are attached.
// Segments are numbered stitch by stitch, from proximal to distal.
func (b *StitchBuilder) Build() *Stitched {
	ends := make([][]float64, len(b.stitches)) // the distal end of each piece of each stitch
	for i, s := range b.stitches {
		ends[i] = append(ends[i], 1)
		if s.parent != None && s.along > 0 {
			ends[s.parent] = append(ends[s.parent], s.along)
		}
	}
	var tree SegmentTree
	out := &Stitched{ids: b.ids(), segments: map[string]span{}}
	for i, s := range b.stitches {
		slices.Sort(ends[i])
		ends[i] = slices.Compact(ends[i])
		parent := None
		if s.parent != None {
			first := int(out.segments[b.stitches[s.parent].id].from)
			if piece, ok := slices.BinarySearch(ends[s.parent], s.along); ok {
				parent = first + piece
			} else {
				parent = tree.Parent(first)
			}
		}
		out.segments[s.id] = span{int32(tree.Len()), int32(tree.Len() + len(ends[i]))}
		from := 0.0
		for _, to := range ends[i] {
			parent, from = tree.add(parent, s.shape.At(from), s.shape.At(to), s.shape.Tag), to
		}
	}
	out.morphology = New(&tree)
	return out
}

// Stitched is a morphology that knows which segments each stitch became.
// Package label turns its stitches into regions and labels.
type Stitched struct {
	morphology *Morphology
	ids        []string
	segments   map[string]span
}

// Morphology returns the morphology.
func (s *Stitched) Morphology() *Morphology { return s.morphology }

// IDs returns the ids of the stitches, in the order that they were added.
func (s *Stitched) IDs() []string { return slices.Clone(s.ids) }

// Segments returns the ids of a stitch's segments from proximal to distal, or
// nil if there is no such stitch.
func (s *Stitched) Segments(id string) []int {
	var ids []int
	for span := s.segments[id]; span.from < span.to; span.from++ {
		ids = append(ids, int(span.from))
	}
	return ids
}
