package repair

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
)

// WideGap is the widest gap, in µm, across which cable is taken to be joined to its parent.
// At the soma it is that much more than the soma's diameter.
const WideGap = 20

func (c *cell) delete(at int, step format.Repair) (string, error) {
	gone, what := c.choose(at, step), c.name(at, step)
	for id, s := range c.segments {
		gone[id] = gone[id] || s.parent != none && gone[s.parent]
	}
	count, length := c.size(gone)
	if count == len(c.segments) {
		return "", errors.New("that would delete the whole cell")
	}
	if at < c.sphere {
		c.sphere, c.joint = 0, none
	}
	c.tidy(gone, none)
	return fmt.Sprintf("deleted %s: %s, %.5g µm", what, diaglog.Count(count, "segment"), length), nil
}

func (c *cell) retag(at int, step format.Repair) (string, error) {
	chosen, what := c.choose(at, step), c.name(at, step)
	for id := range c.segments {
		if chosen[id] {
			c.segments[id].Tag = *step.Tag
		}
	}
	count, _ := c.size(chosen)
	return fmt.Sprintf("gave %s the tag %d: %s", what, *step.Tag, diaglog.Count(count, "segment")), nil
}

func (c *cell) root(at int, _ format.Repair) (string, error) {
	did := "made the point at " + c.place(at) + " the root"
	c.sphere, c.joint = 0, none
	c.turn(at)
	c.tidy(nil, at)
	return did, nil
}

// turn makes a segment's distal end the root of its piece, by reversing the path to the old root.
// What branched off the start of a segment on that path now hangs on its end.
func (c *cell) turn(at int) {
	piece := c.segments[at].piece
	after := map[int]int{at: none} // for each old parent on the path, the segment that now ends where it did
	for id := at; id != none; id = c.segments[id].parent {
		after[c.segments[id].parent] = id
	}
	for id := range c.segments {
		s := &c.segments[id]
		if parent, onPath := after[id]; onPath {
			s.Prox, s.Dist, s.parent = s.Dist, s.Prox, parent
		} else if parent, beside := after[s.parent]; beside && s.piece == piece {
			s.parent = parent
		}
	}
}

// looseTest returns a test for a segment that starts a fragment, or starts far from its parent.
func (c *cell) looseTest() func(segment) bool {
	diameter := 0.0
	for _, s := range c.segments {
		if s.Tag == somaTag {
			diameter = max(diameter, 2*s.Prox.Radius, 2*s.Dist.Radius)
		}
	}
	return func(s segment) bool {
		if s.parent == none {
			return s.piece != 0 || gap(c.segments[0].Prox, s.Prox) > WideGap+diameter
		}
		parent := c.segments[s.parent]
		apart := gap(parent.Dist, s.Prox)
		return apart > WideGap+diameter || apart > WideGap && parent.Tag != somaTag
	}
}

// looseTop returns the nearest loose segment from one towards the root, or none.
func (c *cell) looseTop(at int) int {
	for loose := c.looseTest(); at != none && !loose(c.segments[at]); {
		at = c.segments[at].parent
	}
	return at
}

func (c *cell) join(at int, _ format.Repair) (string, error) {
	if at != none {
		top := c.looseTop(at)
		if top == none {
			return "", errors.New("that segment is not in a fragment")
		}
		from := c.place(top)
		to, length := c.joinFragment(top)
		return fmt.Sprintf("joined the fragment at %s to %s, by %.4g µm of new cable", from, to, length), nil
	}
	for count, total := 0, 0.0; ; count++ {
		top := slices.IndexFunc(c.segments, c.looseTest())
		if top < 0 {
			return fmt.Sprintf("joined %s, by %.4g µm of new cable", diaglog.Count(count, "fragment"), total), nil
		}
		if err := c.spend(); err != nil {
			return "", err
		}
		_, length := c.joinFragment(top)
		total += length
	}
}

// detach returns the number of the fragment that a loose segment starts. If it is
// loose only by its gap, it first makes a fragment of it and of what starts with it.
func (c *cell) detach(top int) int {
	first := c.segments[top]
	if first.piece != 0 && first.parent == none {
		return first.piece
	}
	c.pieces++
	for id := range c.segments {
		if s := &c.segments[id]; s.parent == first.parent && s.piece == first.piece && gap(s.Prox, first.Prox) == 0 {
			s.parent, s.piece = none, c.pieces
		} else if s.parent != none {
			s.piece = c.segments[s.parent].piece
		}
	}
	return c.pieces
}

// A node is a point of the cell, and the segment that ends there: none at a root.
type node struct {
	morph.Point
	segment int
}

// joinFragment links one of a fragment's ends to the point outside it that is nearest to any of them.
// It returns where that is, and the length of the link.
func (c *cell) joinFragment(top int) (to string, length float64) {
	piece := c.detach(top)
	ends, children := []node{{c.segments[top].Prox, none}}, c.children()
	for id, s := range c.segments {
		if s.piece == piece && children[id] == 0 {
			ends = append(ends, node{s.Dist, id})
		}
	}
	end, target, onSphere := c.nearest(ends, piece)
	if end.segment != none {
		top = end.segment
		c.turn(top)
	}
	link := c.segments[top]
	link.Prox, link.Dist, link.parent, link.piece, to = target.Point, end.Point, target.segment, 0, "the root"
	if target.segment != none {
		link.piece, to = c.segments[target.segment].piece, c.place(target.segment)
	}
	if onSphere { // the link starts on its surface
		link.Prox, to = link.At(min(1, c.middle.Radius/max(link.Length(), c.middle.Radius, 1e-300))), "the soma"
	}
	if onSphere || c.segments[max(target.segment, 0)].Tag == somaTag {
		link.Prox.Radius = end.Radius
	}
	parent, count := link.parent, len(c.segments)
	if length = link.Length(); length > 0 {
		parent, c.segments = count, append(c.segments, link)
	}
	for id := range count {
		if s := &c.segments[id]; s.piece == piece {
			if s.piece = link.piece; s.parent == none {
				s.parent = parent
			}
		}
	}
	c.tidy(nil, none)
	return to, length
}

// nearest returns the closest pair of one of the ends and a point outside their piece.
// A spherical soma counts from its surface, and is given by its centre.
func (c *cell) nearest(ends []node, piece int) (end, target node, onSphere bool) {
	slices.SortStableFunc(ends, func(a, b node) int { return cmp.Compare(a.X, b.X) })
	least := math.Inf(1)
	try := func(to node, reach float64, sphere bool) {
		// The ends are in order of x, so only a band of them can be nearer than the best so far.
		i, _ := slices.BinarySearchFunc(ends, to.X-least-reach, func(n node, x float64) int { return cmp.Compare(n.X, x) })
		for ; i < len(ends) && ends[i].X <= to.X+least+reach; i++ {
			if d := gap(ends[i].Point, to.Point) - reach; d < least {
				least, end, target, onSphere = d, ends[i], to, sphere
			}
		}
	}
	if first := c.segments[0]; c.sphere == 0 {
		try(node{first.Prox, none}, 0, false)
	} else if gap(first.Prox, c.middle) == 0 {
		try(node{c.middle, none}, c.middle.Radius, true)
	} else {
		try(node{c.middle, 0}, c.middle.Radius, true)
	}
	for id := c.sphere; id < len(c.segments); id++ {
		if s := c.segments[id]; s.piece != piece {
			try(node{s.Dist, id}, 0, false)
		}
	}
	return end, target, onSphere
}

func (c *cell) dropEmpty(at int, step format.Repair) (string, error) {
	empty, what := c.choose(at, step), c.name(at, step)
	for id, s := range c.segments {
		empty[id] = empty[id] && id >= c.sphere && s.Length() == 0
	}
	count, _ := c.size(empty)
	if count == len(c.segments) {
		return "", errors.New("that would delete the whole cell")
	}
	for id := range c.segments {
		s := &c.segments[id]
		if s.parent == none || !empty[s.parent] {
			continue
		}
		// Its parent has had its own turn, so that one's parent stays.
		gone := c.segments[s.parent]
		if s.parent, c.absorbed[gone.origin] = gone.parent, s.origin; s.Prox == gone.Dist {
			s.Prox = gone.Prox
		}
	}
	if count > 0 {
		c.tidy(empty, none)
	}
	return fmt.Sprintf("dropped %s of no length from %s", diaglog.Count(count, "segment"), what), nil
}
