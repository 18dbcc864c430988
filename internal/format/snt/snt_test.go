package snt

import (
	"fmt"
	"slices"
	"testing"

	"cablescope/internal/testkit/formattest"
)

// line writes a <path> through points given as x, y, x, y and so on.
func line(attributes string, xy ...float64) string {
	text := "<path " + attributes + ">"
	for p := range slices.Chunk(xy, 2) {
		text += fmt.Sprintf(`<point x="0" y="0" z="0" xd="%g" yd="%g" zd="0" r="1"/>`, p[0], p[1])
	}
	return text + "</path>\n"
}

func tracings(units, body string) string {
	return `<!DOCTYPE tracings [<!ELEMENT fill (node*)>]><tracings><samplespacing x="0.5" y="2" z="1" units="` + units + `"/>` + "\n" + body + "</tracings>"
}

var trunk = line(`id="0" swctype="3"`, 0, 0, 10, 0, 20, 0)

const (
	first, second = "-1: 0 0 1 > 10 0 1 #3/", "0: 10 0 1 > 20 0 1 #3"
	forked        = first + second + "/0: 10 0 1 > 10 9 1 #2"
)

var cases = []formattest.Case{
	{Name: "a join by index", File: tracings("microns", trunk+line(`id="1" swctype="2" startson="0" startsindex="1"`, 10, 0, 10, 9)), Want: forked + "/swc-tag-change@3"},
	{Name: "a join by position, before its parent", File: tracings("µm", line(`id="1" swctype="2" startson="0" startx="11" starty="0" startz="0"`, 10, 9)+trunk), Want: forked + "/swc-tag-change@2"},
	{Name: "a path that ends on another", File: tracings("um", trunk+line(`id="1" swctype="2" endson="0"`, 10, 9, 10, 0)), Want: forked + "/swc-tag-change@3"},
	{Name: "a fitted version", File: tracings("um", line(`id="0" swctype="3" usefitted="true" fitted="1"`, 5, 5, 6, 6)+line(`id="1" fittedversionof="0"`, 0, 0, 10, 0, 20, 0)), Want: first + second},
	{Name: "a fitted version that is not used", File: tracings("um", trunk+line(`id="1" fittedversionof="0"`, 5, 5, 6, 6)), Want: first + second},
	{Name: "a soma of one point", File: tracings("um", line(`id="0" swctype="1"`, 0, 0)+line(`id="1" swctype="3" startson="0"`, 0, 0, 9, 0)),
		Want: "-1: -1 0 1 > 0 0 1 #1/0: 0 0 1 > 1 0 1 #1/0: 0 0 1 > 9 0 1 #3"},
	{Name: "voxels, in mm", File: tracings("mm", `<path id="0"><point x="0" y="0" z="0"/><point x="1" y="1" z="0"/></path>`), Want: "-1: 0 0 0 > 500 2000 0 #0"},
	{Name: "pixels, and a fill", File: tracings("pixel", trunk+"<fill/>"), Want: first + second + "/snt-units@1/snt-fill@3"},
	{Name: "a loop", File: tracings("um", trunk+line(`id="1" swctype="3" startson="0" startsindex="1" endson="0" endsindex="2"`, 15, 5)),
		Want: first + second + "/0: 10 0 1 > 15 5 1 #3/snt-loop@3"},
	{Name: "a lost parent", File: tracings("um", line(`id="0" swctype="3" startson="7"`, 0, 0, 10, 0, 20, 0)), Want: first + second + "/snt-join@2"},
	{Name: "a repeated id", File: tracings("um", trunk+trunk), Want: "snt-path@3"},
	{Name: "no paths", File: tracings("um", ""), Want: "file-empty@1"},
}

func TestRead(t *testing.T) { formattest.Check(t, Format, cases) }

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, cases) }
