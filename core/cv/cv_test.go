package cv_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
)

// cellOf makes a cell with one cylinder of radius 1 for each parent. The tag is the id.
func cellOf(t testing.TB, length float64, parents ...int) cv.Cell {
	t.Helper()
	var tree morph.SegmentTree
	for id, parent := range parents {
		if _, err := tree.Append(parent, morph.Point{Radius: 1}, morph.Point{X: length, Radius: 1}, id); err != nil {
			t.Fatal(err)
		}
	}
	return cv.Cell{Scope: label.Bind(morph.New(&tree), nil)}
}

func discretise(text string, cell cv.Cell) (*cv.Layout, error) {
	p, err := cv.Parse(text)
	if err != nil {
		return nil, err
	}
	return cv.Discretise(p, cell)
}

// show gives each CV's parent and cables, or the error.
func show(text string, cell cv.Cell) string {
	l, err := discretise(text, cell)
	if err != nil {
		return err.Error()
	}
	var cvs []string
	for i := range l.Len() {
		cvs = append(cvs, fmt.Sprint(l.Parent(i), l.Cables(i)))
	}
	return strings.NewReplacer("[", "", "]", "").Replace(strings.Join(cvs, "; "))
}

func TestLayouts(t *testing.T) {
	line, y, v := cellOf(t, 8, -1, 0), cellOf(t, 8, -1, 0, 0), cellOf(t, 8, -1, -1)
	for _, c := range []struct {
		cell         cv.Cell
		policy, want string
	}{
		{cellOf(t, 1), "(max-extent 1)", ""},
		{y, "(default)", "-1 {0 0 1}; 0 {0 1 1} {1 0 0} {2 0 0}; 1 {1 0 1}; 1 {2 0 1}"},
		{y, "(single)", "-1 {0 0 1} {1 0 1} {2 0 1}"},
		{y, "(fixed-per-branch 1 (flag-interior-forks))", "-1 {0 0 0.5}; 0 {0 0.5 1} {1 0 0.5} {2 0 0.5}; 1 {1 0.5 1}; 1 {2 0.5 1}"},
		{y, "(single (branch 1))", "-1 {0 0 1}; 0 {0 1 1} {1 0 1} {2 0 0}; 1 {2 0 1}"},
		{y, "(explicit (on-branches 0.5) (branch 1))", "-1 {0 0 1} {1 0 0} {2 0 1}; 0 {1 0 0.5}; 1 {1 0.5 1}"},
		{v, "(default)", "-1 {0 0 0} {1 0 0}; 0 {0 0 1}; 0 {1 0 1}"},
		{v, "(single)", "-1 {0 0 1} {1 0 1}"},
		{v, "(single (join (tag 0) (tag 1)))", "-1 {0 0 1} {1 0 1}"},
		{v, "(single (join (tag 0) (cable 1 0 0.5)))", "-1 {0 0 0} {1 0 0}; 0 {0 0 1}; 0 {1 0 0.5}; 2 {1 0.5 1}"},
		{line, "(every-segment)", "-1 {0 0 0.5}; 0 {0 0.5 1}"},
		{line, "(max-extent 8)", "-1 {0 0 0.5}; 0 {0 0.5 1}"},
		{line, "(max-extent 7 (tag 1))", "-1 {0 0 0.5}; 0 {0 0.5 0.75}; 1 {0 0.75 1}"},
		{line, "(join (every-segment) (explicit (location 0 0.25)))", "-1 {0 0 0.25}; 0 {0 0.25 0.5}; 1 {0 0.5 1}"},
		{line, "(replace (fixed-per-branch 4) (single (tag 0)))", "-1 {0 0 0.5}; 0 {0 0.5 0.75}; 1 {0 0.75 1}"},
		{line, "(refine 2 (single (tag 0)))", "-1 {0 0 0.25}; 0 {0 0.25 0.5}; 1 {0 0.5 1}"},
		{line, "(max-extent 1\n  (branch 3))", "2:3: (branch 3): there is no branch 3: the cell's branches are 0 to 0"},
	} {
		if got := show(c.policy, c.cell); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.policy, got, c.want)
		}
	}
}

func TestSpellingsAndMistakes(t *testing.T) {
	for text, want := range map[string]string{
		`(cv-policy-default)`:                          "(fixed-per-branch 1)",
		`(cv-policy-every-sample "soma")`:              `(every-segment (region "soma"))`,
		`(cv-policy-max-extent 5 (all) (flag-none))`:   "(max-extent 5)",
		`(max-extent 0.5 mm (tag 1) 1)`:                "(max-extent 500 (tag 1) (flag-interior-forks))",
		`(max-extent 5 µm)`:                            "(max-extent 5)",
		`(single) + (default) | (d-lambda 0.1)`:        "(replace (join (single) (fixed-per-branch 1)) (d-lambda 0.1))",
		`(| (single) (+ (single) (single)))`:           "(replace (single) (join (single) (single)))",
		``:                                             "1:1: the policy is empty",
		`(single) +`:                                   "1:10: a policy must follow +",
		`(single) (single)`:                            "1:10: unexpected (single) after the policy; combine policies with join or replace",
		`(max-extend 1)`:                               `1:2: "max-extend" is not a kind of policy; did you mean "max-extent"?`,
		`(max-extent)`:                                 "1:1: (max-extent) lacks a number; write (max-extent length [unit] [region] [flag])",
		`(max-extent 0)`:                               "1:1: in (max-extent length [unit] [region] [flag]), 0 is not a finite number above 0",
		`(max-extent 1 ms)`:                            "1:15: in (max-extent length [unit] [region] [flag]), expected a unit (nm, um, mm, cm or m) or a region, not ms",
		`(fixed-per-branch 1.5)`:                       "1:1: in (fixed-per-branch count [region] [flag]), 1.5 is not a whole number",
		`(single (root))`:                              "1:9: expected a region, but (root) is a locset",
		`(single (all) (flag-none))`:                   "1:15: in (single [region]), expected no further argument, not (flag-none)",
		`(join (single))`:                              "1:1: (join (single)) lacks a policy; write (join policy policy …)",
		`(fixed-per-branch 2 (all) (flag-every-fork))`: "1:27: in (fixed-per-branch count [region] [flag]), expected (flag-none) or (flag-interior-forks), not (flag-every-fork)",
	} {
		p, err := cv.Parse(text)
		got := p.String()
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

// A cylinder 2 µm wide has λ = 1e5·√(2/(4π·100·Rₐ·cₘ)) µm, with cₘ in µF/cm²:
// 670.5 µm for NEURON's defaults. NEURON's count is 2·⌊(L/(f·λ) + 0.9)/2⌋ + 1.
func TestDLambda(t *testing.T) {
	for _, c := range []struct {
		length, resistivity float64
		want                int
	}{{1, 35.4, 1}, {73, 35.4, 1}, {74, 35.4, 3}, {1000, 35.4, 15}, {1000, 4 * 35.4, 31}} {
		cell := cellOf(t, c.length, -1)
		if c.resistivity != 35.4 {
			cell.Passive = func(morph.Location) (float64, float64) { return c.resistivity, 0.01 }
		}
		if l, err := discretise("(d-lambda 0.1)", cell); err != nil || l.Len() != c.want {
			t.Errorf("%+v: got %s", c, show("(d-lambda 0.1)", cell))
		}
	}
	cell := cellOf(t, 1, -1)
	cell.Passive = func(morph.Location) (float64, float64) { return -1, 0.01 }
	if got := show("(d-lambda 0.1)", cell); !strings.Contains(got, "branch 0 has no length constant") {
		t.Errorf("got %s", got)
	}
}

func TestTooManyCVsAreRefusedBeforeTheMemoryIsTaken(t *testing.T) {
	cell := cellOf(t, 1000, -1, 0, 0)
	for _, text := range []string{
		"(max-extent 1e-6)", "(max-extent 1e-320)", "(fixed-per-branch 2000000)", "(fixed-per-branch 1e30)",
		"(d-lambda 1e-9)", "(refine 4000 (max-extent 1))",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := show(text, cell)
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; !strings.Contains(got, "the limit is 4000000") || taken > 1<<20 {
			t.Errorf("%s took %d bytes and gave %.100s", text, taken, got)
		}
	}
}

func TestAMillionDeep(t *testing.T) {
	l, err := discretise("(every-segment)", cv.Cell{Scope: label.Bind(chain(1_000_000), nil)})
	if err != nil || l.Len() != 1_000_000 || l.Find(morph.Location{Pos: 1}) != 999_999 {
		t.Errorf("the chain was not cut into its segments: %v", err)
	}
}

func TestBoundariesBelongToTheDistalCVWithLength(t *testing.T) {
	l, err := discretise("(fixed-per-branch 2)", cellOf(t, 8, -1, 0, 0)) // CV 2 is the fork
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range map[morph.Location][3]int{
		{Pos: 0}: {0, 0, 0}, {Pos: 0.25}: {0, 0, 0}, {Pos: 0.5}: {1, 0, 1}, {Pos: 1}: {1, 1, 2},
		{Branch: 1}: {3, 2, 3}, {Branch: 2, Pos: 1}: {6, 6, 6},
	} {
		prox, dist := l.Sides(at)
		if got := [3]int{l.Find(at), prox, dist}; got != want {
			t.Errorf("at %v, Find and Sides give %v, want %v", at, got, want)
		}
	}
}

// grow makes a cell of n segments, each about 2 µm long.
func grow(n int, parent func(id int) int) *morph.Morphology {
	var tree morph.SegmentTree
	for id := range n {
		prox := morph.Point{Radius: 1}
		if id > 0 {
			prox = tree.Segment(parent(id)).Dist
		}
		dist := morph.Point{X: prox.X + 2, Y: prox.Y + float64(id%3-1), Radius: 0.3 + float64(id%7)/10}
		if _, err := tree.Append(parent(id), prox, dist, 1+id/100%4); err != nil {
			panic(err)
		}
	}
	return morph.New(&tree)
}

func chain(n int) *morph.Morphology { return grow(n, func(id int) int { return id - 1 }) }
