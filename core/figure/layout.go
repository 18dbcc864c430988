package figure

import (
	"math"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/core/morph"
)

// A frustum is a segment, or part of one, in the plane.
type frustum struct {
	x0, y0, r0 float64
	x1, y1, r1 float64
	tilt       float64 // its ends are ellipses of this ratio: 0 seen from the side, 1 from the end
}

func (f *frustum) length() float64 {
	dx, dy := f.x1-f.x0, f.y1-f.y0
	return math.Sqrt(dx*dx + dy*dy)
}

func (f *frustum) radius() float64 {
	if f.r0 > f.r1 {
		return f.r0
	}
	return f.r1
}

func (f *frustum) at(t float64) (x, y, r float64) {
	return lerp(f.x0, f.x1, t), lerp(f.y0, f.y1, t), lerp(f.r0, f.r1, t)
}

// normal returns the unit vector a quarter turn from the frustum's axis, from x towards y.
func (f *frustum) normal() (nx, ny float64) {
	length := f.length()
	if length < 1e-12 {
		return 0, 1
	}
	return (f.y0 - f.y1) / length, (f.x1 - f.x0) / length
}

// A part is a segment as a layout places it, in µm with y up.
type part struct {
	frustum
	prox, dist float64 // on its branch
	id, branch int32
	tag        int
	round      bool // it stands for part of the sphere
	stem       bool // it starts a neurite that is drawn joined to the sphere
	hidden     bool
}

// fraction gives how far along the part a position of its branch lies.
func (p *part) fraction(pos float64) float64 { return clamp((pos-p.prox)/(p.dist-p.prox), 0, 1) }

// A layout places a morphology in the plane, by projection or as a dendrogram.
type layout struct {
	m      *morph.Morphology
	parts  []part // branch by branch
	starts []int  // where each branch's parts begin, and the last ends
	x, y   extent
	widest float64 // the greatest radius

	basis  basis                     // of a projection
	sphere struct{ x, y, r float64 } // the round soma
	round  []int                     // the segments that stand for it
	body   body                      // of a projection
	forks  []float64                 // of a dendrogram: the y from which each branch leaves its parent

	index func() *index
	tags  func() []int
}

// newLayout asks place for the frustum of each segment.
func newLayout(m *morph.Morphology, o *Options, place func(morph.Segment, morph.Cable) frustum) *layout {
	l := &layout{m: m, parts: make([]part, 0, m.NumSegments()), starts: make([]int, 1, m.NumBranches()+1), x: noExtent(), y: noExtent()}
	l.index = sync.OnceValue(func() *index { return newIndex(l) })
	l.tags = sync.OnceValue(l.findTags)
	for b := range m.NumBranches() {
		for _, id := range m.BranchSegments(b) {
			s, c := m.Segment(id), m.SegmentCable(id)
			p := part{frustum: place(s, c), prox: c.Prox, dist: c.Dist, id: int32(id), branch: int32(b), tag: s.Tag, hidden: !o.shows(s.Tag)}
			if !p.hidden {
				l.cover(&p.frustum)
			}
			l.parts = append(l.parts, p)
		}
		l.starts = append(l.starts, len(l.parts))
	}
	if l.x.lo > l.x.hi {
		l.x, l.y = extent{}, extent{}
	}
	return l
}

// cover grows the bounds to hold a frustum.
func (l *layout) cover(f *frustum) {
	r := f.radius()
	if r > l.widest {
		l.widest = r
	}
	if f.x0-r > l.x.lo && f.x0+r < l.x.hi && f.y0-r > l.y.lo && f.y0+r < l.y.hi &&
		f.x1-r > l.x.lo && f.x1+r < l.x.hi && f.y1-r > l.y.lo && f.y1+r < l.y.hi {
		return
	}
	nx, ny := f.normal()
	reachX, reachY := math.Hypot(nx, ny*f.tilt), math.Hypot(ny, nx*f.tilt)
	for _, side := range [...]float64{-1, 1} {
		l.x.add(f.x0 + side*reachX*f.r0)
		l.x.add(f.x1 + side*reachX*f.r1)
		l.y.add(f.y0 + side*reachY*f.r0)
		l.y.add(f.y1 + side*reachY*f.r1)
	}
}

// project lays a cell out as it is seen from a direction.
func project(m *morph.Morphology, o *Options) *layout {
	b := o.Projection.basis(m)
	centre, round := m.RoundSoma()
	cx, cy := r3.Dot(vec(centre), b.right), r3.Dot(vec(centre), b.up)
	isRound := func(id int) bool { return slices.Contains(round, id) }
	l := newLayout(m, o, func(s morph.Segment, _ morph.Cable) frustum {
		prox, dist := vec(s.Prox), vec(s.Dist)
		if isRound(s.ID) {
			x0, y0 := onDiameter(centre, m.Segment(round[0]), b, prox)
			x1, y1 := onDiameter(centre, m.Segment(round[0]), b, dist)
			return frustum{cx + x0, cy + y0, centre.Radius, cx + x1, cy + y1, centre.Radius, 0}
		}
		f := frustum{r3.Dot(prox, b.right), r3.Dot(prox, b.up), s.Prox.Radius, r3.Dot(dist, b.right), r3.Dot(dist, b.up), s.Dist.Radius, 0}
		if span := r3.Sub(dist, prox); span != (r3.Vec{}) {
			f.tilt = clamp(math.Abs(r3.Dot(span, b.out))/math.Sqrt(r3.Norm2(span)), 0, 1)
		}
		return f
	})
	l.basis, l.round = b, round
	l.sphere.x, l.sphere.y, l.sphere.r = cx, cy, centre.Radius
	for i := range l.parts {
		l.parts[i].round = isRound(int(l.parts[i].id))
	}
	if l.body = l.findBody(); round != nil && o.shows(m.Segment(round[0]).Tag) {
		l.cover(&frustum{cx, cy, centre.Radius, cx, cy, centre.Radius, 1})
		l.joinStems(centre, isRound)
	}
	return l
}

// onDiameter places a point of the round soma's axis on a diameter of its
// circle, so that the segments share out the circle from any direction.
func onDiameter(centre morph.Point, first morph.Segment, b basis, p r3.Vec) (x, y float64) {
	axis := r3.Unit(r3.Sub(vec(first.Dist), vec(first.Prox)))
	along := r3.Dot(r3.Sub(p, vec(centre)), axis)
	x, y = r3.Dot(axis, b.right), r3.Dot(axis, b.up)
	switch length := math.Hypot(x, y); {
	case !finite(along):
		return 0, 0
	case length < 1e-9:
		return along, 0
	default:
		return along * x / length, along * y / length
	}
}

// unfold lays a cell out with path distance along x and a row for each
// terminal. The rows take the options' proportions.
func unfold(m *morph.Morphology, o *Options) *layout {
	rows, total := terminalRows(m)
	var reach float64
	for b := range rows {
		reach = max(reach, m.Distance(morph.Location{Branch: b, Pos: 1}))
	}
	if reach == 0 {
		reach = 1
	}
	spacing := reach * min(o.aspect()/float64(total), 0.15)
	l := newLayout(m, o, func(s morph.Segment, c morph.Cable) frustum {
		start, length, y := m.Distance(morph.Location{Branch: c.Branch}), m.BranchLength(c.Branch), -spacing*rows[c.Branch]
		limit := max(0.36*spacing, reach/800)
		if s.Tag == somaTag {
			limit = max(limit, reach/150)
		}
		return frustum{start + c.Prox*length, y, min(s.Prox.Radius, limit), start + c.Dist*length, y, min(s.Dist.Radius, limit), 0}
	})
	l.forks = make([]float64, len(rows))
	for b := range rows {
		siblings := m.BranchChildren(m.BranchParent(b))
		l.forks[b] = -spacing * (rows[siblings[0]] + rows[siblings[len(siblings)-1]]) / 2
	}
	return l
}

// terminalRows gives each terminal branch a row, in depth-first order, and puts
// every other branch midway between its first and last child.
func terminalRows(m *morph.Morphology) (rows []float64, total int) {
	rows = make([]float64, m.NumBranches())
	for stack := []int{morph.None}; len(stack) > 0; {
		b := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		children := m.BranchChildren(b)
		if len(children) == 0 && b != morph.None {
			rows[b] = float64(total)
			total++
		}
		for i := len(children) - 1; i >= 0; i-- {
			stack = append(stack, children[i])
		}
	}
	for b := len(rows) - 1; b >= 0; b-- {
		if children := m.BranchChildren(b); len(children) > 0 {
			rows[b] = (rows[children[0]] + rows[children[len(children)-1]]) / 2
		}
	}
	return rows, total
}

func (l *layout) isDendrogram() bool { return l.forks != nil }

func (l *layout) branch(b int) []part { return l.parts[l.starts[b]:l.starts[b+1]] }

// from returns the parts of a branch from the first that reaches beyond a position, or else the last.
func (l *layout) from(at morph.Location) []part {
	parts := l.branch(at.Branch)
	return parts[sort.Search(len(parts)-1, func(i int) bool { return parts[i].dist > at.Pos }):]
}
