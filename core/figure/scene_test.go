package figure_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/testkit/randcell"
)

var unit = figure.Camera{Scale: 1}

func TestProjections(t *testing.T) {
	m := cylinders(t, 3, morph.Point{}, morph.Point{X: 1, Y: 2, Z: 3})
	for text, want := range map[string][2]float64{
		"": {1, 2}, "xy": {1, 2}, "xz": {1, 3}, "yz": {2, 3}, "principal": {math.Sqrt(14), 0},
		"90": {3, 2}, "0,90": {1, -3}, "0, 0, 90": {-2, 1}, "90,90": {3, 1}, "xz 180": {-1, 3},
	} {
		p, err := figure.ParseProjection(text)
		if err != nil {
			t.Fatal(err)
		}
		x, y := scene(t, m, figure.Segments, figure.Options{Projection: p}).Locate(unit, morph.Location{Pos: 1})
		if !(math.Hypot(x-want[0], -y-want[1]) < 1e-9) {
			t.Errorf("%q puts (1, 2, 3) at %g, %g, not %v", text, x, -y, want)
		}
		if again, err := figure.ParseProjection(p.String()); err != nil || again.String() != p.String() {
			t.Errorf("%q is read back as %v, %v", p, again, err)
		}
	}
	for _, text := range []string{"zx", "1,2,3,4", "xy up", "NaN", "1,Inf"} {
		if _, err := figure.ParseProjection(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestPrincipalAxesLayAFlatCellOut(t *testing.T) {
	// A cross whose arms are 60 and 12 µm long, at right angles.
	m := cylinders(t, 3, morph.Point{X: -10, Y: -20, Z: -20}, morph.Point{X: 10, Y: 20, Z: 20}, morph.Point{X: -4, Y: -2, Z: 4}, morph.Point{X: 4, Y: 2, Z: -4})
	s := scene(t, m, figure.Segments, figure.Options{Projection: figure.Projection{Plane: "principal"}})
	for b, want := range [][2]float64{{30, 0}, {0, 6}} {
		if x, y := s.Locate(unit, morph.Location{Branch: b, Pos: 1}); !(math.Hypot(math.Abs(x)-want[0], math.Abs(y)-want[1]) < 1e-9) {
			t.Errorf("arm %d ends at %g, %g", b, x, y)
		}
	}
}

func TestDendrogramIsPathDistanceWithARowForEachTerminal(t *testing.T) {
	for seed := range uint64(50) {
		source := randcell.New(seed)
		m := source.Cell
		s := scene(t, m, figure.Dendrogram, figure.Options{})
		rows := map[float64]bool{}
		for b := range m.NumBranches() {
			at := morph.Location{Branch: b, Pos: source.Pos()}
			x, y := s.Locate(unit, at)
			if !(math.Abs(x-m.Distance(at)) < 1e-9) {
				t.Fatalf("seed %d: %v is at %g, not %g", seed, at, x, m.Distance(at))
			}
			if len(m.BranchChildren(b)) == 0 {
				if rows[y] {
					t.Fatalf("seed %d: two terminals share a row", seed)
				}
				rows[y] = true
			}
		}
	}
}

func TestFitShowsTheWholeCell(t *testing.T) {
	for seed := range uint64(50) {
		source := randcell.New(seed)
		s := scene(t, source.Cell, allViews[seed%2*5], figure.Options{Projection: figure.Projection{Yaw: float64(seed) * 7}})
		c := s.Fit(500, 300)
		for range 30 {
			if x, y := s.Locate(c, source.Location()); !(x >= 17 && x <= 483 && y >= 17 && y <= 283) {
				t.Fatalf("seed %d: a location is at %g, %g", seed, x, y)
			}
		}
	}
}

// The spatial index must find what a search of every segment finds.
func TestPickFindsTheNearestCable(t *testing.T) {
	var tree morph.SegmentTree
	source := randcell.Arbour(3000, 10)
	for id := range source.NumSegments() {
		s := source.Segment(id)
		s.Prox.Radius, s.Dist.Radius = 0, 0
		if id%100 == 0 {
			s.Dist.X += 150 // too long for the index's cells
		}
		if _, err := tree.Append(source.SegmentParent(id), s.Prox, s.Dist, 3); err != nil {
			t.Fatal(err)
		}
	}
	m, rng := morph.New(&tree), rand.New(rand.NewPCG(1, 2))
	s := scene(t, m, figure.Segments, figure.Options{})
	c, hits := s.Fit(600, 400), 0
	for range 500 {
		px, py := 600*rng.Float64(), 400*rng.Float64()
		x, y, want := c.X+(px-300)/c.Scale, c.Y-(py-200)/c.Scale, math.Inf(1)
		for id := range m.NumSegments() {
			a, b := m.Segment(id).Prox, m.Segment(id).Dist
			along := ((x-a.X)*(b.X-a.X) + (y-a.Y)*(b.Y-a.Y)) / ((b.X-a.X)*(b.X-a.X) + (b.Y-a.Y)*(b.Y-a.Y))
			p := m.Segment(id).At(max(0, min(1, along)))
			want = min(want, math.Hypot(p.X-x, p.Y-y))
		}
		hit, ok := s.Pick(c, px, py, 12)
		if got := math.Hypot(hit.Point.X-x, hit.Point.Y-y); ok != (want*c.Scale <= 12) || ok && math.Abs(got-want) > 1e-6 {
			t.Fatalf("at %g, %g: found %v at %g µm, but the nearest is at %g µm", px, py, ok, got, want)
		} else if ok {
			hits++
		}
	}
	if hits < 50 {
		t.Errorf("only %d points were near the cell", hits)
	}
}

func TestPickDescribesThePlace(t *testing.T) {
	m := example(t, "cable-gap")
	s := scene(t, m, figure.Segments, figure.Options{CVs: discretise(t, m, "(every-segment)")})
	c := figure.Camera{Scale: 100}
	hit, ok := s.Pick(c, 1100, 0, 0)
	if !ok || hit.Segment != 3 || hit.CV != 3 || hit.Point.Radius != 0.55 || math.Abs(m.BranchLength(0)-hit.Distance-1) > 1e-12 {
		t.Errorf("the middle of the last segment is %+v", hit)
	}
	if hit, ok := s.Pick(c, 600, 0, 5); ok {
		t.Errorf("the gap is %+v", hit)
	}
}

func TestFocusAndHighlightIgnoreWhatIsNotOnTheCell(t *testing.T) {
	s := scene(t, example(t, "pyramidal"), figure.Segments, figure.Options{})
	fit, cables, locations := s.Fit(600, 400), []morph.Cable{{Branch: 9999, Dist: 1}}, []morph.Location{{Pos: -1}}
	if s.Focus(600, 400, cables, locations) != fit || len(elements(t, s.Highlight(fit, cables, locations), "path")) > 0 {
		t.Error("something that is not on the cell was shown")
	}
	c := s.Focus(600, 400, []morph.Cable{{Branch: 156, Dist: 1}}, nil)
	if x, y := s.Locate(c, morph.Location{Branch: 156, Pos: 0.5}); c.Scale < 4*fit.Scale || math.Hypot(x-300, y-190) > 40 {
		t.Errorf("the branch is at %g, %g, magnified %g times", x, y, c.Scale/fit.Scale)
	}
}
