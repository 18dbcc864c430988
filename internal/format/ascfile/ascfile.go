// Package ascfile is the Neurolucida ASC row of the table of formats. Packages asc and import3d do the reading.
package ascfile

import (
	"math"
	"strings"

	"cablescope/core/asc"
	"cablescope/core/diag"
	"cablescope/internal/format"
	"cablescope/internal/format/import3d"
)

// Format is Neurolucida's text format. It claims any list, so ACC must come before it.
var Format = &format.Format{
	ID: "asc", Name: "Neurolucida", Extensions: []string{"asc"}, Read: read,
	Recognise: func(h format.Head) bool { return strings.HasPrefix(h.Body, "(") },
}

// CodeSoma is the code of the warning that the modes give somas of different sizes.
const CodeSoma = "asc-soma-area"

func read(c *format.Cell, f format.File) error {
	file, err := asc.Parse(c.Name, f.Data)
	if err != nil {
		return err
	}
	return Interpret(c, file, f.Options)
}

// Interpret fills in a cell from outlines and trees, whichever format held them.
func Interpret(c *format.Cell, file *asc.File, o format.Options) (err error) {
	if c.ASC, err = format.Choose(c, o.Cell, file, file.Cells()); err != nil {
		return err
	}
	c.Metadata = file.Comments
	if o.ASC == format.Import3d {
		sections, err := import3d.ASC(c.ASC)
		if err != nil {
			return err
		}
		return sections.Fill(c)
	}
	cell, err := c.ASC.Cell()
	if err != nil {
		return err
	}
	c.Morphology, c.Lines, c.Diagnostics = cell.Morphology, cell.Lines, append(c.Diagnostics, cell.Diagnostics...)
	if o.ASC == "" {
		compareSomas(c, o.Scale)
	}
	return c.LabelTags()
}

// compareSomas warns if NEURON's soma differs from Arbor's by more than a tenth.
func compareSomas(c *format.Cell, scale float64) {
	const somaTag = 1
	var ours float64
	for id := 0; id < c.Morphology.NumSegments() && c.Morphology.Segment(id).Tag == somaTag; id++ {
		ours += c.Morphology.Segment(id).Area()
	}
	if theirs := import3d.SomaArea(c.ASC); theirs > 0 && math.Abs(ours-theirs) > theirs/10 {
		if scale != 0 {
			ours, theirs = ours*scale*scale, theirs*scale*scale
		}
		c.Diagnostics = append(c.Diagnostics, diag.Warningf(CodeSoma, c.Pos(0),
			`the soma has %.0f µm² by Arbor's rule, used here, but %.0f µm² by NEURON's; for a model tuned in NEURON choose the mode "import3d" (--asc)`, ours, theirs))
	}
}
