package morph

import "slices"

// A Morphology is a segment tree divided into branches: the longest runs of
// segments without a fork. Branches are numbered in the order of their first
// segments, so a parent precedes its children.
//
// A Morphology never changes, and is safe for concurrent use. The slices that it
// returns are its own, and must not be modified. A method panics if given a
// branch or segment that does not exist; see [Morphology.Check].
type Morphology struct {
	segments []Segment
	places   []place // by segment id
	branches []branch
	order    []int // segment ids, branch after branch
	children []int // branch ids, grouped by parent, the roots first
	roots    int
	sphere   sphere
}

// A place is where a segment lies in the tree and on its branch.
type place struct {
	parent, branch int32
	prox, dist     float64
}

type branch struct {
	parent             int32
	segments, children span    // of Morphology.order and Morphology.children
	start, length      float64 // µm; start is the path distance from the root
}

type span struct{ from, to int32 }

func (s span) of(list []int) []int { return list[s.from:s.to:s.to] }

// New returns the morphology of a segment tree. Later changes to the tree do not affect it.
func New(t *SegmentTree) *Morphology {
	if t == nil {
		return &Morphology{}
	}
	m := &Morphology{
		segments: slices.Clone(t.segments),
		places:   make([]place, t.Len()),
		order:    make([]int, 0, t.Len()),
		sphere:   t.sphere,
	}
	startsBranch := func(id int) bool { return t.IsRoot(id) || t.IsFork(t.Parent(id)) }
	count := 0
	for id := range t.Len() {
		if startsBranch(id) {
			count++
		}
	}
	m.branches = make([]branch, 0, count)
	for id := range t.Len() {
		if startsBranch(id) {
			m.addBranch(t, id)
		}
	}
	m.linkBranches()
	return m
}

// addBranch follows a branch from its first segment to a fork or terminal.
func (m *Morphology) addBranch(t *SegmentTree, first int) {
	b := branch{parent: None, segments: span{from: int32(len(m.order))}}
	if parent := t.Parent(first); parent != None {
		b.parent = m.places[parent].branch
		b.start = m.branches[b.parent].start + m.branches[b.parent].length
	}
	last := first
	for ; ; last = int(t.lastChild(last)) {
		prox := b.length
		b.length += m.segments[last].Length()
		m.places[last] = place{t.links[last].parent, int32(len(m.branches)), prox, b.length}
		m.order = append(m.order, last)
		if t.IsTerminal(last) || t.IsFork(last) {
			break
		}
	}
	b.segments.to = int32(len(m.order))
	if b.length == 0 {
		m.places[last].dist = 1 // so that the segments still cover the branch
	} else {
		for _, id := range b.segments.of(m.order) {
			m.places[id].prox /= b.length
			m.places[id].dist /= b.length
		}
	}
	m.branches = append(m.branches, b)
}

// linkBranches groups the branches by parent with a counting sort.
func (m *Morphology) linkBranches() {
	for _, b := range m.branches {
		if b.parent == None {
			m.roots++
		} else {
			m.branches[b.parent].children.to++
		}
	}
	next := int32(m.roots)
	for i := range m.branches {
		count := m.branches[i].children.to
		m.branches[i].children = span{next, next}
		next += count
	}
	m.children = make([]int, len(m.branches))
	var roots span
	for i, b := range m.branches {
		siblings := &roots
		if b.parent != None {
			siblings = &m.branches[b.parent].children
		}
		m.children[siblings.to] = i
		siblings.to++
	}
}

// NumSegments returns the number of segments.
func (m *Morphology) NumSegments() int { return len(m.segments) }

// Segment returns the segment with the given id.
func (m *Morphology) Segment(id int) Segment { return m.segments[id] }

// SegmentParent returns the id of a segment's parent, or [None].
func (m *Morphology) SegmentParent(id int) int { return int(m.places[id].parent) }

// SegmentCable returns the part of its branch that a segment covers. On a
// branch with no length, the last segment covers it all.
func (m *Morphology) SegmentCable(id int) Cable {
	p := m.places[id]
	return Cable{int(p.branch), p.prox, p.dist}
}

// NumBranches returns the number of branches.
func (m *Morphology) NumBranches() int { return len(m.branches) }

// BranchParent returns the parent of a branch, or [None].
func (m *Morphology) BranchParent(b int) int { return int(m.branches[b].parent) }

// BranchChildren returns the children of a branch, in order. The children of
// [None] are the branches that meet at the root.
func (m *Morphology) BranchChildren(b int) []int {
	if b == None {
		return m.children[:m.roots:m.roots]
	}
	return m.branches[b].children.of(m.children)
}

// BranchSegments returns the ids of a branch's segments, from proximal to distal.
func (m *Morphology) BranchSegments(b int) []int { return m.branches[b].segments.of(m.order) }

// Sphere returns the centre and radius of the root, if it is a sphere.
func (m *Morphology) Sphere() (Point, bool) { return m.sphere.centre, m.sphere.segments > 0 }

// SphereSegments returns how many segments, from id 0 on, stand for the spherical root.
func (m *Morphology) SphereSegments() int { return m.sphere.segments }

// Check returns an error unless the location is on the morphology.
func (m *Morphology) Check(l Location) error {
	switch {
	case len(m.branches) == 0:
		return errorf("no-branch", "there is no branch %d: the cell is empty", l.Branch)
	case l.Branch < 0 || l.Branch >= len(m.branches):
		return errorf("no-branch", "there is no branch %d: the cell's branches are 0 to %d", l.Branch, len(m.branches)-1)
	case !(l.Pos >= 0 && l.Pos <= 1):
		return errorf("bad-position", "the position %g is outside 0 to 1", l.Pos)
	}
	return nil
}
