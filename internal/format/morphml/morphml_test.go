package morphml

import (
	"slices"
	"strings"
	"testing"

	"cablescope/internal/format"
	"cablescope/internal/testkit/formattest"
)

const (
	cell = `<cell name="a"><mml:segments>
<mml:segment id="0" cable="0"><mml:proximal x="0" y="0" z="0" diameter="10"/><mml:distal x="10" y="0" z="0" diameter="10"/></mml:segment>
<mml:segment id="1" parent="0" cable="0"><mml:distal x="40" y="0" z="0" diameter="10"/></mml:segment>
<mml:segment id="2" parent="1" cable="1"><mml:proximal x="20" y="0" z="0" diameter="2"/><mml:distal x="20" y="50" z="0" diameter="2"/></mml:segment>
</mml:segments><mml:cables>
<mml:cable id="0" name="body"><meta:group>soma_group</meta:group></mml:cable><mml:cable id="1" name="twig" fract_along_parent="0.5"/>
<mml:cablegroup name="axon_group"><mml:cable id="1"/></mml:cablegroup></mml:cables></cell>`
	body, twig = "-1: 0 0 5 > 10 0 5 #1/0: 10 0 5 > ", "20 0 1 > 20 50 1 #2"
)

// file returns the cell in a document, with each old text replaced by the new one after it.
func file(oldAndNew ...string) string {
	return strings.NewReplacer(oldAndNew...).Replace(`<neuroml xmlns="http://morphml.org/neuroml/schema" length_units="micron"><cells>` + cell + "</cells></neuroml>")
}

var cases = []formattest.Case{
	{Name: "a fraction of the parent's cable", File: file(), Want: body + "20 0 5 #1/1: 20 0 5 > 40 0 5 #1/1: " + twig},
	{Name: "its old spelling, at a segment's end", File: file(`fract_along_parent="0.5"`, `fractAlongParent="0.25"`), Want: body + "40 0 5 #1/0: " + twig},
	{Name: "the cable's start", File: file(`"0.5"`, `"0"`), Want: body + "40 0 5 #1/-1: " + twig},
	{Name: "no fraction, and biophysics", File: file(` fract_along_parent="0.5"`, "", "</cell>", "<biophysics/></cell>"), Want: body + "40 0 5 #1/1: " + twig + "/neuroml1-biophysics@7"},
	{Name: "an early version, in millimetres", File: `<morphml><lengthUnits>Millimeters</lengthUnits><cells><cell><name>c</name><segments><segment><id>0</id>
		<proximal><x>0</x><y>0</y><z>0</z><diameter>0.002</diameter></proximal><distal x="0.1" y="0" z="0" diameter="0.002"/></segment></segments></cell></cells></morphml>`,
		Want: "-1: 0 0 1 > 100 0 1 #0/neuroml1-units@1"},
	{Name: "an unknown unit", File: file("micron", "furlong"), Want: "neuroml1-units@1"},
	{Name: "a bad fraction", File: file(`"0.5"`, `"2"`), Want: "nml-number@6"},
	{Name: "a lost parent", File: file(`parent="1"`, `parent="9"`), Want: "nml-parent@4"},
	{Name: "a bad number", File: file(`x="40"`, `x="forty"`), Want: "nml-number@3"},
	{Name: "only channels", File: file(cell, ""), Want: "nml-no-morphology@1"},
}

func TestRead(t *testing.T) { formattest.Check(t, Format, cases) }

func TestCellsAreChosenByNameAndCablesAreRegions(t *testing.T) {
	c, err := formattest.Read(Format, file(cell, cell+strings.NewReplacer(`"a"`, `"b"`, "twig", "sprig").Replace(cell)), format.Options{Cell: "b"})
	if err != nil || !slices.Equal(c.IDs, []string{"a", "b"}) || !slices.Equal(c.Listed, []string{"body", "soma_group", "sprig", "axon_group"}) {
		t.Errorf("got %q and %q; %v", c.IDs, c.Listed, err)
	}
}

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, cases) }
