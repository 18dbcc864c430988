package h5

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"cablescope/core/label"
	"cablescope/internal/base/text"
	"cablescope/internal/format"
)

// The files in testdata were written with h5py from these tables: "cell" at its root, "container"
// in the groups a and b/c, and "version2" under neuron1/raw. "huge" claims 2⁴⁰ points and stores none.
var (
	points = [][]float64{
		{5, 0, 0, 0}, {0, 5, 0, 0}, {-5, 0, 0, 0}, {0, -5, 0, 0},
		{5, 0, 0, 4}, {25, 0, 0, 4}, {25, 0, 0, 0.1}, {25, 30, 0, 0.1}, {25, 0, 0, 2}, {65, 0, 0, 2},
	}
	structure = [][]float64{{0, 1, -1}, {4, 3, 0}, {6, 2, 1}, {8, 3, 1}}
)

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name + ".h5.gz")
	if err == nil {
		data, err = text.Unpack(name, data)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func open(data []byte, o format.Options) (*format.Cell, error) {
	c := &format.Cell{Name: "cell.h5", Labels: new(label.Dict)}
	return c, read(c, format.File{Data: data, Options: o})
}

func TestEachSectionStartsAtItsOwnPoint(t *testing.T) {
	for name, choice := range map[string]string{"cell": "", "container": "b/c"} {
		c, err := open(fixture(t, name), format.Options{Cell: choice})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for id := range c.Morphology.NumSegments() {
			s := c.Morphology.Segment(id)
			got = append(got, fmt.Sprintf("%d: %g×%g #%d", c.Morphology.SegmentParent(id), s.Length(), s.Prox.Radius, s.Tag))
		}
		if want := []string{"-1: 5×5 #1", "-1: 5×5 #1", "-1: 20×2 #3", "2: 30×0.05 #2", "2: 40×1 #3"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
		if choice != "" && !slices.Equal(c.IDs, []string{"a", "b/c"}) {
			t.Errorf("the cells are %q", c.IDs)
		}
	}
}

func TestOtherFilesAreRefusedWithTheCause(t *testing.T) {
	for want, data := range map[string][]byte{
		"version 2 of MorphIO's": fixture(t, "version2"),
		"more than the limit":    fixture(t, "huge"),
		"damaged or cut short":   fixture(t, "cell")[:1000],
	} {
		if _, err := open(data, format.Options{}); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "cell.h5") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestFaultyTablesNameTheRow(t *testing.T) {
	for want, tables := range map[string][2][][]float64{
		"section 4 names parent 4":       {points, append(structure[:4:4], []float64{9, 3, 4})},
		"section 3 runs from point 8 to": {points, append(structure[:4:4], []float64{11, 3, 0})},
		"point 10 is":                    {append(points[:10:10], []float64{math.NaN(), 0, 0, 1}), structure},
	} {
		if _, err := tracing(tables[0], tables[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Some of these make the library call os.Exit, and some make it panic.
func TestNoDamagedByteEndsTheProcess(t *testing.T) {
	whole, refused := fixture(t, "cell"), 0
	for i := range 1500 {
		data := slices.Clone(whole)
		data[i] ^= 0x10
		if _, err := open(data, format.Options{}); err != nil {
			refused++
		}
	}
	if refused < 100 {
		t.Errorf("only %d were refused", refused)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f, "cell"))
	f.Add(fixture(f, "container"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := open(data, format.Options{}); err == nil && len(c.Lines) != c.Morphology.NumSegments() {
			t.Errorf("%d lines for %d segments", len(c.Lines), c.Morphology.NumSegments())
		}
	})
}
