package draw

import (
	"cablescope/core/figure"
	"cablescope/core/morph"
)

// Field samples a quantity on each segment, and more finely on a cell of few, so that gradients show.
func Field(m *morph.Morphology, name, unit string, value func(morph.Cable) float64) *figure.Field {
	const samples = 2000
	f := &figure.Field{Name: name, Unit: unit}
	n := max(1, samples/max(1, m.NumSegments()))
	for b := range m.NumBranches() {
		for _, id := range m.BranchSegments(b) {
			whole := m.SegmentCable(id)
			for i, c := 1, whole; i <= n && c.Prox < whole.Dist; i, c.Prox = i+1, c.Dist {
				if c.Dist = whole.Dist; i < n {
					c.Dist = min(whole.Dist, whole.Prox+(whole.Dist-whole.Prox)*float64(i)/float64(n))
				}
				f.Cables, f.Values = append(f.Cables, c), append(f.Values, value(c))
			}
		}
	}
	return f
}

// Radius returns the field of a cell's radius.
func Radius(m *morph.Morphology) *figure.Field {
	return Field(m, "Radius", "µm", func(c morph.Cable) float64 { return m.At(c.Mid()).Radius })
}

// PathDistance returns the field of the distance from the root, along the cell.
func PathDistance(m *morph.Morphology) *figure.Field {
	return Field(m, "Path distance", "µm", func(c morph.Cable) float64 { return m.Distance(c.Mid()) })
}

// Coloured draws a cell in the colours of a field, such as an experiment's result, as SVG.
func Coloured(m *morph.Morphology, f *figure.Field, markers []figure.Marker, description string) (string, error) {
	return figure.Cell(m, figure.Options{Views: []figure.View{figure.Values}, Values: f, Markers: markers, Title: f.Name, Description: description})
}
