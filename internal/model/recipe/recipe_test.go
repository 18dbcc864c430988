package recipe_test

import (
	"math"
	"testing"

	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/model/recipe"
)

// star has two branches at the root: 100 µm of tag 3 that tapers from a radius of 2 to 0, and 300 µm of tag 4.
func star(t *testing.T) *label.Scope {
	var tree morph.SegmentTree
	tree.Append(morph.None, morph.Point{Radius: 2}, morph.Point{X: 100}, 3)
	tree.Append(morph.None, morph.Point{Radius: 3}, morph.Point{Y: 300, Radius: 3}, 4)
	return label.Bind(morph.New(&tree), new(label.Dict))
}

func TestAreas(t *testing.T) {
	scope := star(t)
	for _, c := range []struct {
		area   recipe.Area
		length float64
		words  string
	}{
		{recipe.Area{Base: "(all)"}, 400, "the whole cell"},
		{recipe.Area{Base: "(all)", To: 40}, 80, "under 40 µm out"},
		{recipe.Area{Base: "(all)", From: 60, To: 150}, 130, "60–150 µm out"},
		{recipe.Area{Base: "(tag 4)", From: 200}, 100, "tag 4, over 200 µm out"},
		{recipe.Area{Base: "(all)", Thinnest: 0.5, Thickest: 1}, 25, "radius 0.5–1 µm"},
		{recipe.Area{Base: "(tag 4)", Beyond: "(location 1 0.5)", To: 200, Thinnest: 1}, 50, "tag 4, beyond 50% along branch 1, under 200 µm out, radius over 1 µm"},
		{recipe.Area{Base: "(intersect (tag 3) (branch 0))"}, 100, "(intersect (tag 3) (branch 0))"},
	} {
		region, err := c.area.Region()
		if err != nil {
			t.Fatal(err)
		}
		cables, _ := scope.Cables(region)
		length := 0.0
		for _, cable := range cables {
			length += scope.Morphology().Length(cable)
		}
		if back := recipe.ReadArea(region); math.Abs(length-c.length) > 1e-9 || back != c.area || back.String() != c.words {
			t.Errorf("%s has %g µm, want %g; it reads back as %#v, %q", region, length, c.length, back, back)
		}
	}
}

func TestScatter(t *testing.T) {
	locset, err := recipe.Scatter{Region: label.Tag(4), Count: 50, Seed: 7}.Locset()
	if err != nil {
		t.Fatal(err)
	}
	at, _ := star(t).Locations(locset)
	back, ok := recipe.ReadScatter(locset.String())
	if len(at) != 50 || at[0].Branch != 1 || !ok || back.Count != 50 || back.Seed != 7 || recipe.Spot(locset.String()) != "50 on tag 4" {
		t.Errorf("%d locations; %+v", len(at), back)
	}
	if _, ok := recipe.ReadScatter("(uniform (all) 3 9 1)"); ok {
		t.Error("a part of a sequence is no scatter")
	}
}

func TestGradientsMeanWhatTheirPlotsShow(t *testing.T) {
	scope := star(t)
	for _, profile := range recipe.Profiles {
		for _, g := range []recipe.Gradient{{Profile: profile, Factor: 102, At: 45}, {Profile: profile, ByDiameter: true, Factor: 0.25, At: 1.3}} {
			if profile == recipe.Sigmoid {
				g.Width = g.At / 1000 // which overflows the exponential
			}
			scale, err := g.Scale()
			if back, ok := recipe.ReadGradient(scale); err != nil || !ok || back != g {
				t.Fatalf("%+v reads back as %+v, %v", g, back, err)
			}
			value, _ := scope.Scale(scale)
			for pos := 0.0; pos <= 1; pos += 0.125 {
				x := 100 * pos
				if g.ByDiameter {
					x = 4 * (1 - pos)
				}
				if got := value(morph.Cable{Prox: pos, Dist: pos}); !(math.Abs(got-g.Value(x)) <= 1e-9*math.Abs(got)) {
					t.Errorf("%s at %g is %g, want %g", scale, x, got, g.Value(x))
				}
			}
		}
	}
	other, _ := label.ParseScale("(exp (distance -0.002 (root)))")
	if _, ok := recipe.ReadGradient(other); ok {
		t.Error("another expression was taken for a gradient")
	}
}
