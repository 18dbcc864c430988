package label

import (
	"strings"
	"testing"

	"cablescope/core/morph"
)

func TestPiecewise(t *testing.T) {
	var tree morph.SegmentTree
	for range 3 {
		if _, err := tree.Append(morph.None, morph.Point{Radius: 1}, morph.Point{X: 1, Radius: 1}, 1); err != nil {
			t.Fatal(err)
		}
	}
	scope := Bind(morph.New(&tree), nil)
	evaluate := func(text string) (func(morph.Cable) float64, error) {
		s, err := ParseScale(text)
		if err != nil {
			return nil, err
		}
		return scope.Scale(s)
	}
	at, err := evaluate("(piecewise 0 0.5 1  1 0 2  1 0.5 3)")
	if err != nil {
		t.Fatal(err)
	}
	for c, want := range map[morph.Cable]float64{{Dist: 0.2}: 1, {Prox: 0.9, Dist: 1}: 1, {Branch: 1, Dist: 0.5}: 2, {Branch: 1, Dist: 1}: 3, {Branch: 2, Dist: 1}: 3} {
		if got := at(c); got != want {
			t.Errorf("on %v: got %g, want %g", c, got, want)
		}
	}
	for text, want := range map[string]string{
		"(piecewise 0 0 1 0)":     "has 4 numbers",
		"(piecewise 0 0 1 0 2 1)": "in level 2 of (piecewise …), the position 2 is outside 0 to 1",
		"(piecewise 1 0 1 0 0 1)": "level 2 of (piecewise …) lies before level 1",
	} {
		if _, err := evaluate(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
