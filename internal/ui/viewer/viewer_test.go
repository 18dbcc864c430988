package viewer

import (
	"fmt"
	"math"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/format/gallery"
)

func TestGesture(t *testing.T) {
	var g Gesture
	g.Down(1, 10, 10)
	if _, dragged := g.Move(1, 12, 11); dragged || !g.Up(1) {
		t.Error("a small slip is not a click")
	}
	g.Down(1, 10, 10)
	if m, _ := g.Move(1, 30, 5); m != (Motion{20, -5, 1, 30, 5, false}) {
		t.Errorf("a drag gives %+v", m)
	}
	g.Down(2, 50, 5)
	if m, _ := g.Move(2, 70, 5); m != (Motion{10, 0, 2, 50, 5, true}) {
		t.Errorf("a pinch gives %+v", m)
	}
	if g.Up(2) || g.Up(1) || g.Up(3) || g.Active() {
		t.Error("a pinch ends in a click")
	}
}

func cell(t *testing.T, name string) *morph.Morphology {
	m, err := gallery.Morphology(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func show(t *testing.T, s *Stage, m *morph.Morphology, views ...figure.View) {
	t.Helper()
	if err := s.Show(m, figure.Options{Views: views}, 900, 400); err != nil {
		t.Fatal(err)
	}
}

func TestProjectionsShareACameraAndADendrogramHasItsOwn(t *testing.T) {
	var s Stage
	show(t, &s, cell(t, "branched"), figure.Segments, figure.Branches, figure.Dendrogram)
	before := s.Panels()
	at := morph.Location{Branch: 2, Pos: 0.5}
	x, y := before[1].Scene.Locate(before[1].Camera, at)
	s.Move(s.PanelAt(300+x, y), Motion{Zoom: 3, X: 300 + x, Y: y})
	after := s.Panels()
	if after[0].Camera != after[1].Camera || after[0].Camera.Scale != 3*before[0].Camera.Scale || after[2].Camera != before[2].Camera {
		t.Errorf("the cameras are %+v", after)
	}
	if hit := s.Pick(300+x, y, 0); hit == nil || hit.Segment != 5 || math.Abs(hit.Location.Pos-0.5) > 1e-9 {
		t.Errorf("the place under the pointer is now %+v", hit)
	}
	for range 100 {
		s.Nudge(0, 0, 0.1)
	}
	if scale := s.Panels()[0].Camera.Scale; math.Abs(scale/before[0].Camera.Scale-farthest) > 1e-9 {
		t.Errorf("the zoom ran out to %g", scale)
	}
}

func TestTheCameraOutlivesAnEditButNotAnotherCell(t *testing.T) {
	var s Stage
	show(t, &s, cell(t, "branched"), figure.Segments)
	s.Nudge(40, 0, 2)
	s.Turn(10, 0, 0)
	moved := s.Panels()[0].Camera
	show(t, &s, cell(t, "stacked"), figure.Branches)
	if s.Panels()[0].Camera != moved || !s.Turned() {
		t.Error("a cell of the same extent moved the camera")
	}
	if s.Show(cell(t, "y"), figure.Options{Views: []figure.View{figure.Values}}, 10, 10) == nil || s.Panels()[0].Camera != moved || s.Morphology().NumSegments() != 14 {
		t.Error("an error changed the stage")
	}
	show(t, &s, cell(t, "pyramidal"), figure.Segments)
	if p := s.Panels()[0]; p.Camera != p.Scene.Fit(900, 400) || s.Turned() {
		t.Error("another cell is not shown whole")
	}
}

func TestATurnKeepsTheMiddleOfTheViewInPlace(t *testing.T) {
	var s Stage
	show(t, &s, cell(t, "pyramidal"), figure.Segments)
	s.Reveal(nil, []morph.Location{{Branch: 156, Pos: 0.5}})
	at := s.Pick(450, 200, math.Inf(1)).Location
	locate := func() (x, y float64) { p := s.Panels()[0]; return p.Scene.Locate(p.Camera, at) }
	x0, y0 := locate()
	for range 10 {
		s.Turn(13, 7, 2)
	}
	if x, y := locate(); math.Hypot(x-x0, y-y0) > 1e-6 {
		t.Errorf("the pivot went from %g, %g to %g, %g", x0, y0, x, y)
	}
}

func TestAnEmptyStageIgnoresTheUser(t *testing.T) {
	var none, empty Stage
	show(t, &empty, morph.New(&morph.SegmentTree{}))
	for _, s := range []*Stage{&none, &empty} {
		s.Move(s.PanelAt(5, 5), Motion{Zoom: 2})
		s.Nudge(1, 1, 2)
		s.Turn(1, 1, 1)
		s.Unturn()
		s.Reveal(nil, []morph.Location{{}})
		if s.Pick(5, 5, 100) != nil || s.Step(nil, 1, false) != nil || s.At(morph.Location{}) != nil {
			t.Error("something was found")
		}
	}
}

func TestStepVisitsEverySegment(t *testing.T) {
	var s Stage
	show(t, &s, cell(t, "samples-cable-step")) // segment 3 has no length
	var hit *figure.Hit
	for _, want := range []int{0, 1, 2, 3, 4, 0} {
		if hit = s.Step(hit, 1, false); hit.Segment != want {
			t.Fatalf("reached segment %d, not %d", hit.Segment, want)
		}
	}
}

func TestReadSnapsToASpike(t *testing.T) {
	spike := figure.Series{Name: "spike", X: make([]float64, 10_000), Y: make([]float64, 10_000)}
	for i := range spike.X {
		spike.X[i] = float64(i)
	}
	spike.Y[5000] = 40
	early := figure.Series{Name: "early", X: []float64{0, 1}, Y: []float64{1, 2}}
	plots := []figure.Plot{{X: figure.Axis{Label: "Time", Unit: "ms"}, Y: figure.Axis{Unit: "mV"}, Series: []figure.Series{early, spike}}}
	frames := figure.Frames(plots...)
	x, y := frames[0].Pixel(5000, 40)
	r := Read(plots, frames, x+2, y-3)
	if got := fmt.Sprint(r.Rows); r.Series != 1 || got != "[{Time 5000 ms  false} {spike 40 mV #d55e00 true}]" {
		t.Errorf("the reading is %s", got)
	}
	if r := Read(plots, frames, x+100, y); r.Series != -1 || r.Rows[1].Value != "0 mV" {
		t.Errorf("away from any line, the reading is %+v", r)
	}
	if Read(plots, frames, 1, 1) != nil {
		t.Error("the margin has a reading")
	}
}

func TestWindowStaysWithinTheAxis(t *testing.T) {
	whole := figure.Axis{Max: 100}
	f := figure.Frame{Left: 50, Right: 250, Bottom: 1, X: figure.Axis{Min: 40, Max: 60}, Y: whole}
	for m, want := range map[Motion]string{
		{Zoom: 2, X: 150}:    "45 55 true",
		{Zoom: 2, X: 50}:     "40 50 true",
		{Zoom: 1, DX: 100}:   "30 50 true",
		{Zoom: 1, DX: -9999}: "80 100 true",
		{Zoom: 0.1, X: 150}:  "0 100 false",
	} {
		if from, to, zoomed := Window(f, whole, m); fmt.Sprintf("%.6g %.6g %v", from, to, zoomed) != want {
			t.Errorf("%+v gives %g to %g, %v", m, from, to, zoomed)
		}
	}
}
