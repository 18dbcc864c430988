package acc

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
)

const wholeCell = `(arbor-component
  (meta-data (version "0.10-dev"))
  (cable-cell
    (morphology
      (branch 0 -1
        (segment 0 (point 0 0 0 2) (point 4 0 0 2) 1)
        (segment 2 (point 4 0 0 0.8) (point 8 0.1 -1e-07 0.8) 3))
      (branch 1 -1
        (segment 1 (point 0 0 0 2) (point -7 0 0 0.4) 2)))
    (label-dict
      (region-def "a \"morphology\"" (tag 1))
      (locset-def "tips" (terminal))
      (iexpr-def "thick" (radius 0.5)))
    (decor
      (default (membrane-potential -70 (scalar 1)))
      (default (ion-reversal-potential-method "ca" (mechanism "nernst/ca")))
      (paint (tag 1) (temperature-kelvin 300 (scalar 1)))
      (paint (tag 2) (axial-resistivity 100 (scalar 1)))
      (paint (tag 3) (membrane-capacitance 0.02 (scalar 1)))
      (paint (all) (ion-internal-concentration "ca" 0.0001 (scalar 1)))
      (paint (all) (ion-external-concentration "ca" 2 (scalar 1)))
      (paint (all) (ion-reversal-potential "k" -85 (scalar 1)))
      (paint (tag 1) (density (mechanism "hh" ("gl" 0.0003) ("el" -54.3))))
      (paint (tag 3) (scaled-mechanism (density (mechanism "pas")) ("g" (iexpr "thick"))))
      (place (locset "tips") (synapse (mechanism "expsyn" ("tau" 3))) "syn")
      (place (root) (junction (mechanism "gj")) "gap")
      (place (root) (current-clamp (envelope-pulse 0.1 0.2 0.3) 0 0) "step")
      (place (root) (current-clamp (envelope (0 1) (5 2)) 0.04 0.15) "wave")
      (place (root) (threshold-detector -10) "spike"))
    (cv-policy (max-extent 10))))
`

func parse(t *testing.T, source string) *Component {
	t.Helper()
	c, err := Parse("cell.acc", source)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func format(t *testing.T, c *Component) string {
	t.Helper()
	source, err := c.Format()
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func TestRoundTrip(t *testing.T) {
	c := parse(t, wholeCell)
	if got := format(t, c); got != wholeCell {
		t.Errorf("got\n%s", got)
	}
	c.Version = OldVersion
	old := format(t, c)
	if strings.Contains(old, "scalar") || !strings.Contains(old, `"0.1-dev"`) || !strings.Contains(old, "(default (cv-policy") {
		t.Errorf("the old version is\n%s", old)
	}
	c = parse(t, old)
	if c.Version = Version; format(t, c) != wholeCell {
		t.Errorf("by way of the old version, got\n%s", format(t, c))
	}
}

func TestValuesAndPositions(t *testing.T) {
	c := parse(t, wholeCell)
	at := func(line, column int) diag.Pos { return diag.Pos{File: "cell.acc", Line: line, Column: column} }
	for i, pair := range [][2]any{
		{c.Lines, []int32{6, 9, 7}},
		{c.Morphology.SegmentParent(2), 0},
		{c.Decor.Paintings[5].Item, cable.Property{Quantity: cable.IonReversalPotential, Ion: "k", Value: -85, At: at(22, 20)}},
		{c.Decor.Paintings[5].At, at(22, 7)},
		{c.Decor.Placements[0].Item, cable.Synapse{Mechanism: cable.Mechanism{Name: "expsyn", Parameters: []cable.Parameter{{Name: "tau", Value: 3}}, At: at(25, 39)}}},
		{c.Decor.Placements[2].Item, cable.Pulse(0.1, 0.2, 0.3)},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("%d: got %v, want %v", i, pair[0], pair[1])
		}
	}
	region := parse(t, "(decor\n  (paint (branch 9) (membrane-potential 0)))").Decor.Paintings[0].Region
	if _, err := label.Bind(c.Morphology, nil).Cables(region); err == nil || diag.From(err)[0].Line != 2 {
		t.Errorf("an error in a region points to %v", err)
	}
}

func TestSeparateComponentsCombine(t *testing.T) {
	c := parse(t, wholeCell)
	joined := format(t, &Component{Decor: c.Decor}) + format(t, &Component{Morphology: c.Morphology}) + FormatLabels(c.Labels) + "(cv-policy (max-extent 10))"
	if got := format(t, parse(t, joined)); got != wholeCell {
		t.Errorf("got\n%s", got)
	}
}

func TestScaleOnAValue(t *testing.T) {
	c := parse(t, `(decor (paint (all) (membrane-capacitance 0.01 (radius 2))))`)
	if got := FormatDecor(*c.Decor); !strings.Contains(got, "0.01 (radius 2)") {
		t.Errorf("got %s", got)
	}
	c.Version = OldVersion
	if _, err := c.Format(); err == nil {
		t.Error("the old version took a scale")
	}
}

const piece = "(point 0 0 0 1) (point 1 0 0 1) 1)"

func TestAnyIDs(t *testing.T) {
	c := parse(t, "(morphology (branch 7 3 (segment 5 "+piece+") (branch 3 -1 (segment 20 "+piece+" (segment 10 "+piece+"))")
	var codes []string
	for _, d := range c.Diagnostics {
		codes = append(codes, d.Code)
	}
	if m := c.Morphology; m.NumBranches() != 1 || m.BranchLength(0) != 3 || !slices.Equal(codes, []string{"acc-only-child", "acc-renumbered"}) {
		t.Errorf("got %d branches and %v", m.NumBranches(), c.Diagnostics)
	}
}

var faults = [][2]string{
	{"", "cell.acc: the text is empty"},
	{"(decr)", `cell.acc:1:1: decr cannot stand here; did you mean "decor"?`},
	{`(arbor-component (meta-data (version "2")) (decor))`, `cannot read version "2"`},
	{"(cable-cell (decor))", "has no morphology"},
	{"(morphology)\n(morphology)", "cell.acc:2:1: this is a second morphology"},
	{"(morphology\n(branch 0 -1))", "cell.acc:2: branch 0 has no segments"},
	{"(morphology\n(branch 0 4 (segment 0 " + piece + "))", "cell.acc:2: branch 0 names parent 4, which is not in the file"},
	{"(morphology (branch 0 0\n(segment 0 " + piece + "))", "cell.acc:2: the branch of segment 0 is its own ancestor"},
	{"(morphology (branch 0 -1 (segment 0 " + piece + ")\n(branch 0 -1 (segment 1 " + piece + "))", "cell.acc:2: branch 0 is already defined, on line 1"},
	{"(morphology (branch 0 -1\n(segment 0 (point 0 0 0) (point 1 0 0 1) 1)))", `cell.acc:2: expected a radius, found ")"`},
	{"(morphology (branch 0 -1\n(segment 0 (point 0 0 0 -1) (point 1 0 0 1) 1)))", "cell.acc:2: "},
	{"(label-dict\n  (region-def \"a\" (tga 1)))", "cell.acc:2:"},
	{"(label-dict (region-def \"a\" (all))\n(locset-def \"a\" (root)))", "cell.acc:2:1: "},
	{`(decor (paint (all) (synapse (mechanism "expsyn"))))`, "cell.acc:1:21: synapse goes in (place …), not in (paint …)"},
	{`(decor (paint (all) (mechanism "pas")))`, "(density (mechanism …))"},
	{`(decor (paint (all) (ion-diffusivity "ca" 1)))`, "does not simulate ion-diffusivity"},
	{`(decor (default (membrane-potental 1)))`, `did you mean "membrane-potential"?`},
	{`(decor (default (ion-reversal-potential 1)))`, `"ION" VALUE [SCALE]), with the value in mV`},
	{`(decor (place (root) (threshold-detector 1)))`, `(place LOCSET ITEM "LABEL")`},
	{`(decor (paint (all) (density (mechanism "pas" (g 1)))))`, `expected ("PARAMETER" VALUE), found (g 1)`},
	{"(decor (paint)\n(place))", "found (paint)\ncell.acc:2:1: expected"},
	{strings.Repeat("(", 1000), "nest at most"},
}

func TestFaults(t *testing.T) {
	for _, c := range faults {
		if _, err := Parse("cell.acc", c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80s\ngot  %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestTruncatedFileIsRefused(t *testing.T) {
	for cut := range len(wholeCell) - 1 {
		if _, err := Parse("", wholeCell[:cut]); err == nil {
			t.Fatalf("read %s", wholeCell[:cut])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(wholeCell)
	for _, c := range faults {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, source string) {
		c, err := Parse("", source)
		if err != nil {
			return
		}
		if once, err := c.Format(); err == nil {
			if twice := format(t, parse(t, once)); twice != once {
				t.Errorf("wrote\n%s\nand then\n%s", once, twice)
			}
		}
	})
}
