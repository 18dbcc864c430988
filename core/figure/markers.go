package figure

import (
	"math"

	"cablescope/internal/base/svg"
)

// markerKinds is the order of drawing.
var markerKinds = []MarkerKind{Synapse, Junction, Detector, Clamp, Probe}

func (m Marker) colour(t Theme) string {
	switch {
	case m.Color > 0:
		return t.Color(m.Color)
	case m.Kind == Synapse:
		return t.Color(7)
	case m.Kind == Junction:
		return t.Color(4)
	case m.Kind == Probe:
		return t.Color(1)
	}
	return t.palette().ink
}

const pipetteLength = 30.0

// lean gives the direction from a pipette's tip to its end, or zero for other kinds.
// A clamp and a probe often share a location, so they lean apart.
func (k MarkerKind) lean() (dx, dy float64) {
	switch k {
	case Clamp:
		return -0.866, -0.5
	case Probe:
		return 0.866, -0.5
	}
	return 0, 0
}

// leanAt is like lean, but steeper where the pipette would lie along the cable.
func (k MarkerKind) leanAt(s spot) (dx, dy float64) {
	if dx, dy = k.lean(); dx != 0 && math.Abs(dx*s.nx+dy*s.ny) < 0.3 && s.r > 1 {
		return math.Copysign(0.26, dx), -0.966
	}
	return dx, dy
}

// trace draws a kind's symbol at a spot. A pipette has the given length.
func (k MarkerKind) trace(p *svg.Path, s spot, length float64) {
	x, y := s.x, s.y
	switch dx, dy := k.leanAt(s); k {
	case Synapse:
		p.Polygon(x, y-4.6, x+4.4, y+3.2, x-4.4, y+3.2)
	case Junction:
		p.Polygon(x, y-5, x+5, y, x, y+5, x-5, y)
	case Detector: // open, so as not to hide a soma
		const outer, inner = 6.2, 5
		p.Polygon(x-outer, y-outer, x+outer, y-outer, x+outer, y+outer, x-outer, y+outer)
		p.Polygon(x-inner, y-inner, x-inner, y+inner, x+inner, y+inner, x+inner, y-inner)
	default:
		ex, ey, r := x+dx*length, y+dy*length, 1.6+length/18
		p.Polygon(x, y, ex+dy*r, ey-dx*r, ex-dy*r, ey+dx*r)
	}
}

// reserve keeps ids off the markers, unless there are too many of those.
func (c *canvas) reserve(markers []Marker) (taken boxes) {
	for i := 0; i < len(markers) && len(markers) <= 100; i++ {
		s := c.spot(markers[i].At)
		taken = append(taken, box{s.x, s.y, 6.5, 6.5})
		if dx, dy := markers[i].Kind.leanAt(s); dx != 0 {
			taken = append(taken, box{s.x + dx*pipetteLength/2, s.y + dy*pipetteLength/2, math.Abs(dx) * pipetteLength / 2, -dy * pipetteLength / 2})
		}
	}
	return taken
}

// drawMarkers draws the markers, with the names of pipettes where there is room.
func (c *canvas) drawMarkers(markers []Marker, theme Theme, taken *boxes) {
	for _, kind := range markerKinds {
		var shown []Marker
		var spots []spot
		seen := newGrid(c.Camera, clamp(float64(len(markers))/500, 1, 5))
		for _, m := range markers {
			if m.Kind != kind {
				continue
			}
			if s := c.spot(m.At); seen.claim(s.x, s.y) {
				shown, spots = append(shown, m), append(spots, s)
			}
		}
		length, few := pipetteLength/3, len(shown) <= 16
		if few {
			length = pipetteLength
		}
		var shapes svg.Path
		for i, m := range shown {
			kind.trace(&shapes, spots[i], length)
			if colour := m.colour(theme); i == len(shown)-1 || shown[i+1].colour(theme) != colour {
				c.w.Shape(&shapes, "none", c.p.paper, 1.2)
				c.w.Shape(&shapes, colour, "none", 0)
				shapes = svg.Path{}
			}
			if few {
				c.drawName(m, spots[i], theme, taken)
			}
		}
	}
}

func (c *canvas) drawName(m Marker, s spot, theme Theme, taken *boxes) {
	dx, dy := m.Kind.leanAt(s)
	if dx == 0 || m.Label == "" {
		return
	}
	text := svg.Shorten(m.Label, 120)
	half := svg.Width(text) / 2
	x, y := s.x+dx*pipetteLength, s.y+dy*pipetteLength
	beside, above := box{x + math.Copysign(half+6, dx), y - 2, half + 1, 7}, box{clamp(x, half+2, c.Width-half-2), y - 13, half + 1, 7}
	for _, b := range [...]box{beside, above} {
		if b.x-b.w > 0 && b.x+b.w < c.Width && taken.claim(b) {
			c.w.Printf(`<g stroke="%" stroke-width="3" stroke-linejoin="round" aria-hidden="true">`, c.p.paper)
			c.w.Text(b.x, b.y, svg.Middle, c.p.paper, text)
			c.w.Printf("</g>")
			c.w.Text(b.x, b.y, svg.Middle, m.colour(theme), text)
			return
		}
	}
}
