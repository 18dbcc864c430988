package nml

import (
	"cmp"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/program"
	"cablescope/internal/base/text"
	"cablescope/internal/format"
)

// Format is NeuroML 2, and a LEMS file that includes it. It claims any XML, and
// its reader says what any other is.
var Format = &format.Format{
	ID: "neuroml", Name: "NeuroML", Extensions: []string{"nml"}, Holds: hasSegments, Read: readCell, Write: writeCell,
	Recognise: func(h format.Head) bool { return strings.HasPrefix(h.Body, "<") },
}

// hasSegments tells a cell from the channel files around it.
func hasSegments(data []byte) bool {
	source, _ := text.Decode("", data)
	return strings.Contains(source, "<segment ") || strings.Contains(source, ":segment ")
}

func readCell(c *format.Cell, f format.File) error {
	if !program.Full {
		return program.Lacks("the reader of NeuroML")
	}
	source, err := text.Decode(c.Name, f.Data)
	if err != nil {
		return err
	}
	doc, err := Parse(c.Name, source, f.Others)
	if err != nil {
		return err
	}
	shape, err := doc.Shape(f.Options.Cell)
	if err != nil {
		return err
	}
	c.Name, c.Morphology, c.Lines = cmp.Or(shape.File, c.Name), shape.Morphology, shape.Lines
	c.Labels, c.Listed, c.Diagnostics = shape.Labels, append([]string{}, shape.Groups...), shape.Diagnostics
	c.ID, c.IDs = cmp.Or(shape.CellID, shape.ID), append([]string{}, slices.Concat(doc.CellIDs(), doc.MorphologyIDs())...)
	c.Biophysics = strings.Contains(source, "biophysicalProperties")
	for line := range strings.Lines(shape.Notes) {
		if line = strings.TrimSpace(line); line != "" {
			c.Metadata = append(c.Metadata, line)
		}
	}
	return nil
}

func writeCell(c *format.Cell, _ format.WriteOptions) ([]byte, diag.List, error) {
	if !program.Full {
		return nil, nil, program.Lacks("the writer of NeuroML")
	}
	data, warnings := Write(format.Stem(c.Name), strings.Join(c.Metadata, "\n"), c.Morphology, c.Labels)
	return data, warnings, nil
}
