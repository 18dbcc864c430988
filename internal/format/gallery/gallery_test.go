package gallery

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"strings"
	"testing"

	"cablescope/core/acc"
	"cablescope/core/label"
	"cablescope/core/morph"
)

// table writes each branch as "parent children members".
func table(n int, parent func(int) int, children, members func(int) []int) string {
	rows := make([]string, n)
	for b := range rows {
		rows[b] = fmt.Sprint(parent(b), children(b), members(b))
	}
	return strings.Join(rows, "; ")
}

func TestBranchTablesOfSegmentTrees(t *testing.T) {
	const four = "-1 [] [0 1 2 3]"
	const threeNeurites = "-1 [1 4] [0]; 0 [2 3] [1 2]; 1 [] [3]; 1 [] [4]; 0 [5 6] [5]; 4 [] [6]; 4 [] [7]; -1 [] [8 9]"
	want := map[string]string{
		"branched":             "-1 [1 2] [0 1 2]; 0 [] [3 4]; 0 [3 4] [5]; 2 [] [6]; 2 [] [7 8]; -1 [] [9 10]",
		"detached":             "-1 [1 2] [0 1 2]; 0 [] [3 4]; 0 [3 4] [5]; 2 [] [6]; 2 [] [7 8]; -1 [] [9]",
		"stacked":              "-1 [1 2] [0 1 2 3 4 5]; 0 [] [6 7]; 0 [3 4] [8]; 2 [] [9]; 2 [] [10 11]; -1 [] [12 13]",
		"sphere":               "-1 [] [0]",
		"cable":                "-1 [] [0]",
		"cable-bent":           four,
		"cable-gap":            four,
		"cable-step":           four,
		"y":                    "-1 [1 2] [0]; 0 [] [1]; 0 [] [2]",
		"soma-y":               "-1 [1 2] [0 1 2]; 0 [] [3]; 0 [] [4]",
		"soma-branches":        threeNeurites,
		"soma-branches-joined": threeNeurites,
		"stitched-t":           "-1 [1 2] [0]; 0 [] [1]; 0 [] [2]",
	}
	for _, e := range append(segmentTrees[:len(segmentTrees):len(segmentTrees)], stitches...) {
		m := e.shape()
		if got := table(m.NumBranches(), m.BranchParent, m.BranchChildren, m.BranchSegments); got != want[e.name] {
			t.Errorf("%s has the branches %s", e.name, got)
		}
	}
}

func TestBranchTablesOfSampleTrees(t *testing.T) {
	const cableRoot, sphereRoot = "-1 [1 2] [0 1 2 3]; 0 [] [3 4 5]; 0 [] [3 6]", "-1 [1] [0]; 0 [2 3] [1 2 3]; 1 [] [3 4 5]; 1 [] [3 6]"
	want := map[string]string{
		"samples-tree":           cableRoot,
		"samples-tree-sphere":    sphereRoot,
		"samples-sphere":         "-1 [] [0]",
		"samples-cable":          "-1 [] [0 1]",
		"samples-cable-bent":     "-1 [] [0 1 2 3 4]",
		"samples-cable-step":     "-1 [] [0 1 2 3 4 5]",
		"samples-y":              "-1 [1 2] [0 1]; 0 [] [1 2]; 0 [] [1 3]",
		"samples-cone-and-stick": "-1 [] [0 1 2]",
		"samples-ball-and-stick": "-1 [1] [0]; 0 [] [1 2]",
		"samples-soma-y":         cableRoot,
		"samples-soma-y-sphere":  sphereRoot,
		"samples-soma-y-bridged": "-1 [1] [0]; 0 [2 3] [1 2 3 4]; 1 [] [4 5 6]; 1 [] [4 7]",
		"samples-soma-ends":      "-1 [1 2] [0 1 2]; 0 [] [2 3 4]; 0 [] [2 5]; -1 [] [0 6]",
	}
	for _, e := range sampleTrees {
		s := readings[e.name].build()
		if got := table(s.NumBranches(), s.BranchParent, s.BranchChildren, s.BranchSamples); got != want[e.name] {
			t.Errorf("%s has the branches %s", e.name, got)
		}
	}
}

func TestGapsChangeNoBranch(t *testing.T) {
	for _, pair := range [][2]string{{"cable-bent", "cable-gap"}, {"soma-branches", "soma-branches-joined"}} {
		a, b := must(Morphology(pair[0])), must(Morphology(pair[1]))
		for i := range a.NumBranches() {
			if math.Abs(a.BranchLength(i)-b.BranchLength(i))+math.Abs(a.BranchArea(i)-b.BranchArea(i)) > 1e-12 {
				t.Errorf("%v differ in branch %d", pair, i)
			}
		}
	}
}

func TestStitchesAreLabelled(t *testing.T) {
	scope := label.Bind(must(Morphology("stitched-t")), must(Labels("stitched-t")))
	if got := fmt.Sprint(must(scope.Cables(label.Named("soma"))), must(scope.Cables(label.Named("dend")))); got != fmt.Sprint(
		[]morph.Cable{{Branch: 0, Dist: 1}, {Branch: 1, Dist: 1}}, []morph.Cable{{Branch: 2, Dist: 1}}) {
		t.Errorf("the stitches are %s", got)
	}
}

func TestTextIsTheSameCell(t *testing.T) {
	for _, e := range Entries() {
		want, got := must(Morphology(e.Name)), must(acc.Parse(e.Name, string(must(ReadFile(e.Name))))).Morphology
		for id := range want.NumSegments() {
			if got.NumSegments() != want.NumSegments() || got.Segment(id) != want.Segment(id) || got.SegmentParent(id) != want.SegmentParent(id) {
				t.Fatalf("%s: segment %d is read back differently", e.Name, id)
			}
		}
		if _, err := ReadFile(ModelFile(e.Name)); (err == nil) != e.Model || e.Synthetic != strings.Contains(e.Title, "synthetic") {
			t.Errorf("%+v: %v", e, err)
		}
	}
}

// Saved documents name locations on this cell, so it must never change.
func TestThePyramidalCellIsFixed(t *testing.T) {
	_, shape, _ := strings.Cut(string(must(ReadFile("pyramidal"))), "\n")
	if sum := fmt.Sprintf("%.8x", sha256.Sum256([]byte(shape))); sum != "4b99784651a59b7d" {
		t.Errorf("its checksum is %s", sum)
	}
}

func TestUnknownNames(t *testing.T) {
	for name, want := range map[string]string{
		"piramidal": `the gallery has no "piramidal"; did you mean "pyramidal"?`,
		"y.json":    `the gallery's "y" is a shape alone, with no model to run`,
	} {
		if _, err := ReadFile(name); !errors.Is(err, fs.ErrNotExist) || err.Error() != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}
