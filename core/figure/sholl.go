package figure

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/core/morph"
)

// mostSpheres bounds the work that a very small step could ask for.
const mostSpheres = 10000

// Sholl plots how often a cell crosses spheres about its soma, at multiples of
// step µm (Sholl 1953, J. Anat. 87:387). A step of 0 is chosen to suit the cell.
//
// The centre is that of the segments with tag 1, or else the root, and those
// segments are not counted. The first series is the whole cell. If the rest has
// from two to five tags, a series for each follows.
func Sholl(m *morph.Morphology, step float64) Plot {
	centre, reach := somaCentre(m), 0.0
	for id := range m.NumSegments() {
		s := m.Segment(id)
		reach = max(reach, r3.Norm2(r3.Sub(vec(s.Prox), centre)), r3.Norm2(r3.Sub(vec(s.Dist), centre)))
	}
	if reach = math.Sqrt(reach); !(reach > 1e-100) || !finite(reach) {
		reach = 1
	}
	if !(step > 0) || !finite(step) {
		step = roundUp(reach / 120)
	}
	step = max(step, roundUp(reach/mostSpheres))
	radii := make([]float64, int(reach/step)+1)
	for i := range radii {
		radii[i] = step * float64(i+1)
	}
	const mostTags = 5
	all, byTag := make(crossings, len(radii)+1), map[int]crossings{}
	for id := range m.NumSegments() {
		s := m.Segment(id)
		if s.Tag == somaTag {
			continue
		}
		a, b := r3.Scale(1/step, r3.Sub(vec(s.Prox), centre)), r3.Scale(1/step, r3.Sub(vec(s.Dist), centre))
		all.add(a, b)
		if byTag[s.Tag] == nil && len(byTag) <= mostTags {
			byTag[s.Tag] = make(crossings, len(all))
		}
		if c := byTag[s.Tag]; c != nil {
			c.add(a, b)
		}
	}
	plot := Plot{
		Description: fmt.Sprintf("Sholl analysis: the number of times that the cell crosses spheres %g µm apart.", step),
		X:           Axis{Label: "Distance from the soma", Unit: "µm", Max: radii[len(radii)-1]},
		Y:           Axis{Label: "Crossings"},
		Series:      []Series{{Name: "all", X: radii, Y: all.counts(), Color: 2}},
	}
	if len(byTag) >= 2 && len(byTag) <= mostTags {
		own, spare := map[int]int{2: 8, 3: 1, 4: 3}, []int{4, 5, 6, 7, 2} // the nearest to the tags' colours on the cell
		for _, tag := range slices.Sorted(maps.Keys(byTag)) {
			colour, ok := own[tag]
			if !ok {
				colour, spare = spare[0], spare[1:]
			}
			name := cmp.Or(tagNames[tag], fmt.Sprintf("tag %d", tag))
			plot.Series = append(plot.Series, Series{Name: name, X: radii, Y: byTag[tag].counts(), Color: colour})
		}
	}
	plot.Y.Max = max(2, 1.06*slices.Max(plot.Series[0].Y))
	return plot
}

// somaCentre is the middle of the soma's membrane.
func somaCentre(m *morph.Morphology) r3.Vec {
	var sum r3.Vec
	var area float64
	for id := range m.NumSegments() {
		if s := m.Segment(id); s.Tag == somaTag {
			sum, area = r3.Add(sum, r3.Scale(s.Area(), vec(s.At(0.5)))), area+s.Area()
		}
	}
	switch {
	case area > 0:
		return r3.Scale(1/area, sum)
	case m.NumSegments() > 0:
		return vec(m.Segment(0).Prox)
	}
	return r3.Vec{}
}

// crossings holds, for each sphere, how many more crossings it has than the one inside it.
type crossings []float64

// add counts a straight piece, given in steps from the centre. It first nears
// the centre and then leaves it, so it can cross a sphere twice.
func (c crossings) add(a, b r3.Vec) {
	span := r3.Sub(b, a)
	nearest := a
	switch t := -r3.Dot(a, span) / r3.Norm2(span); {
	case t >= 1:
		nearest = b
	case t > 0:
		nearest = r3.Add(a, r3.Scale(t, span))
	}
	passed := func(v r3.Vec) int { return int(clamp(math.Sqrt(r3.Norm2(v)), 0, float64(len(c)-1))) }
	c[passed(nearest)] += 2
	c[passed(a)]--
	c[passed(b)]--
}

func (c crossings) counts() []float64 {
	counts := slices.Clone(c[:len(c)-1])
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
	return counts
}
