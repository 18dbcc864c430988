package scene

import (
	"slices"
	"testing"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/format/gallery"
	"cablescope/internal/testkit/randcell"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestMorphologyRoundTrip(t *testing.T) {
	cells := []*morph.Morphology{morph.New(&morph.SegmentTree{}), must(gallery.Morphology("samples-ball-and-stick"))}
	for seed := range uint64(30) {
		cells = append(cells, randcell.New(seed).Cell)
	}
	for i, want := range cells {
		got := must(DecodeMorphology(EncodeMorphology(want)))
		gotSphere, _ := got.Sphere()
		if sphere, _ := want.Sphere(); got.NumSegments() != want.NumSegments() || got.SphereSegments() != want.SphereSegments() || gotSphere != sphere {
			t.Fatalf("cell %d has changed its size or its sphere", i)
		}
		for id := range want.NumSegments() {
			if got.Segment(id) != want.Segment(id) || got.SegmentParent(id) != want.SegmentParent(id) {
				t.Fatalf("cell %d: segment %d has changed", i, id)
			}
		}
	}
	if _, err := DecodeMorphology(EncodeMorphology(cells[1])[:20]); err == nil {
		t.Error("half a message was accepted")
	}
}

func TestCVsAgreeWithTheirLayout(t *testing.T) {
	for seed := range uint64(60) {
		source := randcell.New(seed)
		policy := []string{"(max-extent 7)", "(fixed-per-branch 3 (all) (flag-interior-forks))", "(single)"}[seed%3]
		want := must(cv.Discretise(must(cv.Parse(policy)), cv.Cell{Scope: label.Bind(source.Cell, nil)}))
		got := must(DecodeCVs(EncodeCVs(want)))
		for i := range want.Len() {
			if got.Len() != want.Len() || got.Parent(i) != want.Parent(i) || !slices.Equal(got.Cables(i), want.Cables(i)) {
				t.Fatalf("seed %d: CV %d has changed", seed, i)
			}
		}
		for range 30 {
			if at := source.Location(); source.Cell.BranchLength(at.Branch) > 0 && got.Find(at) != want.Find(at) {
				t.Fatalf("seed %d: %v is in CV %d, not %d", seed, at, got.Find(at), want.Find(at))
			}
		}
	}
}
