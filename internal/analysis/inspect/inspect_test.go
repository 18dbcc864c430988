package inspect

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
)

// open reads SWC lines separated by "/".
func open(t testing.TB, lines string) *format.Cell {
	t.Helper()
	c, err := load.Morphology(vfs.Map{"cell": []byte(strings.ReplaceAll(lines, "/", "\n") + "\n")}, "cell", format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// healthy is a soma, a dendrite that forks twice, and a conical axon.
const healthy = "1 1 0 0 0 5 -1/2 3 5 0 0 1 1/3 3 15 0 0 1 2/4 3 18 4 0 1 3/5 3 18 -4 0 1 3/6 3 28 -4 0 1 5/7 3 18 -9 0 1 5/8 2 -5 0 0 4 1/9 2 -9 0 0 1 8"

func TestSummarise(t *testing.T) {
	total, tags := Summarise(open(t, healthy).Morphology)
	const pi = math.Pi
	for i, want := range []Summary{
		{2, 10, 100 * pi, 250 * pi, 1, 1, 10, 0},
		{1, 4, 25 * pi, 28 * pi, 0, 1, 9, 1},
		{5, 35, 70 * pi, 35 * pi, 2, 3, 30, 3},
		{8, 49, 195 * pi, 313 * pi, 3, 5, 30, 3},
	} {
		got := total
		if i < len(tags) {
			got = tags[i].Summary
		}
		if fmt.Sprintf("%.10v", got) != fmt.Sprintf("%.10v", want) {
			t.Errorf("row %d is %v, want %v", i, got, want)
		}
	}
}

func TestHealth(t *testing.T) {
	for _, c := range []struct{ file, want string }{
		{healthy, ""},
		{healthy + "/10 3 28 4 0 0 4", "zero-radius@10 {3 1}"},
		{healthy + "/10 3 28 4 0 4.5 4", "radius-jump@10 {3 1}"},
		{healthy + "/10 3 18 4 0 1 4/11 3 23 4 0 1 10", "zero-length@10 {3 0.5}"},
		{healthy + "/10 3 28 -4 0 1 4", "duplicate-point@10 {3 1}"},
		{healthy + "/10 3 18 5 60 1 4", "z-jump@10 {3 1}"},
		{healthy + "/10 3 0 9 0 1 -1/11 3 0 19 0 1 10", "detached-tree@11 {8 0}"},
		{healthy + "/10 3 0 90 0 1 1/11 3 0 99 0 1 10", "detached-tree@11 {8 0}"},
		{"1 3 0 0 0 1 -1/2 3 9 0 0 1 1", "no-soma@0 <nil>"},
		{"1 1 0 0 0 0 -1/2 1 9 0 0 0 1", "zero-radius@2 {0 1}, no-soma@2 {0 1}"},
		{"1 1 0 0 0 5000 -1", "implausible-units@0 <nil>"},
	} {
		var got []string
		for _, check := range Health(open(t, c.file)) {
			for _, f := range check.Findings {
				got = append(got, strings.Replace(fmt.Sprintf("%s@%d %v", f.Code, f.Line, f.Location), "&", "", 1))
			}
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s\ngot %q, want %q", c.file, got, c.want)
		}
	}
}

func TestInterpretations(t *testing.T) {
	var got []string
	for _, in := range Interpretations(open(t, healthy+"//10 3 28 4 0 1 4")) {
		switch {
		case in.Refusal != nil:
			got = append(got, in.Mode+" "+in.Refusal.Code)
		default:
			got = append(got, fmt.Sprint(in.Mode, " ", in.Chosen, in.Segments, in.Branches, math.Round(in.SomaArea), in.Warning != nil))
		}
	}
	want := "auto true 9 8 314 false, arbor swc-spherical-soma, allen false 7 6 314 true, allen-no-gaps false 7 6 314 true, " +
		"neuron-classic false 8 8 314 true, neuron false 8 8 314 true, import3d false 9 8 314 false"
	if strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}
}

func TestText(t *testing.T) {
	r, err := Describe(open(t, "# Traced twice/"+healthy+"/10 3 28 4 0 0 4"), Query{Regions: []string{`"dend"`}, Locsets: []string{"(locset-nil)"}, CVs: []string{"(max-extent 1)"}})
	if err != nil {
		t.Fatal(err)
	}
	short, long := r.Text(false), r.Text(true)
	for _, want := range []string{
		"cell (SWC): 9 segments in 8 branches", "2 axon", "arbor: line 2: sample 1", "line 11, (location 3 1): the radius is zero",
		"Traced twice", `Region "dend": 5 cables, 45.0 µm`, "Locset (locset-nil): 0 locations", "more (--all lists them)",
	} {
		if !strings.Contains(short, want) {
			t.Errorf("no %q in\n%s", want, short)
		}
	}
	if !strings.Contains(long, "CV 59, parent") {
		t.Errorf("the full report is\n%s", long)
	}
}
