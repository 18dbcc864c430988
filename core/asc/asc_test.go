package asc

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
)

// sketch writes each segment as "parent: x y radius > x y radius #tag", and
// each diagnostic as "code@line".
func sketch(source string) string {
	cell, err := Read("cell.asc", []byte(source))
	var parts []string
	list := diag.From(err)
	if err == nil {
		for id := range cell.Morphology.NumSegments() {
			s := cell.Morphology.Segment(id)
			parts = append(parts, fmt.Sprintf("%d: %g %g %g > %g %g %g #%d", cell.Morphology.SegmentParent(id),
				s.Prox.X, s.Prox.Y, s.Prox.Radius, s.Dist.X, s.Dist.Y, s.Dist.Radius, s.Tag))
		}
		list = cell.Diagnostics
	}
	for _, d := range list {
		parts = append(parts, fmt.Sprintf("%s@%d", d.Code, d.Line))
	}
	return strings.Join(parts, "/")
}

const (
	outline = "(\"CellBody\" (Color RGB (1, 2, 3)) (CellBody) (5 0 0 0) (0 5 0 0) (-5 0 0 0) (0 -5 0 0))\n"
	soma    = "-1: 0 0 5 > 0 -5 5 #1/-1: 0 0 5 > 0 5 5 #1"
	stem    = "/-1: 6 0 1 > 9 0 1 #3"
)

var cases = []struct{ name, file, want string }{
	{"an outline", outline, soma},
	{"a soma of one point", "((CellBody) (0 0 0 10))", soma},
	{"tags", outline + "((Axon) (6 0 0 2) (9 0 0 2)) ((Apical) (6 0 0 2) (9 0 0 2))", soma + "/-1: 6 0 1 > 9 0 1 #2/-1: 6 0 1 > 9 0 1 #4"},
	{"a child starts at its parent's last point", outline + "((Dendrite) (6 0 0 2) (9 0 0 2) ((9 3 0 1) Normal | (9 -3 0 1) ((9 -5 0 1) High | (7 -3 0 1))))",
		soma + stem + "/2: 9 0 1 > 9 3 0.5 #3/2: 9 0 1 > 9 -3 0.5 #3/4: 9 -3 0.5 > 9 -5 0.5 #3/4: 9 -3 0.5 > 7 -3 0.5 #3"},
	{"a fork at the first point", outline + "((Dendrite) (6 0 0 2) ((9 0 0 2) | (6 3 0 2)))", soma + stem + "/-1: 6 0 1 > 6 3 1 #3"},
	{"empty branches", outline + "((Dendrite) (6 0 0 2) (Incomplete | | (9 0 0 2) ()))", soma + stem},
	{"suffixes and commas", outline + "((Dendrite) (6, 0, 0, 2 S1) (9,0,0,2 S1 7))", soma + stem},
	{"decimal commas", outline + "((Dendrite) (6,0 0,0 0,0 2,0) (9 0 0 2))", soma + stem + "/asc-decimal-commas@2"},
	{"spines and markers", outline + "((Dendrite) (6 0 0 2)\n<(Class 4 \"none\") (Color Red) (7 9 0 1)>\n(Dot (Color Red) (Name \"a ) ;\") (1 1 1 1)) (9 0 0 2))",
		soma + stem + "/asc-not-cable@3/asc-not-cable@4"},
	{"unknown blocks", "(Thumbnail 64 0x0A1B 0xFF)\n(ImageCoords Filename \"C:\\cells\\\" Merge 1 2) (SSM2 1) (Set \"x\")\n" + outline, soma},
	{"contours and captions", outline + "(\"Pia\" (Closed) (0 0 0 1) (99 0 0 1))\n((Color Red) (Font \"Arial\" 9) (1 1 1 1) \"note\")", soma + "/asc-not-cable@2/asc-not-cable@3"},
	{"a soma known by its name", "(\"Soma 1\" (Closed) (5 0 0 0) (-5 0 0 0))", soma + "/asc-soma-name@1"},
	{"a region whose name starts so", "(\"Soma\" (5 0 0 0) (-5 0 0 0))\n(\"Somatosensory cortex\" (300 0 0 0) (-300 0 0 0))", soma + "/asc-soma-name@1/asc-not-cable@2"},
	{"no cell body", "((Dendrite) (6 0 0 2) (9 0 0 2))", stem[1:] + "/asc-no-soma@0"},
	{"two cell bodies", outline + "((CellBody) (50 0 0 2))", soma + "/-1: 50 0 1 > 50 -1 1 #1/-1: 50 0 1 > 50 1 1 #1/asc-several-somata@2"},
	{"a stack of outlines", "((CellBody) (2 0 1 0) (-2 0 1 0))\n" + outline, soma + "/asc-soma-stack@2"},
	{"a tree of no type", outline + "((6 0 0 2) (9 0 0 2))", soma + "/-1: 6 0 1 > 9 0 1 #0/asc-untyped-tree@2"},
	{"no diameter", outline + "((Dendrite) (6 0 0 2) (9 0 0))", soma + stem + "/asc-diameter@2"},
	{"a title", "Exported\n" + outline, soma + "/asc-stray-text@1"},

	{"empty", "; nothing\n(ImageCoords)", "file-empty@0"},
	{"a word for a number", outline + "((Dendrite)\n(6 zero 0 2))", "asc-point@3"},
	{"a bad number", outline + "((Dendrite)\n(6 0..1 0 2))", "asc-point@3"},
	{"a lost (", outline + "((Dendrite) (6 0 0 2)\n9 0 0 2))", "asc-syntax@3"},
	{"a lost )", outline + "((Dendrite) (6 0 0 2\n(9 0 0 2))", "asc-point@2"},
	{"an early )", outline + "((Dendrite) (6 0 0 2))\n(9 0 0 2))", "asc-syntax@3"},
	{"an open spine", outline + "((Dendrite) (6 0 0 2)\n<(9 0 0 2))", "asc-syntax@3"},
	{"too deep", strings.Repeat("(", 2*MaxDepth), "limit@1"},
	{"too deep in a property", "(Color " + strings.Repeat("(", 2*MaxDepth), "limit@1"},
}

func TestRead(t *testing.T) {
	for _, c := range cases {
		if got := sketch(c.file); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestTruncatedTreeIsRefused(t *testing.T) {
	const tree = `((Color RGB (1, 2, 3)) (Dendrite) (6 0 0 2) <(7 9 0 1)> (Dot (Name "m") (1 1 1 1)) ((9 3 0 1.5) Normal | (9 -3 0 1)))`
	for cut := 1; cut < len(tree); cut++ {
		if _, err := Read("", []byte(outline+tree[:cut])); err == nil || diag.From(err)[0].Line != 2 {
			t.Errorf("%s gave %v", tree[:cut], err)
		}
	}
}

func TestLinesAndComments(t *testing.T) {
	cell, err := Read("", []byte("; V3 text file\n(Description \"A\nstellate cell\")\n"+outline+"((Axon) ; root\n(6 0 0 2)\n(9 0 0 2))"))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(cell.Lines, []int32{4, 4, 7}) || !slices.Equal(cell.Comments, []string{"V3 text file", "A\nstellate cell"}) {
		t.Errorf("got %v and %q", cell.Lines, cell.Comments)
	}
}

func TestEachTreeGoesWithTheNearestBody(t *testing.T) {
	f, err := Parse("", []byte("((Axon) (44 0 0 2) (9 0 0 2))"+outline+"((CellBody) (50 0 0 8)) ((CellBody) (50 0 2 6)) ((Dendrite) (6 0 0 2) (9 0 0 2))"))
	if err != nil {
		t.Fatal(err)
	}
	var got []int
	for _, cell := range f.Cells() {
		got = append(got, len(cell.Outlines), len(cell.Trees), cell.Trees[0][0].Tag)
	}
	if want := []int{1, 1, 3, 2, 1, 2}; !slices.Equal(got, want) {
		t.Errorf("the cells' outlines, trees and first tags are %v, want %v", got, want)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range cases[:len(cases)-2] {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, source string) {
		if cell, err := Read("", []byte(source)); err == nil && (len(cell.Lines) == 0 || len(cell.Lines) != cell.Morphology.NumSegments()) {
			t.Errorf("%d lines for %d segments", len(cell.Lines), cell.Morphology.NumSegments())
		}
	})
}
