package load

import (
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/program"
	"cablescope/internal/format"
	"cablescope/internal/format/repair"
)

// Repair returns a cell after some steps, with its warnings about sizes brought up to date.
// place says where step i was written.
func Repair(c *format.Cell, steps []format.Repair, place func(i int) diag.Pos) (*format.Cell, error) {
	if len(steps) == 0 {
		return c, nil
	}
	if !program.Full {
		return nil, program.Lacks("the code for repairs")
	}
	c, err := repair.Apply(c, steps, place)
	if err != nil {
		return nil, err
	}
	c.Diagnostics = slices.DeleteFunc(slices.Clone(c.Diagnostics), func(d diag.Diagnostic) bool {
		return d.Code == format.CodeZeroRadius || d.Code == format.CodeUnits
	})
	warnOfSizes(c)
	return c, nil
}

// warnOfSizes warns of radii of zero, and of a cell too large or small to be in µm.
func warnOfSizes(c *format.Cell) {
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
	warn := func(code string, segment int, message string, args ...any) {
		c.Diagnostics = append(c.Diagnostics, diag.Warningf(code, c.Pos(segment), message, args...))
	}
	if thin > 0 {
		warn(format.CodeZeroRadius, first, "a radius is zero, in %s in all; left it so, but a simulation needs a minimum radius (min_radius)", diaglog.Count(thin, "segment"))
	}
	// A model of a few segments may well be a squid's axon, or a patch.
	const traced = 10
	span := max(high[0]-low[0], high[1]-low[1], high[2]-low[2])
	radius := format.Median(m, func(s morph.Segment) float64 { return s.Dist.Radius })
	const size = "the cell spans %.4g µm and its typical radius is %.3g µm, "
	switch many := m.NumSegments() >= traced; {
	case radius > 600 || many && (radius > 50 || radius > 8 && span > 5000 || span > 100_000) || radius > 50 && span > 20_000 && c.SWC != nil:
		warn(format.CodeUnits, morph.None, size+"which is too large for a neuron; if the file is in nanometres set the scale to 0.001, or if in voxels to their size in µm (--scale)", span, radius)
	case (many || radius < 0.005) && span > 0 && span < 2:
		warn(format.CodeUnits, morph.None, size+"which is too small for a neuron; if the file is in millimetres set the scale to 1000, or if in metres to 1e6 (--scale)", span, radius)
	}
}
