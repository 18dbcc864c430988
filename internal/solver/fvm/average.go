package fvm

// negligible is the share of a CV's area that counts as rounding error.
const negligible = 1e-12

// An Average gathers, for each CV, a mean weighted by area. Where all that it
// is given for a CV is one number, the mean is exactly that number, so that the
// kernel can tell which values are uniform.
type Average struct {
	mesh *Mesh
	Mean []float64
	Area []float64 // µm² given so far
}

// NewAverage returns an empty average.
func (m *Mesh) NewAverage() Average {
	return Average{m, make([]float64, len(m.Area)), make([]float64, len(m.Area))}
}

// Add counts a value on some of a CV's area.
func (a Average) Add(cv int32, area, value float64) {
	a.Area[cv] += area
	a.Mean[cv] += (value - a.Mean[cv]) * (area / a.Area[cv])
}

// Share returns the fraction of a CV's area that has been given.
func (a Average) Share(cv int32) float64 {
	if a.Area[cv] == 0 {
		return 0
	}
	if share := a.Area[cv] / a.mesh.Area[cv]; share < 1-negligible {
		return share
	}
	return 1
}

// Complete counts a value on all the area not yet given, and returns the
// means. A CV with no area takes a neighbour's.
func (a Average) Complete(value float64) []float64 {
	m := a.mesh
	for i, area := range m.Area {
		if area > 0 && a.Share(int32(i)) < 1 {
			a.Add(int32(i), area-a.Area[i], value)
		}
	}
	if m.Area[0] == 0 {
		// As in Arbor, the root takes the value of its last child that has area.
		from := int(m.firstWithArea())
		for _, child := range m.Layout.Children(0) {
			if m.Area[child] > 0 {
				from = child
			}
		}
		a.Mean[0] = a.Mean[from]
	}
	for i := 1; i < len(m.Area); i++ {
		if m.Area[i] == 0 {
			a.Mean[i] = a.Mean[m.Parent[i]]
		}
	}
	return a.Mean
}
