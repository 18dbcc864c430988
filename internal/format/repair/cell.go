package repair

import (
	"fmt"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/format"
)

const (
	none    = morph.None
	somaTag = 1
)

// A cell is a morphology that can be changed. Each segment follows its parent, and the first is a root of the main tree.
type cell struct {
	segments []segment
	sphere   int         // how many of the first segments stand for a sphere
	middle   morph.Point // of that sphere, with its radius
	joint    int         // the segment that the fragments are joined to electrically, or none

	absorbed   map[int]int // for an origin that no segment has any more, the origin that took its place
	pieces     int         // the highest number that a fragment has had
	renumbered bool        // ids of segments and branches no longer mean what they did
	work       int
}

type segment struct {
	morph.Segment
	parent int // none at the root of a fragment too
	piece  int // 0 in the main tree, or else the number of its fragment
	origin int // the segment that it comes from, in the cell before any repair
	line   int32
}

func load(from *format.Cell) *cell {
	m := from.Morphology
	c := &cell{segments: make([]segment, m.NumSegments()), sphere: m.SphereSegments(), joint: none, absorbed: map[int]int{}}
	c.middle, _ = m.Sphere()
	// Only the first segment of a fragment is listed. Its root may fork, so the others are known by their start.
	type start struct {
		parent  int
		x, y, z float64
	}
	pieceAt, detached := map[start]int{}, slices.Sorted(slices.Values(from.Detached))
	for id := range c.segments {
		s := segment{m.Segment(id), m.SegmentParent(id), 0, originOf(from, id), int32(from.Pos(id).Line)}
		at := start{s.parent, s.Prox.X, s.Prox.Y, s.Prox.Z}
		if _, listed := slices.BinarySearch(detached, id); listed && id > 0 {
			if c.pieces++; s.parent < c.sphere {
				c.joint = s.parent
			}
			pieceAt[at] = c.pieces
		}
		if s.piece = pieceAt[at]; s.piece != 0 {
			s.parent = none
		} else if s.parent != none {
			s.piece = c.segments[s.parent].piece
		}
		c.segments[id] = s
	}
	return c
}

// store puts the result in a copy of the cell that was loaded.
func (c *cell) store(into *format.Cell) error {
	before := *into
	var tree morph.SegmentTree
	tree.Grow(len(c.segments))
	into.Lines, into.Origins, into.Detached = make([]int32, len(c.segments)), make([]int32, len(c.segments)), nil
	started := map[int]bool{}
	for id, s := range c.segments {
		if s.piece != 0 && s.parent == none {
			if s.parent = c.joint; !started[s.piece] {
				into.Detached, started[s.piece] = append(into.Detached, id), true
			}
		}
		if _, err := tree.Append(s.parent, s.Prox, s.Dist, s.Tag); err != nil {
			return err
		}
		if into.Lines[id], into.Origins[id] = s.line, int32(s.origin); id == c.sphere-1 {
			tree.MarkSphere(c.middle)
		}
	}
	into.Morphology = morph.New(&tree)
	if len(before.Detached) > 0 && len(into.Detached) == 0 {
		into.Diagnostics = slices.DeleteFunc(slices.Clone(into.Diagnostics), func(d diag.Diagnostic) bool {
			return d.Code == "swc-several-roots" || d.Code == format.CodeSeveralCells
		})
	}
	if !c.renumbered {
		return nil
	}
	return relabel(into, &before)
}

// present returns the first segment that stands for one of the cell before any repair, or none.
func (c *cell) present(origin int) int {
	for range len(c.absorbed) + 1 {
		at := slices.IndexFunc(c.segments, func(s segment) bool { return s.origin == origin })
		next, absorbed := c.absorbed[origin]
		if at >= 0 || !absorbed {
			return at
		}
		origin = next
	}
	return none
}

// subtree marks a segment and all beyond it.
func (c *cell) subtree(at int) []bool {
	marked := make([]bool, len(c.segments))
	for id := at; id < len(c.segments); id++ {
		p := c.segments[id].parent
		marked[id] = id == at || p != none && marked[p]
	}
	return marked
}

func (c *cell) where(test func(id int, s segment) bool) []bool {
	marked := make([]bool, len(c.segments))
	for id, s := range c.segments {
		marked[id] = test(id, s)
	}
	return marked
}

// choose marks what a step acts on. With no segment that is every neurite. A segment of a soma
// stands for that soma, and one at the root of a fragment for the whole fragment.
func (c *cell) choose(at int, step format.Repair) []bool {
	if at == none {
		return c.where(func(_ int, s segment) bool { return s.Tag != somaTag })
	}
	switch top := c.segments[at]; {
	case at < c.sphere:
		return c.where(func(id int, _ segment) bool { return id < c.sphere })
	case step.Only:
		return c.where(func(id int, _ segment) bool { return id == at })
	case top.piece != 0 && top.parent == none:
		return c.where(func(_ int, s segment) bool { return s.piece == top.piece })
	case top.Tag == somaTag:
		for p := top.parent; p >= c.sphere && c.segments[p].Tag == somaTag; p = c.segments[p].parent {
			at = p
		}
		top = c.segments[at]
		marked := make([]bool, len(c.segments))
		for id, s := range c.segments {
			marked[id] = id >= c.sphere && s.Tag == somaTag && (s.parent == top.parent && s.piece == top.piece && gap(s.Prox, top.Prox) == 0 || s.parent != none && marked[s.parent])
		}
		return marked
	}
	return c.subtree(at)
}

// name says what choose marked, for a sentence.
func (c *cell) name(at int, step format.Repair) string {
	switch {
	case at == none:
		return "the neurites"
	case at < c.sphere || c.segments[at].Tag == somaTag && !step.Only:
		return "the soma at " + c.place(at)
	case step.Only:
		return "the segment at " + c.place(at)
	}
	return "the subtree at " + c.place(at)
}

func (c *cell) place(at int) string {
	if line := c.segments[at].line; line > 0 {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("segment %d", c.segments[at].origin)
}

// children counts those of each segment.
func (c *cell) children() []int {
	counts := make([]int, len(c.segments))
	for _, s := range c.segments {
		if s.parent != none {
			counts[s.parent]++
		}
	}
	return counts
}

// tidy removes the segments that are marked, none of which may be the parent of one that is not.
// It puts lead first, then each segment after its parent, and otherwise keeps their order.
func (c *cell) tidy(removed []bool, lead int) {
	index, kept := slices.Repeat([]int{none}, len(c.segments)), make([]segment, 0, len(c.segments))
	var path []int
	place := func(id int) {
		for path = path[:0]; id != none && index[id] == none; id = c.segments[id].parent {
			path = append(path, id)
		}
		for _, id := range slices.Backward(path) {
			s := c.segments[id]
			if s.parent != none {
				s.parent = index[s.parent]
			}
			index[id], kept = len(kept), append(kept, s)
		}
	}
	stays := func(id int) bool { return id >= len(removed) || !removed[id] }
	for id := 0; lead == none && id < len(c.segments); id++ {
		if stays(id) && c.segments[id].piece == 0 {
			lead = id
		}
	}
	place(lead)
	for id := range c.segments {
		if stays(id) {
			place(id)
		}
	}
	if c.segments, c.renumbered = kept, true; len(kept) > 0 {
		c.makeMain(kept[0].piece)
	}
}

// makeMain makes a fragment the main tree, and the main tree a fragment.
func (c *cell) makeMain(piece int) {
	for id := range c.segments {
		if s := &c.segments[id]; s.piece == piece {
			s.piece = 0
		} else if s.piece == 0 {
			s.piece = piece
		}
	}
}

func gap(a, b morph.Point) float64 { return morph.Segment{Prox: a, Dist: b}.Length() }

// size returns how many segments are marked, and their length.
func (c *cell) size(marked []bool) (count int, length float64) {
	for id, s := range c.segments {
		if marked[id] {
			count, length = count+1, length+s.Length()
		}
	}
	return count, length
}
