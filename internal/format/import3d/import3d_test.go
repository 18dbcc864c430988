package import3d

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cablescope/core/asc"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/swc"
	"cablescope/internal/format"
)

// read takes ASC, or SWC with its lines separated by "/".
func read(source string) (*Cell, error) {
	if strings.HasPrefix(source, "(") {
		f, err := asc.Parse("cell.asc", []byte(source))
		if err != nil {
			return nil, err
		}
		return ASC(f)
	}
	f, err := swc.Parse("cell.swc", []byte(strings.ReplaceAll(source, "/", "\n")+"\n"))
	if err != nil {
		return nil, err
	}
	return SWC("cell.swc", f, 0)
}

// sketch writes each section as "name<parent(at) L area", with "~" for "<" if it hangs on a wire, and then the warnings.
func sketch(c *Cell, err error) string {
	var parts []string
	said := diag.From(err)
	if err == nil {
		for _, s := range c.Sections {
			name := s.Name()
			if s.Parent != none {
				name += fmt.Sprintf("%s%s(%g)", map[bool]string{false: "<", true: "~"}[s.Wire != nil], c.Sections[s.Parent].Name(), s.At)
			}
			parts = append(parts, fmt.Sprintf("%s %.4g %.4g", name, s.Length(), s.Area()))
		}
		said = c.Diagnostics
	}
	for _, d := range said {
		parts = append(parts, fmt.Sprintf("%s@%d", d.Code, d.Line))
	}
	return strings.Join(parts, ", ")
}

func outline(name string, x, z, a, b float64) string {
	text := `("` + name + `" (CellBody)`
	for k := range 16 {
		sin, cos := math.Sincos(float64(k)*math.Pi/8 + 0.1)
		text += fmt.Sprintf(" (%.3f %.3f %g 0.2)", x+a*cos, b*sin, z)
	}
	return text + ")\n"
}

const (
	ball = "1 1 0 0 0 5 -1/"
	rod  = "1 1 0 0 0 5 -1/2 1 6 0 0 5 1/3 1 12 0 0 5 2/"
	stem = "((Dendrite) (15 0 0 2) (115 0 0 2))\n"
)

// The sections, lengths and areas are those of NEURON 9.0.2.
var cases = []struct{ name, file, want string }{
	{"a sphere", ball + "2 3 5 0 0 1 1/3 3 25 0 0 1 2/4 2 -9 0 0 0.5 1",
		"soma[0] 10 314.2, dend[0]~soma[0](0.5) 20 125.7, axon[0]<soma[0](0.5) 9 28.27"},
	{"three points", ball + "2 1 0 -5 0 5 1/3 1 0 5 0 5 1/4 4 5 0 0 1 1/5 4 25 0 0 1 4",
		"soma[0] 10 314.2, apic[0]~soma[0](0.5) 20 125.7"},
	{"three points of unequal radius", ball + "2 1 0 -5 0 4 1/3 1 0 5 0 4 1/4 4 5 0 0 1 1/5 4 25 0 0 1 4",
		"soma[0] 5 144.2, soma[1]<soma[0](0) 5 144.2, apic[0]~soma[0](0) 20 125.7"},
	{"stems at the ends and the middle of a soma", rod + "4 3 20 0 0 1 3/5 3 30 0 0 1 4/6 3 6 9 0 1 2/7 3 6 19 0 1 6/8 2 -9 0 0 1 1/9 2 -19 0 0 1 8",
		"soma[0] 12 377, dend[0]<soma[0](1) 18 113.1, dend[1]~soma[0](0.5) 10 62.83, axon[0]<soma[0](0) 19 119.4"},
	{"a fork at a stem's first point", rod + "4 3 6 9 0 1 2/5 3 6 19 0 1 4/6 3 16 9 0 0.5 4",
		"soma[0] 12 377, dend[0]~soma[0](0.5) 10 62.83, dend[1]<dend[0](0) 10 47.18"},
	{"no soma, and other tags", "1 7 0 0 0 1 -1/2 7 10 0 0 1 1/3 -2 20 0 0 1 2/4 7 -10 0 0 1 1",
		"dend_7[0] 10 62.83, minus_2[0]<dend_7[0](1) 10 62.83, dend_7[1]<dend_7[0](0) 10 62.83"},
	{"a section of no length", ball + "2 3 5 0 0 1 1/3 3 15 0 0 1 2/4 3 15 0 0 1 3/5 3 25 0 0 1 4/6 3 15 9 0 1 4/7 3 15 -9 0 1 3",
		"soma[0] 10 314.2, dend[0]~soma[0](0.5) 10 62.83, dend[1]<dend[0](1) 10 62.83, dend[2]<dend[0](1) 9 56.55, dend[3]<dend[0](1) 9 56.55, import3d-no-length@4"},
	{"a further root", ball + "2 3 5 0 0 1 1/3 3 15 0 0 1 2/4 3 0 30 0 1 -1",
		"soma[0] 10 314.2, dend[0]~soma[0](0.5) 10 62.83, dend[1]<soma[0](0.5) 30 188.5, import3d-misjoined@4"},
	{"samples listed level by level", rod + "4 3 20 0 0 1 3/5 3 -9 0 0 1 1/6 3 30 0 0 1 4/7 3 -19 0 0 1 5",
		"soma[0] 12 377, dend[0]<soma[0](1) 76 477.5, dend[1]<dend[0](0) 10 62.83, import3d-misjoined@5, import3d-misjoined@6"},

	{"an oval", outline("CellBody", 0, 0, 15, 5) + stem,
		"soma[0] 29.23 743.9, dend[0]~soma[0](0.5) 100 628.3"},
	{"a stack", outline("Soma", 0, -6, 3, 3) + outline("Soma", 0, 0, 6, 5) + outline("Soma", 1, 6, 3, 3) + stem,
		"soma[0] 12.11 344.9, dend[0]~soma[0](0.5) 100 628.3"},
	{"a child has its own diameter", outline("Cell Body", 0, 0, 9, 7) + "((Axon) (8 0 0 4) (28 0 0 4) ((28 50 0 1) | (28 0 0 2) (28 -50 0 2)))",
		"soma[0] 17.72 695.4, axon[0]~soma[0](0.5) 20 251.3, axon[1]<axon[0](1) 50 157.1, axon[2]<axon[0](1) 50 314.2"},
	{"a fork at a tree's first point", outline("CellBody", 0, 0, 9, 7) + "((Apical) (8 0 0 4) ((28 0 0 1) | (8 30 0 2)))",
		"soma[0] 17.72 695.4, apic[0]<soma[0](0.5) 20 62.83, apic[1]<soma[0](0.5) 30 188.5, import3d-no-length@2"},
	{"two cells", outline("CellBody", -90, 0, 9, 7) + outline("CellBody", 0, 0, 9, 7) + stem,
		"soma[0] 17.72 695.4, soma[1] 17.72 695.4, dend[0]~soma[1](0.5) 100 628.3, asc-several-somata@2"},
	{"a name that NEURON does not know", outline("Soma 1", 0, 0, 9, 7) + stem,
		"dend[0] 100 628.3, asc-no-soma@0, import3d-soma@1"},
	{"an upright outline", `("CellBody" (CellBody) (-9 0 0 1) (0 0 3 1) (9 0 0 1) (0 0 -3 1) (-9 0 0 1))`,
		"import3d-soma@1"},
}

func TestSectionsAreNeurons(t *testing.T) {
	for _, c := range cases {
		if got := sketch(read(c.file)); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestStemsAttachWhereNeuronConnectsThem(t *testing.T) {
	c, err := read("1 1 0 0 0 5 -1/2 1 2 0 0 5 1/3 1 12 0 0 5 2/4 3 2 9 0 1 2/5 3 2 19 0 1 4/6 2 -9 0 0 1 1/7 4 20 0 0 1 3")
	if err != nil {
		t.Fatal(err)
	}
	cell := &format.Cell{Labels: new(label.Dict)}
	if err := c.Fill(cell); err != nil {
		t.Fatal(err)
	}
	m := cell.Morphology
	for name, want := range map[string]float64{"dend[0]": 6, "axon[0]": 0, "apic[0]": 12} {
		region, _ := cell.Labels.Region(name)
		cables, err := label.Bind(m, cell.Labels).Cables(region)
		if err != nil || len(cables) != 1 {
			t.Fatalf("%s is %v, %v", name, cables, err)
		}
		if got := m.Distance(cables[0].Mid()) - m.Length(cables[0])/2; math.Abs(got-want) > 1e-12 {
			t.Errorf("%s starts %g µm from the root, want %g", name, got, want)
		}
	}
}

// FuzzShape checks that the segments have the sections' whole area.
func FuzzShape(f *testing.F) {
	for _, c := range cases {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, source string) {
		c, err := read(source)
		if err != nil {
			return
		}
		shape, err := c.Shape()
		if err != nil {
			return
		}
		for i, s := range c.Sections {
			area := 0.0
			for _, id := range shape.Segments[i] {
				area += shape.Morphology.Segment(id).Area()
			}
			if math.Abs(area-s.Area()) > 1e-3*area+1e-6 {
				t.Errorf("%s has %g µm², and its segments %g", s.Name(), s.Area(), area)
			}
		}
	})
}
