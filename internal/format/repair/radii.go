package repair

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
)

const defaultWindow, maxWindow = 5, 101

// shares reports whether a segment's first point is its parent's last, so that the two have one radius.
func (c *cell) shares(s segment) bool {
	return s.parent != none && c.segments[s.parent].Dist == s.Prox && (s.Tag == somaTag) == (c.segments[s.parent].Tag == somaTag)
}

// points lists the radii that a run of segments owns: one at the end of each, and
// at the start of any that does not share it with its parent.
func (c *cell) points(run []int, shared []bool) (radii []*float64) {
	for _, id := range run {
		if !shared[id] {
			radii = append(radii, &c.segments[id].Prox.Radius)
		}
		radii = append(radii, &c.segments[id].Dist.Radius)
	}
	return radii
}

// changeRadii lets change set the radii along each chosen run, and returns how many it changed.
func (c *cell) changeRadii(chosen []bool, change func(radii []float64)) (changed int) {
	shared := c.where(func(_ int, s segment) bool { return c.shares(s) })
	for _, run := range c.runs(chosen) {
		points := c.points(run, shared)
		radii := make([]float64, len(points))
		for i, r := range points {
			radii[i] = *r
		}
		change(radii)
		for i, r := range points {
			if *r != radii[i] {
				*r, changed = radii[i], changed+1
			}
		}
	}
	for id := range c.segments {
		if s := &c.segments[id]; shared[id] {
			s.Prox = c.segments[s.parent].Dist
		}
	}
	if c.sphere > 0 && chosen[0] {
		c.resizeSphere(c.segments[0].Dist.Radius)
	}
	return changed
}

// resizeSphere keeps the cylinders that stand for a sphere as long as they are wide.
func (c *cell) resizeSphere(radius float64) {
	for id := range c.sphere {
		for _, p := range []*morph.Point{&c.segments[id].Prox, &c.segments[id].Dist} {
			if d := gap(c.middle, *p); d > 0 {
				k := radius / d
				p.X, p.Y, p.Z = c.middle.X+k*(p.X-c.middle.X), c.middle.Y+k*(p.Y-c.middle.Y), c.middle.Z+k*(p.Z-c.middle.Z)
			}
		}
	}
	if last := &c.segments[c.sphere-1]; c.middle.Radius == 0 { // it had no axis
		c.segments[0].Prox.X, last.Dist.X = c.middle.X-radius, c.middle.X+radius
	}
	c.middle.Radius = radius
}

// runs divides the chosen segments into unbranched runs of one tag, with no gap.
func (c *cell) runs(chosen []bool) (runs [][]int) {
	children, runOf := c.children(), make([]int, len(c.segments))
	for id, s := range c.segments {
		if !chosen[id] {
			continue
		}
		if p := s.parent; p != none && chosen[p] && children[p] == 1 && c.segments[p].Tag == s.Tag && gap(c.segments[p].Dist, s.Prox) == 0 {
			runOf[id] = runOf[p]
		} else {
			runOf[id], runs = len(runs), append(runs, nil)
		}
		runs[runOf[id]] = append(runs[runOf[id]], id)
	}
	return runs
}

func (c *cell) radius(at int, step format.Repair) (string, error) {
	changed := c.changeRadii(c.choose(at, step), func(radii []float64) {
		for i := range radii {
			radii[i] = step.Radius
		}
	})
	return fmt.Sprintf("set the radius of %s to %g µm: %s", c.name(at, step), step.Radius, diaglog.Count(changed, "point")), nil
}

func (c *cell) minRadius(at int, step format.Repair) (string, error) {
	chosen, what := c.choose(at, step), c.name(at, step)
	if at == none {
		chosen, what = slices.Repeat([]bool{true}, len(chosen)), "the cell"
	}
	changed := c.changeRadii(chosen, func(radii []float64) {
		for i := range radii {
			radii[i] = max(radii[i], step.Radius)
		}
	})
	return fmt.Sprintf("raised the radius of %s to at least %g µm: %s", what, step.Radius, diaglog.Count(changed, "point")), nil
}

// smooth takes a running median, which removes a spike whole, and then a running mean.
// The median's window is shifted to fit at the ends of a run, so as to catch a spike there too.
func (c *cell) smooth(at int, step format.Repair) (string, error) {
	window := cmp.Or(step.Window, defaultWindow)
	changed := c.changeRadii(c.choose(at, step), func(radii []float64) {
		n := len(radii)
		if n < 3 {
			return
		}
		medians, width := make([]float64, n), min(window, n-1+n%2) // an odd number
		for i := range medians {
			first := min(max(i-width/2, 0), n-width)
			medians[i] = slices.Sorted(slices.Values(radii[first : first+width]))[width/2]
		}
		for i := range radii {
			half := min(window/2, i, n-1-i)
			if near := medians[i-half : i+half+1]; slices.Min(near) == slices.Max(near) {
				radii[i] = near[0] // and not their mean, which rounding may change
			} else {
				radii[i] = floats.Sum(near) / float64(len(near))
			}
		}
	})
	return fmt.Sprintf("smoothed the radii of %s over %d points: %s changed", c.name(at, step), window, diaglog.Count(changed, "point")), nil
}
