package label_test

import (
	"math"
	"slices"
	"testing"

	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/testkit/randcell"
)

// forCells runs a check on many random cells.
func forCells(t *testing.T, check func(s randcell.Source, scope *label.Scope)) {
	for seed := range uint64(500) {
		s := randcell.New(seed)
		if check(s, label.Bind(s.Cell, nil)); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func TestRegionsObeyTheSetLaws(t *testing.T) {
	forCells(t, func(s randcell.Source, scope *label.Scope) {
		join, meet, not := label.Join[label.Region], label.Intersect, label.Complement
		a, b, c := s.Region(3), s.Region(3), s.Region(2)
		// A complement keeps its end points, so its laws hold apart from isolated points.
		solid := func(r label.Region) label.Region { return not(not(r)) }
		for law, sides := range map[string][2]label.Region{
			"join commutes":          {join(a, b), join(b, a)},
			"intersect commutes":     {meet(a, b), meet(b, a)},
			"intersect associates":   {meet(a, label.Join(meet(b, c), label.Region{})), meet(label.Join(meet(a, b), label.Region{}), c)},
			"join absorbs":           {join(a, meet(a, b)), a},
			"intersect absorbs":      {meet(a, join(a, b)), a},
			"intersect distributes":  {meet(a, join(b, c)), join(meet(a, b), meet(a, c))},
			"join distributes":       {join(a, meet(b, c)), meet(join(a, b), join(a, c))},
			"excluded middle":        {join(a, not(a)), label.All()},
			"contradiction":          {solid(meet(a, not(a))), {}},
			"De Morgan, intersect":   {not(meet(a, b)), join(not(a), not(b))},
			"De Morgan, join":        {not(join(a, b)), solid(meet(not(a), not(b)))},
			"difference":             {join(label.Difference(a, b), meet(a, b)), a},
			"complete is idempotent": {label.Complete(label.Complete(a)), label.Complete(a)},
		} {
			left, err1 := scope.Cables(sides[0])
			right, err2 := scope.Cables(sides[1])
			must(t, err1, err2)
			if !slices.Equal(left, right) {
				t.Errorf("%s: %v is %v, but %v is %v", law, sides[0], left, sides[1], right)
			}
		}
	})
}

func TestResultsAreSortedAndOnTheCell(t *testing.T) {
	forCells(t, func(s randcell.Source, scope *label.Scope) {
		r, l := s.Region(4), s.Locset(4)
		cables, err1 := scope.Cables(r)
		locations, err2 := scope.Locations(l)
		must(t, err1, err2)
		for i, c := range cables {
			touches := i > 0 && (cables[i-1].Branch > c.Branch || cables[i-1].Branch == c.Branch && cables[i-1].Dist >= c.Prox)
			if touches || !(0 <= c.Prox && c.Prox <= c.Dist && c.Dist <= 1) {
				t.Errorf("%v is %v", r, cables)
			}
		}
		offCell := func(l morph.Location) bool { return s.Cell.Check(l) != nil }
		if !slices.IsSortedFunc(locations, morph.Location.Compare) || slices.ContainsFunc(locations, offCell) {
			t.Errorf("%v is %v", l, locations)
		}
	})
}

func roundTrip[T interface{ String() string }, V any](t *testing.T, x T, parse func(string) (T, error), eval func(T) (V, error)) {
	t.Helper()
	back, err := parse(x.String())
	if err != nil || back.String() != x.String() {
		t.Fatalf("%v reads back as %v, %v", x, back, err)
	}
	original := func(string) (T, error) { return x, nil }
	if got, want := show(x.String(), parse, eval), show("", original, eval); got != want {
		t.Errorf("%v is %s, but %s once read back", x, want, got)
	}
}

func TestPrintingThenParsingIsTheIdentity(t *testing.T) {
	forCells(t, func(s randcell.Source, scope *label.Scope) {
		at := s.Location()
		roundTrip(t, s.Region(4), label.ParseRegion, scope.Cables)
		roundTrip(t, s.Locset(4), label.ParseLocset, scope.Locations)
		roundTrip(t, s.Scale(3), label.ParseScale, func(x label.Scale) (float64, error) {
			f, err := scope.Scale(x)
			must(t, err)
			return f(morph.Cable{Branch: at.Branch, Dist: at.Pos}), nil
		})
	})
	for _, name := range []string{"", `a "b" \ ; (c)`, "µ\n"} {
		if back, err := label.ParseRegion(label.Named(name).String()); err != nil || back.String() != label.Named(name).String() {
			t.Errorf("the name %q reads back as %v, %v", name, back, err)
		}
	}
}

// pathLength measures between two locations by climbing to their common branch.
func pathLength(m *morph.Morphology, a, b morph.Location) float64 {
	sum := m.Distance(a) + m.Distance(b)
	for a.Branch != b.Branch {
		if a.Branch < b.Branch {
			a, b = b, a
		}
		a = morph.Location{Branch: m.BranchParent(a.Branch), Pos: 1}
	}
	if a.Branch == morph.None {
		return sum
	}
	return sum - 2*min(m.Distance(a), m.Distance(b))
}

func TestDistanceIsTheShortestPath(t *testing.T) {
	forCells(t, func(s randcell.Source, scope *label.Scope) {
		from := label.Sum(s.Locset(2), label.Uniform(label.All(), 0, 0, 1))
		sources, err1 := scope.Locations(from)
		distance, err2 := scope.Scale(label.Distance(1, from))
		must(t, err1, err2)
		for range 10 {
			at, want := s.Location(), math.Inf(1)
			for _, source := range sources {
				want = min(want, pathLength(s.Cell, at, source))
			}
			if got := distance(morph.Cable{Branch: at.Branch, Prox: at.Pos, Dist: at.Pos}); math.Abs(got-want) > 1e-9 {
				t.Errorf("from %v to %v is %g, want %g", from, at, got, want)
			}
		}
	})
}
