package measure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
)

func read(t testing.TB, text string) *format.Cell {
	t.Helper()
	c, err := load.Morphology(vfs.Map{"cell": []byte(text)}, "cell", format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// A dendrite of radius 1 with a bent stem and two forks, and a straight axon of radius 0.5.
const neurites = `
4 3 10 0 0 1 1
5 3 13 4 0 1 4
6 3 16 0 0 1 5
7 3 16 10 0 1 6
8 3 26 0 0 1 6
9 3 36 10 0 1 8
10 3 36 0 0 1 8
11 2 -10 0 0 0.5 1
12 2 -30 0 0 0.5 11
`

const onePoint, threePoints = "1 1 0 0 0 5 -1", "1 1 0 0 0 5 -1\n2 1 3 4 0 5 1\n3 1 -3 -4 0 5 1"

func want(t *testing.T, row Row, values map[string]float64) {
	t.Helper()
	for _, f := range row {
		if x, ok := values[f.Key]; ok && !(math.Abs(f.Number-x) < 1e-9 || math.IsNaN(x) && math.IsNaN(f.Number)) {
			t.Errorf("%s of %s is %g, want %g", f.Key, row[1].Text, f.Number, x)
		}
		delete(values, f.Key)
	}
	if len(values) > 0 {
		t.Errorf("the row lacks %v", values)
	}
}

func rowsOf(t *testing.T, text string) []Row {
	c := read(t, text)
	r := NewReport("cell", c, OfCell(c))
	return r.Rows()
}

func TestTotalsAreThoseOfGeometryWhateverStandsForTheSoma(t *testing.T) {
	dend := 40 + 10*math.Sqrt2
	for _, soma := range []string{onePoint, threePoints} {
		rows := rowsOf(t, soma+neurites)
		want(t, rows[0], map[string]float64{
			"length": dend + 20, "area": 2*math.Pi*dend + 20*math.Pi, "volume": math.Pi*dend + 5*math.Pi,
			"stems": 2, "sections": 6, "forks": 2, "tips": 4, "max_order": 2, "max_strahler": 2,
			"max_path_distance": 20 + 10*math.Sqrt2, "max_radial_distance": math.Hypot(36, 10),
			"mean_tortuosity": (10.0/6 + 5) / 6, "mean_partition_asymmetry": 0.25, "mean_remote_angle": (90 + 45) / 2.0,
			"soma_area": 100 * math.Pi, "soma_volume": 500 * math.Pi / 3, "soma_radius": 5,
		})
		want(t, rows[1], map[string]float64{"length": 20, "stems": 1, "forks": 0, "mean_remote_angle": math.NaN(), "soma_area": math.NaN()})
		if len(rows) != 3 || rows[1][1].Text != "axon" || rows[2][1].Text != "dend" {
			t.Errorf("the rows are %v", rows)
		}
	}
}

func TestAwkwardTrees(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		row  int
		want map[string]float64
	}{
		"a soma alone": {onePoint, 0, map[string]float64{"sections": 0, "tips": 0, "length": 0, "mean_tortuosity": math.NaN()}},
		"a fork at the first point": {onePoint + "\n2 3 9 0 0 1 1\n3 3 19 0 0 1 2\n4 3 9 10 0 1 2", 0,
			map[string]float64{"stems": 1, "sections": 3, "forks": 1, "length": 20, "mean_remote_angle": 90}},
		"no soma": {"1 3 0 0 0 1 -1\n2 3 10 0 0 1 1\n3 3 20 0 0 1 2", 0, map[string]float64{"stems": 1, "length": 20, "soma_area": 0, "max_radial_distance": 20}},
		"three children": {onePoint + "\n2 3 9 0 0 1 1\n3 3 19 0 0 1 2\n4 3 29 0 0 1 3\n5 3 19 9 0 1 3\n6 3 19 0 9 1 3", 0,
			map[string]float64{"forks": 1, "tips": 3, "max_strahler": 2, "mean_partition_asymmetry": math.NaN()}},
		"an axon from a dendrite": {onePoint + "\n2 3 9 0 0 1 1\n3 3 19 0 0 1 2\n4 3 29 0 0 1 3\n5 2 19 30 0 1 3", 1, map[string]float64{"stems": 1, "length": 30}},
		"a repeated point is no ring of membrane": {onePoint + "\n2 3 9 0 0 2 1\n3 3 19 0 0 2 2\n4 3 19 0 0 1 3\n5 3 29 0 0 1 4\n6 3 19 10 0 2 3", 0,
			map[string]float64{"area": 100 * math.Pi}},
		"a child in Neurolucida has its own radius": {`((Dendrite) (0 0 0 4) (10 0 0 4) ((20 0 0 2) | (10 10 0 2)))`, 0, map[string]float64{"area": 80 * math.Pi, "sections": 3}},
	} {
		t.Run(name, func(t *testing.T) { want(t, rowsOf(t, c.text)[c.row], c.want) })
	}
}

func TestSectionsOfRandomTreesAddUp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		var tree morph.SegmentTree
		point := func() morph.Point { return morph.Point{X: random.Float64(), Y: random.Float64(), Radius: 0.1} }
		length := 0.0
		for id := range 1 + random.IntN(60) {
			_, _ = tree.Append(max(morph.None, id-1-random.IntN(4)), point(), point(), 1+random.IntN(4))
			if s := tree.Segment(id); s.Tag != somaTag {
				length += s.Length()
			}
		}
		m := morph.New(&tree)
		n, covered, children := Of(m), 0.0, 0
		for _, s := range n.Sections {
			covered, children = covered+m.Length(s.Cable), children+s.Children
		}
		if all := n.Totals()[0]; math.Abs(all.Length-length) > 1e-9 || math.Abs(covered-length) > 1e-9 || all.Sections != all.Stems+children {
			t.Fatalf("%+v of a tree of length %g, whose sections cover %g", all, length, covered)
		}
	}
}

func TestTablesKeepANameAsTextAndSayWhyAFileFailed(t *testing.T) {
	c := read(t, onePoint+neurites)
	good, bad := NewReport("=cmd()", c, Of(c.Morphology)), Failure("b.swc", fmt.Errorf("it is empty"))
	sholl := string(CSVOf(append(good.ShollRows(figure.Sholl(c.Morphology, 20)), bad.ShollRows(figure.Plot{})...)))
	const want = "file,neurites,radius (µm),crossings,error\n'=cmd(),all,20,2,\n'=cmd(),all,40,0,\n'=cmd(),axon,20,1,\n'=cmd(),axon,40,0,\n" +
		"'=cmd(),dend,20,1,\n'=cmd(),dend,40,0,\nb.swc,all,,,it is empty\n"
	if sholl != want {
		t.Errorf("got\n%s", sholl)
	}
	if row, _ := bad.Rows()[0].MarshalJSON(); !strings.HasPrefix(string(row), `{"file":"b.swc","neurites":"all","length":null,`) || !strings.HasSuffix(string(row), `"error":"it is empty"}`) {
		t.Errorf("got %s", row)
	}
}
