package figure

import (
	"math"
	"strconv"

	"cablescope/core/morph"
)

// A grid remembers which of its cells over the view are taken.
type grid struct {
	Camera
	cell  float64
	taken map[int64]bool
}

func newGrid(c Camera, cell float64) grid { return grid{c, cell, map[int64]bool{}} }

// claim takes the cell of a point, and reports whether it was free and in view.
func (g grid) claim(x, y float64) bool {
	const margin = 8
	if !(x > -margin && y > -margin && x < g.Width+margin && y < g.Height+margin) {
		return false
	}
	key := int64((x+margin)/g.cell)<<32 | int64((y+margin)/g.cell)
	if g.taken[key] {
		return false
	}
	g.taken[key] = true
	return true
}

// A box is a rectangle by its centre and half its size.
type box struct{ x, y, w, h float64 }

// boxes are the places that text has taken.
type boxes []box

func (taken *boxes) claim(b box) bool {
	for _, o := range *taken {
		if math.Abs(b.x-o.x) < b.w+o.w && math.Abs(b.y-o.y) < b.h+o.h {
			return false
		}
	}
	*taken = append(*taken, b)
	return true
}

// A candidate is a segment or a branch that could show its id.
type candidate struct {
	id     int
	cable  morph.Cable // the stretch that is in view
	length float64     // in pixels
}

const (
	discRadius = 8.5
	fewIDs     = 30  // so few that each is shown, however small its owner
	mostIDs    = 400 // the most that are ever shown

	// Branches crowd about their forks, so fewer of them fit than of segments.
	mostBranchIDs = 40
)

// candidates lists what is in view, or nothing if the ids would crowd the cell out.
func (c *canvas) candidates(byBranch bool) []candidate {
	limit := int(clamp(c.Width*c.Height/2200, fewIDs, mostIDs))
	if byBranch {
		limit = min(limit, mostBranchIDs)
	}
	var list []candidate
	for i := range c.parts {
		p := &c.parts[i]
		if !c.shows(p) {
			continue
		}
		f := c.see(&p.frustum)
		from, to := c.within(&f)
		if from > to {
			continue
		}
		next := candidate{int(p.id), morph.Cable{Branch: int(p.branch), Prox: lerp(p.prox, p.dist, from), Dist: lerp(p.prox, p.dist, to)}, f.length() * (to - from)}
		if byBranch {
			next.id = int(p.branch)
		}
		if n := len(list) - 1; n >= 0 && list[n].id == next.id {
			list[n].cable.Dist, list[n].length = next.cable.Dist, list[n].length+next.length
		} else if list = append(list, next); len(list) > limit {
			return nil
		}
	}
	return list
}

// within returns the fractions of a frustum between which its axis is in view.
func (c *canvas) within(f *frustum) (from, to float64) {
	from, to = 0, 1
	for _, side := range [...][3]float64{{f.x0, f.x1, c.Width}, {f.y0, f.y1, c.Height}} {
		if a, span := side[0], side[1]-side[0]; span != 0 {
			enter, leave := -a/span, (side[2]-a)/span
			from, to = max(from, min(enter, leave)), min(to, max(enter, leave))
		}
	}
	return from, to
}

// drawIDs numbers the segments or branches, once most of those in view are longer than their discs.
func (c *canvas) drawIDs(byBranch bool, taken *boxes) {
	list := c.candidates(byBranch)
	roomy := func(k candidate) bool { return len(list) <= fewIDs || k.length >= 2.6*idWidth(k.id) }
	n := 0
	for _, k := range list {
		if roomy(k) {
			n++
		}
	}
	if 3*n < 2*len(list) {
		return
	}
	fill, rim, text := white, light.outline, black
	if byBranch {
		fill, rim, text = branchDisc, branchDisc, white
	}
	c.w.Printf(`<g class="ids" font-size="11" text-anchor="middle">` + "\n")
	for _, k := range list {
		if !roomy(k) {
			continue
		}
		if b, ok := c.findRoom(k, taken); ok {
			w := idWidth(k.id)
			c.w.Printf(`<rect x="%" y="%" width="%" height="%" rx="%" fill="%" stroke="%" stroke-width="0.6"/>`,
				b.x-w, b.y-discRadius, 2*w, 2*discRadius, discRadius, fill, rim)
			c.w.Printf(`<text x="%" y="%" fill="%">%</text>`+"\n", b.x, b.y+3.9, text, k.id)
		}
	}
	c.w.Printf("</g>\n")
}

// idWidth is half the width of an id's disc, which a long number stretches.
func idWidth(id int) float64 { return max(discRadius, 3.1*float64(len(strconv.Itoa(id)))+2.3) }

// atGap reports whether a cable breaks off near a fraction of the way along it.
func (c *canvas) atGap(cable morph.Cable, t float64) bool {
	at := func(t float64) spot {
		return c.spot(morph.Location{Branch: cable.Branch, Pos: lerp(cable.Prox, cable.Dist, t)})
	}
	const near = 0.02
	before, after := at(t-near), at(t+near)
	return math.Hypot(after.x-before.x, after.y-before.y) > 2*near*c.m.Length(cable)*c.Scale+discRadius
}

// findRoom tries the middle of a candidate, then along it, then to either side.
func (c *canvas) findRoom(k candidate, taken *boxes) (box, bool) {
	for _, side := range [...]float64{0, -1, 1} {
		for _, t := range [...]float64{0.5, 0.3, 0.7} {
			s := c.spot(morph.Location{Branch: k.cable.Branch, Pos: lerp(k.cable.Prox, k.cable.Dist, t)})
			if c.atGap(k.cable, t) {
				continue
			}
			step := side * (2*discRadius + 1.5)
			b := box{s.x + s.nx*step, s.y + s.ny*step, idWidth(k.id) + 0.5, discRadius + 0.5}
			if (side == 0 || s.r > discRadius/2) && c.inView(b.x, b.y, -discRadius) && taken.claim(b) {
				return b, true
			}
		}
	}
	return box{}, false
}
