package label_test

import (
	"fmt"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
)

func TestMalformedRegions(t *testing.T) {
	for text, want := range map[string]string{
		``:                            "1:1: the expression is empty",
		`soma`:                        `1:1: expected a region; a label's name goes in double quotes, as in "soma"`,
		`all`:                         "1:1: expected a region; did you mean (all)?",
		`()`:                          "1:1: expected a region, not ()",
		`(tga 1)`:                     `1:2: "tga" is not a kind of region; did you mean "tag"?`,
		`(tag 1.5)`:                   "1:6: in (tag tag), 1.5 is not a whole number of at most 15 digits",
		`(branch -1)`:                 "1:9: in (branch id), -1 may not be negative",
		`(cable 0 0 2)`:               "1:12: in (cable branch prox dist), the position 2 is outside 0 to 1",
		`(cable 0 0.6 0.5)`:           "1:1: in (cable branch prox dist), prox 0.6 is beyond dist 0.5",
		`(region soma)`:               `1:9: in (region "name"), expected a name in double quotes, not soma`,
		`(radius-lt (all) (all))`:     "1:18: in (radius-lt region radius), expected a number, not (all)",
		"(join (all)\n  (root))":      "2:3: expected a region, but (root) is a locset",
		`(distal-interval)`:           "1:1: (distal-interval) has the wrong number of arguments; write (distal-interval locset) or (distal-interval locset extent)",
		`(distal-interval (root) -1)`: "1:25: in (distal-interval locset extent), -1 may not be negative",
		`(distal-interval (uniform (all) 0 8000000 1))`: "1:18: (uniform …) gives more than the limit of 8000000 locations",
		strings.Repeat("(complete ", 1e5):               "1:2001: expressions may nest at most 200 deep",
	} {
		if _, err := label.ParseRegion(text); err == nil || err.Error() != want {
			t.Errorf("%.50s\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestBadArgumentsFromGoFailOnEvaluation(t *testing.T) {
	deep, wide := label.All(), label.Root()
	for range 100_000 {
		deep, wide = label.Complement(deep), label.Sum(wide, wide)
	}
	for _, r := range []label.Region{label.Cable(0, -1, 2), label.Branch(-1), deep, label.DistalInterval(wide, 1)} {
		if _, err := cell(t).Cables(r); err == nil {
			t.Errorf("%v was accepted", r)
		}
	}
}

func TestAtMovesErrors(t *testing.T) {
	r, err := label.ParseRegion(`(complete "nowhere")`)
	must(t, err)
	_, err = cell(t).Cables(r.At(diag.Pos{File: "decor", Line: 7, Column: 10}))
	if want := `decor:7:20: no region is named "nowhere"; the names are "soma"`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestResolveSpellsOutNames(t *testing.T) {
	s, err := label.ParseScale(`(add (distance "soma") (distance (join "tips" "tips")))`)
	must(t, err)
	want := `(add (distance (region "soma")) (distance (join (locset "tips") (locset "tips"))))`
	if got := s.Resolve(cell(t).Dict()).String(); got != want {
		t.Errorf("got %s", got)
	}
}

func TestDictReportsCyclesAndUnknownNames(t *testing.T) {
	var d label.Dict
	must(t,
		d.SetRegion("a", label.DistalInterval(label.NamedLocset("b"), 1)),
		d.SetLocset("b", label.Distal(label.Named("a"))),
		d.SetRegion("c", label.Named("d")),
		d.SetRegion("d", label.Named("missing")),
	)
	want := `labels refer to each other in a cycle: "a" → "b" → "a"` + "\n" +
		`region "d": no region is named "missing"; the names are "a" "c" "d"`
	if err := label.Bind(morph.New(nil), &d).Check(); err == nil || err.Error() != want {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

func TestANameKeepsItsKind(t *testing.T) {
	var d, other label.Dict
	must(t, d.SetRegion("x", label.All()), other.SetRegion("a", label.All()), other.SetLocset("x", label.Root()))
	if d.SetScale("x", label.Pi()) == nil || d.Merge(&other) == nil || d.Len() != 1 {
		t.Errorf("a name changed its kind, or a failed merge left %q", d.Names())
	}
}

func TestLabelsCannotMultiplyWithoutLimit(t *testing.T) {
	var d label.Dict
	must(t, d.SetLocset("l0", label.Root()), d.SetScale("s0", label.Pi()), d.SetRegion("r0", label.All()))
	for i := range 10_000 {
		name := func(letter string, i int) string { return fmt.Sprint(letter, i) }
		l, s := label.NamedLocset(name("l", i)), label.NamedScale(name("s", i))
		must(t, d.SetLocset(name("l", i+1), label.Sum(l, l, l, l, l, l, l, l, l, l, l, l, l, l, l)),
			d.SetScale(name("s", i+1), label.Add(s, s)), d.SetRegion(name("r", i+1), label.Named(name("r", i))))
	}
	scope := label.Bind(cell(t).Morphology(), &d)
	_, locsetErr := scope.Locations(label.NamedLocset("l99"))
	_, scaleErr := scope.Scale(label.NamedScale("s99"))
	_, regionErr := scope.Cables(label.Named("r10000"))
	for _, err := range []error{locsetErr, scaleErr, regionErr} {
		if list := diag.From(err); len(list) != 1 || list[0].Code != "limit" {
			t.Errorf("got %v, want a limit", err)
		}
	}
}

func TestAJoinMayGrowOneOperandAtATime(t *testing.T) {
	r := label.Segments(0)
	for i := range 50_000 {
		r = label.Join(r, label.Segments(i%2))
	}
	if got := show(r.String(), label.ParseRegion, cell(t).Cables); got != "0 0 1" {
		t.Errorf("got %.80s", got)
	}
}

func TestStitchLabels(t *testing.T) {
	var b morph.StitchBuilder
	must(t, b.Add(morph.Stitch{ID: "soma", Prox: &morph.Point{}, Dist: morph.Point{X: 20}}),
		b.Attach(morph.Stitch{ID: "dend", Dist: morph.Point{Y: 100}}, "soma", 0.5))
	s := b.Build()
	scope := label.Bind(s.Morphology(), label.StitchLabels(s, "t:"))
	if got := show(`"t:soma"`, label.ParseRegion, scope.Cables); got != "0 0 1, 1 0 1" {
		t.Errorf("got %s", got)
	}
}
