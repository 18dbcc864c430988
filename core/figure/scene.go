package figure

import (
	"math"
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/base/svg"
)

// A Camera is a window on a [Scene].
type Camera struct {
	Width, Height float64 // pixels
	X, Y          float64 // the point of the scene at the centre, in µm with y up
	Scale         float64 // pixels per µm
	Grain         float64 // detail finer than this many pixels is left out; half a pixel if zero
	Margin        float64 // a dense cell is drawn this many pixels beyond each edge, ready to be panned
}

func (c Camera) pixel(x, y float64) (px, py float64) {
	return c.Width/2 + (x-c.X)*c.Scale, c.Height/2 - (y-c.Y)*c.Scale
}

func (c Camera) point(px, py float64) (x, y float64) {
	return c.X + (px-c.Width/2)/c.Scale, c.Y - (py-c.Height/2)/c.Scale
}

// Pan moves the picture right and down by a number of pixels.
func (c Camera) Pan(dx, dy float64) Camera {
	c.X, c.Y = c.X-dx/c.Scale, c.Y+dy/c.Scale
	return c
}

// Zoom magnifies the picture about a pixel.
func (c Camera) Zoom(factor, px, py float64) Camera {
	x, y := c.point(px, py)
	c.Scale *= factor
	qx, qy := c.pixel(x, y)
	return c.Pan(px-qx, py-qy)
}

// A Scene is one view of a cell, ready to be drawn through any camera. It is
// what an interactive figure needs; [Cell] draws a still one.
//
// Its drawing methods return SVG elements in the camera's pixels, for the caller
// to put in an svg element. Only what is in view is drawn.
type Scene struct {
	*layout
	view View
	o    Options
}

// NewScene prepares one view of a cell. The options' Views are ignored, and
// their size only sets the proportions of a dendrogram.
func NewScene(m *morph.Morphology, view View, o Options) (*Scene, error) {
	return (&Scene{layout: &layout{m: m}}).With(view, o)
}

// With returns a scene of the same cell with other options. It is quick if
// the cell stays where it is.
func (s *Scene) With(view View, o Options) (*Scene, error) {
	if err := o.check(s.m, view); err != nil {
		return nil, err
	}
	next, retagged := &Scene{s.layout, view, o}, !slices.Equal(o.Tags, s.o.Tags)
	switch {
	case view == Dendrogram && (retagged || s.view != Dendrogram || o.aspect() != s.o.aspect()):
		next.layout = unfold(s.m, &o)
	case view != Dendrogram && (retagged || s.view == "" || s.view == Dendrogram || o.Projection != s.o.Projection):
		next.layout = project(s.m, &o)
	}
	return next, nil
}

// aspect is the height of a dendrogram over its width.
func (o *Options) aspect() float64 {
	if o.Width > 0 && o.Height > 0 {
		return clamp((o.Height-115)/(o.Width-40), 0.1, 10)
	}
	return 0.75
}

// The room around a cell, in pixels: for discs, and for pipettes with their names.
const (
	padding        = 18.0
	pipettePadding = 38.0
)

// Fit returns the camera that shows the whole cell, clear of its key.
func (s *Scene) Fit(width, height float64) Camera {
	c := s.frame(width, height, s.x, s.y, padding)
	view := newCanvas(s.layout, c, nil, nil)
	for _, m := range s.o.Markers {
		at := view.spot(m.At)
		if dx, dy := m.Kind.leanAt(at); dx != 0 && !view.inView(at.x+dx*pipetteLength, at.y+dy*pipetteLength, -12) {
			return s.frame(width, height, s.x, s.y, pipettePadding)
		}
	}
	return c
}

// frame fits a rectangle above the key, or between its two corners if it is narrow enough.
func (s *Scene) frame(width, height float64, x, y extent, pad float64) Camera {
	above := func(key float64) Camera {
		scale := min(max(width-2*pad, width/2)/(x.hi-x.lo), max(height-key-2*pad, height/3)/(y.hi-y.lo))
		if !finite(scale) || scale <= 0 {
			scale = 1
		}
		c := Camera{Width: width, Height: height, X: x.lo/2 + x.hi/2, Y: y.lo/2 + y.hi/2, Scale: scale}
		return c.Pan(0, -min(key, height/3)/2)
	}
	left, right := s.keyCorners(width)
	if c := above(0); (x.hi-x.lo)*c.Scale/2+keyMargin < width/2-max(left, right) {
		return c
	}
	return above(s.keyHeight(width))
}

// Focus returns a camera that shows some cables and locations with a little of
// their surroundings. Those that are not on the cell are ignored.
func (s *Scene) Focus(width, height float64, cables []morph.Cable, locations []morph.Location) Camera {
	c := newCanvas(s.layout, Camera{Scale: 1}, nil, nil)
	x, y, least := noExtent(), noExtent(), max(s.x.hi-s.x.lo, s.y.hi-s.y.lo)/12
	add := func(b int, pos float64) {
		at := c.spot(morph.Location{Branch: b, Pos: pos})
		x.add(at.x)
		y.add(-at.y)
		least = max(least, 10*at.r)
	}
	cables, locations = s.valid(cables, locations)
	for _, cable := range cables {
		add(cable.Branch, cable.Prox)
		for _, p := range s.from(morph.Location{Branch: cable.Branch, Pos: cable.Prox}) {
			if add(cable.Branch, min(p.dist, cable.Dist)); p.dist >= cable.Dist {
				break
			}
		}
	}
	for _, at := range locations {
		add(at.Branch, at.Pos)
	}
	fit := s.Fit(width, height)
	if x.lo > x.hi {
		return fit
	}
	grow := func(e extent) extent {
		by := max(0.15*(e.hi-e.lo), (least-(e.hi-e.lo))/2)
		return extent{e.lo - by, e.hi + by}
	}
	if near := s.frame(width, height, grow(x), grow(y), padding); near.Scale > fit.Scale {
		return near
	}
	return fit
}

// valid keeps what is on the cell.
func (s *Scene) valid(cables []morph.Cable, locations []morph.Location) (c []morph.Cable, l []morph.Location) {
	for _, cable := range cables {
		if onCell(s.m, cable) {
			c = append(c, cable)
		}
	}
	for _, at := range locations {
		if s.m.Check(at) == nil {
			l = append(l, at)
		}
	}
	return c, l
}

// Locate returns the pixel at which a location is drawn, or NaN if it is not on the cell.
func (s *Scene) Locate(c Camera, at morph.Location) (px, py float64) {
	if s.m.Check(at) != nil {
		return math.NaN(), math.NaN()
	}
	spot := newCanvas(s.layout, c, nil, nil).spot(at)
	return spot.x, spot.y
}

// layer returns what draw writes, in a group that sets the font.
func (s *Scene) layer(c Camera, draw func(*canvas)) string {
	var w svg.Writer
	w.Printf("<g %>\n", svg.Font)
	draw(newCanvas(s.layout, c, &w, s.o.Theme.palette()))
	w.Printf("</g>\n")
	return w.String()
}

// Draw draws the cell.
func (s *Scene) Draw(c Camera) string {
	return s.layer(c, func(c *canvas) { s.drawCell(c, c.census()) })
}

// Marks draws the ids and markers, to lie over the cell and any highlight.
func (s *Scene) Marks(c Camera) string { return s.layer(c, s.drawMarks) }

// Key draws the scale bar and legend, along the bottom.
func (s *Scene) Key(c Camera) string {
	return s.layer(c, func(c *canvas) { s.drawKey(c, c.census().outlined()) })
}

// Highlight draws cables and locations in the accent colour, to lie over the
// cell. Those that are not on the cell are ignored.
func (s *Scene) Highlight(c Camera, cables []morph.Cable, locations []morph.Location) string {
	cables, locations = s.valid(cables, locations)
	return s.layer(c, func(c *canvas) {
		c.thinnest = 1.5
		c.w.Printf(`<g opacity="0.75">`)
		c.drawRegion(cables, c.p.accent, 0)
		c.w.Printf("</g>")
		c.drawLocations(locations, c.p.accent, c.p.paper)
	})
}

func (s *Scene) drawCell(c *canvas, n census) {
	if !n.outlined() {
		c.reach(c.Margin)
		c.thinnest = n.thinnest(c.Camera)
	}
	if weight := s.o.LineWeight; weight > 0 {
		c.hairline, c.thinnest, c.weighted = weight, weight/2, true
	}
	switch s.o.colouring(s.view) {
	case Segments:
		c.drawSegments(n, s.tints())
	case Branches:
		c.drawBranches(n)
	case Labels:
		c.drawLabels(n, &s.o)
	case CVs:
		if s.o.hasCVs() {
			c.drawCVs(n, s.o.CVs)
		}
	case Values:
		c.drawValues(n, s.o.Values)
	}
}

func (s *Scene) drawMarks(c *canvas) {
	taken := c.reserve(s.o.Markers)
	if colouring := s.o.colouring(s.view); !s.o.HideIDs && (colouring == Segments || colouring == Branches) {
		c.drawIDs(s.view != Segments, &taken)
	}
	c.drawMarkers(s.o.Markers, s.o.Theme, &taken)
}
