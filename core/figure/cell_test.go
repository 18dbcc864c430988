package figure_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/format/gallery"
	"cablescope/internal/testkit/randcell"
)

var allViews = []figure.View{figure.Segments, figure.Branches, figure.Labels, figure.CVs, figure.Values, figure.Dendrogram}

// everything returns options with which every view has something to show.
func everything(t *testing.T, m *morph.Morphology) figure.Options {
	o := figure.Options{Views: allViews, CVs: discretise(t, m, "(fixed-per-branch 2)"), Values: &figure.Field{Name: "Distance", Unit: "µm"}}
	for b := range m.NumBranches() {
		at := morph.Location{Branch: b, Pos: 0.5}
		o.Values.Cables, o.Values.Values = append(o.Values.Cables, morph.Cable{Branch: b, Dist: 1}), append(o.Values.Values, m.Distance(at))
		if b < 5 {
			kind := []figure.MarkerKind{figure.Clamp, figure.Probe, figure.Synapse, figure.Junction, figure.Detector}[b]
			o.Markers = append(o.Markers, figure.Marker{Kind: kind, Label: string(kind), At: at})
		}
	}
	if m.NumBranches() > 0 {
		o.Regions = []figure.Region{{Name: "part", Cables: []morph.Cable{{Prox: 0.2, Dist: 0.8}}}}
		o.Locsets = []figure.Locset{{Name: "end", Locations: []morph.Location{{Pos: 1}}}}
	}
	return o
}

func TestCellSnapshots(t *testing.T) {
	m := example(t, "branched")
	all := everything(t, m)
	for name, o := range map[string]figure.Options{
		"segments-branches": {Views: allViews[:2]},
		"labels":            {Views: []figure.View{figure.Labels}, Regions: all.Regions, Locsets: all.Locsets},
		"cvs-dark":          {Views: []figure.View{figure.CVs}, CVs: all.CVs, Theme: figure.Dark},
		"values-markers":    {Views: []figure.View{figure.Values}, Values: all.Values, Markers: all.Markers},
		"dendrogram":        {Views: []figure.View{figure.Dendrogram}},
	} {
		snapshot(t, name, draw(t, m, o))
	}
}

func TestSegmentsAreTrapezoidsFilledByTag(t *testing.T) {
	for tag, fill := range []string{"#ffffff", "#ffc2c2", "#808080", "#c2caff", "#81c8aa", "#e69f00"} {
		s := scene(t, cylinders(t, tag, morph.Point{Radius: 2}, morph.Point{Y: 10, Radius: 1}), figure.Segments, figure.Options{})
		paths := elements(t, s.Draw(figure.Camera{Width: 200, Height: 400, Scale: 10}), "path")
		if len(paths) != 1 || paths[0].attr["fill"] != fill {
			t.Fatalf("tag %d is drawn as %v", tag, paths)
		}
		want := [][2]float64{{80, 200}, {90, 100}, {110, 100}, {120, 200}, {80, 200}} // y points up
		if got := lines(paths[0].attr["d"])[0]; !slices.Equal(got, want) {
			t.Errorf("the corners are %v, not %v", got, want)
		}
	}
}

func TestASphericalRootIsACircleFromAnySide(t *testing.T) {
	for _, p := range []figure.Projection{{}, {Plane: "yz"}, {Yaw: 40, Pitch: 25}} {
		s := scene(t, example(t, "samples-sphere"), figure.Segments, figure.Options{Projection: p})
		c := figure.Camera{Width: 100, Height: 100, Scale: 10}
		if circles := elements(t, s.Draw(c), "circle"); len(circles) != 1 || circles[0].number("r") != 20 || circles[0].number("cx") != 50 {
			t.Errorf("%v: the sphere is drawn as %v", p, circles)
		}
		_, inside := s.Pick(c, 63, 63, 0)
		if _, outside := s.Pick(c, 66, 66, 0); !inside || outside {
			t.Errorf("%v: picking does not follow the circle", p)
		}
	}
}

func TestACylinderSeenFromItsEndIsADisc(t *testing.T) {
	s := scene(t, cylinders(t, 1, morph.Point{Radius: 3}, morph.Point{Z: 10, Radius: 3}), figure.Segments, figure.Options{})
	c := s.Fit(400, 400)
	if d := elements(t, s.Draw(c), "path")[0].attr["d"]; strings.Count(d, "a") != 2 || 6*c.Scale < 300 || 6*c.Scale > 400 {
		t.Errorf("at a scale of %g it is drawn as %s", c.Scale, d)
	}
}

func TestEveryIDOfTheWorkedExamplesShows(t *testing.T) {
	for _, e := range gallery.Entries()[1:] {
		m := example(t, e.Name)
		svg := draw(t, m, figure.Options{Views: allViews[:2]})
		var got, want []string
		for _, text := range texts(t, svg) {
			if _, err := strconv.Atoi(text); err == nil {
				got = append(got, text)
			}
		}
		for _, n := range []int{m.NumSegments(), m.NumBranches()} {
			for id := range n {
				want = append(want, strconv.Itoa(id))
			}
		}
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Errorf("%s shows the ids %v, not %v", e.Name, got, want)
		}
	}
}

func TestIDsAppearWithRoomAndNeverOverlap(t *testing.T) {
	m := example(t, "pyramidal")
	for _, view := range allViews[:2] {
		s := scene(t, m, view, figure.Options{})
		c, most := s.Fit(800, 600), 0
		x, y := s.Locate(c, morph.Location{})
		for zoom := 1.0; zoom < 100; zoom *= 1.5 {
			discs := elements(t, s.Marks(c.Zoom(zoom, x, y)), "rect")
			if most = max(most, len(discs)); zoom == 1 && most > 0 {
				t.Errorf("%s: %d ids crowd the whole cell", view, most)
			}
			for i, a := range discs {
				for _, b := range discs[:i] {
					apart := func(at, size string) bool {
						return a.number(at) >= b.number(at)+b.number(size) || b.number(at) >= a.number(at)+a.number(size)
					}
					if a.number("height") != 17 || !apart("x", "width") && !apart("y", "height") {
						t.Fatalf("%s at zoom %g: %v and %v", view, zoom, a.attr, b.attr)
					}
				}
			}
		}
		if most < 15 {
			t.Errorf("%s: at most %d ids appear", view, most)
		}
	}
}

// Thinning must lose no cable: every segment's middle is close to a drawn line.
func TestADenseCellIsFewHairlinesThatCoverIt(t *testing.T) {
	for _, m := range []*morph.Morphology{randcell.Arbour(20_000, 20), randcell.Arbour(20_000, 2)} {
		s := scene(t, m, figure.Segments, figure.Options{})
		c := s.Fit(300, 200)
		paths := elements(t, s.Draw(c), "path")
		var inked [300][200]bool
		for _, p := range paths {
			if len(paths) > 10 || p.attr["fill"] == "none" && p.number("stroke-width") < 0.9 {
				t.Fatalf("%d paths, one of width %s", len(paths), p.attr["stroke-width"])
			}
			for _, line := range lines(p.attr["d"]) {
				for i := 1; i < len(line); i++ {
					for k := 0.0; k <= 1; k += 1.0 / 16 {
						inked[int(line[i-1][0]*(1-k)+line[i][0]*k)][int(line[i-1][1]*(1-k)+line[i][1]*k)] = true
					}
				}
			}
		}
		for id := range m.NumSegments() {
			x, y := s.Locate(c, m.SegmentCable(id).Mid())
			found := false
			for k := range 9 {
				found = found || inked[int(x)+k/3-1][int(y)+k%3-1]
			}
			if !found {
				t.Fatalf("nothing is drawn near segment %d", id)
			}
		}
	}
}

func TestScaleBarIsTrue(t *testing.T) {
	s := scene(t, example(t, "cable"), figure.Branches, figure.Options{})
	for scale := 1e-3; scale < 1e4; scale *= 3.7 {
		key := s.Key(figure.Camera{Width: 500, Height: 300, Y: -1e6, Scale: scale})
		length, err := strconv.ParseFloat(strings.TrimSuffix(texts(t, key)[0], " µm"), 64)
		if width := elements(t, key, "rect")[0].number("width"); err != nil || math.Abs(width-length*scale) > 0.01 || width < 30 {
			t.Errorf("at %g px/µm, %q is %g px long", scale, texts(t, key)[0], width)
		}
	}
}

func TestNeighbouringCVsDifferInColour(t *testing.T) {
	m := example(t, "y")
	s := scene(t, m, figure.CVs, figure.Options{CVs: discretise(t, m, "(fixed-per-branch 2)")})
	c := s.Fit(600, 400)
	markup := s.Draw(c)
	colour := func(b int, pos float64) (fill string) {
		x, y := s.Locate(c, morph.Location{Branch: b, Pos: pos})
		for _, p := range elements(t, markup, "path") {
			for _, line := range lines(p.attr["d"]) {
				inside := p.attr["fill"] != "none"
				for i := 1; i < len(line); i++ {
					inside = inside && (line[i][0]-line[i-1][0])*(y-line[i-1][1]) >= (line[i][1]-line[i-1][1])*(x-line[i-1][0])
				}
				if inside {
					fill = p.attr["fill"]
				}
			}
		}
		return fill
	}
	a, b, c1, c2 := colour(0, 0.25), colour(0, 0.75), colour(1, 0.3), colour(2, 0.3)
	if a == "" || a == b || b == c1 || b == c2 || c1 == c2 || c1 == colour(1, 0.75) {
		t.Errorf("the colours along the cell are %s, %s, then %s and %s", a, b, c1, c2)
	}
	x, y := s.Locate(c, morph.Location{Pos: 1})
	if dots := elements(t, markup, "circle"); len(dots) != 1 || math.Hypot(dots[0].number("cx")-x, dots[0].number("cy")-y) > 0.01 {
		t.Errorf("the fork at %g, %g is marked by %v", x, y, dots)
	}
}

func TestAwkwardCellsDrawInEveryView(t *testing.T) {
	cells := []*morph.Morphology{
		morph.New(&morph.SegmentTree{}),
		cylinders(t, -7, morph.Point{}, morph.Point{}),
		cylinders(t, 1<<30, morph.Point{Radius: 1}, morph.Point{Radius: 2}),
		cylinders(t, 3, morph.Point{}, morph.Point{X: 1e-12}),
		cylinders(t, 3, morph.Point{X: -1e15, Radius: 1e14}, morph.Point{Y: 1e15}),
	}
	for seed := range uint64(60) {
		cells = append(cells, randcell.New(seed).Cell)
	}
	for i, m := range cells {
		o := everything(t, m)
		o.Projection = []figure.Projection{{}, {Plane: "principal"}, {Plane: "xz", Yaw: 90}}[i%3]
		if i >= 5 {
			source := randcell.New(uint64(i - 5))
			o.Regions[0].Cables, _ = label.Bind(m, nil).Cables(source.Region(2))
		}
		for _, o.Width = range []float64{0, 1} {
			svg := draw(t, m, o)
			root := elements(t, svg, "svg")[0]
			if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || root.number("height") <= 0 {
				t.Fatalf("cell %d:\n%s", i, svg)
			}
		}
		elements(t, figure.Sholl(m, 0).SVG(), "svg")
	}
}

func TestTextStaysText(t *testing.T) {
	const hostile = `</text><script>&"%d`
	m := example(t, "y")
	o := everything(t, m)
	o.Title, o.Description, o.Note = hostile, hostile+"\x00\xff", hostile
	o.Regions[0].Name, o.Locsets[0].Name, o.Markers[0].Label, o.Values.Name, o.Values.Unit = hostile, hostile, hostile, hostile, hostile
	axis := figure.Axis{Label: hostile, Unit: hostile}
	for _, svg := range []string{
		draw(t, m, o),
		figure.Plot{Title: hostile, X: axis, Y: axis, Series: []figure.Series{{Name: hostile}}}.SVG(),
		figure.HeatMap{Title: hostile, X: axis, Y: axis, Value: axis}.SVG(),
	} {
		if len(elements(t, svg, "script")) > 0 || elements(t, svg, "title")[0].text != hostile || !slices.Contains(texts(t, svg), hostile) {
			t.Errorf("text was taken for markup in\n%s", svg)
		}
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	m := example(t, "y")
	view := func(v figure.View) []figure.View { return []figure.View{v} }
	for want, o := range map[string]figure.Options{
		`no view "segmnts": the views are segments, branches, labels, cvs, dendrogram, values; did you mean "segments"?`: {Views: view("segmnts")},

		"the cvs view needs control volumes": {Views: view(figure.CVs)},
		"the values view needs values":       {Views: view(figure.Values)},
		"1 values for 0 cables":              {Views: view(figure.Values), Values: &figure.Field{Values: []float64{1}}},
		`marker "m": no kind of marker "x"`:  {Markers: []figure.Marker{{Label: "m", Kind: "x"}}},
		`no projection "zz"`:                 {Projection: figure.Projection{Plane: "zz"}},
		`locset "l": `:                       {Views: view(figure.Labels), Locsets: []figure.Locset{{Name: "l", Locations: []morph.Location{{Pos: 2}}}}},
		"CV 0: (cable 7 ":                    {Views: view(figure.CVs), CVs: discretise(t, example(t, "soma-branches"), "(every-segment)")},

		`region "r": (cable 3 0 1) is not on the cell, which has 3 branches`: {
			Views: view(figure.Dendrogram), Regions: []figure.Region{{Name: "r", Cables: []morph.Cable{{Branch: 3, Dist: 1}}}}},
	} {
		if _, err := figure.Cell(m, o); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
