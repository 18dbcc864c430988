package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/core/morph"
	"cablescope/internal/base/svg"
)

// A census sums up the part of a cell that is in view.
type census struct {
	parts         int
	length, thick float64 // in pixels: all of the cable, and that wide enough to outline
}

func (c *canvas) census() census {
	var n census
	for i := range c.parts {
		if f := &c.parts[i]; c.shows(f) {
			length := f.length() * c.Scale
			n.parts++
			n.length += length
			if (f.r0+f.r1)*c.Scale >= 2.6 {
				n.thick += length
			}
		}
	}
	return n
}

// outlined reports whether there is room for outlines.
func (n census) outlined() bool {
	return n.parts <= 1500 && n.length >= 4*float64(n.parts) && n.thick >= n.length/2
}

// thinnest gives the least radius to draw. The less cable there is in view, the bolder it can be.
func (n census) thinnest(c Camera) float64 {
	return clamp(1.2-0.15*n.length/math.Sqrt(c.Width*c.Height), hairline/2, 1)
}

func (t tint) colour(outlined bool) string {
	if outlined {
		return t.fill
	}
	return t.solid
}

// drawSphere draws the round soma as a circle, with a dotted line where the
// segments, or only the branches, that stand for it meet.
func (c *canvas) drawSphere(fill string, byBranch bool) {
	if c.round == nil || c.from(c.m.SegmentCable(c.round[0]).Mid())[0].hidden {
		return
	}
	x, y := c.pixel(c.sphere.x, c.sphere.y)
	c.w.Disc(x, y, max(c.sphere.r*c.Scale, c.leastSoma()), fill, c.p.outline, outlineWidth)
	for _, id := range c.round[1:] {
		if cable := c.m.SegmentCable(id); !byBranch || cable.Prox == 0 {
			var line svg.Path
			c.spot(morph.Location{Branch: cable.Branch, Pos: cable.Prox}).tick(&line, 0)
			c.w.Printf(`<path d="%" stroke="%" stroke-width="0.6" stroke-dasharray="1.5 3"/>`+"\n", &line, c.p.outline)
		}
	}
}

// farthestFirst returns the parts that are in view, in the order to paint them.
func (c *canvas) farthestFirst() []*part {
	var parts []*part
	for i := range c.parts {
		if c.shows(&c.parts[i]) {
			parts = append(parts, &c.parts[i])
		}
	}
	nearness := func(p *part) float64 { return r3.Dot(vec(c.m.Segment(int(p.id)).At(0.5)), c.basis.out) }
	slices.SortStableFunc(parts, func(a, b *part) int {
		return cmp.Or(cmp.Compare(nearness(a), nearness(b)), c.level(a)-c.level(b))
	})
	return parts
}

// level is −1 for a segment that leaves its parent sideways, and would cover it, and otherwise 0.
func (c *canvas) level(p *part) int {
	parent := c.m.SegmentParent(int(p.id))
	if parent == morph.None {
		return 0
	}
	span := func(s morph.Segment) r3.Vec { return r3.Sub(vec(s.Dist), vec(s.Prox)) }
	if r3.Cos(span(c.m.Segment(parent)), span(c.m.Segment(int(p.id)))) < 0.3 {
		return -1
	}
	return 0
}

func (c *canvas) drawSegments(n census, tints map[int]tint) {
	if n.outlined() {
		c.drawOutlinedSegments(tints)
		return
	}
	var soma ink
	inks, colours := map[string]*ink{}, []string{}
	for _, tag := range c.tags() {
		if colour := tints[tag].solid; inks[colour] == nil {
			inks[colour], colours = &ink{layer: uint8(1 + len(colours))}, append(colours, colour)
		}
	}
	for i, first := 0, 0; i < len(c.parts); i++ {
		if p := &c.parts[i]; i+1 == len(c.parts) || c.parts[i+1].branch != p.branch || c.parts[i+1].tag != p.tag {
			k := &soma
			if p.tag != somaTag {
				k = inks[tints[p.tag].solid]
			}
			c.cable(morph.Cable{Branch: int(p.branch), Prox: c.parts[first].prox, Dist: p.dist}, k)
			first = i + 1
		}
	}
	for _, colour := range colours {
		inks[colour].write(c, colour)
	}
	if soma.shapes.Empty() {
		c.markSoma(&soma.shapes) // it may have no length
	}
	soma.write(c, tints[somaTag].solid) // on top, or the neurites would hide it
	if n.length < 14*float64(n.parts) {
		return
	}
	var joints svg.Path
	for i := range c.parts {
		if p := &c.parts[i]; p.prox > 0 && !p.round && c.shows(p) {
			if s := c.spot(morph.Location{Branch: int(p.branch), Pos: p.prox}); c.inView(s.x, s.y, s.r) {
				s.tick(&joints, 1.5)
			}
		}
	}
	c.w.Stroke(&joints, c.p.ink, 0.7)
}

func (c *canvas) drawOutlinedSegments(tints map[int]tint) {
	var forks ink
	for b := range c.forks {
		c.fork(b, &forks)
	}
	c.w.Stroke(&forks.lines[0], c.p.muted, 1)
	for i := range c.parts {
		if f, ok := c.link(&c.parts[i]); ok && !c.parts[i].hidden {
			var shape svg.Path
			c.trapezoid(&f, &shape)
			c.w.Shape(&shape, tints[c.parts[i].tag].fill, c.p.muted, 0.3) // barely outlined, for it is no segment
		}
	}
	if c.round != nil {
		c.drawSphere(tints[c.m.Segment(c.round[0]).Tag].fill, false)
	}
	for _, p := range c.farthestFirst() {
		if f := c.see(&p.frustum); !p.round && (p.prox < p.dist || len(c.parts) == 1) {
			var shape svg.Path
			c.trapezoid(&f, &shape)
			c.w.Shape(&shape, tints[p.tag].fill, c.p.outline, outlineWidth)
		}
	}
}

func (c *canvas) drawBranches(n census) {
	if !n.outlined() {
		c.drawDenseBranches()
		return
	}
	c.shapesOnly = true
	c.drawSphere(c.p.branch.fill, true)
	done := map[int]bool{}
	for _, first := range c.farthestFirst() {
		b := int(first.branch)
		if done[b] {
			continue
		}
		done[b] = true
		cable := whole(b)
		for _, p := range c.branch(b) {
			if !p.round {
				break
			}
			cable.Prox = p.dist
		}
		var k ink
		c.paint(cable, &k)
		c.finish()
		k.writeOutlined(c.w, c.p.branch.fill, c.p)
	}
}

// drawDenseBranches has no room for outlines, so it gives a branch another colour than
// its parent and its nearest siblings. The soma is plain, and on top.
func (c *canvas) drawDenseBranches() {
	const hues = 5
	var inks [hues + 1]ink
	colours := make([]int, c.m.NumBranches())
	c.embolden()
	for parent := morph.None; parent < len(colours); parent++ {
		for i, b := range c.m.BranchChildren(parent) {
			if colours[b] = i % hues; parent != morph.None {
				colours[b] = (colours[parent] + 1 + i%(hues-1)) % hues
			}
			neurite := whole(b)
			for _, p := range c.branch(b) {
				if !p.round && (p.tag != somaTag || len(c.tags()) == 1) {
					break
				}
				neurite.Prox = p.dist
			}
			c.paint(morph.Cable{Branch: b, Dist: neurite.Prox}, &inks[hues])
			c.finish()
			c.paint(neurite, &inks[colours[b]])
		}
	}
	c.finish()
	for i := range hues {
		inks[i].write(c, c.p.series[i])
	}
	inks[hues].write(c, c.p.ink)
}

func (c *canvas) silhouette() *ink {
	k := ink{layer: 1}
	for b := range c.m.NumBranches() {
		c.cable(whole(b), &k)
	}
	return &k
}

func (c *canvas) drawSilhouette(colour string) { c.silhouette().write(c, colour) }

// regionColour is black, or its dark counterpart, for the first region.
func regionColour(t Theme, i int) string {
	if i == 0 {
		return t.palette().region.solid
	}
	return t.Color(i)
}

// locsetColour is white for the first locset.
func locsetColour(t Theme, i int) string {
	if i == 0 {
		return white
	}
	return t.Color(i + 1)
}

func (c *canvas) drawLabels(n census, o *Options) {
	c.shapesOnly = n.outlined()
	c.drawSilhouette(c.p.silhouette.colour(c.shapesOnly))
	c.embolden()
	for i, r := range o.Regions {
		c.drawRegion(r.Cables, regionColour(o.Theme, i), uint8(2+i%250))
	}
	if len(c.parts) > 0 {
		root := c.spot(morph.Location{})
		if c.isDendrogram() {
			_, root.y = c.pixel(0, c.forks[0])
		}
		c.w.Disc(root.x, root.y, 6, white, c.p.root, 2)
	}
	for i, l := range o.Locsets {
		c.drawLocations(l.Locations, locsetColour(o.Theme, i), black)
	}
}

// drawRegion shows a cable with no length as a line across the cell.
func (c *canvas) drawRegion(cables []morph.Cable, colour string, layer uint8) {
	k := ink{layer: layer}
	var points svg.Path
	for _, cable := range cables {
		c.paint(cable, &k)
		if cable.Prox == cable.Dist {
			if s := c.spot(cable.Mid()); c.inView(s.x, s.y, s.r) {
				s.tick(&points, 1)
			}
		}
	}
	c.finish()
	k.write(c, colour)
	c.w.Stroke(&points, colour, 1.5)
}

// spots returns the locations that are in view, without those that another would hide.
func (c *canvas) spots(locations []morph.Location) []spot {
	var spots []spot
	cell := 1.0
	if len(locations) > 2000 {
		cell = 4
	}
	seen := newGrid(c.Camera, cell)
	for _, at := range locations {
		if s := c.spot(at); seen.claim(s.x, s.y) {
			spots = append(spots, s)
		}
	}
	return spots
}

func (c *canvas) drawLocations(locations []morph.Location, fill, rim string) {
	spots := c.spots(locations)
	r := clamp(5.6-0.5*math.Log(float64(len(spots))), 1.8, 4)
	if len(spots) <= 500 {
		for _, s := range spots {
			c.w.Disc(s.x, s.y, r, fill, rim, r/3)
		}
		return
	}
	var dots svg.Path
	for _, s := range spots {
		dots.Join(s.x, s.y, s.x, s.y)
	}
	c.w.Shape(&dots, "none", rim, 2*r+0.8)
	c.w.Shape(&dots, "none", fill, 2*r-0.8)
}

func (c *canvas) drawCVs(n census, cvs Discretisation) {
	outlined := n.outlined()
	if c.shapesOnly = outlined; outlined {
		c.silhouette().writeOutlined(c.w, c.p.paper, c.p)
	}
	c.embolden()
	inks := make([]ink, len(c.p.cvs))
	var starts, forks []morph.Location
	for i, colour := range alternate(c.m, cvs, len(inks)) {
		cables := cvs.Cables(i)
		if len(cables) == 0 {
			continue
		}
		for _, cable := range cables {
			c.paint(cable, &inks[colour])
		}
		if start := (morph.Location{Branch: cables[0].Branch, Pos: cables[0].Prox}); !hasLength(c.m, cables) {
			forks = append(forks, start)
		} else if cvs.Parent(i) != morph.None {
			starts = append(starts, start)
		}
	}
	c.finish()
	for i := range inks {
		if outlined {
			inks[i].lines[0] = svg.Path{} // the silhouette has drawn the forks
		}
		inks[i].write(c, c.p.cvs[i].colour(outlined))
	}
	c.drawBoundaries(n, starts, forks)
}

// drawBoundaries marks where CVs meet, if the marks would not run together.
func (c *canvas) drawBoundaries(n census, starts, forks []morph.Location) {
	most := int(min(n.length/9, c.Width*c.Height/500))
	ticks, fits := c.atMost(most, starts)
	if !fits {
		return
	}
	var marks svg.Path
	for _, s := range ticks {
		if n.outlined() {
			s.tick(&marks, 2.5)
		} else {
			s.tick(&marks, 1.8)
		}
	}
	r := 1.8
	if n.outlined() {
		r = 3.5
	}
	c.w.Stroke(&marks, c.p.ink, clamp(r/3, 0.7, 1.2))
	dots, _ := c.atMost(most+1, forks)
	for _, s := range dots {
		c.w.Disc(s.x, s.y, r, c.p.ink, c.p.paper, r/4)
	}
}

// atMost returns the locations that are in view, unless there are too many.
func (c *canvas) atMost(limit int, locations []morph.Location) ([]spot, bool) {
	var spots []spot
	for _, at := range locations {
		if s := c.spot(at); c.inView(s.x, s.y, s.r) {
			if spots = append(spots, s); len(spots) > limit {
				return nil, false
			}
		}
	}
	return spots, true
}

func hasLength(m *morph.Morphology, cables []morph.Cable) bool {
	for _, c := range cables {
		if c.Dist > c.Prox && m.BranchLength(c.Branch) > 0 {
			return true
		}
	}
	return false
}

// alternate gives each CV one of n colours. A cable alternates between the first
// two; the others keep apart the CVs that meet at a fork.
func alternate(m *morph.Morphology, cvs Discretisation, n int) []uint8 {
	colours := make([]uint8, cvs.Len())
	owner := make([]int32, cvs.Len()) // the nearest CV with length, at or above each
	given := make([]uint8, cvs.Len()+1)
	for i := range colours {
		above, taken := morph.None, 1
		if p := cvs.Parent(i); p != morph.None {
			above = int(owner[p])
		}
		if above != morph.None {
			taken = int(colours[above])
		}
		if !hasLength(m, cvs.Cables(i)) {
			owner[i] = int32(above)
			continue
		}
		colour := int(given[above+1]) % (n - 1)
		if colour >= taken {
			colour++
		}
		given[above+1]++
		colours[i], owner[i] = uint8(colour), int32(i)
	}
	return colours
}

func (f *Field) axis() Axis {
	a, e := Axis{Label: f.Name, Unit: f.Unit, Min: f.Min, Max: f.Max}, noExtent()
	if a.fixed() {
		return a
	}
	for _, v := range f.Values {
		if finite(v) {
			e.add(v)
		}
	}
	return a.over(e, 0)
}

func (c *canvas) drawValues(n census, f *Field) {
	c.shapesOnly = n.outlined()
	var covered float64
	for i, cable := range f.Cables {
		if finite(f.Values[i]) {
			covered += cable.Dist - cable.Prox
		}
	}
	if math.Abs(covered-float64(c.m.NumBranches())) > 1e-6 {
		c.drawSilhouette(c.p.silhouette.colour(c.shapesOnly))
	}
	c.embolden()
	inks, a := make([]ink, rampSteps), f.axis()
	for i, cable := range f.Cables {
		if v := f.Values[i]; finite(v) {
			c.paint(cable, &inks[rampStep(a.fraction(v))])
		}
	}
	c.finish()
	for i, colour := range c.p.ramp() {
		inks[i].write(c, colour)
	}
	if !n.outlined() {
		c.drawValuelessSoma(f)
	}
}
