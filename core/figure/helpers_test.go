package figure_test

import (
	"encoding/xml"
	"flag"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"cablescope/core/cv"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/format/gallery"
)

var update = flag.Bool("update", false, "rewrite the snapshots in testdata")

func snapshot(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name+".svg")
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got != string(want) {
		t.Errorf("the figure differs from %s; run the test with -update, and look at the result", path)
	}
}

func example(t testing.TB, name string) *morph.Morphology {
	t.Helper()
	m, err := gallery.Morphology(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func discretise(t testing.TB, m *morph.Morphology, policy string) *cv.Layout {
	t.Helper()
	p, err := cv.Parse(policy)
	if err != nil {
		t.Fatal(err)
	}
	layout, err := cv.Discretise(p, cv.Cell{Scope: label.Bind(m, nil)})
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

func scene(t testing.TB, m *morph.Morphology, view figure.View, o figure.Options) *figure.Scene {
	t.Helper()
	s, err := figure.NewScene(m, view, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func draw(t testing.TB, m *morph.Morphology, o figure.Options) string {
	t.Helper()
	svg, err := figure.Cell(m, o)
	if err != nil {
		t.Fatal(err)
	}
	return svg
}

// cylinders makes a cell of root segments, each given as its two ends.
func cylinders(t testing.TB, tag int, ends ...morph.Point) *morph.Morphology {
	t.Helper()
	var tree morph.SegmentTree
	for i := 0; i < len(ends); i += 2 {
		if _, err := tree.Append(morph.None, ends[i], ends[i+1], tag); err != nil {
			t.Fatal(err)
		}
	}
	return morph.New(&tree)
}

type element struct {
	name, text string
	attr       map[string]string
}

func (e element) number(name string) float64 {
	v, _ := strconv.ParseFloat(e.attr[name], 64)
	return v
}

// elements parses markup, which must be well formed, and returns those with the name.
func elements(t testing.TB, markup, name string) []element {
	t.Helper()
	var found []element
	inside := false
	for d := xml.NewDecoder(strings.NewReader(markup)); ; {
		token, err := d.Token()
		if err == io.EOF {
			return found
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, markup)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if inside = token.Name.Local == name; inside {
				e := element{name: name, attr: map[string]string{}}
				for _, a := range token.Attr {
					e.attr[a.Name.Local] = a.Value
				}
				found = append(found, e)
			}
		case xml.CharData:
			if inside {
				found[len(found)-1].text += string(token)
			}
		case xml.EndElement:
			inside = false
		}
	}
}

func texts(t testing.TB, markup string) (all []string) {
	t.Helper()
	for _, e := range elements(t, markup, "text") {
		all = append(all, e.text)
	}
	return all
}

var (
	command = regexp.MustCompile(`[Mlaz][^Mlaz]*`)
	operand = regexp.MustCompile(`-?[\d.]+`)
)

// lines returns the corners of each line of a path.
func lines(path string) (all [][][2]float64) {
	var at [2]float64
	for _, c := range command.FindAllString(path, -1) {
		var v []float64
		for _, text := range operand.FindAllString(c, -1) {
			x, _ := strconv.ParseFloat(text, 64)
			v = append(v, x)
		}
		switch c[0] {
		case 'M':
			all, at = append(all, nil), [2]float64{}
		case 'a':
			v = v[5:]
		}
		for i := 0; i < len(v); i += 2 {
			at = [2]float64{at[0] + v[i], at[1] + v[i+1]}
			all[len(all)-1] = append(all[len(all)-1], at)
		}
	}
	return all
}
