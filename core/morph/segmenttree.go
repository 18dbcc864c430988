package morph

import (
	"fmt"
	"slices"
)

// A SegmentTree is a list of segments, each with a parent that precedes it.
// Segments whose parent is [None] meet at the root. A segment need not touch its
// parent: the gap has no length and no resistance. The zero value is empty.
//
// Methods that take a segment's id panic if there is no such segment, as
// indexing a slice does.
type SegmentTree struct {
	segments []Segment
	links    []link
	lastRoot int32 // one more than the id, so that zero is none
	sphere   sphere
}

// A link places a segment in the tree. Its children form a list from the newest back.
type link struct{ parent, lastChild, olderSibling int32 }

// A sphere is what the first few segments of a tree stand for.
type sphere struct {
	centre   Point
	segments int
}

// Append adds a segment and returns its id. Ids count from 0.
func (t *SegmentTree) Append(parent int, prox, dist Point, tag int) (int, error) {
	id := t.Len()
	if parent < None || parent >= id {
		return None, errorf("bad-parent", "segment %d names parent %d, which does not come before it", id, parent)
	}
	if err := checkPoints(prox, dist); err != nil {
		return None, within(fmt.Sprintf("segment %d", id), err)
	}
	return t.add(parent, prox, dist, tag), nil
}

func (t *SegmentTree) add(parent int, prox, dist Point, tag int) int {
	id := t.Len()
	if id == cap(t.segments) { // doubling copies far less than append's own growth
		t.segments, t.links = slices.Grow(t.segments, id), slices.Grow(t.links, id)
	}
	t.links = append(t.links, link{int32(parent), None, t.lastChild(parent)})
	t.segments = append(t.segments, Segment{id, prox, dist, tag})
	if parent == None {
		t.lastRoot = int32(id) + 1
	} else {
		t.links[parent].lastChild = int32(id)
	}
	return id
}

// AppendDistal adds a segment that starts where its parent ends.
func (t *SegmentTree) AppendDistal(parent int, dist Point, tag int) (int, error) {
	if parent < 0 || parent >= t.Len() {
		return None, errorf("bad-parent", "segment %d has no proximal point, and no parent %d to take it from", t.Len(), parent)
	}
	return t.Append(parent, t.segments[parent].Dist, dist, tag)
}

// AppendSphere adds a sphere as two cylinders along x, each one radius long,
// which together have its area. It returns the id of the first: a child of that
// segment is attached at the centre. If the tree was empty, the two are marked
// as by [SegmentTree.MarkSphere].
func (t *SegmentTree) AppendSphere(parent int, centre Point, tag int) (int, error) {
	left, right := centre, centre
	left.X -= centre.Radius
	right.X += centre.Radius
	if err := checkPoints(centre, right); err != nil {
		return None, within(fmt.Sprintf("segment %d", t.Len()), err)
	}
	id, err := t.Append(parent, left, centre, tag)
	if err != nil {
		return None, err
	}
	t.add(id, centre, right, tag)
	if id == 0 {
		t.MarkSphere(centre)
	}
	return id, nil
}

// MarkSphere records that the segments appended so far stand for a sphere.
// This changes how they are drawn, and nothing else.
func (t *SegmentTree) MarkSphere(centre Point) { t.sphere = sphere{centre, t.Len()} }

// Len returns the number of segments.
func (t *SegmentTree) Len() int { return len(t.segments) }

// Segment returns the segment with the given id.
func (t *SegmentTree) Segment(id int) Segment { return t.segments[id] }

// Parent returns the id of a segment's parent, or [None].
func (t *SegmentTree) Parent(id int) int { return int(t.links[id].parent) }

// Children returns the ids of a segment's children, in order. The children of
// [None] are the roots.
func (t *SegmentTree) Children(id int) []int {
	var children []int
	for child := t.lastChild(id); child != None; child = t.links[child].olderSibling {
		children = append(children, int(child))
	}
	slices.Reverse(children)
	return children
}

// IsRoot reports whether a segment has no parent.
func (t *SegmentTree) IsRoot(id int) bool { return t.links[id].parent == None }

// IsTerminal reports whether a segment has no children.
func (t *SegmentTree) IsTerminal(id int) bool { return t.links[id].lastChild == None }

// IsFork reports whether a segment has more than one child.
func (t *SegmentTree) IsFork(id int) bool {
	last := t.links[id].lastChild
	return last != None && t.links[last].olderSibling != None
}

func (t *SegmentTree) lastChild(id int) int32 {
	if id == None {
		return t.lastRoot - 1
	}
	return t.links[id].lastChild
}
