package figure

import (
	"math"

	"gonum.org/v1/gonum/spatial/kdtree"

	"cablescope/core/morph"
)

// A Hit is the place on a cell that is under a pixel.
type Hit struct {
	Segment  int
	Location morph.Location
	Point    morph.Point // the centre and radius there
	Distance float64     // along the cell from the root, in µm
	CV       int         // [morph.None] unless the options give CVs
}

// Pick returns the place on the cell nearest to a pixel, if one is within reach pixels of it.
func (s *Scene) Pick(c Camera, px, py, reach float64) (Hit, bool) {
	x, y := c.point(px, py)
	var best *part
	var bestT float64
	bestScore := math.Inf(1)
	s.index().near(x, y, reach/c.Scale, func(p *part) {
		t, outside, fromAxis := s.measure(p, x, y)
		// Of the parts that hold the point, the one whose axis is nearest is wanted.
		// That is the thin neurite that crosses a soma, and not the soma.
		if score := 1000*outside + fromAxis; !p.hidden && outside*c.Scale <= reach && score < bestScore {
			best, bestT, bestScore = p, t, score
		}
	})
	if best == nil {
		return Hit{}, false
	}
	at := morph.Location{Branch: int(best.branch), Pos: clamp(lerp(best.prox, best.dist, bestT), 0, 1)}
	hit, _ := s.At(at)
	hit.Segment, hit.Point = int(best.id), s.m.Segment(int(best.id)).At(bestT) // a location cannot tell the sides of a joint apart
	return hit, true
}

// At describes a location, if it is on the cell.
func (s *Scene) At(at morph.Location) (Hit, bool) {
	if s.m.Check(at) != nil {
		return Hit{}, false
	}
	hit := Hit{s.m.SegmentAt(at), at, s.m.At(at), s.m.Distance(at), morph.None}
	if s.o.hasCVs() {
		hit.CV = s.o.CVs.Find(at)
	}
	return hit, true
}

// measure returns the fraction of a part that is nearest to a point, how far the
// point is outside the part, and how far from its axis.
func (l *layout) measure(p *part, x, y float64) (t, outside, fromAxis float64) {
	dx, dy, length := p.x1-p.x0, p.y1-p.y0, p.length()
	along := ((x-p.x0)*dx + (y-p.y0)*dy) / (length * length)
	t = clamp(along, 0, 1)
	ax, ay, r := p.at(t)
	fromAxis = math.Hypot(x-ax, y-ay)
	switch {
	case p.round:
		outside = math.Hypot(x-l.sphere.x, y-l.sphere.y) - l.sphere.r
	case p.prox == p.dist:
		outside = fromAxis
	case !finite(along):
		outside = fromAxis - p.radius()
	default:
		beyond := math.Abs(along-t) * length
		across := math.Sqrt(max(0, fromAxis*fromAxis-beyond*beyond))
		outside = math.Hypot(max(0, beyond-r*p.tilt), max(0, across-r))
	}
	return t, max(0, outside), fromAxis
}

// An index finds the parts near a point. It is a k-d tree of the cells of a
// coarse grid, each with the parts that start in it, which keeps the tree small
// enough to build between two frames. Parts larger than a cell are listed apart.
type index struct {
	parts []part
	tree  *kdtree.Tree
	cell  float64
	next  []int32 // the next part in the same list, or −1
	large int32   // the first of the large parts
}

// A bucket is the centre of a cell of the grid, and its first part.
type bucket struct {
	at    [2]float64
	first int32
}

func (b *bucket) Dims() int { return 2 }

func (b *bucket) Compare(c kdtree.Comparable, d kdtree.Dim) float64 {
	return b.at[d] - c.(*bucket).at[d]
}

func (b *bucket) Distance(c kdtree.Comparable) float64 {
	dx, dy := b.Compare(c, 0), b.Compare(c, 1)
	return dx*dx + dy*dy
}

// buckets is a [kdtree.Interface], and a [kdtree.SortSlicer] along one axis.
type buckets struct {
	list []*bucket
	axis kdtree.Dim
}

func (b buckets) Len() int                      { return len(b.list) }
func (b buckets) Index(i int) kdtree.Comparable { return b.list[i] }
func (b buckets) Less(i, j int) bool            { return b.list[i].at[b.axis] < b.list[j].at[b.axis] }
func (b buckets) Swap(i, j int)                 { b.list[i], b.list[j] = b.list[j], b.list[i] }

func (b buckets) Slice(start, end int) kdtree.Interface { return buckets{list: b.list[start:end]} }

func (b buckets) Pivot(axis kdtree.Dim) int {
	b.axis = axis
	return kdtree.Partition(b, len(b.list)/2) // the list is in grid order, so its middle is a fair guess
}

func newIndex(l *layout) *index {
	const side = 48
	ix := &index{parts: l.parts, cell: max(l.x.hi-l.x.lo, l.y.hi-l.y.lo) / side, next: make([]int32, len(l.parts)), large: -1}
	var grid [side * side]*bucket
	var used buckets
	for i := range l.parts {
		p := &l.parts[i]
		if !(p.length()+p.radius() < ix.cell) {
			ix.next[i], ix.large = ix.large, int32(i)
			continue
		}
		column, row := math.Floor(clamp((p.x0-l.x.lo)/ix.cell, 0, side-1)), math.Floor(clamp((p.y0-l.y.lo)/ix.cell, 0, side-1))
		b := &grid[int(row)*side+int(column)]
		if *b == nil {
			*b = &bucket{[2]float64{l.x.lo + (column+0.5)*ix.cell, l.y.lo + (row+0.5)*ix.cell}, -1}
		}
		ix.next[i], (*b).first = (*b).first, int32(i)
	}
	for _, b := range grid {
		if b != nil {
			used.list = append(used.list, b)
		}
	}
	ix.tree = kdtree.New(used, false)
	return ix
}

// near visits at least every part that comes within reach of a point.
func (ix *index) near(x, y, reach float64, visit func(*part)) {
	walk := func(i int32) {
		for ; i >= 0; i = ix.next[i] {
			visit(&ix.parts[i])
		}
	}
	walk(ix.large)
	reach += ix.cell * (1 + math.Sqrt2/2)
	found := kdtree.NewDistKeeper(reach * reach)
	ix.tree.NearestSet(found, &bucket{at: [2]float64{x, y}})
	for _, f := range found.Heap {
		if b, ok := f.Comparable.(*bucket); ok {
			walk(b.first)
		}
	}
}
