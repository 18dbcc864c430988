package mbfxml

import (
	"fmt"
	"testing"

	"cablescope/internal/testkit/formattest"
)

func point(x, y, d float64) string {
	return fmt.Sprintf(`<point x="%g" y="%g" z="0" d="%g"/>`, x, y, d)
}

func mbf(body string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?>` + "\n<mbf>\n" + body + "</mbf>"
}

var (
	ball = `<contour name="Soma 1">` + point(0, 0, 10) + "</contour>\n"
	stem = `<tree type="Apical Dendrite">` + point(6, 0, 2) + point(9, 0, 2)
)

const soma = "-1: 0 0 5 > 0 -5 5 #1/-1: 0 0 5 > 0 5 5 #1/"

var cases = []formattest.Case{
	{Name: "a fork", File: mbf(ball + stem + "<branch>" + point(9, 3, 1) + "</branch><branch>" + point(9, -3, 1) + "</branch></tree>"),
		Want: soma + "-1: 6 0 1 > 9 0 1 #4/2: 9 0 1 > 9 3 0.5 #4/2: 9 0 1 > 9 -3 0.5 #4"},
	{Name: "spines and other contours", File: mbf(ball + `<contour name="Somatosensory cortex">` + point(300, 0, 1) + "</contour>\n" + stem + "<spine>" + point(9, 1, 1) + "</spine></tree>"),
		Want: soma + "-1: 6 0 1 > 9 0 1 #4/asc-not-cable@4/asc-not-cable@5"},
	{Name: "a marked cell body, and a tree of no type", File: mbf(`<contour name="x"><property name="CellBody"/>` + point(0, 0, 10) + "</contour><tree>" + point(6, 0, 2) + point(9, 0, 2) + "</tree>"),
		Want: soma + "-1: 6 0 1 > 9 0 1 #0/asc-untyped-tree@3"},
	{Name: "no anatomy", File: mbf("<images/>"), Want: "file-empty@0"},
	{Name: "no diameter", File: mbf(stem + "\n" + `<point x="1" y="1" z="1"/></tree>`), Want: "nml-attribute@4"},
	{Name: "a negative diameter", File: mbf(stem + point(1, 1, -1) + "</tree>"), Want: "asc-point@3"},
	{Name: "cut short", File: "<mbf>" + stem, Want: "nml-truncated@1"},
}

func TestRead(t *testing.T) { formattest.Check(t, Format, cases) }

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, cases) }
