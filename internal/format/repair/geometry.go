package repair

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
)

var axes = []string{"x", "y", "z"}

// IsZJump reports whether a segment is one of the steep, long steps that a slip of focus leaves
// in a tracing. typical is the length of a middling segment of the cell.
func IsZJump(s morph.Segment, typical float64) bool {
	const least = 10 // µm
	dz := math.Abs(s.Dist.Z - s.Prox.Z)
	return s.Tag != somaTag && dz > max(least, 5*typical) && dz > 2*math.Hypot(s.Dist.X-s.Prox.X, s.Dist.Y-s.Prox.Y)
}

// level makes a segment, or each jump, level in z. What lies beyond it moves with its end.
func (c *cell) level(at int, _ format.Repair) (string, error) {
	if at != none && at < c.sphere {
		return "", errors.New("that segment is the soma")
	}
	typical := format.MedianOf(len(c.segments), func(id int) float64 { return c.segments[id].Length() })
	moved, count, most := make([]float64, len(c.segments)), 0, 0.0
	for id := range c.segments {
		s := &c.segments[id]
		levelled := id == at || at == none && IsZJump(s.Segment, typical)
		rise := s.Dist.Z - s.Prox.Z
		if s.parent != none {
			moved[id] = moved[s.parent]
			// The parent's own value, where they met, so that rounding opens no gap.
			if s.Prox.Z += moved[id]; math.Abs(s.Prox.Z-c.segments[s.parent].Dist.Z) < 1e-9 {
				s.Prox.Z = c.segments[s.parent].Dist.Z
			}
		}
		if s.Dist.Z += moved[id]; levelled {
			s.Dist.Z, moved[id], count, most = s.Prox.Z, moved[id]-rise, count+1, max(most, math.Abs(rise))
		}
	}
	if at != none {
		return fmt.Sprintf("removed a jump of %.4g µm in z at %s", most, c.place(at)), nil
	}
	return fmt.Sprintf("removed %s in z, of up to %.4g µm", diaglog.Count(count, "jump"), most), nil
}

// pivot returns the centre of the main tree's soma, or the root if it has none.
func (c *cell) pivot() morph.Point {
	if c.sphere > 0 {
		return c.middle
	}
	return c.centreOf(c.where(func(_ int, s segment) bool { return s.Tag == somaTag && s.piece == 0 }))
}

// centreOf returns the centroid of the marked segments' membrane, or the root if they have none.
func (c *cell) centreOf(marked []bool) morph.Point {
	var sum morph.Point
	total := 0.0
	for id, s := range c.segments {
		if marked[id] {
			p, area := s.At(0.5), s.Area()
			sum.X, sum.Y, sum.Z, total = sum.X+area*p.X, sum.Y+area*p.Y, sum.Z+area*p.Z, total+area
		}
	}
	if total == 0 {
		return c.segments[0].Prox
	}
	return morph.Point{X: sum.X / total, Y: sum.Y / total, Z: sum.Z / total}
}

// move changes each coordinate of the segments that pass a test. The sphere goes with the first segment.
func (c *cell) move(moves func(id int, s segment) bool, change func(x *float64, axis int)) {
	point := func(p *morph.Point) {
		for axis, x := range [...]*float64{&p.X, &p.Y, &p.Z} {
			change(x, axis)
		}
	}
	for id := range c.segments {
		if s := &c.segments[id]; moves(id, *s) {
			point(&s.Prox)
			point(&s.Dist)
		}
	}
	if moves(0, c.segments[0]) {
		point(&c.middle)
	}
}

func everything(int, segment) bool { return true }

func coordinates(p morph.Point) [3]float64 { return [3]float64{p.X, p.Y, p.Z} }

// shrinkage stretches the cell about its soma. That keeps its shape, since its cylinders
// stand for a body whose axes they do not follow.
func (c *cell) shrinkage(_ int, step format.Repair) (string, error) {
	about, f := coordinates(c.pivot()), step.Factors
	soma := make([]bool, len(c.segments))
	for id, s := range c.segments {
		soma[id] = id < c.sphere || s.Tag == somaTag && s.piece == 0 && (s.parent == none || soma[s.parent])
	}
	c.move(func(id int, _ segment) bool { return !soma[id] }, func(x *float64, axis int) {
		if f[axis] != 1 {
			*x = about[axis] + f[axis]*(*x-about[axis])
		}
	})
	return fmt.Sprintf("stretched the neurites by %g along x, %g along y and %g along z", f[0], f[1], f[2]), nil
}

func (c *cell) centre(int, format.Repair) (string, error) {
	from := coordinates(c.pivot())
	c.move(everything, func(x *float64, axis int) { *x -= from[axis] })
	return fmt.Sprintf("moved the point (%.6g, %.6g, %.6g) to the origin", from[0], from[1], from[2]), nil
}

func (c *cell) flip(_ int, step format.Repair) (string, error) {
	about := coordinates(c.pivot())
	c.move(everything, func(x *float64, axis int) {
		if axes[axis] == step.Axis {
			*x = 2*about[axis] - *x
		}
	})
	return "mirrored the cell along " + step.Axis, nil
}

// resample replaces the points along each unbranched run by evenly spaced ones, no further apart
// than the step. Forks and tips stay where they are, and corners between them are cut.
func (c *cell) resample(at int, step format.Repair) (string, error) {
	chosen, what := c.choose(at, step), c.name(at, step)
	for id, s := range c.segments {
		chosen[id] = chosen[id] && id >= c.sphere && s.Tag != somaTag
	}
	count, before := c.size(chosen)
	runs := c.runs(chosen)
	if float64(len(c.segments)-count+len(runs))+before/step.Step > MaxSegments {
		return "", fmt.Errorf("that would give more than the limit of %d segments", MaxSegments)
	}
	// Each run is replaced where its first segment stood, so that branches keep their order.
	runAt, index := map[int][]int{}, make([]int, len(c.segments))
	for _, run := range runs {
		runAt[run[0]] = run
	}
	var out []segment
	made, after := 0, 0.0
	for id, s := range c.segments {
		if s.parent != none {
			s.parent = index[s.parent]
		}
		if run := runAt[id]; run != nil {
			for _, piece := range c.resampled(run, step.Step) {
				piece.parent, s.parent = s.parent, len(out)
				out, made, after = append(out, piece), made+1, after+piece.Length()
			}
			index[run[len(run)-1]] = len(out) - 1
		} else if !chosen[id] {
			index[id], out = len(out), append(out, s)
		}
	}
	c.segments, c.renumbered = out, true
	return fmt.Sprintf("resampled %s every %g µm: from %s and %.5g µm to %d and %.5g µm", what, step.Step, diaglog.Count(count, "segment"), before, made, after), nil
}

// resampled returns the segments that replace a run. Each has the origin of the old one at its middle.
func (c *cell) resampled(run []int, step float64) []segment {
	ends, length := make([]float64, len(run)), 0.0
	for k, id := range run {
		length += c.segments[id].Length()
		ends[k] = length
	}
	holding := func(distance float64) (segment, float64) {
		k, _ := slices.BinarySearch(ends, distance)
		k = min(k, len(run)-1)
		return c.segments[run[k]], ends[k] - distance
	}
	n := max(1, int(math.Ceil(length/step-1e-9)))
	pieces, from := make([]segment, n), c.segments[run[0]].Prox
	for i := range pieces {
		to := c.segments[run[len(run)-1]].Dist
		if old, left := holding(length * float64(i+1) / float64(n)); i < n-1 {
			to = old.At(1 - left/old.Length())
		}
		pieces[i], _ = holding(length * (float64(i) + 0.5) / float64(n))
		pieces[i].Prox, pieces[i].Dist, from = from, to, to
	}
	for k, id := range run {
		i := 0
		if s := c.segments[id]; length > 0 {
			i = min(n-1, int((ends[k]-s.Length()/2)/length*float64(n)))
		}
		if origin := c.segments[id].origin; origin != pieces[i].origin {
			c.absorbed[origin] = pieces[i].origin
		}
	}
	return pieces
}
