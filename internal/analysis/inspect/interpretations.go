package inspect

import (
	"cmp"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/core/swc"
	"cablescope/internal/format"
	"cablescope/internal/format/import3d"
)

// An Interpretation is what one mode makes of the file.
type Interpretation struct {
	Mode     string  `json:"mode"`
	Chosen   bool    `json:"chosen"`
	Segments int     `json:"segments"`
	Branches int     `json:"branches"`
	Length   float64 `json:"length"`
	Area     float64 `json:"area"`
	SomaArea float64 `json:"soma_area"`

	Refusal *diag.Diagnostic `json:"refusal,omitempty"` // the first reason why the mode gives no cell
	Warning *diag.Diagnostic `json:"warning,omitempty"` // the first that the mode left something out or misread it
}

// misreadings are the codes of the warnings that set one mode apart from the default.
var misreadings = []string{"swc-blank-line", "swc-units", "swc-diameters", "import3d-soma", "import3d-misjoined"}

// Interpretations reads a cell's file in every mode, before any repairs. It returns nil for a format with no modes.
func Interpretations(c *format.Cell) (all []Interpretation) {
	modes, used := c.Modes()
	for k, mode := range modes {
		size, err := sizeIn(c, mode)
		in := Interpretation{Mode: mode, Chosen: mode == used, Segments: size.Segments, Branches: size.Branches, Length: size.Length, Area: size.Area, SomaArea: size.SomaArea}
		if err != nil {
			in.Refusal = &diag.From(err)[0]
		}
		if i := slices.IndexFunc(size.Diagnostics, func(d diag.Diagnostic) bool {
			return d.Severity == diag.Warning && slices.Contains(misreadings, d.Code)
		}); i >= 0 && k > 0 {
			in.Warning = &size.Diagnostics[i]
		}
		all = append(all, in)
	}
	return all
}

func sizeIn(c *format.Cell, mode string) (swc.Size, error) {
	switch scale := c.Options.Scale; {
	case c.SWC != nil && mode != format.Import3d:
		return c.SWC.Measure(swc.Options{Mode: swc.Mode(mode), Scale: scale})
	case c.SWC != nil:
		sections, err := import3d.SWC(c.Name, c.SWC, scale)
		return sizeOfSections(sections, 1, err)
	case mode == format.Import3d:
		sections, err := import3d.ASC(c.ASC)
		return sizeOfSections(sections, cmp.Or(scale, 1), err)
	default:
		cell, err := c.ASC.Cell()
		if err != nil {
			return swc.Size{}, err
		}
		return sizeOf(cell.Morphology, cmp.Or(scale, 1), cell.Diagnostics), nil
	}
}

func sizeOfSections(sections *import3d.Cell, scale float64, err error) (swc.Size, error) {
	if err != nil {
		return swc.Size{}, err
	}
	shape, err := sections.Shape()
	if err != nil {
		return swc.Size{}, err
	}
	return sizeOf(shape.Morphology, scale, sections.Diagnostics), nil
}

func sizeOf(m *morph.Morphology, scale float64, said diag.List) swc.Size {
	size := swc.Size{Segments: m.NumSegments(), Branches: m.NumBranches(), Diagnostics: said}
	for id := range m.NumSegments() {
		s := m.Segment(id)
		area := s.Area() * scale * scale
		if size.Length, size.Area = size.Length+s.Length()*scale, size.Area+area; s.Tag == somaTag {
			size.SomaArea += area
		}
	}
	return size
}
