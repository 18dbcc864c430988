package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/internal/base/svg"
)

// Sizes of the key below a cell, in pixels.
const (
	keyMargin    = 10.0
	scaleBarRoom = 110.0
	triadRoom    = 56.0
	axisHeight   = 38.0
)

func swatch(fill, outline string) func(*svg.Writer, float64, float64) {
	return func(w *svg.Writer, x, y float64) {
		var p svg.Path
		p.Polygon(x-6, y-4.5, x+6, y-4.5, x+6, y+4.5, x-6, y+4.5)
		w.Shape(&p, fill, outline, outlineWidth)
	}
}

func disc(r float64, fill, rim string) func(*svg.Writer, float64, float64) {
	return func(w *svg.Writer, x, y float64) { w.Disc(x, y, r, fill, rim, r/3) }
}

// entries lists what the colours and symbols of the scene mean.
func (s *Scene) entries(outlined bool) []entry {
	p, o := s.o.Theme.palette(), &s.o
	tinted := func(t tint) func(*svg.Writer, float64, float64) {
		if outlined {
			return swatch(t.fill, p.outline)
		}
		return swatch(t.solid, "none")
	}
	var list []entry
	if o.Note != "" {
		list = append(list, entry{text: o.Note})
	}
	switch o.colouring(s.view) {
	case Segments:
		tints := s.tints()
		for _, t := range s.TagColors() {
			if _, named := tagNames[t.Tag]; named {
				t.Name = fmt.Sprintf("%s (%d)", t.Name, t.Tag)
			}
			list = append(list, entry{t.Name, tinted(tints[t.Tag])})
		}
	case Branches:
		list = append(list, entry{text: count(s.m.NumBranches(), "branch", "branches")})
	case Labels:
		for i, r := range o.Regions {
			list = append(list, entry{r.Name, swatch(regionColour(o.Theme, i), "none")})
		}
		for i, l := range o.Locsets {
			list = append(list, entry{l.Name, disc(4, locsetColour(o.Theme, i), black)})
		}
		list = append(list, entry{"root", disc(5, white, p.root)})
	case CVs:
		if o.hasCVs() {
			list = append(list, entry{count(o.CVs.Len(), "CV", "CVs"), tinted(p.cvs[0])})
		}
		for i := 0; o.hasCVs() && i < o.CVs.Len(); i++ {
			if !hasLength(s.m, o.CVs.Cables(i)) {
				list = append(list, entry{"fork, no area", disc(3.5, p.ink, p.paper)})
				break
			}
		}
	}
	for _, kind := range markerKinds {
		if slices.ContainsFunc(o.Markers, func(m Marker) bool { return m.Kind == kind }) {
			list = append(list, entry{string(kind), func(w *svg.Writer, x, y float64) {
				var shape svg.Path
				dx, dy := kind.lean()
				kind.trace(&shape, spot{x: x - 7*dx, y: y - 7*dy}, 13)
				w.Shape(&shape, Marker{Kind: kind}.colour(o.Theme), "none", 0)
			}})
		}
	}
	return list
}

func (s *Scene) hasTriad() bool { return !s.isDendrogram() && s.o.Projection.String() != "xy" }

// legendRoom is the width that the scale bar leaves.
func (s *Scene) legendRoom(width float64) float64 {
	width -= 2 * keyMargin
	if !s.isDendrogram() {
		width -= scaleBarRoom
	}
	if s.hasTriad() {
		width -= triadRoom
	}
	return max(width, 80)
}

func (s *Scene) legend(width float64, outlined bool) legend {
	if s.o.HideLegend {
		return nil
	}
	return newLegend(s.entries(outlined), s.legendRoom(width), 3)
}

// keyHeight is the room that the key takes along the bottom.
func (s *Scene) keyHeight(width float64) float64 {
	height := s.legend(width, false).height()
	if s.o.colouring(s.view) == Values {
		height += colourBarHeight + 4
	}
	switch {
	case s.isDendrogram():
		height += axisHeight
	case s.hasTriad():
		height = max(height, 44)
	default:
		height = max(height, 26)
	}
	return height + keyMargin
}

// keyCorners returns the widths that the key takes at the left and at the right.
func (s *Scene) keyCorners(width float64) (left, right float64) {
	if s.isDendrogram() {
		return width, 0
	}
	if left = scaleBarRoom + keyMargin; s.hasTriad() {
		left += triadRoom
	}
	right = s.legend(width, false).width()
	if s.o.colouring(s.view) == Values {
		caption, bar := fitColourBar(Axis{Label: s.o.Values.Name, Unit: s.o.Values.Unit}, s.legendRoom(width))
		right = max(right, bar+svg.Width(caption)+18)
	}
	return left, right + 2*keyMargin
}

// drawBacking veils any of the cell that runs behind the key.
func (s *Scene) drawBacking(c *canvas, edge float64) {
	x0, lowest := c.pixel(c.x.lo, c.y.lo)
	x1, _ := c.pixel(c.x.hi, 0)
	left, right := s.keyCorners(c.Width)
	for _, corner := range [...]extent{{0, left}, {max(left, c.Width-right), c.Width}} {
		if lowest > edge && x0 < corner.hi && x1 > corner.lo && corner.lo < corner.hi {
			c.w.Printf(`<g opacity="0.88">`)
			c.w.Rect(corner.lo, edge, corner.hi-corner.lo, c.Height-edge, c.p.paper)
			c.w.Printf("</g>")
		}
	}
}

func (s *Scene) drawKey(c *canvas, outlined bool) {
	right, top := c.Width-keyMargin, c.Height-keyMargin+2
	edge := c.Height - s.keyHeight(c.Width)
	s.drawBacking(c, edge)
	if s.isDendrogram() {
		c.drawDistanceAxis(edge)
	} else {
		c.drawScaleBar()
	}
	if s.hasTriad() {
		c.drawTriad(keyMargin+scaleBarRoom+triadRoom/2-8, c.Height-keyMargin-18)
	}
	if s.o.colouring(s.view) == Values {
		top -= colourBarHeight
		drawColourBar(c.w, s.o.Values.axis(), right, top, s.legendRoom(c.Width), c.p)
		top -= 4
	}
	l := s.legend(c.Width, outlined)
	l.draw(c.w, right, top-l.height(), c.p)
}

func (c *canvas) drawScaleBar() {
	length := roundDown((scaleBarRoom - 14) / c.Scale)
	text := number(length, 1) + " µm"
	x, y := keyMargin+2, c.Height-keyMargin-4
	c.w.Rect(x, y, length*c.Scale, 2.5, c.p.ink)
	c.w.Text(x, y-10, svg.Start, c.p.ink, text)
}

// drawTriad shows which way the cell's axes point.
func (c *canvas) drawTriad(x, y float64) {
	var lines svg.Path
	for i, axis := range [...]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		f := frustum{x1: r3.Dot(axis, c.basis.right), y1: -r3.Dot(axis, c.basis.up)}
		if length := f.length(); length > 0.25 {
			lines.Join(x, y, x+14*f.x1, y+14*f.y1)
			reach := 14 + 6/length
			c.w.Text(x+reach*f.x1, y+reach*f.y1-1, svg.Middle, c.p.muted, "xyz"[i:i+1])
		}
	}
	c.w.Shape(&lines, "none", c.p.muted, 1)
}

func (c *canvas) drawDistanceAxis(y float64) {
	from, _ := c.point(keyMargin, 0)
	to, _ := c.point(c.Width-keyMargin, 0)
	a := Axis{Min: max(from, 0), Max: min(to, c.x.hi)}
	if !a.fixed() {
		return
	}
	left, _ := c.pixel(a.Min, 0)
	right, _ := c.pixel(a.Max, 0)
	y = crisp(y + 2)
	var lines svg.Path
	lines.Join(left, y, right, y)
	for _, t := range a.ticks((right - left) / 64) {
		x, _ := c.pixel(t.value, 0)
		lines.Join(crisp(x), y, crisp(x), y+4)
		c.w.Text(x, y+13, svg.Middle, c.p.muted, t.text)
	}
	c.w.Stroke(&lines, c.p.muted, 1)
	c.w.Text((left+right)/2, y+28, svg.Middle, c.p.ink, "Path distance (µm)")
}
