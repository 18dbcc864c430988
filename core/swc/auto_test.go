package swc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

func TestAutoAgreesWithNeuron(t *testing.T) { checkRules(t, Auto, neuronRules) }

func TestAutoReadsLinesAsMeant(t *testing.T) {
	const want = "-1: 0 0 0 5 > 10.5 0 0 4 #1"
	checkRules(t, Auto, []rule{
		{"tabs and padding", " 1\t1\t0 0 0 5\t-1 \t/2  1 10.5 0 0 4 1", want, ""},
		{"extra columns", "1 1 0 0 0 5 -1 7 x/2 1 10.5 0 0 4 1 7 y", want, "extra-columns@1"},
		{"blank lines and comments", "/1 1 0 0 0 5 -1 # soma/  # next//2 1 10.5 0 0 4 1#last", want, "blank-line@1"},
		{"title and footer", "Cell 12, 2019-03-04/2/1 1 0 0 0 5 -1/2 1 10.5 0 0 4 1/Total 2 samples", want, "text@1 text@2 text@5"},
		{"float ids", "1.0000000e+000 1.0 0 0 0 5 -1.0e+000/2. 1 1.05E1 +0 .0 4 1.0", want, ""},
		{"decimal commas", "1 1 0,0 0 0 5,000 -1/2 1 10,5 0 0 4 1", want, "decimal-commas@1"},
		{"commas", "1,1,0,0,0,5,-1/2, 1, 10.5, 0, 0, 4, 1,", want, ""},
		{"semicolons", "1;1;0;0;0;5;-1/2;1;10,5;0;0;4;1", want, "decimal-commas@2"},
		{"quotes", `"# a, b",,,,,,/"1","1","0","0","0","5","-1"/2,1,"10,5",0,0,4,1/,,,,,,`, want, "decimal-commas@3"},
		{"typographic signs", "1\u00a01\u00a00\u00a00\u00a00\u00a05\u00a0\u22121/2 1 10.5 0 0 4 1", want, ""},
		{"named columns", ",node_id,parent_id,x,y,z,radius,type/0,1,-1,0,0,0,5,1/1,2,1,10.5,0,0,4,1", want, "header@1"},
		{"thousands", "1 1 0 0 0 5 -1/2 1 1,000.5 0 0 4 1", "-1: 0 0 0 5 > 1000.5 0 0 4 #1", ""},
		{"thousands or decimals", "1 1 0 0 0 5.5 -1/2 1 1,500 0 0 4 1", "", "bad-line@2"},
		{"a word for a number", rod + "3 3 x 0 0 1 2", "", "bad-line@3"},
		{"half an id", rod + "3.5 3 9 0 0 1 2", "", "bad-line@3"},
		{"infinity", rod + "3 3 inf 0 0 1 2/4 3 1e999 0 0 1 2", "", "bad-line@3 bad-line@4"},
		{"a short line", rod + "3 3 9 0 0 2/4 3 19 0 0 1 3", "", "bad-line@3"},
	})
}

func TestAutoRepairs(t *testing.T) {
	const twig = "/0: 9 0 0 1 > 20 0 0 1 #3"
	checkRules(t, Auto, []rule{
		{"ids from 0, with gaps", "0 1 0 0 0 5 -1/7 3 9 0 0 1 0/99 3 20 0 0 1 7", ballHalves + twig, ""},
		{"unsorted", "3 3 20 0 0 1 2/1 1 0 0 0 5 -1/2 3 9 0 0 1 1", ballHalves + twig, "reordered@1"},
		{"a parent after its child", "1 3 20 0 0 1 2/2 3 9 0 0 1 3/3 1 0 0 0 5 -1", ballHalves + twig, "reordered@1"},
		{"any tag, and a change of tag", ball + "2 9 9 0 0 1 1/3 3 20 0 0 1 2", ballHalves + twig, "tag@2 tag-change@3"},
		{"a soma that is not the root", "1 3 20 0 0 1 -1/2 3 9 0 0 1 1/3 1 0 0 0 5 2", ballHalves + twig, "rerooted@3"},
		{"soma samples further out are cable", ball + "2 3 9 0 0 1 1/3 1 20 0 0 1 2/4 3 30 0 0 1 3",
			ballHalves + "/0: 9 0 0 1 > 20 0 0 1 #1/2: 20 0 0 1 > 30 0 0 1 #3", "tag-change@3"},
		{"several roots, the soma's last", "1 3 9 0 0 1 -1/2 3 20 0 0 1 1/3 1 0 0 0 5 -1", ballHalves + twig, "several-roots@1"},
		{"a fragment that starts with the soma's tag", "1 1 9 0 0 1 -1/2 3 20 0 0 1 1/3 1 0 0 0 5 -1", ballHalves + twig, "several-roots@1 tag-change@2"},
		{"a second cell", ball + "2 1 50 0 0 4 -1/3 3 60 0 0 1 2",
			ballHalves + "/0: 46 0 0 4 > 50 0 0 4 #1/2: 50 0 0 4 > 54 0 0 4 #1/2: 50 0 0 1 > 60 0 0 1 #3", "several-roots@2"},
		{"a stray sample", ball + "2 3 50 0 0 1 -1", ballHalves, "isolated-sample@2"},
		{"a lone sample", "1 6 0 0 0 5 -1", strings.ReplaceAll(ballHalves, "#1", "#6"), "lone-sample@1 tag@1"},
		{"an outline", "1 1 5 0 0 0.1 -1/2 1 3 4 0 0.1 1/3 1 -3 4 0 0.1 2/4 1 -5 0 0 0.1 3/5 1 -3 -4 0 0.1 4/6 1 3 -4 0 0.1 5/7 3 9 0 0 1 4/8 3 20 0 0 1 7",
			ballHalves + twig, "soma-outline@1"},
		{"a closed outline", "1 1 5 0 0 0.1 6/2 1 3 4 0 0.1 1/3 1 -3 4 0 0.1 2/4 1 -5 0 0 0.1 3/5 1 -3 -4 0 0.1 4/6 1 3 -4 0 0.1 5",
			ballHalves, "cycle@1 soma-outline@1"},
		{"an open chain is no outline", "1 1 0 0 0 0.1 -1/2 1 3 4 0 0.1 1/3 1 6 0 0 0.1 2", "-1: 0 0 0 0.1 > 3 4 0 0.1 #1/0: 3 4 0 0.1 > 6 0 0 0.1 #1", ""},
		{"nor is a thick one", "1 1 0 0 0 3 -1/2 1 0 9 0 3 1/3 1 1 0 0 3 2", "-1: 0 0 0 3 > 0 9 0 3 #1/0: 0 9 0 3 > 1 0 0 3 #1", ""},
		{"zero radii stay", "1 3 0 0 0 0 -1/2 3 9 0 0 0 1", "-1: 0 0 0 0 > 9 0 0 0 #3", ""},
		{"a missing radius is not the soma's", ball + "2 3 9 0 0 NA 1/3 3 20 0 0 1 2", ballHalves + twig, "missing-value@2"},
		{"mostly unknown radii", ball + "2 3 9 0 0 -1 1/3 3 20 0 0 -1 2", ballHalves + "/0: 9 0 0 0 > 20 0 0 0 #3", "missing-value@2 missing-value@3"},
		{"a missing coordinate", "1 3 0 0 0 1 -1/2,3,5,0,,1,1/3 3 9 0 4 1 2", "-1: 0 0 0 1 > 5 0 2 1 #3/0: 5 0 2 1 > 9 0 4 1 #3", "missing-value@2"},
		{"two missing coordinates", rod + "3 3 NA NaN 0 1 2", "", "missing-value@3"},
		{"a root that is its own parent", "1 1 0 0 0 5 1", ballHalves, "self-parent@1"},
		{"a self-parent next to the sample before", "1 3 0 0 0 1 -1/2 3 5 0 0 1 1/3 3 9 0 0 1 3", "-1: 0 0 0 1 > 5 0 0 1 #3/0: 5 0 0 1 > 9 0 0 1 #3", "self-parent@3"},
		{"a self-parent far from it", rod + "3 3 500 0 0 1 3", "", "self-parent@3"},
		{"a cycle", rod + "3 3 9 0 0 1 4/4 3 20 0 0 1 3", "", "cycle@3"},
		{"a repeated line", rod + "2 1 10 0 0 4 1", rodSegment, "duplicate-id@3"},
		{"a parent defined twice", rod + "2 3 9 9 0 1 1/3 3 20 0 0 1 2", "", "duplicate-id@3"},
		{"0 for the root's parent", "1 1 0 0 0 5 0", ballHalves, "missing-parent@1"},
		{"a missing parent", rod + "3 3 9 0 0 1 950", "", "missing-parent@3"},
	})
}

func TestStatedUnits(t *testing.T) {
	for header, want := range map[string][3]float64{
		`Meta: {"id": "7", "units": "1 nanometer"}`:   {1e-3, 1e-3, 1e-3},
		`Meta: {"units": "8 nanometer"}`:              {8e-3, 8e-3, 8e-3},
		`Meta: {"units": "[4.0 4.0 40.0] nanometer"}`: {4e-3, 4e-3, 40e-3},
		"UNITS nm":                              {1e-3, 1e-3, 1e-3},
		"All positions and radii in nanometres": {1e-3, 1e-3, 1e-3},
		"Coordinates are given in nm.":          {1e-3, 1e-3, 1e-3},
		"id type x(nm) y(nm) z(nm) r parent":    {1e-3, 1e-3, 1e-3},
		"nanometers":                            {1e-3, 1e-3, 1e-3},
		"units=8x8x40nm":                        {8e-3, 8e-3, 40e-3},
		"Wavelength unit: nm":                   {},
		"unit = mm":                             {1e3, 1e3, 1e3},
		"All positions and radii in microns":    {1, 1, 1},
		"Imaged at 488 nm":                      {},
		"Voxel size: 8 nm":                      {},
		"Radius: 50 nm where unknown":           {},
		"NM Smith traced this":                  {},
		`Meta: {"units": "1 dimensionless"}`:    {},
	} {
		if got := statedUnit(header, 1).size; got != want {
			t.Errorf("%s: got %v, want %v", header, got, want)
		}
	}
	const file = "# units: nm\n1 1 0 0 0 5000 -1\n"
	for scale, want := range map[float64]float64{0: 5, 1: 5000, 0.008: 40} {
		if cell, err := Read("", []byte(file), Options{Scale: scale}); err != nil || cell.Morphology.Segment(0).Dist.Radius != want {
			t.Errorf("scale %g: got %v, %v", scale, cell, err)
		}
	}
}

func TestPlainDecimalRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 20_000 {
		field := strconv.FormatFloat(random.NormFloat64()*1000, 'f', random.IntN(11), 64)
		want, _ := strconv.ParseFloat(field, 64)
		if got, _, ok := plainDecimal(field); !ok || got != want {
			t.Fatalf("%s gave %v", field, got)
		}
	}
}

func chain(n int) string {
	var b strings.Builder
	b.WriteString("1 1 0 0 0 5 -1\n")
	for id := 2; id <= n; id++ {
		fmt.Fprintf(&b, "%d 3 %d.25 0.5 0 1 %d\n", id, 5+id, id-1)
	}
	return b.String()
}

func TestTruncatedLastLineIsRefused(t *testing.T) {
	whole := chain(150)
	for cut := strings.LastIndex(whole, "\n150 ") + 2; cut < len(whole)-1; cut++ {
		if _, err := Read("", []byte(whole[:cut]), Options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("ending in %q gave %v", whole[cut-10:cut], err)
		}
	}
	if _, err := Read("", []byte(strings.TrimSpace(whole)), Options{}); err != nil {
		t.Errorf("a whole file with no last line break gave %v", err)
	}
}

func TestFilesWithNoSamples(t *testing.T) {
	for file, want := range map[string]string{"": "is empty", " \n": "is empty", "# only this": "no samples", "Dear colleague,": "no samples", "\x89PNG": "PNG"} {
		if _, err := Read("cell.swc", []byte(file), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", file, err)
		}
	}
}

func TestRepeatedFaultsAreCounted(t *testing.T) {
	cell, err := Read("", []byte(strings.ReplaceAll(chain(1000), " 0 1 ", " 0 NA ")), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if list := cell.Diagnostics; len(list) != diaglog.MaxListed+1 || !strings.HasPrefix(list[diaglog.MaxListed].Message, "799 more") {
		t.Errorf("%d diagnostics, ending with %v", len(list), list[len(list)-1])
	}
}

func measure(m *morph.Morphology) (length, area float64) {
	for b := range m.NumBranches() {
		length, area = length+m.BranchLength(b), area+m.BranchArea(b)
	}
	return length, area
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }

// However a tree is numbered, ordered and rooted, it is the same cell.
func TestAutoNeverDropsCable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 3 + random.IntN(40)
		parents, points := []int{-1}, []morph.Point{{Radius: 5}}
		for i := 1; i < n; i++ {
			parents = append(parents, random.IntN(i))
			points = append(points, morph.Point{X: 50 * random.Float64(), Y: 50 * random.Float64(), Radius: 0.1 + random.Float64()})
		}
		write := func(ids, order []int) (length, area float64, branches int) {
			var file strings.Builder
			for _, i := range order {
				parent, tag := -1, 1
				if parents[i] >= 0 {
					parent = ids[parents[i]]
				}
				if i > 0 {
					tag = 2 + i%7
				}
				fmt.Fprintln(&file, ids[i], tag, points[i].X, points[i].Y, 0, points[i].Radius, parent)
			}
			cell, err := Read("", []byte(file.String()), Options{})
			if err != nil {
				t.Fatal(err)
			}
			length, area = measure(cell.Morphology)
			return length, area, cell.Morphology.NumBranches()
		}
		plain := slices.Sorted(slices.Values(random.Perm(n)))
		length, area, branches := write(plain, plain)
		for child, i := -1, random.IntN(n); i >= 0; {
			child, i, parents[i] = i, parents[i], child
		}
		if l, a, b := write(random.Perm(n), random.Perm(n)); !near(l, length) || !near(a, area) || b != branches {
			t.Fatalf("got %g µm, %g µm², %d branches; want %g, %g, %d", l, a, b, length, area, branches)
		}
	}
}

func TestDeepTreeInReverse(t *testing.T) {
	const n = 200_000
	var b strings.Builder
	for id := 1; id < n; id++ {
		fmt.Fprintf(&b, "%d 3 %d 0 0 1 %d\n", id, id, id+1)
	}
	fmt.Fprintf(&b, "%d 3 %[1]d 0 0 1 -1\n", n)
	if cell, err := Read("", []byte(b.String()), Options{}); err != nil || cell.Morphology.BranchLength(0) != n-1 {
		t.Error(err)
	}
}

func FuzzRead(f *testing.F) {
	for _, r := range neuronRules {
		f.Add(strings.ReplaceAll(r.file, "/", "\n"))
	}
	f.Add("# units: 8 nm\nid,x,y,z,r,parent\n1;1;0,5;NA;0;-1;1\n3 1 9 0 0 1 2\n2 3 1 1 1 1 1\n2 3 1 1 1 1 1\n5 0 1 1 1 1 -1")
	f.Fuzz(func(t *testing.T, source string) {
		file, err := Parse("cell.swc", []byte(source))
		if err != nil {
			return
		}
		file.SampleTree()
		for _, mode := range Modes() {
			cell, err := file.Cell(Options{Mode: mode})
			if err != nil {
				if d := diag.From(err)[0]; d.Line == 0 || d.Severity != diag.Error {
					t.Fatalf("%s: an error with no line: %v", mode, err)
				}
				continue
			}
			m := cell.Morphology
			if length, area := measure(m); m.NumSegments() == 0 || len(cell.Lines) != m.NumSegments() || math.IsNaN(length+area) {
				t.Fatalf("%s: %d segments, %d lines, %g µm, %g µm²", mode, m.NumSegments(), len(cell.Lines), length, area)
			}
			if size, err := file.Measure(Options{Mode: mode}); err != nil || size.Segments != m.NumSegments() || size.Branches != m.NumBranches() {
				t.Fatalf("%s: measured %+v, %v", mode, size, err)
			}
			if _, _, err := Format(m, FormatOptions{Comments: file.Comments}); err != nil {
				t.Fatal(err)
			}
		}
	})
}
