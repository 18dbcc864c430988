package fvm

import (
	"math"
	"slices"
	"testing"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
)

// A frustum runs along x from its parent's end. Its sizes are in µm.
type frustum struct {
	parent         int
	length, r0, r1 float64
}

var (
	cylinder = []frustum{{morph.None, 100, 1, 1}}
	cone     = []frustum{{morph.None, 100, 3, 1}}
	fork     = []frustum{{morph.None, 100, 2, 2}, {0, 60, 1, 1}, {0, 40, 0.5, 0.5}}
)

func meshOf(t *testing.T, shape []frustum, policy string) *Mesh {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	var tree morph.SegmentTree
	for _, f := range shape {
		x := 0.0
		if f.parent != morph.None {
			x = shape[f.parent].length
		}
		_, err := tree.Append(f.parent, morph.Point{X: x, Radius: f.r0}, morph.Point{X: x + f.length, Radius: f.r1}, 3)
		check(err)
	}
	m := morph.New(&tree)
	p, err := cv.Parse(policy)
	check(err)
	layout, err := cv.Discretise(p, cv.Cell{Scope: label.Bind(m, nil)})
	check(err)
	return New(m, layout)
}

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(1, math.Abs(b)) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// megohms is the resistance of a frustum, Ra·L/(π·r₀·r₁), for Ra in Ω·cm.
func megohms(ra, length, r0, r1 float64) float64 { return 1e-2 * ra * length / (math.Pi * r0 * r1) }

func TestAConeHasItsAreasAndConductance(t *testing.T) {
	m := meshOf(t, cone, "(fixed-per-branch 2)")
	slant := math.Hypot(50, 1)
	near(t, "areas", m.Area, 5*math.Pi*slant, 3*math.Pi*slant)
	near(t, "diameters", m.Diameter, 5*slant/50, 3*slant/50)
	near(t, "faces", Axial{m, Profile{Default: 100}}.Faces(), 0, 1/megohms(100, 50, 2.5, 1.5))
}

func TestAForkJoinsItsBranchesThroughACVWithNoArea(t *testing.T) {
	m := meshOf(t, fork, "(fixed-per-branch 1)")
	near(t, "areas", m.Area, 400*math.Pi, 0, 120*math.Pi, 40*math.Pi)
	near(t, "faces", Axial{m, Profile{Default: 80}}.Faces(), 0, 1/megohms(80, 50, 2, 2), 1/megohms(80, 30, 1, 1), 1/megohms(80, 20, 0.5, 0.5))
	end := morph.Location{Branch: 0, Pos: 1}
	if !slices.Equal(m.Parent, []int32{-1, 0, 1, 1}) || m.Host(end) != 0 || m.Watched(end) != 1 {
		t.Errorf("the parents are %v; at the fork a clamp goes into CV %d and a detector watches %d", m.Parent, m.Host(end), m.Watched(end))
	}
}

func TestResistivitiesAddInSeries(t *testing.T) {
	profile := Profile{100, []Part{{morph.Cable{Prox: 0.1, Dist: 0.3}, 200}, {morph.Cable{Prox: 0.6, Dist: 1}, 50}}}
	faces := Axial{meshOf(t, cylinder, "(fixed-per-branch 2)"), profile}.Faces()
	near(t, "faces", faces, 0, 1/(megohms(200, 5, 1, 1)+megohms(100, 30, 1, 1)+megohms(50, 15, 1, 1)))
	var values []float64
	for _, pos := range []float64{0, 0.1, 0.3, 1} {
		values = append(values, profile.At(morph.Location{Pos: pos}))
	}
	near(t, "resistivities", values, 100, 200, 100, 50)
}

// A steady current I along a cone gives V(x) = −I·R(0, x), which interpolation
// must reproduce everywhere, beyond the outermost centres too.
func TestASteadyAxialCurrentIsInterpolatedExactly(t *testing.T) {
	const current = 0.3
	a := Axial{meshOf(t, cone, "(fixed-per-branch 4)"), Profile{Default: 150}}
	voltage := func(pos float64) float64 { return -current * megohms(150, 100*pos, 3, 3-2*pos) }
	blend := func(b Blend) (sum float64) {
		for k, i := range b.CVs {
			sum += b.Weights[k] * voltage(a.Middle(int(i)).Pos)
		}
		return sum
	}
	for _, pos := range []float64{0, 0.1, 0.25, 0.375, 0.6, 1} {
		at := morph.Location{Pos: pos}
		near(t, "the voltage and the current", []float64{blend(a.Voltage(at)), blend(a.Current(at))}, voltage(pos), current)
	}
}

func TestAveragesAreWeightedByArea(t *testing.T) {
	m := meshOf(t, fork, "(fixed-per-branch 1)")
	average := m.NewAverage()
	for _, p := range m.Cover([]morph.Cable{{Branch: 0, Prox: 0.75, Dist: 1}, {Branch: 1, Dist: 1}}) {
		average.Add(p.CV, p.Area, 10)
	}
	near(t, "shares", []float64{average.Share(0), average.Share(1), average.Share(2), average.Share(3)}, 0.25, 0, 1, 0)
	near(t, "means", average.Complete(2), 4, 4, 10, 2)
}

func TestAUniformAverageIsExact(t *testing.T) {
	m := meshOf(t, cone, "(fixed-per-branch 7)")
	average := m.NewAverage()
	for _, p := range m.Cover([]morph.Cable{{Prox: 0.013, Dist: 0.31}, {Prox: 0.33, Dist: 0.9}}) {
		average.Add(p.CV, p.Area, 0.1)
	}
	if got := average.Complete(0.1); !slices.Equal(got, slices.Repeat([]float64{0.1}, 7)) {
		t.Errorf("got %v", got)
	}
}
