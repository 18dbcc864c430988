package import3d

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/core/asc"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/principal"
)

// NEURON resamples every outline to this many points, and makes a soma of this many.
const (
	outlinePoints = 101
	somaPoints    = 21
)

func vec(p morph.Point) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: p.Z} }

func point(v r3.Vec, radius float64) morph.Point {
	return morph.Point{X: v.X, Y: v.Y, Z: v.Z, Radius: radius}
}

// resample spaces points evenly, as seen along z, from an outline's first point
// to its last. The edge that would close it gets none.
func resample(outline []morph.Point) (points []r3.Vec, centre r3.Vec) {
	along := make([]float64, len(outline))
	for i := 1; i < len(outline); i++ {
		along[i] = along[i-1] + math.Hypot(outline[i].X-outline[i-1].X, outline[i].Y-outline[i-1].Y)
	}
	for k := range outlinePoints {
		i, j, t := bracket(along, along[len(along)-1]/(outlinePoints-1)*float64(k))
		p := r3.Add(r3.Scale(1-t, vec(outline[i])), r3.Scale(t, vec(outline[j])))
		points, centre = append(points, p), r3.Add(centre, p)
	}
	return points, r3.Scale(1.0/outlinePoints, centre)
}

// bracket says that x lies the fraction t of the way from xs[i] to xs[j], or is held at an end of the sorted xs.
func bracket(xs []float64, x float64) (i, j int, t float64) {
	j, _ = slices.BinarySearch(xs, x)
	if j == 0 || j == len(xs) {
		j = min(j, len(xs)-1)
		return j, j, 0
	}
	return j - 1, j, (x - xs[j-1]) / (xs[j] - xs[j-1])
}

// axes returns an outline's longest principal axis, and its second as seen along z.
func axes(points []r3.Vec, centre r3.Vec) (long, across r3.Vec, ok bool) {
	var scatter principal.Moment
	for _, p := range points {
		scatter.Add(r3.Sub(p, centre), 1)
	}
	found, ok := scatter.Axes()
	long, across = found[0], r3.Vec{X: found[1].X, Y: found[1].Y}
	if max(long.X, long.Y, long.Z) < -min(long.X, long.Y, long.Z) { // the largest component is made positive
		long = r3.Scale(-1, long)
	}
	return long, r3.Unit(across), ok && r3.Norm(across) >= 1e-6
}

// A side is half of an outline, as its offset from the long axis at rising places on that axis.
type side struct{ along, offset []float64 }

// add keeps a point only if it is further along than all before it, which cuts off overhangs.
func (s *side) add(along, offset float64) {
	if n := len(s.along); n == 0 || along > s.along[n-1] {
		s.along, s.offset = append(s.along, along), append(s.offset, offset)
	}
}

func (s side) at(along float64) float64 {
	i, j, t := bracket(s.along, along)
	return (1-t)*s.offset[i] + t*s.offset[j]
}

// revolved makes a solid of revolution about an outline's long axis, whose diameter
// at each place is the outline's width there.
func revolved(o asc.Outline) (s soma, ok bool) {
	points, centre := resample(o.Points)
	long, across, ok := axes(points, centre)
	if !ok {
		return s, false
	}
	along, offset := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		along[i], offset[i] = r3.Dot(r3.Sub(p, centre), long), r3.Dot(r3.Sub(p, centre), across)
	}
	// From the outline's near end, one side leads back to the far end, and the other on to just before it.
	near, far, n := floats.MinIdx(along), floats.MaxIdx(along), len(points)
	if near == far {
		return s, false
	}
	var back, on side
	for i := near; i != far; {
		i = (i + n - 1) % n
		back.add(along[i], offset[i])
	}
	for i := near; i != far; i = (i + 1) % n {
		on.add(along[i], offset[i])
	}
	places := slices.Sorted(slices.Values(slices.Concat(back.along, on.along)))
	s.Section = Section{Tag: somaTag, Parent: none}
	for _, x := range floats.Span(make([]float64, somaPoints), places[1], places[len(places)-2]) {
		s.add(point(r3.Add(centre, r3.Scale(x, long)), math.Abs(back.at(x)-on.at(x))/2), int32(o.Line))
	}
	// The ends would be nearly points, through which no current could pass.
	p := s.Points
	p[0].Radius, p[somaPoints-1].Radius = (p[0].Radius+p[1].Radius)/2, (p[somaPoints-1].Radius+p[somaPoints-2].Radius)/2
	const margin = 0.5 // µm
	b := boxOf(o.Points)
	s.centre, s.reach = point(centre, 0), box{b.left - margin, b.low - margin, b.right + margin, b.high + margin}
	return s, true
}

// stacked makes a soma with one point for each outline, at its centre. The radius is the mean
// of two estimates: the outline's mean distance from that centre, and its perimeter over 2π.
func stacked(stack []asc.Outline, log *diaglog.Log) soma {
	s := soma{Section: Section{Tag: somaTag, Parent: none}}
	var all []morph.Point
	for _, o := range stack {
		points, centre := resample(o.Points)
		mean := 0.0
		for _, p := range points {
			mean += r3.Norm(r3.Sub(p, centre)) / outlinePoints
		}
		perimeter := sum(o.Points, morph.Segment.Length) + distance(o.Points[0], o.Points[len(o.Points)-1])
		s.add(point(centre, (mean+perimeter/(2*math.Pi))/2), int32(o.Line))
		all = append(all, o.Points...)
	}
	for i, p := 1, s.Points; i < len(p); i++ {
		if rise := p[i].Z - p[i-1].Z; math.Abs(rise) < 1e-9 || rise*(p[1].Z-p[0].Z) < 0 {
			log.Warnf("import3d-soma", stack[i].Line, "the cell body's outlines are not in order of z; NEURON joins them in the file's order, so its soma's area is not the cell's")
			break
		}
	}
	points, _, middle := s.withMiddle()
	s.centre, s.reach = point(vec(points[middle]), 0), boxOf(all)
	return s
}
