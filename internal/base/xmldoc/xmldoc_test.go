package xmldoc

import (
	"slices"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
)

func root(t *testing.T, source string) *Element {
	t.Helper()
	file, err := ParseXML("a.xml", source)
	if err != nil {
		t.Fatal(err)
	}
	return file.Root
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

func TestElementsKeepTheirPlaceAndSpelling(t *testing.T) {
	const gate = `<n:gate id=" m " n:id="other">one <b>two</b>  &amp; three</n:gate>`
	e := root(t, "<?xml version='1.0' encoding='ISO-8859-1'?>\n<top>\n"+gate+"<gate/></top>")
	first := e.Child("absent", "gate")
	got := []string{first.String(), first.Pos().String(), first.Source(), first.Text()}
	if want := []string{`<gate> "m"`, "a.xml:3", gate, "one two & three"}; !slices.Equal(got, want) || len(e.All("gate")) != 2 {
		t.Errorf("got %q", got)
	}
}

func TestNumbers(t *testing.T) {
	e := root(t, `<p x="1e2" half=".5" inf="Inf"/>`)
	for name, want := range map[string]float64{"half": 0.5, "absent": 1} {
		if got, err := e.Fraction(name, 1); got != want || err != nil {
			t.Errorf("%s is %g, %v", name, got, err)
		}
	}
	_, err := e.Fraction("x", 1)
	expectError(t, err, "x of <p> is 100, and must be between 0 and 1")
	_, err = e.Number("inf")
	expectError(t, err, `inf of <p> is "Inf", which is not a finite number`)
	_, err = e.Number("y")
	expectError(t, err, "a.xml:1: <p> has no y")
}

func TestBadFiles(t *testing.T) {
	for source, want := range map[string]string{
		"":                            "a.xml: the file holds no XML element",
		"<a>\n<b>\n<c x='":            "a.xml:3: the file ends inside the <b> of line 2",
		"<a>\n</b>":                   "a.xml:2: </b> comes while the <a> of line 1 is still open",
		"<a/></a>":                    "</a> closes nothing",
		"<a/>\n<b/>":                  "a.xml:2: <b> follows the end of the document",
		"<a>&undefined;</a>":          "the XML is not well formed",
		strings.Repeat("<a>", 201):    "nested more than 200 deep",
		"<things/>":                   "KNOSSOS",
		"<neuroml><cells/></neuroml>": "this is NeuroML 1",
		"<svg/>":                      "this XML file starts with <svg>",
	} {
		_, err := Parse("a.xml", source)
		expectError(t, err, want)
	}
}

func TestWrittenTextReadsBack(t *testing.T) {
	const hostile = `"/><x y='&`
	derived := root(t, "<a/>").Derive("b", "name", hostile)
	if e := root(t, Standalone("2 cells", derived)); e.ID() != "_2_cells" || e.Child("b").Attr("name") != hostile {
		t.Errorf("got %s", e.Source())
	}
}

func TestSameIgnoresOnlyRemarksAndLayout(t *testing.T) {
	a := root(t, `<c x="1" y="2"><g/></c>`)
	for source, want := range map[string]bool{
		`<c y="2" description="d" x="1"> <notes/> <g/> </c>`: true,
		`<c x="1" y="3"><g/></c>`:                            false,
		`<c x="1" y="2"><h/></c>`:                            false,
	} {
		if Same(a, root(t, source)) != want {
			t.Errorf("%s: want %t", source, want)
		}
	}
}

func TestIncludes(t *testing.T) {
	document := func(body string) []byte { return []byte("<neuroml>" + body + "</neuroml>") }
	files := vfs.Map{
		"m/cell.nml": document(`<include href="sub\my%20k.nml"/><include href="../elsewhere/na.nml"/><Include file="Cells.xml"/>
<include href="https://example.org/ca.nml"/><include href="broken.nml"/><cell id="c"/>`),
		"m/sub/my k.nml": document(`<include href="../cell.nml"/><Component type="channel" id="k"/><channel id="twice" g="1"/>`),
		"m/na.nml":       document(`<channel id="na"/><channel id="twice" g="2"/>`),
		"m/broken.nml":   []byte("<neuroml>"),
		"m/beside.nml":   document(`<channel id="beside"/>`),
	}
	l, err := Load("m/cell.nml", string(files["m/cell.nml"]), files)
	if err != nil {
		t.Fatal(err)
	}
	if len(l.Files) != 3 || len(l.Missing) != 2 {
		t.Fatalf("%d files were read, and these are missing: %v", len(l.Files), l.Missing)
	}
	find := func(id string) error {
		_, err := l.Find(l.Top[0], "channel", id, func(e *Element) bool { return e.Name == "channel" })
		return err
	}
	if find("k") != nil || find("na") != nil {
		t.Errorf("included channels gave %v and %v", find("k"), find("na"))
	}
	expectError(t, find("twice"), `channel "twice" is defined differently here and at m/sub/my k.nml:1`)
	for _, want := range []string{`did you mean "na"?`, "is a web address, which is never fetched", `"broken.nml" cannot be read`} {
		expectError(t, find("Na"), want)
	}
	for _, want := range []bool{true, false} {
		if added, err := l.Adopt(l.Top[0], "beside.nml"); added != want || err != nil || !l.Has("beside") {
			t.Errorf("adopting gave %t, %v", added, err)
		}
	}
}
