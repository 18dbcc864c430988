package swc

import (
	"math"

	"cablescope/core/morph"
)

// A sink takes the segments that a mode makes. They are numbered from 0.
type sink interface {
	expect(segments int)
	add(parent int, prox, dist *morph.Point, s *Record) error
	markSphere(centre morph.Point)
}

// An assembly keeps the segments.
type assembly struct {
	tree  morph.SegmentTree
	lines []int32
}

func (a *assembly) expect(segments int) {
	a.tree.Grow(segments)
	a.lines = make([]int32, 0, segments)
}

func (a *assembly) add(parent int, prox, dist *morph.Point, s *Record) error {
	_, err := a.tree.Append(parent, *prox, *dist, s.Tag)
	a.lines = append(a.lines, s.Line)
	return err
}

func (a *assembly) markSphere(centre morph.Point) { a.tree.MarkSphere(centre) }

// A tally only measures them.
type tally struct {
	Size
	children []uint8 // of each segment, counted up to 2
}

func (t *tally) expect(segments int) { t.children = make([]uint8, 0, segments) }

func (t *tally) add(parent int, prox, dist *morph.Point, s *Record) error {
	switch {
	case parent == none, t.children[parent] == 2:
		t.Branches++
	case t.children[parent] == 1: // its first child now starts a branch as well
		t.Branches, t.children[parent] = t.Branches+2, 2
	default:
		t.children[parent] = 1
	}
	length, step := distance(*prox, *dist), dist.Radius-prox.Radius
	area := math.Pi * (prox.Radius + dist.Radius) * math.Sqrt(length*length+step*step)
	if s.Tag == somaTag {
		t.SomaArea += area
	}
	t.Segments, t.Length, t.Area, t.children = t.Segments+1, t.Length+length, t.Area+area, append(t.children, 0)
	return nil
}

func (*tally) markSphere(morph.Point) {}
