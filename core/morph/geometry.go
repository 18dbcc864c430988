package morph

import (
	"iter"
	"math"
	"sort"
)

// BranchLength returns the length of a branch in µm. Gaps do not count.
func (m *Morphology) BranchLength(b int) float64 { return m.branches[b].length }

// BranchArea returns the sum of the areas of a branch's segments, in µm².
func (m *Morphology) BranchArea(b int) float64 {
	area := 0.0
	for _, id := range m.BranchSegments(b) {
		area += m.segments[id].Area()
	}
	return area
}

// from returns the segments of a branch, starting with the last that covers l.
func (m *Morphology) from(l Location) []int {
	ids := m.BranchSegments(l.Branch)
	return ids[sort.Search(len(ids)-1, func(i int) bool { return m.places[ids[i]].dist > l.Pos }):]
}

// SegmentAt returns the id of the segment that covers a location. Where
// segments meet, it is the most distal of them.
func (m *Morphology) SegmentAt(l Location) int { return m.from(l)[0] }

// At returns the position and radius at a location, on the segment that
// [Morphology.SegmentAt] gives.
func (m *Morphology) At(l Location) Point {
	id := m.SegmentAt(l)
	return m.segments[id].At(m.places[id].fraction(l.Pos))
}

// fraction converts a position on the branch to one on the segment.
func (p place) fraction(pos float64) float64 {
	if p.prox == p.dist {
		return 0
	}
	return min(max((pos-p.prox)/(p.dist-p.prox), 0), 1)
}

// Distance returns the path length from the root to a location, in µm.
func (m *Morphology) Distance(l Location) float64 {
	b := &m.branches[l.Branch]
	return math.FMA(l.Pos, b.start+b.length, (1-l.Pos)*b.start)
}

// Length returns the length of a cable in µm.
func (m *Morphology) Length(c Cable) float64 { return (c.Dist - c.Prox) * m.branches[c.Branch].length }

// Pieces yields the segments that a cable covers, from proximal to distal, each
// cut down to the covered part. A segment with no length is left out if it lies
// at the cable's proximal end, so that adjoining cables never share one.
func (m *Morphology) Pieces(c Cable) iter.Seq[Segment] {
	return func(yield func(Segment) bool) {
		for id, part := range m.overlaps(c) {
			s := m.segments[id]
			s.Prox, s.Dist = s.At(part.from), s.At(part.to)
			if !yield(s) {
				return
			}
		}
	}
}

// An interval is a part of a segment, as fractions of it.
type interval struct{ from, to float64 }

func (m *Morphology) overlaps(c Cable) iter.Seq2[int, interval] {
	return func(yield func(int, interval) bool) {
		if c.Prox >= c.Dist {
			return
		}
		for _, id := range m.from(Location{c.Branch, c.Prox}) {
			p := m.places[id]
			part := interval{0, 1}
			if p.prox < p.dist {
				part = interval{p.fraction(c.Prox), p.fraction(c.Dist)}
			}
			if p.prox > c.Dist || part.from == part.to && p.dist > c.Dist || !yield(id, part) {
				return
			}
		}
	}
}

// Area returns the membrane area of a cable in µm², as a simulation counts it.
//
// The annulus of a segment with no length belongs to the cable on its proximal
// side. As in Arbor, one that begins or ends a branch belongs to no cable, so the
// area of a whole branch can be less than [Morphology.BranchArea].
func (m *Morphology) Area(c Cable) float64 {
	ids := m.BranchSegments(c.Branch)
	area := 0.0
	for id, part := range m.overlaps(c) {
		if p := m.places[id]; p.prox == p.dist && id == ids[len(ids)-1] {
			break
		}
		s := &m.segments[id]
		length, step := s.Length(), s.Dist.Radius-s.Prox.Radius
		r0, r1 := lerp(s.Prox.Radius, s.Dist.Radius, part.from), lerp(s.Prox.Radius, s.Dist.Radius, part.to)
		area += math.Pi * (r0 + r1) * (part.to - part.from) * math.Sqrt(length*length+step*step)
	}
	return area
}

// AxialIntegral returns ∫dx/(πr²) along a cable, in 1/µm: its axial resistance
// for unit resistivity. Each frustum adds L/(π·r₀·r₁), so the result is infinite
// if the cable narrows to nothing.
func (m *Morphology) AxialIntegral(c Cable) float64 {
	sum := 0.0
	for id, part := range m.overlaps(c) {
		s := &m.segments[id]
		if length := (part.to - part.from) * s.Length(); length > 0 {
			r0, r1 := lerp(s.Prox.Radius, s.Dist.Radius, part.from), lerp(s.Prox.Radius, s.Dist.Radius, part.to)
			sum += length / (math.Pi * r0 * r1)
		}
	}
	return sum
}
