package load

import (
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/repairs"
)

// The codes of the warnings about sizes.
const (
	CodeZeroRadius = "zero-radius"
	CodeUnits      = "implausible-units"
)

// Transform returns the morphology with f applied to every point.
func Transform(m *morph.Morphology, f func(morph.Point) morph.Point) (*morph.Morphology, error) {
	var tree morph.SegmentTree
	for id := range m.NumSegments() {
		s := m.Segment(id)
		if _, err := tree.Append(m.SegmentParent(id), f(s.Prox), f(s.Dist), s.Tag); err != nil {
			return nil, err
		}
		if centre, ok := m.Sphere(); ok && id == m.SphereSegments()-1 {
			tree.MarkSphere(f(centre))
		}
	}
	return morph.New(&tree), nil
}

// Pos returns where the file defines a segment.
func (c *Cell) Pos(segment int) diag.Pos {
	at := diag.Pos{File: c.Name}
	if segment >= 0 && segment < len(c.Lines) {
		at.Line = int(c.Lines[segment])
	}
	return at
}

// Median returns a middling value of f, over at most about a thousand segments.
func Median(m *morph.Morphology, f func(morph.Segment) float64) float64 {
	var values []float64
	for id := 0; id < m.NumSegments(); id += m.NumSegments()/1000 + 1 {
		values = append(values, f(m.Segment(id)))
	}
	if slices.Sort(values); len(values) == 0 {
		return 0
	}
	return values[len(values)/2]
}

// warnOfSizes warns of radii of zero, and of a cell too large or small to be in µm.
func (c *Cell) warnOfSizes() {
	m, inf := c.Morphology, math.Inf(1)
	low, high := [3]float64{inf, inf, inf}, [3]float64{-inf, -inf, -inf}
	thin, first := 0, 0
	for id := range m.NumSegments() {
		s := m.Segment(id)
		if s.Prox.Radius == 0 || s.Dist.Radius == 0 {
			if thin++; thin == 1 {
				first = id
			}
		}
		for axis, x := range [...]float64{s.Dist.X, s.Dist.Y, s.Dist.Z} {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	warn := func(code string, segment int, format string, args ...any) {
		c.Diagnostics = append(c.Diagnostics, diag.Warningf(code, c.Pos(segment), format, args...))
	}
	if thin > 0 {
		warn(CodeZeroRadius, first, "a radius is zero, in %s in all; left it so, but a simulation needs a minimum radius (min_radius)", repairs.Count(thin, "segment"))
	}
	// A model of a few segments may well be a squid's axon, or a patch.
	const traced = 10
	span := max(high[0]-low[0], high[1]-low[1], high[2]-low[2])
	radius := Median(m, func(s morph.Segment) float64 { return s.Dist.Radius })
	const size = "the cell spans %.4g µm and its typical radius is %.3g µm, "
	switch many := m.NumSegments() >= traced; {
	case radius > 600 || many && (radius > 50 || radius > 8 && span > 5000 || span > 100_000) || radius > 50 && span > 20_000 && c.SWC != nil:
		warn(CodeUnits, morph.None, size+"which is too large for a neuron; if the file is in nanometres set the scale to 0.001, or if in voxels to their size in µm (--scale)", span, radius)
	case (many || radius < 0.005) && span > 0 && span < 2:
		warn(CodeUnits, morph.None, size+"which is too small for a neuron; if the file is in millimetres set the scale to 1000, or if in metres to 1e6 (--scale)", span, radius)
	}
}
