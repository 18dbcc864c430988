package cv_test

import (
	"reflect"
	"slices"
	"testing"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/testkit/randcell"
)

func randomPolicy(s randcell.Source, depth int) cv.Policy {
	if depth > 0 {
		a, b := randomPolicy(s, s.IntN(depth)), randomPolicy(s, s.IntN(depth))
		return []cv.Policy{cv.Join(a, b), cv.Replace(a, b), cv.Refine(1+s.IntN(3), a)}[s.IntN(3)]
	}
	domain, flags := s.Region(s.IntN(3)), cv.Flags(s.IntN(2))
	return []cv.Policy{
		{}, cv.Single(domain), cv.EverySegment(domain), cv.Explicit(s.Locset(2), domain),
		cv.FixedPerBranch(1+s.IntN(5), domain, flags), cv.MaxExtent(1+10*s.Float64(), domain, flags),
		cv.DLambda(0.002+s.Float64()/50, domain, flags),
	}[s.IntN(7)]
}

func forLayouts(t *testing.T, policy func(randcell.Source) cv.Policy, check func(cv.Cell, cv.Policy, *cv.Layout)) {
	for seed := range uint64(1500) {
		s := randcell.New(seed)
		p, cell := policy(s), cv.Cell{Scope: label.Bind(s.Cell, nil)}
		l, err := cv.Discretise(p, cell)
		if err != nil {
			t.Fatalf("seed %d, %v: %v", seed, p, err)
		}
		if check(cell, p, l); t.Failed() {
			t.Fatalf("with seed %d, %v", seed, p)
		}
	}
}

func anyPolicy(s randcell.Source) cv.Policy { return randomPolicy(s, s.IntN(4)) }

func TestCVsTileTheCell(t *testing.T) {
	forLayouts(t, anyPolicy, func(cell cv.Cell, _ cv.Policy, l *cv.Layout) {
		m := cell.Scope.Morphology()
		// For each branch, how far the CVs so far cover it, and which covered it last.
		reached, last := make([]float64, m.NumBranches()), slices.Repeat([]int{morph.None}, m.NumBranches())
		for i := range l.Len() {
			if parent := l.Parent(i); parent >= i || i > 0 && !slices.Contains(l.Children(parent), i) {
				t.Errorf("CV %d has parent %d", i, parent)
			}
			for _, c := range l.Cables(i) {
				b, parent := c.Branch, m.BranchParent(c.Branch)
				switch {
				case c.Prox != reached[b] || c.Dist < c.Prox:
					t.Errorf("CV %d has %v, but the branch was covered to %g", i, c, reached[b])
				case last[b] != morph.None && last[b] != l.Parent(i):
					t.Errorf("CV %d follows CV %d on branch %d, but its parent is %d", i, last[b], b, l.Parent(i))
				case last[b] == morph.None && (parent == morph.None && i != 0 || parent != morph.None && last[parent] != i):
					t.Errorf("CV %d holds the start of branch %d, but not its fork", i, b)
				case c.Dist-c.Prox > 1e-9 && l.Find(c.Mid()) != i:
					t.Errorf("the middle of %v is found in CV %d, not %d", c, l.Find(c.Mid()), i)
				}
				reached[b], last[b] = c.Dist, i
			}
		}
		if slices.Min(reached) != 1 || slices.Max(reached) != 1 {
			t.Errorf("the branches are covered to %v", reached)
		}
	})
}

func TestPrintingThenParsingIsTheIdentity(t *testing.T) {
	forLayouts(t, anyPolicy, func(cell cv.Cell, p cv.Policy, l *cv.Layout) {
		back, err := cv.Parse(p.String())
		if err != nil || back.String() != p.String() {
			t.Fatalf("%v reads back as %v, %v", p, back, err)
		}
		if again, err := cv.Discretise(back, cell); err != nil || !reflect.DeepEqual(again, l) {
			t.Errorf("the policy read back gives other CVs: %v", err)
		}
	})
}

func TestMaxExtentIsNeverExceeded(t *testing.T) {
	const extent = 3.7
	policy := func(s randcell.Source) cv.Policy { return cv.MaxExtent(extent, label.Region{}, cv.Flags(s.IntN(2))) }
	forLayouts(t, policy, func(cell cv.Cell, _ cv.Policy, l *cv.Layout) {
		for i := range l.Len() {
			for _, c := range l.Cables(i) {
				if length := cell.Scope.Morphology().Length(c); length > extent {
					t.Errorf("CV %d has a cable %g µm long", i, length)
				}
			}
		}
	})
}

func TestReplaceKeepsOnlyTheBoundariesOutsideTheDomain(t *testing.T) {
	for seed := range uint64(500) {
		s := randcell.New(seed)
		a, b, cell := anyPolicy(s), anyPolicy(s), cv.Cell{Scope: label.Bind(s.Cell, nil)}
		points := func(p cv.Policy) (all label.Locset) {
			locations, err := cv.Boundaries(p, cell)
			if err != nil {
				t.Fatal(err)
			}
			for _, l := range locations {
				all = label.Sum(all, label.Location(l.Branch, l.Pos))
			}
			return all
		}
		got, err1 := cv.Boundaries(cv.Replace(a, b), cell)
		want, err2 := cell.Scope.Locations(label.Join(label.RestrictTo(points(a), label.Complement(b.Domain())), points(b)))
		if err1 != nil || err2 != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d: %v | %v gives %v, want %v (%v, %v)", seed, a, b, got, want, err1, err2)
		}
	}
}
