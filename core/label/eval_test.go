package label_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cablescope/core/label"
	"cablescope/core/morph"
)

// cell has branches whose lengths are powers of two, so that positions are exact.
//
//	3 ←8─ root ─16→ 0 ┬─32→ 1 (rising along z)
//	                  └─8→ 2 ┬─4→ 4
//	                         └─4→ 5
func cell(t *testing.T) *label.Scope {
	t.Helper()
	var tree morph.SegmentTree
	for _, s := range []struct {
		parent, tag    int
		x, z, from, to float64
	}{{-1, 1, 4, 0, 2, 2}, {0, 3, 12, 0, 1, 1}, {1, 3, 0, 32, 1, 0}, {1, 4, 8, 0, 1, 1}, {-1, 2, 8, 0, 1, 1}, {3, 4, 4, 0, 1, 1}, {3, 4, 4, 0, 1, 1}} {
		if _, err := tree.Append(s.parent, morph.Point{Radius: s.from}, morph.Point{X: s.x, Z: s.z, Radius: s.to}, s.tag); err != nil {
			t.Fatal(err)
		}
	}
	var d label.Dict
	must(t, d.SetRegion("soma", label.Tag(1)), d.SetLocset("tips", label.Terminal()), d.SetScale("two", label.Scalar(2)))
	return label.Bind(morph.New(&tree), &d)
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// show parses and evaluates an expression, and gives its value or error as text.
func show[T, V any](text string, parse func(string) (T, error), eval func(T) (V, error)) string {
	x, err := parse(text)
	if err != nil {
		return err.Error()
	}
	v, err := eval(x)
	if err != nil {
		return err.Error()
	}
	return strings.NewReplacer("[", "", "]", "", "} {", ", ", "{", "", "}", "").Replace(fmt.Sprint(v))
}

func TestRegions(t *testing.T) {
	scope := cell(t)
	for text, want := range map[string]string{
		`(region-nil)`: "",
		`"soma"`:       "0 0 0.25",
		`(tag 3)`:      "0 0.25 1, 1 0 1",
		`(tag 9)`:      "",
		`(join (segment 1) "soma" (cable 3 0 0))`:   "0 0 1, 3 0 0",
		`(intersect "soma" (tag 3) (all))`:          "0 0.25 0.25",
		`(difference (branch 0) (cable 0 0.5 0.5))`: "0 0 1",
		`(complement (join (tag 3) (tag 4)))`:       "0 0 0.25, 3 0 1",
		`(complete (branch 1))`:                     "0 1 1, 1 0 1, 2 0 0",
		`(complete "soma")`:                         "0 0 0.25, 3 0 0",
		`(radius-lt (all) 0.25)`:                    "1 0.75 1",
		`(radius-gt (all) 1)`:                       "0 0 0.25",
		`(radius-ge (branch 1) 1)`:                  "1 0 0",
		`(radius-le (branch 0) 1)`:                  "0 0.25 1",
		`(z-dist-from-root-gt 8)`:                   "1 0.25 1",
		`(z-dist-from-root-lt 0)`:                   "",
		`(distal-interval (location 0 0.5) 12)`:     "0 0.5 1, 1 0 0.125, 2 0 0.5",
		`(distal-interval (location 2 1))`:          "2 1 1, 4 0 1, 5 0 1",
		`(proximal-interval (location 1 0.5))`:      "0 0 1, 1 0 0.5",
		`(proximal-interval (location 4 1) 16)`:     "0 0.75 1, 2 0 1, 4 0 1",
		`(branch 6)`:                                "1:1: (branch 6): there is no branch 6: the cell's branches are 0 to 5",
		`(join (all) (segment 7))`:                  "1:13: (segment 7): there is no such segment: the cell has 7, numbered from 0",
		`(complete "some")`:                         `1:11: no region is named "some"; did you mean "soma"?`,
		`"tips"`:                                    `1:1: expected a region, but "tips" is a locset`,
	} {
		if got := show(text, label.ParseRegion, scope.Cables); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestLocsets(t *testing.T) {
	scope := cell(t)
	for text, want := range map[string]string{
		`"tips"`:                     "1 1, 3 1, 4 1, 5 1",
		`(sum (root) (root) (root))`: "0 0, 0 0, 0 0",
		`(join (sum (root) (root)) (location 1 0) (root))`: "0 0, 0 0, 1 0",
		`(support (sum (root) (root)))`:                    "0 0",
		`(restrict-to (segment-boundaries) (branch 0))`:    "0 0, 0 0.25, 0 1",
		`(restrict (on-branches 0.5) (tag 3))`:             "0 0.5, 1 0.5",
		`(distal (tag 4))`:                                 "4 1, 5 1",
		`(proximal (join (tag 4) (tag 2)))`:                "2 0, 3 0",
		`(boundary (branch 2))`:                            "2 0, 2 1",
		`(cboundary (branch 2))`:                           "0 1, 1 0, 4 0, 5 0",
		`(cboundary "soma")`:                               "0 0, 0 0.25, 3 0",
		`(on-components 0.5 (all))`:                        "1 0.25, 2 1, 3 0.5, 4 0, 5 0",
		`(on-components 1 (all))`:                          "1 1, 3 1",
		`(on-components 0 (tag 3))`:                        "0 0.25",
		`(proximal-translate "tips" 16)`:                   "0 0.75, 0 0.75, 1 0.5, 3 0",
		`(distal-translate (location 0 1) 16)`:             "1 0.5, 4 1, 5 1",
		`(distal-translate "tips" 1)`:                      "1 1, 3 1, 4 1, 5 1",
		`(uniform (region-nil) 0 9 1)`:                     "",
		`(uniform (cable 1 0.5 0.5) 0 1 1)`:                "1 0.5, 1 0.5",
	} {
		if got := show(text, label.ParseLocset, scope.Locations); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

// The known answer of Threefry-2x64 for a zero key and counter fixes the first two draws.
func TestUniformFollowsThreefry(t *testing.T) {
	for i, word := range []uint64{0xc2b6e3a8c2c69865, 0x6f81ed42f350084d} {
		got, err := cell(t).Locations(label.Uniform(label.Branch(0), i, i, 0))
		if want := float64(word) / (1 << 64); err != nil || len(got) != 1 || math.Abs(got[0].Pos-want) > 1e-15 {
			t.Errorf("draw %d is %v, %v; want position %g", i, got, err, want)
		}
	}
}

func TestScales(t *testing.T) {
	scope := cell(t)
	atMiddles := func(x label.Scale) (values []float64, err error) {
		f, err := scope.Scale(x)
		for b := 0; err == nil && b < 5; b++ {
			values = append(values, f(morph.Cable{Branch: b, Dist: 1}))
		}
		return values, err
	}
	for text, want := range map[string]string{
		`(mul "two" (radius) 3)`:             "6 3 6 6 6",
		`(sub (diameter 2) 1 (log (exp 0)))`: "3 1 3 3 3",
		`(div (pi) (pi) 4)`:                  "0.25 0.25 0.25 0.25 0.25",
		`(distance "soma")`:                  "4 28 16 4 22",
		`(distance 0.5 "tips")`:              "8 8 4 2 1",
		`(distance (join "soma" "soma"))`:    "4 28 16 4 22",
		`(distance (branch 2))`:              "8 16 0 20 2",
		`(distance (locset-nil))`:            "0 0 0 0 0",
		`(distal-distance (root))`:           "8 32 20 4 26",
		`(distal-distance "soma")`:           "4 28 16 0 22",
		`(proximal-distance (location 4 1))`: "20 0 8 0 2",
		`(interpolation 0 (root) 8 "tips")`:  "2.2857142857142856 5.333333333333333 5.714285714285714 4 7.428571428571429",
		`(step (sub (distance (root)) 20))`:  "0 1 0.5 0 1",
		`(add (step_left 0) (step_right 0))`: "1 1 1 1 1",
		`(distance (join "soma" "tips"))`:    `1:24: expected a region, but "tips" is a locset`,
		`(distance "two")`:                   `1:11: expected a region or locset, but "two" is a scale expression`,
	} {
		if got := show(text, label.ParseScale, atMiddles); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestEmptyCell(t *testing.T) {
	scope := label.Bind(morph.New(nil), nil)
	for _, text := range []string{"(root)", "(cboundary (all))", "(distal (z-dist-from-root-ge 0))", "(uniform (all) 0 1 0)"} {
		if got := show(text, label.ParseLocset, scope.Locations); got != "" {
			t.Errorf("%s gives %s", text, got)
		}
	}
}
