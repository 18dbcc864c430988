package figure_test

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/morph"
)

// threePoint makes a tilted three-point soma, with a neurite of each tag that starts 4 µm off it.
func threePoint(t *testing.T, radius, reach float64, tags ...int) *morph.Morphology {
	t.Helper()
	var tree morph.SegmentTree
	add := func(prox, dist morph.Point, tag int) {
		if _, err := tree.Append(morph.None, prox, dist, tag); err != nil {
			t.Fatal(err)
		}
	}
	for _, side := range []float64{-1, 1} {
		add(morph.Point{Radius: radius}, morph.Point{X: side * 0.6 * radius, Y: side * 0.8 * radius, Radius: radius}, 1)
	}
	for i, tag := range tags {
		y, x := math.Sincos(2 * math.Pi * float64(i) / float64(len(tags)))
		add(morph.Point{X: x * (radius + 4), Y: y * (radius + 4), Radius: 1}, morph.Point{X: x * reach, Y: y * reach, Radius: 1}, tag)
	}
	return morph.New(&tree)
}

func TestAThreePointSomaIsACircleJoinedToItsNeurites(t *testing.T) {
	s := scene(t, threePoint(t, 10, 40, 3), figure.Segments, figure.Options{})
	got := s.Draw(figure.Camera{Width: 400, Height: 400, Scale: 4})
	// The link runs from the rim, 40 pixels from the centre, to the neurite at 56.
	if !strings.Contains(got, `<circle cx="200" cy="200" r="40"`) || !strings.Contains(got, `d="M239.8 196l16.2 0`) {
		t.Errorf("got\n%s", got)
	}
	gap := draw(t, example(t, "samples-soma-y-sphere"), figure.Options{})
	if strings.Contains(gap, `stroke-width="0.3"`) {
		t.Error("the gap of the specification's example was filled")
	}
}

func TestASecondSomaIsNotJoinedToTheFirst(t *testing.T) {
	var tree morph.SegmentTree
	_, _ = tree.AppendSphere(morph.None, morph.Point{Radius: 8}, 1)
	_, _ = tree.AppendSphere(0, morph.Point{Y: 35, Radius: 8}, 1)
	for i := range 12 { // the second cell's neurites
		_, _ = tree.Append(0, morph.Point{X: 9, Y: 35, Radius: 2}, morph.Point{X: 60, Y: 10 * float64(i), Radius: 2}, 3)
	}
	if got := draw(t, morph.New(&tree), figure.Options{}); !strings.Contains(got, "#ffc2c2") || strings.Contains(got, `stroke-width="0.3"`) {
		t.Errorf("got\n%s", got)
	}
}

func TestATinySomaCanBeSeenInEveryView(t *testing.T) {
	m := threePoint(t, 1, 5000, 3, 2)
	o := figure.Options{Values: &figure.Field{}, CVs: discretise(t, m, "(fixed-per-branch 1)")}
	for _, view := range []figure.View{figure.Segments, figure.Branches, figure.Labels, figure.CVs, figure.Values} {
		if got := scene(t, m, view, o).Draw(figure.Camera{Width: 600, Height: 600, Scale: 0.05}); !strings.Contains(got, "M296 300a") {
			t.Errorf("%s has no disc of radius 4:\n%s", view, got)
		}
	}
}

func TestEveryTagHasItsOwnColour(t *testing.T) {
	for _, tags := range [][]int{{6, 12}, {-5, 0, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 99}} {
		seen := map[string]int{}
		for _, c := range scene(t, threePoint(t, 5, 50, tags...), figure.Segments, figure.Options{}).TagColors() {
			if other, taken := seen[c.Color]; taken {
				t.Errorf("tags %d and %d are both %s", other, c.Tag, c.Color)
			}
			seen[c.Color] = c.Tag
		}
	}
}

func TestManyBranchesHaveColoursAndNoDiscs(t *testing.T) {
	got := draw(t, threePoint(t, 5, 900, make([]int, 80)...), figure.Options{Views: []figure.View{figure.Branches}})
	colours := map[string]bool{}
	for _, stroke := range regexp.MustCompile(`stroke="#\w+"`).FindAllString(got, -1) {
		colours[stroke] = true
	}
	if len(colours) < 5 || strings.Contains(got, "#7b68ee") {
		t.Errorf("the colours are %v", colours)
	}
}

func TestOptionsForAPaper(t *testing.T) {
	m := threePoint(t, 5, 2000, 3, 2, 4, 7)
	got := draw(t, m, figure.Options{Width: 400, Crop: true, Tags: []int{1, 3}, Colors: map[int]string{3: "#123456"}, LineWeight: 0.5})
	if !strings.Contains(got, `width="400" height="96"`) || !strings.Contains(got, `stroke="#123456" stroke-width="0.5"`) || strings.Contains(got, "axon") || strings.Contains(got, "#808080") {
		t.Errorf("got\n%s", got)
	}
	if _, err := figure.Cell(m, figure.Options{Colors: map[int]string{3: `red"/><script>`}}); err == nil {
		t.Error("markup passed for a colour")
	}
}
