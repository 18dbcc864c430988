package figure

import (
	"math"
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/base/svg"
)

// A body is where a projection has the soma, so that it can be found at any scale.
type body struct {
	part    *part // the widest of the soma, or nil if there is none
	x, y, r float64
}

// findBody takes the soma's bounds, unless its parts are scattered or are the
// whole cell. Then it takes the widest.
func (l *layout) findBody() (b body) {
	x, y := noExtent(), noExtent()
	for i := range l.parts {
		if p := &l.parts[i]; p.tag == somaTag && !p.hidden {
			x.add(p.x0)
			x.add(p.x1)
			y.add(p.y0)
			y.add(p.y1)
			if b.part == nil || p.radius() > b.part.radius() {
				b.part = p
			}
		}
	}
	switch across := max(x.hi-x.lo, y.hi-y.lo); {
	case b.part == nil:
	case b.part.round:
		b.x, b.y, b.r = l.sphere.x, l.sphere.y, l.sphere.r
	case across < max(l.x.hi-l.x.lo, l.y.hi-l.y.lo)/10:
		b.x, b.y, b.r = (x.lo+x.hi)/2, (y.lo+y.hi)/2, max(across/2, b.part.radius())
	default:
		b.x, b.y, _ = b.part.at(0.5)
		b.r = b.part.radius()
	}
	return b
}

// leastSoma is the radius, in pixels, below which a soma is drawn larger than it is.
func (c *canvas) leastSoma() float64 {
	return max(clamp(min(c.Width, c.Height)/130, 2.5, 4), 1.5*c.hairline)
}

// markSoma draws a disc in place of a soma that is too small to see.
func (c *canvas) markSoma(p *svg.Path) {
	if r := c.leastSoma(); c.body.part != nil && c.body.r*c.Scale < r {
		x, y := c.pixel(c.body.x, c.body.y)
		p.Circle(x, y, r)
	}
}

// drawValuelessSoma puts a grey soma over the neurites, if a field gives it no colour.
func (c *canvas) drawValuelessSoma(f *Field) {
	p := c.body.part
	if p == nil {
		return
	}
	for i, cable := range f.Cables {
		if cable.Branch == int(p.branch) && cable.Prox < p.dist && p.prox < cable.Dist && finite(f.Values[i]) {
			return
		}
	}
	var k ink
	c.cable(c.m.SegmentCable(int(p.id)), &k)
	for _, id := range c.round {
		c.cable(c.m.SegmentCable(id), &k)
	}
	k.write(c, c.p.branch.solid)
}

// textbookSegments is the most segments of a cell that is taken for an example of
// how samples are read. The gaps at its spherical root are the point, and stay empty.
const textbookSegments = 12

// joinStems marks the parts that start a neurite on a round soma. A tracing starts
// a little way off, and a simulation leaves that gap. A tree that starts far away is
// a fragment, and is left apart. So is one that is nearer to another soma.
func (l *layout) joinStems(centre morph.Point, isRound func(id int) bool) {
	if _, marked := l.m.Sphere(); marked && l.m.NumSegments() <= textbookSegments {
		return
	}
	reach := max(3*centre.Radius+20, max(l.x.hi-l.x.lo, l.y.hi-l.y.lo)/30) // µm
	const mostOthers = 100
	var others []morph.Point // of further somas, in a file of several cells
	for _, p := range l.parts {
		if p.tag == somaTag && !p.round && len(others) < mostOthers {
			others = append(others, l.m.Segment(int(p.id)).Prox)
		}
	}
	for i := range l.parts {
		p := &l.parts[i]
		if parent := l.m.SegmentParent(int(p.id)); !p.round && (parent == morph.None || isRound(parent)) {
			from := func(at morph.Point) float64 {
				return morph.Segment{Prox: at, Dist: l.m.Segment(int(p.id)).Prox}.Length()
			}
			p.stem = from(centre) < reach && !slices.ContainsFunc(others, func(at morph.Point) bool { return from(at) < from(centre) })
		}
	}
}

// link returns, in pixels, the piece from the rim of the soma to a stem, if there is a gap between them.
func (c *canvas) link(p *part) (f frustum, ok bool) {
	if !p.stem {
		return f, false
	}
	s := c.sphere
	f = frustum{x0: s.x, y0: s.y, r0: min(p.r0, s.r), x1: p.x0, y1: p.y0, r1: p.r0}
	rim := math.Sqrt(s.r*s.r - f.r0*f.r0)
	if f.length() <= rim || !c.visible(&f) {
		return f, false
	}
	f.x0, f.y0, _ = f.at(rim / f.length())
	return c.see(&f), true
}
