package swc

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// ring writes n soma samples round a circle, from the id first on. The first hangs on parent.
func ring(first, parent, n int, radius, z float64) (lines string) {
	for k := range n {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(n))
		lines += fmt.Sprintf("%d 1 %.9f %.9f %g 0.1 %d/", first+k, radius*cos, radius*sin, z, parent)
		parent = first + k
	}
	return lines
}

func TestOneSomaHoweverItIsWritten(t *testing.T) {
	const sphere = 4 * math.Pi * 25
	const threePoints = ball + "2 1 0 -5 0 5 1/3 1 0 5 0 5 1/"
	for _, c := range []struct {
		name, file string
		area       float64
	}{
		{"repeated at each root", ball + "2 3 5 0 0 1 1/3 3 9 0 0 1 2/4 1 0 0 0 5 -1/5 2 -5 0 0 1 4/6 2 -9 0 0 1 5", sphere},
		{"repeated, a little way off", ball + "2 1 0.5 0 0 4.5 -1/3 2 -5 0 0 1 2/4 2 -9 0 0 1 3", sphere},
		{"repeated, and no wider than its stems", ball + "2 3 5 0 0 4 1/3 1 0 0 0 5 -1/4 2 -5 0 0 4 3", sphere},
		{"three points, repeated at a root", threePoints + "4 1 0 0 0 5 -1/5 1 0 -5 0 5 4/6 1 0 5 0 5 4/7 3 9 0 0 1 4", sphere},
		{"three points, twice in a row", threePoints + "4 1 0 0 0 5 1/5 1 0 -5 0 5 4/6 1 0 5 0 5 4/7 3 9 0 0 1 6", sphere},
		{"twice in a row", ball + "2 1 0 0 0 5 1/3 3 9 0 0 1 2", sphere},
		{"twice, the first with no radius", "1 1 0 0 0 0 -1/2 1 0 0 0.01 5 1/3 3 9 0 0 1 2", sphere},
		{"an outline of four", ring(1, -1, 4, 5, 0), sphere},
		{"an outline rooted in its middle", "1 1 5 0 0 0 -1/2 1 0 5 0 0 1/3 1 0 -5 0 0 1/4 1 -5 0 0 0 2", sphere},
		{"an outline repeated at a root", ring(1, -1, 8, 5, 0) + ring(9, -1, 8, 5, 0) + "17 3 9 0 0 1 12", sphere},
		{"a stack in one chain", ring(1, -1, 8, 3, -4) + ring(9, 8, 8, 5, 0) + ring(17, 16, 8, 3, 4), sphere},
		{"a stack that branches", ring(1, -1, 8, 3, -4) + ring(9, 1, 8, 5, 0) + ring(17, 9, 8, 3, 4), sphere},
		{"a stack of roots", ring(1, -1, 8, 3, -4) + ring(9, -1, 8, 5, 0) + ring(17, -1, 8, 3, 4), sphere},

		{"a thin, straight chain is cable", "1 1 0 0 0 1 -1/2 1 10 0 0 1 1/3 1 20 0 0 1 2/4 1 30 0 0 1 3", 60 * math.Pi},
		{"and so is one that doubles back", "1 1 0 0 0 1 -1/2 1 10 0 0 1 1/3 1 20 0 0 1 2/4 1 0 0 0 1 3", 80 * math.Pi},
		{"two cells that touch are two", ball + "2 1 10 0 0 5 -1/3 3 19 0 0 1 2", 2 * sphere},
	} {
		f, err := Parse("", []byte(strings.ReplaceAll(c.file, "/", "\n")+"\n"))
		if err != nil {
			t.Fatal(err)
		}
		if size, err := f.Measure(Options{}); err != nil || math.Abs(size.SomaArea-c.area) > 1e-6 {
			t.Errorf("%s: the soma has %g µm², want %g; %v", c.name, size.SomaArea, c.area, err)
		}
	}
}

func TestAutoHeedsTheHeader(t *testing.T) {
	const twig, halved = ballHalves + "/0: 9 0 0 1 > 20 0 0 1 #3", "1 1 0 0 0 10 -1/2 3 9 0 0 2 1/3 3 20 0 0 2 2"
	const whole = ball + "2 3 9 0 0 1 1/3 3 20 0 0 1 2"
	checkRules(t, Auto, []rule{
		{"a column of diameters", "id type x y z diameter parent/" + halved, twig, "header@1 diameters@1"},
		{"named in a comment", "# n, type, x, y, z, Diam(um), parent/" + halved, twig, "diameters@1"},
		{"beside radii", "id type x y z diameter radius parent/1 1 0 0 0 10 5 -1", ballHalves, "header@1"},
		{"fork and end points", "# 5 = fork point/# end point: 6/" + ball + "2 5 9 0 0 1 1/3 3 20 0 0 1 2/4 6 30 0 0 1 3",
			twig + "/2: 20 0 0 1 > 30 0 0 1 #3", "point-tags@2"},
		{"tag 6 with another meaning", "# 6 = spine/" + ball + "2 6 9 0 0 1 1", ballHalves + "/0: 0 0 0 1 > 9 0 0 1 #6", "tag@3"},
		{"a sample in the header", "# exported" + whole, twig, "sample-in-comment@1"},
		{"a sample that was replaced", "#1 1 0 0 0 9 -1/" + whole, twig, ""},
		{"an injection", "# injection coordinates (mm): AP -3.2 ML 2.5/" + whole, twig, ""},
		{"an atlas", "# atlas coordinates in mm/# Coordinates (mm): 1.5 2 3/# electrode units: mm/" + whole, twig, ""},
	})
	checkRules(t, Neuron, []rule{{"diameters", "# id type x y z d parent/" + whole, twig, "diameters@1"}})
}

func TestCellsOfAFile(t *testing.T) {
	const second = "5 1 90 0 0 6 -1/6 3 96 0 0 1 5/7 3 99 0 0 1 6/"
	for _, c := range []struct{ name, file, want string }{
		{"one cell and a fragment", ball + "2 3 9 0 0 1 1/3 3 50 0 0 1 -1/4 3 60 0 0 1 3", ""},
		{"a fragment goes with the nearer cell", ball + "2 3 9 0 0 1 1/" + second + "8 3 80 0 0 1 -1/9 3 20 0 0 1 8", "1 2|5 6 7 8 9"},
		{"a repeated soma stays with its cell", ball + "2 3 9 0 0 1 1/" + second + "8 1 0 0 0 5 -1/9 2 -9 0 0 1 8", "1 2 8 9|5 6 7"},
		{"with no soma, each tree", "1 3 0 0 0 1 -1/2 3 9 0 0 1 1/3 3 50 0 0 1 -1/4 3 60 0 0 1 3", "1 2|3 4"},
	} {
		f, err := Parse("", []byte(strings.ReplaceAll(c.file, "/", "\n")+"\n"))
		if err != nil {
			t.Fatal(err)
		}
		var cells []string
		for _, cell := range f.Cells() {
			var ids []string
			for _, r := range cell.Records {
				ids = append(ids, fmt.Sprint(r.ID))
			}
			cells = append(cells, strings.Join(ids, " "))
		}
		if got := strings.Join(cells, "|"); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestTheMainSomaOfTwoIsWrittenWhole(t *testing.T) {
	cell, err := read(ball+"2 3 9 0 0 1 1/3 1 90 0 0 4 -1/4 3 99 0 0 1 3", Auto)
	if err != nil {
		t.Fatal(err)
	}
	data, _, _ := Format(cell.Morphology, FormatOptions{})
	f, err := Parse("", data)
	if err != nil {
		t.Fatal(err)
	}
	if size, err := f.Measure(Options{Mode: Neuron}); err != nil || math.Abs(size.SomaArea-100*math.Pi) > 1e-9 {
		t.Errorf("the soma has %g µm²; %v", size.SomaArea, err)
	}
}
