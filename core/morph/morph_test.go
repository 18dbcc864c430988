package morph_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"cablescope/core/morph"
	"cablescope/internal/testkit/randcell"
)

func pt(x, y, radius float64) morph.Point { return morph.Point{X: x, Y: y, Radius: radius} }

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(1, math.Abs(b)) }

// treeOf makes a tree of the given parents, out of equal segments.
func treeOf(t *testing.T, parents ...int) *morph.SegmentTree {
	t.Helper()
	tree := new(morph.SegmentTree)
	for _, parent := range parents {
		if _, err := tree.Append(parent, pt(0, 0, 1), pt(1, 0, 1), 1); err != nil {
			t.Fatal(err)
		}
	}
	return tree
}

// chain makes one branch along x through the given (x, radius) pairs.
func chain(t *testing.T, points ...[2]float64) *morph.Morphology {
	t.Helper()
	var tree morph.SegmentTree
	for i, p := range points[1:] {
		if _, err := tree.Append(i-1, pt(points[i][0], 0, points[i][1]), pt(p[0], 0, p[1]), 1); err != nil {
			t.Fatal(err)
		}
	}
	return morph.New(&tree)
}

// table gives each branch's parent, children and segments.
func table(m *morph.Morphology) string {
	text := fmt.Sprint(m.BranchChildren(morph.None))
	for b := range m.NumBranches() {
		text += fmt.Sprint("; ", m.BranchParent(b), m.BranchChildren(b), m.BranchSegments(b))
	}
	return text
}

func TestBranchTables(t *testing.T) {
	for _, c := range []struct {
		parents []int
		want    string
	}{
		{nil, "[]"},
		{[]int{-1, 0, 1}, "[0]; -1 [] [0 1 2]"},
		{[]int{-1, 0, 0, 0}, "[0]; -1 [1 2 3] [0]; 0 [] [1]; 0 [] [2]; 0 [] [3]"},
		{[]int{-1, -1, 0, 1, 2}, "[0 1]; -1 [] [0 2 4]; -1 [] [1 3]"},
		{[]int{-1, 0, 1, 2, 3, 2, 5, 5, 7, -1, 9},
			"[0 5]; -1 [1 2] [0 1 2]; 0 [] [3 4]; 0 [3 4] [5]; 2 [] [6]; 2 [] [7 8]; -1 [] [9 10]"},
	} {
		if got := table(morph.New(treeOf(t, c.parents...))); got != c.want {
			t.Errorf("parents %v:\n got %s\nwant %s", c.parents, got, c.want)
		}
	}
}

func TestTreeQueries(t *testing.T) {
	tree := treeOf(t, -1, 0, 1, 2, 3, 2, 5, 5, 7, -1, 9)
	where := func(is func(int) bool) (ids []int) {
		for id := range tree.Len() {
			if is(id) {
				ids = append(ids, id)
			}
		}
		return ids
	}
	got := fmt.Sprint(where(tree.IsRoot), where(tree.IsFork), where(tree.IsTerminal), tree.Children(2), tree.Children(morph.None))
	if want := "[0 9] [2 5] [4 6 8 10] [3 5] [0 9]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBadInput(t *testing.T) {
	tree, ok := treeOf(t, -1), pt(0, 0, 1)
	m := morph.New(tree)
	second := func(_ int, err error) error { return err }
	for want, err := range map[string]error{
		"segment 1 names parent 1, which does not come before it":           second(tree.Append(1, ok, ok, 0)),
		"segment 1 names parent -2, which does not come before it":          second(tree.Append(-2, ok, ok, 0)),
		"segment 1: the radius -1 is not between 0 and 1e+15 µm":            second(tree.Append(0, pt(0, 0, -1), ok, 0)),
		"segment 1: the radius NaN is not between 0 and 1e+15 µm":           second(tree.AppendDistal(0, pt(0, 0, math.NaN()), 0)),
		"segment 1: the coordinate +Inf is not within ±1e+15 µm":            second(tree.AppendSphere(0, pt(0, math.Inf(1), 1), 0)),
		"segment 1 has no proximal point, and no parent -1 to take it from": second(tree.AppendDistal(morph.None, ok, 0)),
		"there is no branch 1: the cell's branches are 0 to 0":              m.Check(morph.Location{Branch: 1}),
		"the position 1.5 is outside 0 to 1":                                m.Check(morph.Location{Pos: 1.5}),
	} {
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if tree.Len() != 1 {
		t.Errorf("refused segments left the tree with %d", tree.Len())
	}
}

func TestGeometryOfACone(t *testing.T) {
	m := chain(t, [2]float64{0, 1}, [2]float64{4, 4}) // the slant is 5
	half := morph.Cable{Prox: 0.5, Dist: 1}
	if got := m.At(morph.Location{Pos: 0.5}); got != pt(2, 0, 2.5) {
		t.Errorf("At = %v", got)
	}
	got := []float64{m.Length(half), m.Area(half), m.AxialIntegral(half), m.BranchArea(0), m.Distance(half.Mid())}
	want := []float64{2, math.Pi * 6.5 * 2.5, 2 / (math.Pi * 10), math.Pi * 25, 3}
	if !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := chain(t, [2]float64{0, 1}, [2]float64{4, 0}).AxialIntegral(half); !math.IsInf(got, 1) {
		t.Errorf("a cone that narrows to nothing has the axial integral %g", got)
	}
}

func TestStepsInRadius(t *testing.T) {
	m := chain(t, [2]float64{0, 3}, [2]float64{0, 2}, [2]float64{1, 2}, [2]float64{1, 1}, [2]float64{2, 1}, [2]float64{2, 0})
	got := []float64{m.Area(morph.Cable{Dist: 0.5}), m.Area(morph.Cable{Prox: 0.5, Dist: 1}), m.BranchArea(0), m.At(morph.Location{Pos: 0.5}).Radius}
	want := []float64{math.Pi * (4 + 3), math.Pi * 2, math.Pi * (5 + 4 + 3 + 2 + 1), 1}
	if !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMeasuresAddUp(t *testing.T) {
	for seed := range uint64(300) {
		s := randcell.New(seed)
		m := s.Cell
		cut := m.SegmentCable(s.IntN(m.NumSegments()))
		for _, pos := range []float64{cut.Dist, s.Float64()} {
			b := cut.Branch
			pieces := func(c morph.Cable) (length float64) {
				for piece := range m.Pieces(c) {
					length += piece.Length()
				}
				return length
			}
			for i, measure := range []func(morph.Cable) float64{m.Length, m.Area, m.AxialIntegral, pieces} {
				parts := measure(morph.Cable{Branch: b, Dist: pos}) + measure(morph.Cable{Branch: b, Prox: pos, Dist: 1})
				if whole := measure(morph.Cable{Branch: b, Dist: 1}); !near(parts, whole) {
					t.Fatalf("seed %d, measure %d: the parts of branch %d give %g, and the whole %g", seed, i, b, parts, whole)
				}
			}
		}
	}
}

func TestGapsHaveNoLength(t *testing.T) {
	tree := treeOf(t, -1)
	for _, y := range []float64{50, -50} {
		if _, err := tree.Append(0, pt(0, y, 1), pt(4, y, 1), 1); err != nil {
			t.Fatal(err)
		}
	}
	if got := morph.New(tree).Distance(morph.Location{Branch: 2, Pos: 0.5}); got != 3 {
		t.Errorf("distance %g, want 3", got)
	}
}

func TestJSON(t *testing.T) {
	var sites struct {
		L morph.Location
		C morph.Cable
	}
	const text = `{"L":[3,0.5],"C":[1,0,0.25]}`
	if err := json.Unmarshal([]byte(text), &sites); err != nil {
		t.Fatal(err)
	}
	if got, _ := json.Marshal(sites); string(got) != text {
		t.Errorf("got %s", got)
	}
	for _, bad := range []string{`{"L":[1]}`, `{"L":[0.5,1]}`, `{"C":"x"}`} {
		if json.Unmarshal([]byte(bad), &sites) == nil {
			t.Errorf("%s was accepted", bad)
		}
	}
}
