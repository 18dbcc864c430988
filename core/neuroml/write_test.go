package neuroml_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/core/neuroml"
)

func TestRandomTreesReadBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	anywhere := func() morph.Point {
		return morph.Point{X: random.NormFloat64() * 100, Y: random.Float64(), Z: random.Float64() * 1e-7, Radius: random.Float64() + 0.1}
	}
	for range 50 {
		var tree morph.SegmentTree
		for i := range 30 {
			if _, err := tree.Append(random.IntN(i+1)-1, anywhere(), anywhere(), random.IntN(9)-1); err != nil {
				t.Fatal(err)
			}
		}
		want := morph.New(&tree)
		text, warnings := neuroml.Format("3 <cells>", "a < b", want, nil)
		got := mustRead(t, string(text))
		if len(warnings)+len(got.Diagnostics) > 0 || got.CellID != "_3__cells_" || got.Notes != "a < b" {
			t.Fatalf("warnings %v and %v, id %q, notes %q", warnings, got.Diagnostics, got.CellID, got.Notes)
		}
		for i := range want.NumSegments() {
			if got.Morphology.Segment(i) != want.Segment(i) || got.Morphology.SegmentParent(i) != want.SegmentParent(i) {
				t.Fatalf("segment %d is %v, want %v", i, got.Morphology.Segment(i), want.Segment(i))
			}
		}
	}
}

func TestRegionsBecomeGroups(t *testing.T) {
	m := mustRead(t, wrap(fork))
	for name, region := range map[string]label.Region{"left arm": label.Branch(1), "most": label.Cable(0, 0, 0.8), "lost": label.Named("nowhere")} {
		if err := m.Labels.SetRegion(name, region); err != nil {
			t.Fatal(err)
		}
	}
	if err := m.Labels.SetLocset("tips", label.Terminal()); err != nil {
		t.Fatal(err)
	}
	text, warnings := neuroml.Format("c", "", m.Morphology, m.Labels)
	again := mustRead(t, string(text))
	for name, want := range map[string]float64{"left_arm": 34, "most": 10, "body": 10} {
		if got := regionLength(t, again, name); got != want {
			t.Errorf("%s is %v long, want %v", name, got, want)
		}
	}
	for i, name := range []string{"most", "left arm", "lost", "tips"} {
		if len(warnings) != 4 || !strings.HasSuffix(warnings[i].Message, `["`+name+`"]`) {
			t.Fatalf("no warning of %s in:\n%v", name, warnings)
		}
	}
}

func TestASegmentWithNoLengthDoesNotBecomeASphere(t *testing.T) {
	var tree morph.SegmentTree
	if _, err := tree.Append(morph.None, morph.Point{X: 1e6, Radius: 1}, morph.Point{X: 1e6, Radius: 2}, 1); err != nil {
		t.Fatal(err)
	}
	text, warnings := neuroml.Format("ring", "", morph.New(&tree), nil)
	if area := mustRead(t, string(text)).Morphology.BranchArea(0); math.Abs(area-3*math.Pi) > 1e-9 || codes(warnings) != "nml-write-length" {
		t.Errorf("area %v, warnings %v", area, warnings)
	}
}
