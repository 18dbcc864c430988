// Package swcfile is the SWC row of the table of formats. Packages swc and import3d do the reading.
package swcfile

import (
	"strings"

	"cablescope/core/diag"
	"cablescope/core/swc"
	"cablescope/internal/format"
	"cablescope/internal/format/import3d"
)

// Format is SWC, with the extended form that adds columns.
var Format = &format.Format{ID: "swc", Name: "SWC", Extensions: []string{"swc", "eswc"}, Recognise: recognise, Read: read, Write: write}

func recognise(h format.Head) bool {
	const titles = 50 // the most lines that may stand before the first sample, comments aside
	lines := 0
	for line := range strings.Lines(h.Text) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if lines++; lines == titles || looksLikeSample(line) {
			return lines < titles
		}
	}
	return false
}

// looksLikeSample reports whether a line is at least six numbers and little else.
func looksLikeSample(line string) bool {
	numbers, words := 0, 0
	for field := range strings.FieldsFuncSeq(line, func(r rune) bool { return r <= ' ' || strings.ContainsRune(",;|\"\u00a0", r) }) {
		if strings.Trim(field, "0123456789+-−.eE") == "" {
			numbers++
		} else {
			words++
		}
	}
	return numbers >= 6 && words <= 1 && !strings.ContainsAny(line, "(){}=")
}

func read(c *format.Cell, f format.File) error {
	file, err := swc.Parse(c.Name, f.Data)
	if err != nil {
		return err
	}
	return Interpret(c, file, f.Options)
}

// Interpret fills in a cell from samples, whichever format held them.
func Interpret(c *format.Cell, file *swc.File, o format.Options) (err error) {
	if c.SWC, err = format.Choose(c, o.Cell, file, file.Cells()); err != nil {
		return err
	}
	c.Metadata = file.Comments
	if o.SWC == format.Import3d {
		sections, err := import3d.SWC(c.Name, c.SWC, o.Scale)
		if err != nil {
			return err
		}
		return sections.Fill(c)
	}
	cell, err := c.SWC.Cell(swc.Options{Mode: swc.Mode(o.SWC), Scale: o.Scale})
	if err != nil {
		return err
	}
	c.Morphology, c.Lines, c.Detached, c.Diagnostics = cell.Morphology, cell.Lines, cell.Detached, append(c.Diagnostics, cell.Diagnostics...)
	return c.LabelTags()
}

func write(c *format.Cell, o format.WriteOptions) ([]byte, diag.List, error) {
	data, warnings, err := swc.Format(c.Morphology, swc.FormatOptions{Comments: c.Metadata, KeepTags: o.KeepTags || c.Retagged})
	return data, append(warnings, c.LostLabels("SWC has tags but no labels")...), err
}
