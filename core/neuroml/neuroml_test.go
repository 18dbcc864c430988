package neuroml_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/neuroml"
)

func Example() {
	document, _ := neuroml.Parse("ball.nml", `<neuroml><cell id="ball"><morphology id="m">
		<segment id="0"><proximal x="0" y="0" z="0" diameter="10"/><distal x="0" y="0" z="0" diameter="10"/></segment>
		<segmentGroup id="soma_group"><member segment="0"/></segmentGroup>
	</morphology></cell></neuroml>`, nil)
	ball, _ := document.Morphology("ball")
	fmt.Printf("%v %.1f µm², tag %d\n", ball.Groups, ball.Morphology.BranchArea(0), ball.Morphology.Segment(0).Tag)
	// Output: [soma_group] 314.2 µm², tag 1
}

func point(name string, x, y, diameter float64) string {
	return fmt.Sprintf(`<%s x="%g" y="%g" z="0" diameter="%g"/>`, name, x, y, diameter)
}

// root is segment 0, from the origin to (10, 0).
var root = `<segment id="0" name="body">` + point("proximal", 0, 0, 2) + point("distal", 10, 0, 2) + "</segment>\n"

func child(id, parent string, x, y float64) string {
	return `<segment id="` + id + `"><parent segment="` + parent + `/>` + point("distal", x, y, 2) + "</segment>\n"
}

// fork has lengths that are powers of two apart, so a sum names its segments: 0 → 1 → (2 → 4, 3).
var fork = root + child("1", `0"`, 11, 0) + child("2", `1"`, 13, 0) + child("3", `1"`, 11, 4) + child("4", `2"`, 45, 0)

func wrap(body string) string {
	return `<neuroml><morphology id="m">` + "\n" + body + `</morphology></neuroml>`
}

func read(text, id string, files neuroml.Files) (*neuroml.Morphology, error) {
	document, err := neuroml.Parse("dir/cell.nml", text, files)
	if err != nil {
		return nil, err
	}
	return document.Morphology(id)
}

func mustRead(t *testing.T, text string) *neuroml.Morphology {
	t.Helper()
	m, err := read(text, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func regionLength(t *testing.T, m *neuroml.Morphology, name string) float64 {
	t.Helper()
	cables, err := label.Bind(m.Morphology, m.Labels).Cables(label.Named(name))
	if err != nil {
		t.Fatal(err)
	}
	sum := 0.0
	for _, c := range cables {
		sum += m.Morphology.Length(c)
	}
	return math.Round(sum*1e6) / 1e6
}

func codes(list diag.List) string {
	var all []string
	for _, d := range list {
		all = append(all, d.Code)
	}
	return strings.Join(all, " ")
}

func TestShapes(t *testing.T) {
	sphere := `<segment id="0">` + point("proximal", 0, 0, 8) + point("distal", 0, 0, 8) + `</segment>`
	for _, c := range []struct {
		name, body string
		lengths    []float64 // of the branches
		parents    []int
		warnings   string
	}{
		{"fork", fork, []float64{11, 34, 4}, []int{-1, 0, 0}, ""},
		{"child before parent", child("7", `00"`, 13, 0) + root, []float64{13}, []int{-1}, ""},
		{"along the parent", root + child("1", `0" fractionAlong="0.3"`, 3, 5), []float64{3, 7, 5}, []int{-1, 0, 0}, ""},
		{"two at one place", root + child("1", `0" fractionAlong="0.5"`, 5, 1) + child("2", `0" fractionAlong=".5"`, 5, -2), []float64{5, 5, 1, 2}, []int{-1, 0, 0, 0}, ""},
		{"at the root's start", root + child("1", `0" fractionAlong="0"`, -3, 0), []float64{10, 3}, []int{-1, -1}, ""},
		{"at a segment's start", root + child("1", `0"`, 12, 0) + child("2", `1" fractionAlong="0"`, 10, 3), []float64{10, 2, 3}, []int{-1, 0, 0}, ""},
		{"sphere, whose child starts at the centre", sphere + child("1", `0"`, 0, 20), []float64{28}, []int{-1}, ""},
		{"two roots", root + strings.Replace(root, `"0" name`, `"1" name`, 1), []float64{10, 10}, []int{-1, -1}, "nml-roots"},
		{"empty", "", nil, nil, "nml-empty"},
	} {
		m := mustRead(t, wrap(c.body))
		var lengths []float64
		var parents []int
		for b := range m.Morphology.NumBranches() {
			lengths, parents = append(lengths, m.Morphology.BranchLength(b)), append(parents, m.Morphology.BranchParent(b))
		}
		if !slices.Equal(lengths, c.lengths) || !slices.Equal(parents, c.parents) || codes(m.Diagnostics) != c.warnings {
			t.Errorf("%s: lengths %v, parents %v, warnings %v", c.name, lengths, parents, m.Diagnostics)
		}
	}
}

func TestGroups(t *testing.T) {
	for _, c := range []struct {
		body     string
		length   float64
		warnings string
	}{
		{`<member segment="3"/><member segment="0"/><member segment="3"/>`, 14, ""},
		{`<include segmentGroup="later"/><member segment="1"/>`, 33, ""},
		{`<path><from segment="1"/><to segment="4"/></path>`, 35, ""},
		{`<path><from segment="4"/><to segment="1"/></path>`, 35, ""},
		{`<path><from segment="3"/><to segment="4"/></path>`, 38, ""},
		{`<path><from segment="2"/><to segment="2"/></path>`, 2, ""},
		{`<subTree><from segment="1"/></subTree>`, 39, ""},
		{`<subTree><to segment="3"/></subTree>`, 15, ""},
		{`<member segment="9"/><include segmentGroup="none"/>`, 0, "nml-group-member nml-group-member"},
		{`<member segment="1"/></segmentGroup><segmentGroup id="g"><member segment="2"/>`, 3, "nml-group-repeated"},
	} {
		m := mustRead(t, wrap(fork+`<segmentGroup id="g">`+c.body+`</segmentGroup><segmentGroup id="later"><member segment="4"/></segmentGroup>`))
		if got := regionLength(t, m, "g"); got != c.length || codes(m.Diagnostics) != c.warnings {
			t.Errorf("%s: length %v, want %v; warnings %v", c.body, got, c.length, m.Diagnostics)
		}
	}
}

func TestSegmentLabelsAndLines(t *testing.T) {
	m := mustRead(t, wrap(root+child("twig", `0" fractionAlong="0.3"`, 3, 5)))
	for name, want := range map[string]float64{"0": 10, "body": 10, "twig": 5} {
		if got := regionLength(t, m, name); got != want {
			t.Errorf("%s is %v long, want %v", name, got, want)
		}
	}
	if want := []int32{2, 2, 3}; !slices.Equal(m.Lines, want) {
		t.Errorf("lines %v, want %v", m.Lines, want)
	}
}

func TestChoiceByID(t *testing.T) {
	text := `<n:neuroml xmlns:n="http://www.neuroml.org/schema/neuroml2"><n:cell id="hollow"><n:morphology id="inner"/></n:cell>
		<morphology id="shared">` + root + `</morphology><cell2CaPools id="user" morphology="shared"><notes>A &amp; B</notes></cell2CaPools></n:neuroml>`
	for id, want := range map[string]string{"": "user shared 1 A & B", "hollow": "hollow inner 0 ", "inner": " inner 0 ", "shared": " shared 1 "} {
		m, err := read(text, id, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%s %s %d %s", m.CellID, m.ID, m.Morphology.NumSegments(), m.Notes); got != want {
			t.Errorf("id %q gives %q, want %q", id, got, want)
		}
	}
	if _, err := read(text, "usre", nil); err == nil || !strings.Contains(err.Error(), `did you mean "user"?`) {
		t.Errorf("a mistyped id gives %v", err)
	}
}

// askedFiles records which paths are read.
type askedFiles struct {
	fstest.MapFS
	asked []string
}

func (f *askedFiles) ReadFile(name string) ([]byte, error) {
	f.asked = append(f.asked, name)
	return f.MapFS.ReadFile(name)
}

func TestIncludes(t *testing.T) {
	shape := `<neuroml><include href="../dir/cell.nml"/><include href="shape.nml"/><morphology id="m">` + root + `</morphology></neuroml>`
	for _, c := range []struct{ href, at, want string }{
		{"../shapes/shape.nml", "shapes/shape.nml", ""},
		{`..\shapes\shape.nml`, "shapes/shape.nml", ""},
		{"../shapes/shape.nml", "dir/shape.nml", ""},
		{"../my%20shapes/shape.nml", "my shapes/shape.nml", ""},
		{"https://example.invalid/shape.nml", "dir/shape.nml", ""},
		{"https://example.invalid/shape.nml", "other.nml", "is a web address, which is never fetched"},
		{"/absolute/shape.nml", "other.nml", `dir/cell.nml:1: the included file "/absolute/shape.nml" is missing`},
	} {
		files := &askedFiles{MapFS: fstest.MapFS{c.at: {Data: []byte(shape)}}}
		_, err := read(`<neuroml><include href="`+c.href+`"/><cell id="c" morphology="m"/></neuroml>`, "", files)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.href, err, c.want)
		}
		if slices.ContainsFunc(files.asked, func(name string) bool { return name[0] == '/' || strings.Contains(name, ":") }) {
			t.Errorf("%s: looked at %q", c.href, files.asked)
		}
	}
}

func TestUnneededIncludesOnlyWarn(t *testing.T) {
	text := strings.Replace(wrap(root), "<neuroml>", `<neuroml><include href="gone.nml"/><include href="broken.nml"/>`, 1)
	m, err := read(text, "", fstest.MapFS{"dir/broken.nml": {Data: []byte("<neuroml>")}})
	if err != nil || codes(m.Diagnostics) != "nml-include-missing nml-include-unreadable" {
		t.Errorf("got %v, %v", m, err)
	}
}

var refused = []struct{ text, want string }{
	{"", "dir/cell.nml: the file holds no XML element"},
	{"<things><parameters/></things>", "KNOSSOS skeleton"},
	{`<neuroml xmlns="http://morphml.org/neuroml/schema"/>`, "NeuroML 1"},
	{"<morphml/>", "NeuroML 1"},
	{"<svg/>", "starts with <svg>"},
	{`<neuroml><ionChannel id="k"/></neuroml>`, `no cell with a morphology; it starts with <ionChannel> "k"`},
	{wrap(root)[:70], ":2: the file ends inside the <segment> of line 2"},
	{"<neuroml>\n<cell>\n</neuroml>", ":3: </neuroml> comes while the <cell> of line 2 is still open"},
	{"<neuroml/><neuroml/>", "one outermost element"},
	{`<!DOCTYPE n [<!ENTITY a "b">]><neuroml id="&a;"/>`, "not well formed"},
	{strings.Repeat("<neuroml>", 201), "nested more than 200 deep"},
	{wrap(root + root), `:3: <segment> "0" has the id of the segment on line 2`},
	{wrap(root + child("1", `5"`, 1, 1)), `:3: <segment> "1" names parent "5"`},
	{wrap(child("1", `2"`, 1, 1) + child("2", `1"`, 2, 2)), "its own ancestor"},
	{wrap(root + child("1", `0" fractionAlong="1.5"`, 1, 1)), "must be between 0 and 1"},
	{wrap(`<segment id="0">` + point("distal", 1, 1, 1) + `</segment>`), "so it has no start"},
	{wrap(`<segment id="0">` + point("proximal", 1, 1, 1) + `</segment>`), "no <distal> point"},
	{wrap(strings.Replace(root, `"10"`, `"1,5"`, 1)), `:2: x of <distal> is "1,5"`},
	{wrap(strings.Replace(root, `"10"`, `"NaN"`, 1)), "not a finite number"},
	{wrap(strings.Replace(root, `"2"`, `"-2"`, 1)), "cannot be negative"},
	{wrap(root + `<segments/>`), "<segments> in <morphology> \"m\" is not supported"},
	{wrap(`<segmentGroup id="a"><include segmentGroup="b"/></segmentGroup><segmentGroup id="b"><include segmentGroup="a"/></segmentGroup>`), "includes itself"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refused {
		if _, err := read(c.text, "", nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

// chain returns n segments in a line, tips first.
func chain(n int) string {
	var text strings.Builder
	for i := n - 1; i > 0; i-- {
		text.WriteString(child(fmt.Sprint(i), fmt.Sprint(i-1)+`"`, float64(10+i), 0))
	}
	return text.String() + root
}

func TestGroupsCannotTakeAnyAmountOfMemory(t *testing.T) {
	text := wrap(chain(4000) + `<segmentGroup id="g">` + strings.Repeat(`<path><from segment="3998"/><to segment="3999"/></path>`, 2000) + `</segmentGroup>`)
	text = strings.Replace(text, "</morphology>", `<segmentGroup id="h">`+strings.Repeat(`<path><from segment="3998"/><to segment="3999"/></path>`, 2000)+`</segmentGroup></morphology>`, 1)
	if _, err := read(text, "", nil); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkParse(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		text := wrap(chain(n))
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := read(text, "", nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range refused {
		f.Add(c.text)
	}
	f.Add(wrap(fork + child("5", `2" fractionAlong="0.5"`, 1, 1) + `<segmentGroup id="soma_group"><member segment="0"/><include segmentGroup="tag_7"/></segmentGroup>
		<segmentGroup id="tag_7"><path><from segment="3"/><to segment="4"/></path><subTree><from segment="2"/></subTree></segmentGroup>`))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := read(text, "", fstest.MapFS{"dir/a": {Data: []byte(text)}})
		if err != nil {
			return
		}
		written, _ := neuroml.Format(m.ID, m.Notes, m.Morphology, m.Labels)
		again, err := read(string(written), "", nil)
		if err != nil || again.Morphology.NumSegments() != m.Morphology.NumSegments() {
			t.Fatalf("what was written reads back as %v, %v", again, err)
		}
	})
}
