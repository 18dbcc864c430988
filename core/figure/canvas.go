package figure

import (
	"math"

	"cablescope/core/morph"
	"cablescope/internal/base/svg"
)

// Sizes on the screen, in pixels.
const (
	hairline     = 0.9
	outlineWidth = 0.9
	widthStep    = 0.3 // lines are gathered by width, in these steps
	widestLine   = 4.1 // anything thicker than the thinnest line by more is drawn as a shape
	lineWidths   = 16  // enough steps for that
)

// An ink gathers everything that is drawn in one colour, so that a cell of any
// size is a few dozen paths.
type ink struct {
	shapes svg.Path
	lines  [lineWidths]svg.Path
	layer  uint8 // in a crowd, a line may be left out if others of its layer hide it
}

// write paints the ink with no outline.
func (k *ink) write(c *canvas, colour string) {
	w := c.w
	for i := range k.lines {
		w.Shape(&k.lines[i], "none", colour, c.hairline+widthStep*float64(i))
	}
	w.Shape(&k.shapes, colour, colour, 0.4) // the stroke hides the seams
}

// writeOutlined paints the ink's shapes as one, with a line around their union.
func (k *ink) writeOutlined(w *svg.Writer, fill string, p *palette) {
	w.Stroke(&k.lines[0], p.muted, 1) // a dendrogram's forks
	w.Shape(&k.shapes, "none", p.outline, 2*outlineWidth+0.4)
	w.Shape(&k.shapes, fill, fill, 0.4)
}

// A canvas draws the parts of a layout as a camera sees them, in pixels with y down.
type canvas struct {
	*layout
	Camera
	w *svg.Writer
	p *palette

	originX, originY float64
	windowX, windowY extent  // the part of the layout that is drawn
	thinnest         float64 // the least radius that is drawn
	hairline         float64 // the least width of a line
	weighted         bool    // the options have fixed those two
	shapesOnly       bool    // no cable is drawn as a line

	held    morph.Cable // by paint, to be joined to the next
	heldInk *ink
	crowd   *crowd
}

func newCanvas(l *layout, c Camera, w *svg.Writer, p *palette) *canvas {
	if !(c.Grain > 0) {
		c.Grain = 0.5
	}
	v := &canvas{layout: l, Camera: c, w: w, p: p, thinnest: hairline / 2, hairline: hairline, crowd: newCrowd(l, c)}
	v.originX, v.originY = c.pixel(0, 0)
	v.reach(0)
	return v
}

// reach sets how many pixels beyond the view cables are drawn.
func (c *canvas) reach(margin float64) {
	c.windowX.lo, c.windowY.hi = c.point(-margin-2, -margin-2)
	c.windowX.hi, c.windowY.lo = c.point(c.Width+margin+2, c.Height+margin+2)
}

// visible reports whether any of a frustum may be in view.
func (c *canvas) visible(f *frustum) bool {
	r, x, y := f.radius(), &c.windowX, &c.windowY
	return (f.x0+r >= x.lo || f.x1+r >= x.lo) && (f.x0-r <= x.hi || f.x1-r <= x.hi) &&
		(f.y0+r >= y.lo || f.y1+r >= y.lo) && (f.y0-r <= y.hi || f.y1-r <= y.hi)
}

// shows reports whether any of a part may be seen.
func (c *canvas) shows(p *part) bool { return !p.hidden && c.visible(&p.frustum) }

// embolden thickens the thinnest lines, so that their colours can be told apart.
func (c *canvas) embolden() {
	if !c.weighted {
		c.thinnest = max(c.thinnest, 0.75)
	}
}

// see converts a frustum to pixels.
func (c *canvas) see(f *frustum) frustum {
	k := c.Scale
	return frustum{c.originX + k*f.x0, c.originY - k*f.y0, k * f.r0, c.originX + k*f.x1, c.originY - k*f.y1, k * f.r1, f.tilt}
}

// A spot is a location in pixels, with the cable's radius and normal there.
type spot struct{ x, y, r, nx, ny float64 }

func (c *canvas) spot(at morph.Location) spot {
	p := &c.from(at)[0]
	f := c.see(&p.frustum)
	var s spot
	s.x, s.y, s.r = f.at(p.fraction(at.Pos))
	s.nx, s.ny = f.normal()
	if p.round {
		s.r = c.chord(s.x, s.y)
	}
	return s
}

// chord returns half the chord of the spherical root through a point, across the radius to it.
func (c *canvas) chord(x, y float64) float64 {
	cx, cy := c.pixel(c.sphere.x, c.sphere.y)
	r := c.sphere.r * c.Scale
	return math.Sqrt(max(0, r*r-(x-cx)*(x-cx)-(y-cy)*(y-cy)))
}

func (c *canvas) inView(x, y, margin float64) bool {
	return x >= -margin && y >= -margin && x <= c.Width+margin && y <= c.Height+margin
}

// paint draws a cable. It joins it to the one before if they have the same ink,
// or if that was too short to see. The last must be followed by [canvas.finish].
func (c *canvas) paint(cable morph.Cable, k *ink) {
	if cable.Prox == cable.Dist {
		return
	}
	h := &c.held
	if c.heldInk != nil && cable.Branch == h.Branch && cable.Prox == h.Dist &&
		(k == c.heldInk || (h.Dist-h.Prox)*c.m.BranchLength(h.Branch)*c.Scale < c.Grain) {
		h.Dist, c.heldInk = cable.Dist, k
		return
	}
	c.finish()
	c.held, c.heldInk = cable, k
}

func (c *canvas) finish() {
	if c.heldInk != nil {
		c.cable(c.held, c.heldInk)
		c.heldInk = nil
	}
}

func whole(b int) morph.Cable { return morph.Cable{Branch: b, Dist: 1} }

// cable draws the frusta of a cable, taking together those that are finer than the grain.
func (c *canvas) cable(cable morph.Cable, k *ink) {
	if cable.Prox == 0 {
		c.fork(cable.Branch, k)
	}
	var run, last frustum
	var running, drawn bool
	draw := func() {
		if running {
			c.frustum(&run, k, &last, drawn)
			last, running, drawn = run, false, true
		}
	}
	parts := c.from(morph.Location{Branch: cable.Branch, Pos: cable.Prox})
	if all := c.branch(cable.Branch); len(parts) < len(all) && parts[0].prox == cable.Prox {
		last, drawn = c.see(&all[len(all)-len(parts)-1].frustum), true // the cable begins at a bend
	}
	for i := 0; i < len(parts) && parts[i].prox < cable.Dist; i++ {
		p := &parts[i]
		if p == c.body.part {
			c.markSoma(&k.shapes)
		}
		if f, ok := c.link(p); ok && !p.hidden && cable.Prox <= p.prox {
			c.frustum(&f, k, &last, false)
			last, drawn = f, true
		}
		if p.prox == p.dist || !c.shows(p) {
			continue
		}
		f := c.see(&p.frustum)
		if p.prox < cable.Prox || p.dist > cable.Dist {
			g := f
			f.x0, f.y0, f.r0 = g.at(p.fraction(cable.Prox))
			f.x1, f.y1, f.r1 = g.at(p.fraction(cable.Dist))
		}
		switch {
		case p.round:
			c.band(&f, &k.shapes)
		case running && f.x0 == run.x1 && f.y0 == run.y1 && math.Abs(f.r1-run.r0) < c.Grain/2 && c.straight(&run, &f):
			run.x1, run.y1, run.r1 = f.x1, f.y1, f.r1
		default:
			draw()
			run, running = f, true
		}
	}
	draw()
}

// straight reports whether a frustum and the next are so short, or so nearly in
// line, that one would do for both.
func (c *canvas) straight(a, b *frustum) bool {
	ax, ay, dx, dy := a.x1-a.x0, a.y1-a.y0, b.x1-a.x0, b.y1-a.y0
	grain, span := c.Grain*c.Grain, dx*dx+dy*dy
	if ax*ax+ay*ay < grain {
		return true
	}
	off := ax*dy - ay*dx // the distance of the joint from the chord, times the chord
	return span < 36*grain && span > ax*ax+ay*ay && off*off < grain*span/16
}

// fork draws the line by which a branch of a dendrogram leaves its parent.
func (c *canvas) fork(b int, k *ink) {
	if !c.isDendrogram() {
		return
	}
	p := &c.branch(b)[0]
	if f := (frustum{x0: p.x0, y0: c.forks[b], x1: p.x0, y1: p.y0}); f.y0 != f.y1 && !p.hidden && c.visible(&f) {
		f = c.see(&f)
		c.line(&f, k, 0)
	}
}

// line draws the axis of f, to a tenth of a pixel, with one of the widths.
func (c *canvas) line(f *frustum, k *ink, width int) {
	const thin = 4
	if width > thin || !c.crowd.hides(f, k.layer) {
		k.lines[width].Trace(tenths(f.x0), tenths(f.y0), tenths(f.x1), tenths(f.y1))
	}
}

func tenths(v float64) float64 { return math.Floor(v*10+0.5) / 10 }

// frustum draws f, and fills the wedge that a bend leaves between it and the last.
func (c *canvas) frustum(f *frustum, k *ink, last *frustum, hasLast bool) {
	if width := clamp(f.r0+f.r1, 2*c.thinnest, math.MaxFloat64); !c.shapesOnly && width <= c.hairline+widestLine && math.Abs(f.r0-f.r1) < 0.6 {
		c.line(f, k, int((width-c.hairline)/widthStep+0.5))
		return
	}
	c.trapezoid(f, &k.shapes)
	if !hasLast || last.x1 != f.x0 || last.y1 != f.y0 {
		return
	}
	ax, ay := last.normal()
	bx, by := f.normal()
	r := max(min(last.r1, f.r0), c.thinnest)
	switch turn := ax*by - ay*bx; {
	case turn*r > 0.05:
		wedge(&k.shapes, f.x0, f.y0, -ax*r, -ay*r, -bx*r, -by*r, r)
	case turn*r < -0.05:
		wedge(&k.shapes, f.x0, f.y0, bx*r, by*r, ax*r, ay*r, r)
	}
}

func wedge(p *svg.Path, x, y, ax, ay, bx, by, r float64) {
	p.Move(x, y)
	p.Line(x+ax, y+ay)
	p.Bend(x+bx, y+by, r)
	p.Close()
}

// trapezoid draws the outline of a frustum. Every shape runs clockwise on the
// screen, so that where two in one path overlap, both are filled.
func (c *canvas) trapezoid(f *frustum, p *svg.Path) {
	nx, ny := f.normal()
	r0, r1 := max(f.r0, c.thinnest), max(f.r1, c.thinnest)
	end := func(x, y, r float64) {
		if r*f.tilt > 0.3 {
			p.Arc(x, y, r*f.tilt)
		} else {
			p.Line(x, y)
		}
	}
	if wide := max(r0, r1); f.length() < math.Abs(r0-r1)*f.tilt { // one end hides the other
		if r0 > r1 {
			f = &frustum{x0: f.x0, y0: f.y0, x1: f.x0, y1: f.y0, tilt: f.tilt}
		} else {
			f = &frustum{x0: f.x1, y0: f.y1, x1: f.x1, y1: f.y1, tilt: f.tilt}
		}
		r0, r1 = wide, wide
	}
	p.Move(f.x0-nx*r0, f.y0-ny*r0)
	p.Line(f.x1-nx*r1, f.y1-ny*r1)
	end(f.x1+nx*r1, f.y1+ny*r1, r1)
	p.Line(f.x0+nx*r0, f.y0+ny*r0)
	end(f.x0-nx*r0, f.y0-ny*r0, r0)
	p.Close()
}

// band draws the slice of the spherical root that lies between the ends of f.
func (c *canvas) band(f *frustum, p *svg.Path) {
	nx, ny := f.normal()
	cx, cy := c.pixel(c.sphere.x, c.sphere.y)
	r := c.sphere.r * c.Scale
	if r < 1.5 {
		p.Circle(cx, cy, 1.5)
		return
	}
	mx, my, _ := f.at(0.5)
	h0, hm, h1 := c.chord(f.x0, f.y0), c.chord(mx, my), c.chord(f.x1, f.y1)
	p.Move(f.x0-nx*h0, f.y0-ny*h0)
	p.Bend(mx-nx*hm, my-ny*hm, r)
	p.Bend(f.x1-nx*h1, f.y1-ny*h1, r)
	p.Line(f.x1+nx*h1, f.y1+ny*h1)
	p.Bend(mx+nx*hm, my+ny*hm, r)
	p.Bend(f.x0+nx*h0, f.y0+ny*h0, r)
	p.Close()
}

// tick draws a line across the cable.
func (s spot) tick(p *svg.Path, overhang float64) {
	r := s.r + overhang
	p.Join(s.x-s.nx*r, s.y-s.ny*r, s.x+s.nx*r, s.y+s.ny*r)
}
