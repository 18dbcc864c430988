// Package morph describes the shape of a cell.
//
// A [SegmentTree] lists a cell's segments in space. [New] groups them into the
// branches of a [Morphology], on which a [Location] or a [Cable] is addressed by
// branch and relative position. A [SampleTree] and a [StitchBuilder] are other
// ways to arrive at a morphology. All lengths are in µm.
package morph

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"

	"cablescope/core/diag"
)

// None is the parent of a root segment, sample or branch.
const None = -1

// maxCoordinate bounds coordinates and radii, so that no length or area overflows.
const maxCoordinate = 1e15

// A Point is the centre and radius of a cross-section, in µm.
type Point struct{ X, Y, Z, Radius float64 }

func checkPoints(points ...Point) error {
	for _, p := range points {
		if !(p.Radius >= 0 && p.Radius <= maxCoordinate) {
			return errorf("bad-radius", "the radius %g is not between 0 and %g µm", p.Radius, maxCoordinate)
		}
		for _, x := range [...]float64{p.X, p.Y, p.Z} {
			if !(math.Abs(x) <= maxCoordinate) {
				return errorf("bad-coordinate", "the coordinate %g is not within ±%g µm", x, maxCoordinate)
			}
		}
	}
	return nil
}

// lerp is exact at t = 0 and t = 1, and wherever a = b.
func lerp(a, b, t float64) float64 {
	if a == b {
		return a
	}
	return float64(t*b) + float64((1-t)*a)
}

// A Segment is a frustum between two points.
type Segment struct {
	ID         int
	Prox, Dist Point
	Tag        int // by the SWC convention 1 is soma, 2 axon, 3 dendrite and 4 apical dendrite
}

// Length returns the distance between the segment's ends, in µm.
func (s Segment) Length() float64 {
	dx, dy, dz := s.Dist.X-s.Prox.X, s.Dist.Y-s.Prox.Y, s.Dist.Z-s.Prox.Z
	// Rounding as Arbor does gives the same CVs when a length is a multiple of the extent.
	return math.Sqrt(math.FMA(dz, dz, math.FMA(dx, dx, dy*dy)))
}

// Area returns the area of the frustum's side in µm²: π·(r₀+r₁)·√(L²+(r₁−r₀)²).
// A step in radius with no length has the area of its annulus.
func (s Segment) Area() float64 {
	length, step := s.Length(), s.Dist.Radius-s.Prox.Radius
	return math.Pi * (s.Prox.Radius + s.Dist.Radius) * math.Sqrt(length*length+step*step)
}

// At returns the point a fraction t of the way from the proximal end to the distal.
func (s Segment) At(t float64) Point {
	p, d := s.Prox, s.Dist
	return Point{lerp(p.X, d.X, t), lerp(p.Y, d.Y, t), lerp(p.Z, d.Z, t), lerp(p.Radius, d.Radius, t)}
}

// A Location is a place on a branch. In JSON it is [branch, pos].
type Location struct {
	Branch int
	Pos    float64 // a fraction of the branch's length, from 0 to 1
}

// Compare orders locations by branch, then position.
func (l Location) Compare(other Location) int {
	if l.Branch != other.Branch {
		return cmp.Compare(l.Branch, other.Branch)
	}
	return cmp.Compare(l.Pos, other.Pos)
}

// MarshalJSON writes [branch, pos].
func (l Location) MarshalJSON() ([]byte, error) {
	return json.Marshal([2]float64{float64(l.Branch), l.Pos})
}

// UnmarshalJSON reads [branch, pos].
func (l *Location) UnmarshalJSON(data []byte) error {
	return unmarshalSite(data, "[branch, pos]", &l.Branch, &l.Pos)
}

// A Cable is the part of one branch between two positions, each a fraction of
// the branch's length. In JSON it is [branch, prox, dist].
type Cable struct {
	Branch     int
	Prox, Dist float64 // 0 ≤ Prox ≤ Dist ≤ 1
}

// Mid returns the middle of the cable.
func (c Cable) Mid() Location { return Location{c.Branch, (c.Prox + c.Dist) / 2} }

// Compare orders cables by branch, then proximal end, then distal end.
func (c Cable) Compare(other Cable) int {
	if c.Branch != other.Branch {
		return cmp.Compare(c.Branch, other.Branch)
	}
	return cmp.Or(cmp.Compare(c.Prox, other.Prox), cmp.Compare(c.Dist, other.Dist))
}

// MarshalJSON writes [branch, prox, dist].
func (c Cable) MarshalJSON() ([]byte, error) {
	return json.Marshal([3]float64{float64(c.Branch), c.Prox, c.Dist})
}

// UnmarshalJSON reads [branch, prox, dist].
func (c *Cable) UnmarshalJSON(data []byte) error {
	return unmarshalSite(data, "[branch, prox, dist]", &c.Branch, &c.Prox, &c.Dist)
}

func unmarshalSite(data []byte, form string, branch *int, positions ...*float64) error {
	var numbers []float64
	err := json.Unmarshal(data, &numbers)
	if err != nil || len(numbers) != 1+len(positions) || numbers[0] != float64(int32(numbers[0])) {
		return fmt.Errorf("expected %s, not %.40s", form, data)
	}
	*branch = int(numbers[0])
	for i, pos := range positions {
		*pos = numbers[1+i]
	}
	return nil
}

func errorf(code, format string, args ...any) error {
	return diag.Errorf(code, diag.Pos{}, format, args...)
}

// within starts an error's message with the name of the thing at fault.
func within(subject string, err error) error {
	d := diag.From(err)[0]
	d.Message = subject + ": " + d.Message
	return d
}
