package draw

import (
	"fmt"
	"math"
	"slices"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/analysis/measure"
)

// A Shape is a way to colour a cell that needs nothing but its morphology.
type Shape struct {
	Key, Title string
	Field      func(*morph.Morphology) *figure.Field
}

// Shapes lists the radius, the distance from the root, and each measure of a section.
var Shapes = func() []Shape {
	shapes := []Shape{{"radius", "Radius", Radius}, {"distance", "Path distance", PathDistance}}
	for _, c := range measure.SectionColumns {
		shapes = append(shapes, Shape{c.Key, c.Title, func(m *morph.Morphology) *figure.Field {
			f := &figure.Field{Name: c.Title, Unit: c.Unit}
			for _, s := range measure.Of(m).Sections {
				f.Cables, f.Values = append(f.Cables, s.Cable), append(f.Values, c.Of(&s))
			}
			return f
		}})
	}
	return shapes
}()

// ShapeField returns the field of one of [Shapes], or nil if none has the key.
func ShapeField(m *morph.Morphology, key string) *figure.Field {
	if i := slices.IndexFunc(Shapes, func(s Shape) bool { return s.Key == key }); i >= 0 {
		return Shapes[i].Field(m)
	}
	return nil
}

// Distribution plots how many sections have each value of a measure, as the outline of a
// histogram for all of them, and for each tag if there are from two to five.
func Distribution(n measure.Neuron, c measure.Column[measure.Section]) figure.Plot {
	low, high, count := math.Inf(1), math.Inf(-1), 0
	for i := range n.Sections {
		if x := c.Of(&n.Sections[i]); !math.IsNaN(x) {
			low, high, count = min(low, x), max(high, x), count+1
		}
	}
	plot := figure.Plot{X: figure.Axis{Label: c.Title, Unit: c.Unit}, Y: figure.Axis{Label: "Sections", Max: 2}}
	if count == 0 {
		plot.Description = "No section has this measure."
		return plot
	}
	width := 1.0
	if high > low {
		width = roundLength((high - low) / min(30, max(5, math.Sqrt(float64(count))))) // the square-root rule
	}
	start := width * math.Floor(low/width)
	if c.Decimals == 0 { // a count has a bin about each whole number
		width, start = max(1, width), low-0.5
	}
	bins := int((high-start)/width) + 1
	outline := func(name string, colour int, has func(*measure.Section) bool) figure.Series {
		counts := make([]float64, bins)
		for i := range n.Sections {
			if s := &n.Sections[i]; has(s) && !math.IsNaN(c.Of(s)) {
				counts[min(bins-1, max(0, int((c.Of(s)-start)/width)))]++
			}
		}
		s := figure.Series{Name: name, Color: colour, X: []float64{start}, Y: []float64{0}}
		for i, y := range counts {
			s.X, s.Y = append(s.X, start+width*float64(i), start+width*float64(i+1)), append(s.Y, y, y)
		}
		s.X, s.Y = append(s.X, start+width*float64(bins)), append(s.Y, 0)
		return s
	}
	plot.Series = []figure.Series{outline(measure.All, 2, func(*measure.Section) bool { return true })}
	if kinds := n.Totals()[1:]; len(kinds) >= 2 && len(kinds) <= 5 {
		for i, t := range kinds {
			colour, named := map[int]int{2: 8, 3: 1, 4: 3}[t.Tag] // as in a Sholl plot
			if !named {
				colour = 4 + i%4
			}
			plot.Series = append(plot.Series, outline(t.Neurites, colour, func(s *measure.Section) bool { return s.Tag == t.Tag }))
		}
	}
	plot.Y.Max = max(2, 1.06*slices.Max(plot.Series[0].Y))
	plot.Description = fmt.Sprintf("A histogram of %d sections, in bins %g wide.", count, width)
	return plot
}
