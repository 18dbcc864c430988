package nrncell

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
)

// The least length and radius of a piece of cable, in µm. With no length, a step
// in diameter could lie on the boundary of two CVs, and belong to neither.
const (
	leastLength = 1e-5
	leastRadius = 5e-7
)

// A shape is the sections laid out as a morphology. Within it, a place on a
// section is u: the fraction of its length from the attached end.
type shape struct {
	cell       *Cell
	morphology *morph.Morphology
	order      []int   // the sections, parents first
	runs       [][]run // of each section, from the attached end
	tags       []int
}

// A run is the part of a section between two forks, which lies on one branch.
type run struct {
	from, to    float64 // u
	first, last int     // segments of the morphology
	cable       morph.Cable
}

// A piece is a frustum of a section.
type piece struct {
	prox, dist morph.Point
	length     float64
}

func sorted[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// along converts between x and u, either way.
func (s *Section) along(x float64) float64 {
	if s.End == 1 {
		return 1 - x
	}
	return x
}

// segment converts between a segment's index in order of x and its index from the attached end.
func (s *Section) segment(i int) int {
	if s.End == 1 {
		return s.Nseg - 1 - i
	}
	return i
}

// node returns the u of the node that stands for x: an end, or the middle of a segment.
func (s *Section) node(x float64) float64 {
	if x == 0 || x == 1 {
		return s.along(x)
	}
	return (float64(s.segment(min(int(x*float64(s.Nseg)), s.Nseg-1))) + 0.5) / float64(s.Nseg)
}

// A joint is where a section is attached.
type joint struct {
	segment int // of the morphology, or morph.None at the root
	at      morph.Point
	shift   morph.Point // how far the parent's points were moved
	heading float64     // rad, for a section with no 3-D points
	atEnd   bool
}

func layOut(c *Cell) (*shape, error) {
	sh := &shape{cell: c, runs: make([][]run, len(c.Sections)), tags: make([]int, len(c.Sections))}
	children := make([][]int, len(c.Sections))
	var stack []int
	for i, s := range c.Sections {
		if s.Parent < 0 {
			stack = append(stack, i)
		} else {
			children[s.Parent] = append(children[s.Parent], i)
		}
	}
	if len(stack) != 1 {
		return nil, faultf("the sections form %d trees, and a cell is one", len(stack))
	}
	var tree morph.SegmentTree
	joints := make([]joint, len(c.Sections))
	joints[stack[0]].segment = morph.None
	for len(stack) > 0 {
		i := stack[len(stack)-1]
		stack, sh.order = stack[:len(stack)-1], append(sh.order, i)
		if err := sh.add(&tree, i, children[i], joints); err != nil {
			return nil, err
		}
		for _, child := range slices.Backward(children[i]) {
			stack = append(stack, child)
		}
	}
	if len(sh.order) < len(c.Sections) {
		return nil, faultf("some sections are connected in a loop")
	}
	sh.morphology = morph.New(&tree)
	for _, runs := range sh.runs {
		for k, r := range runs {
			runs[k].cable = sh.morphology.SegmentCable(r.first)
			runs[k].cable.Dist = sh.morphology.SegmentCable(r.last).Dist
		}
	}
	return sh, nil
}

// add appends one section to the tree, cut wherever a child is attached, and sets the children's joints.
func (sh *shape) add(tree *morph.SegmentTree, index int, children []int, joints []joint) error {
	s, from := &sh.cell.Sections[index], joints[index]
	sh.tags[index] = tagOf(s.Name, s.Parent < 0)
	pieces, shift := s.pieces(from)
	total := 0.0
	for _, p := range pieces {
		total += p.length
	}
	attached := map[float64][]int{1: nil}
	for _, child := range children {
		u := s.node(sh.cell.Sections[child].ParentX)
		attached[u] = append(attached[u], child)
	}
	last, end, reached, start := from.segment, pieces[0].prox, 0.0, 0.0
	heading := from.heading
	if a, b := pieces[0].prox, pieces[len(pieces)-1].dist; len(s.Points) > 1 {
		heading = math.Atan2(b.Y-a.Y, b.X-a.X)
	}
	for n, u := range slices.Sorted(maps.Keys(attached)) {
		first := morph.None
		for u > 0 && len(pieces) > 0 && (u == 1 || first == morph.None || reached < u*total-leastLength/4) {
			p := pieces[0]
			if wanted := max(u*total-reached, leastLength/4); u < 1 && (p.length > wanted+leastLength/4 || len(pieces) == 1) {
				wanted = min(wanted, p.length*0.999999)
				cut := between(p.prox, p.dist, wanted/p.length)
				p, pieces[0] = piece{p.prox, cut, wanted}, piece{cut, p.dist, p.length - wanted}
			} else {
				pieces = pieces[1:]
			}
			id, err := tree.Append(last, p.prox, p.dist, sh.tags[index])
			if err != nil {
				return faultf("section %s: %v", s.Name, err)
			}
			if first == morph.None {
				first = id
			}
			last, end, reached = id, p.dist, reached+p.length
		}
		if u > 0 {
			sh.runs[index], start = append(sh.runs[index], run{from: start, to: u, first: first, last: last}), u
		}
		for k, child := range attached[u] {
			joints[child] = joint{last, end, shift, heading + turn(u, k, len(attached[u]))*float64(1-2*(n%2)), u == 0 || u == 1}
		}
	}
	return nil
}

// turn fans out the n children of one place, when they have no 3-D points of their own.
func turn(u float64, k, n int) float64 {
	spread := (float64(k) - float64(n-1)/2) * min(0.6, 2.4/float64(n))
	switch u {
	case 0:
		return math.Pi + spread
	case 1:
		return spread
	}
	return math.Pi/2 + 2*math.Pi*float64(k)/float64(n) + 0.3*float64(1-n%2)
}

func between(a, b morph.Point, f float64) morph.Point {
	return morph.Point{X: a.X + f*(b.X-a.X), Y: a.Y + f*(b.Y-a.Y), Z: a.Z + f*(b.Z-a.Z), Radius: a.Radius + f*(b.Radius-a.Radius)}
}

func newPiece(prox, dist morph.Point) piece {
	return piece{prox, dist, morph.Segment{Prox: prox, Dist: dist}.Length()}
}

// tidy drops the digits that only single precision or arithmetic put there.
func tidy(x float64) float64 { return math.Round(x*1e6) / 1e6 }

// pieces returns a section's frusta, and how far its 3-D points were moved. As in
// NEURON's drawings, a section on the end of another starts where that one ends.
func (s *Section) pieces(from joint) (pieces []piece, shift morph.Point) {
	if shift = from.shift; len(s.Points) < 2 {
		return s.cylinders(from), shift
	}
	if p := s.Points[0]; from.atEnd {
		shift = morph.Point{X: from.at.X - p[0], Y: from.at.Y - p[1], Z: from.at.Z - p[2]}
	}
	point := func(p [4]float64) morph.Point {
		return morph.Point{X: tidy(p[0] + shift.X), Y: tidy(p[1] + shift.Y), Z: tidy(p[2] + shift.Z), Radius: max(tidy(math.Abs(p[3])/2), leastRadius)}
	}
	for i := 1; i < len(s.Points); i++ {
		p := newPiece(point(s.Points[i-1]), point(s.Points[i]))
		if p.length < leastLength {
			if p.prox.Radius == p.dist.Radius && (pieces != nil || i+1 < len(s.Points)) {
				continue
			}
			p.dist.X, p.dist.Y, p.dist.Z = p.prox.X+leastLength, p.prox.Y, p.prox.Z
			p = newPiece(p.prox, p.dist)
		}
		pieces = append(pieces, p)
	}
	return pieces, shift
}

// cylinders gives a section with no 3-D points one cylinder for each stretch of equal diameter.
func (s *Section) cylinders(from joint) (pieces []piece) {
	step := max(s.L/float64(s.Nseg), leastLength)
	at := func(i int, radius float64) morph.Point {
		d := step * float64(i)
		return morph.Point{X: from.at.X + d*math.Cos(from.heading), Y: from.at.Y + d*math.Sin(from.heading), Z: from.at.Z, Radius: radius}
	}
	start := 0
	for i := range s.Nseg {
		if diam := s.Diam.at(s.segment(i)); i+1 == s.Nseg || s.Diam.at(s.segment(i+1)) != diam {
			radius := max(diam/2, leastRadius)
			pieces, start = append(pieces, newPiece(at(start, radius), at(i+1, radius))), i+1
		}
	}
	return pieces
}

// tagOf guesses a section's SWC tag from the names that modellers use.
func tagOf(name string, root bool) int {
	name = strings.ToLower(name[strings.LastIndex(name, ".")+1:])
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
	switch {
	case has("soma"):
		return 1
	case has("axon", "hill", "iseg", "myelin", "node", "initseg") || strings.HasPrefix(name, "ais"):
		return 2
	case has("apic", "tuft", "trunk", "obliq"):
		return 4
	case root && !has("dend"):
		return 1
	}
	return 3
}

// location returns the place of u on a section. A fork counts as the run before it.
func (sh *shape) location(section int, u float64) morph.Location {
	runs := sh.runs[section]
	k, _ := slices.BinarySearchFunc(runs, u, func(r run, u float64) int { return cmp.Compare(r.to, u) })
	r := runs[min(k, len(runs)-1)]
	switch u {
	case r.from:
		return morph.Location{Branch: r.cable.Branch, Pos: r.cable.Prox}
	case r.to:
		return morph.Location{Branch: r.cable.Branch, Pos: r.cable.Dist}
	}
	pos := r.cable.Prox + (r.cable.Dist-r.cable.Prox)*(u-r.from)/(r.to-r.from)
	return morph.Location{Branch: r.cable.Branch, Pos: max(r.cable.Prox, min(math.Round(pos*1e12)/1e12, r.cable.Dist))}
}

// site returns the node of a site as a locset.
func (sh *shape) site(at Site) label.Locset {
	l := sh.location(at.Section, sh.cell.Sections[at.Section].node(at.X))
	return label.Location(l.Branch, l.Pos)
}

// boundaries returns the ends of all the segments. A section that is attached to the
// middle of a segment starts with a boundary, so that the fork is inside that segment's CV.
func (sh *shape) boundaries() label.Locset {
	var all []morph.Location
	for i, s := range sh.cell.Sections {
		for k := range s.Nseg + 1 {
			all = append(all, sh.location(i, float64(k)/float64(s.Nseg)))
		}
	}
	slices.SortFunc(all, morph.Location.Compare)
	var parts []label.Locset
	for _, l := range slices.Compact(all) {
		parts = append(parts, label.Location(l.Branch, l.Pos))
	}
	return label.Join(parts...)
}

// region returns the cables of a section.
func (sh *shape) region(section int) label.Region {
	var parts []label.Region
	for _, r := range sh.runs[section] {
		parts = append(parts, label.Cable(r.cable.Branch, r.cable.Prox, r.cable.Dist))
	}
	return label.Join(parts...)
}

// profile returns a scale that has, on each segment of the sections, its value divided by unit.
func (sh *shape) profile(sections []int, values func(section int) Values, unit float64) label.Scale {
	var steps []label.Level
	for _, i := range sections {
		s, v := &sh.cell.Sections[i], values(i)
		level := func(at morph.Location, u float64) {
			value := v.at(s.segment(min(int(u*float64(s.Nseg)), s.Nseg-1)))
			steps = append(steps, label.Level{From: at, Value: numeral.Round(value/unit, 10)})
		}
		for k := 1; k < s.Nseg; k++ {
			level(sh.location(i, float64(k)/float64(s.Nseg)), (float64(k)+0.5)/float64(s.Nseg))
		}
		for _, r := range sh.runs[i] {
			level(morph.Location{Branch: r.cable.Branch, Pos: r.cable.Prox}, r.from)
		}
	}
	slices.SortStableFunc(steps, func(a, b label.Level) int { return a.From.Compare(b.From) })
	return label.Piecewise(slices.CompactFunc(steps, func(a, b label.Level) bool { return a.Value == b.Value })...)
}
