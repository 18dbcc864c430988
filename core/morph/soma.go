package morph

import "math"

// RoundSoma returns the sphere that the cell's body is meant as, and the ids of the
// segments that stand for it; there are none if it is no sphere. That is the root of
// [Morphology.Sphere], or else a three-point soma as NeuroMorpho.Org writes one:
// two cylinders with tag 1 that leave the root in opposite directions, each about a radius long.
func (m *Morphology) RoundSoma() (centre Point, segments []int) {
	if centre, ok := m.Sphere(); ok {
		for id := range m.SphereSegments() {
			segments = append(segments, id)
		}
		return centre, segments
	}
	const somaTag = 1
	for id := range m.NumSegments() {
		if m.Segment(id).Tag == somaTag {
			if segments = append(segments, id); len(segments) > 2 || m.SegmentParent(id) != None {
				return Point{}, nil
			}
		}
	}
	if len(segments) != 2 {
		return Point{}, nil
	}
	a, b := m.Segment(segments[0]), m.Segment(segments[1])
	r, across := a.Prox.Radius, Segment{Prox: a.Dist, Dist: b.Dist}
	about := func(x float64) bool { return math.Abs(x-r) < 0.1*r }
	if a.Prox == b.Prox && about(a.Dist.Radius) && about(b.Dist.Radius) && about(a.Length()) && about(b.Length()) && about(across.Length()/2) {
		return a.Prox, segments
	}
	return Point{}, nil
}
