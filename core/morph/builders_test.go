package morph_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cablescope/core/morph"
)

func sampleTable(t *testing.T, root morph.RootKind, parents, tags []int) (string, *morph.Sampled) {
	t.Helper()
	var tree morph.SampleTree
	for i, parent := range parents {
		if _, err := tree.Append(parent, morph.Sample{Point: pt(float64(5*i), 0, 2), Tag: tags[i]}); err != nil {
			return err.Error(), nil
		}
	}
	s, err := tree.Build(root)
	if err != nil {
		return err.Error(), nil
	}
	text := fmt.Sprint(s.SphericalRoot())
	for b := range s.NumBranches() {
		text += fmt.Sprint("; ", s.BranchParent(b), s.BranchChildren(b), s.BranchSamples(b))
	}
	return text, s
}

func TestSampleBranches(t *testing.T) {
	seven, tags := []int{-1, 0, 1, 2, 3, 4, 3}, []int{1, 1, 3, 3, 2, 2, 3}
	for _, c := range []struct {
		root          morph.RootKind
		parents, tags []int
		want          string
	}{
		{morph.InferRoot, nil, nil, "false"},
		{morph.InferRoot, []int{-1}, tags, "true; -1 [] [0]"},
		{morph.InferRoot, seven, tags, "false; -1 [1 2] [0 1 2 3]; 0 [] [3 4 5]; 0 [] [3 6]"},
		{morph.SphereRoot, seven, tags, "true; -1 [1] [0]; 0 [2 3] [1 2 3]; 1 [] [3 4 5]; 1 [] [3 6]"},
		{morph.InferRoot, []int{-1, 0, 1}, []int{1, 3, 3}, "true; -1 [1] [0]; 0 [] [1 2]"},
		{morph.CableRoot, []int{-1, 0, 1}, []int{1, 3, 3}, "false; -1 [] [0 1 2]"},
		{morph.CableRoot, []int{-1, 0, 1, 2, 3, 2, 0}, tags, "false; -1 [1 2] [0 1 2]; 0 [] [2 3 4]; 0 [] [2 5]; -1 [] [0 6]"},
		{morph.SphereRoot, []int{-1, 0, 1, 1}, tags, "true; -1 [1 2] [0]; 0 [] [1 2]; 0 [] [1 3]"},
		{morph.CableRoot, []int{-1}, tags, "a tree of one sample has no segment, so its root must be a sphere"},
		{morph.SphereRoot, []int{-1, 0}, tags, "sample 1 is attached to the spherical root and has no child, so it makes no segment"},
		{morph.InferRoot, []int{-1, -1}, tags, "sample 1 has no parent, but only the first sample can be the root"},
		{morph.InferRoot, []int{-1, 1}, tags, "sample 1 names parent 1, which does not come before it"},
	} {
		if got, _ := sampleTable(t, c.root, c.parents, c.tags); got != c.want {
			t.Errorf("parents %v:\n got %s\nwant %s", c.parents, got, c.want)
		}
	}
}

func TestSphericalRootBecomesTwoCylinders(t *testing.T) {
	_, s := sampleTable(t, morph.SphereRoot, []int{-1, 0, 1}, []int{1, 1, 3})
	m := s.Morphology()
	if got, want := table(m), "[0]; -1 [1 2] [0]; 0 [] [1]; 0 [] [2]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if area := m.BranchArea(0) + m.BranchArea(1); !near(area, 4*math.Pi*2*2) {
		t.Errorf("the sphere's area is %g", area)
	}
	if centre, ok := m.Sphere(); !ok || centre != pt(0, 0, 2) || m.SphereSegments() != 2 {
		t.Errorf("Sphere = %v, %v, of %d segments", centre, ok, m.SphereSegments())
	}
	if got, want := m.Segment(2), (morph.Segment{ID: 2, Prox: pt(5, 0, 2), Dist: pt(10, 0, 2), Tag: 3}); got != want {
		t.Errorf("the dendrite is %v, want %v", got, want)
	}
}

func TestStitchesCutTheirParents(t *testing.T) {
	var b morph.StitchBuilder
	origin := pt(0, 0, 4)
	for _, err := range []error{
		b.Add(morph.Stitch{ID: "trunk", Prox: &origin, Dist: pt(100, 0, 2)}),
		b.Attach(morph.Stitch{ID: "far", Dist: pt(75, 10, 1)}, "trunk", 0.75),
		b.Add(morph.Stitch{ID: "tip", Dist: pt(75, 20, 1)}),
		b.Attach(morph.Stitch{ID: "near", Dist: pt(25, 10, 1)}, "trunk", 0.25),
		b.Attach(morph.Stitch{ID: "twin", Dist: pt(25, -10, 1)}, "near", 0),
		b.Attach(morph.Stitch{ID: "back", Dist: pt(-10, 0, 1)}, "trunk", 0),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	s := b.Build()
	m := s.Morphology()
	want := "[0 6]; -1 [1 4 5] [0]; 0 [2 3] [1]; 1 [] [2]; 1 [] [3 4]; 0 [] [5]; 0 [] [6]; -1 [] [7]"
	if got := table(m); got != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
	if got := fmt.Sprint(s.Segments("trunk"), s.Segments("twin"), s.Segments("none")); got != "[0 1 2] [6] []" {
		t.Errorf("segments %s", got)
	}
	if got := m.Segment(6).Prox; got != pt(25, 0, 3.5) {
		t.Errorf("the twin starts at %v", got)
	}
}

func TestBadStitches(t *testing.T) {
	var b morph.StitchBuilder
	p := pt(0, 0, 1)
	if err := b.Add(morph.Stitch{ID: "soma"}); err == nil {
		t.Error("a first stitch with no proximal point was accepted")
	}
	if err := b.Add(morph.Stitch{ID: "soma", Prox: &p}); err != nil {
		t.Fatal(err)
	}
	for want, err := range map[string]error{
		`already a stitch "soma"`:      b.Add(morph.Stitch{ID: "soma"}),
		`stitch 1 has no id`:           b.Add(morph.Stitch{}),
		`did you mean "soma"?`:         b.Attach(morph.Stitch{ID: "a"}, "some", 1),
		`position 2 is outside 0 to 1`: b.Attach(morph.Stitch{ID: "a"}, "soma", 2),
		`stitch "a": the radius -1`:    b.Add(morph.Stitch{ID: "a", Dist: pt(0, 0, -1)}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
