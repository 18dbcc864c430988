package load

import (
	"cmp"
	"strings"

	"cablescope/core/neuroml"
	"cablescope/internal/text"
)

func (c *Cell) readNeuroML(files Files, data []byte, o Options) error {
	source, err := text.Decode(c.Name, data)
	if err != nil {
		return err
	}
	doc, err := neuroml.Parse(c.Name, source, files)
	if err != nil {
		return err
	}
	read, err := doc.Morphology(o.Cell)
	if err != nil {
		return err
	}
	c.Name, c.Format, c.Morphology, c.Lines = cmp.Or(read.File, c.Name), "neuroml", read.Morphology, read.Lines
	c.Labels, c.Listed, c.Diagnostics = read.Labels, append([]string{}, read.Groups...), read.Diagnostics
	c.ID, c.IDs = cmp.Or(read.CellID, read.ID), append(append([]string{}, doc.CellIDs()...), doc.MorphologyIDs()...)
	c.Biophysics = strings.Contains(source, "biophysicalProperties")
	for line := range strings.Lines(read.Notes) {
		if line = strings.TrimSpace(line); line != "" {
			c.Metadata = append(c.Metadata, line)
		}
	}
	return nil
}
