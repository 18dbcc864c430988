package hoc

import (
	"cmp"
	"context"
	"path"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/format"
	"cablescope/internal/model/hoc/nrn"
	"cablescope/internal/model/nrncell"
)

// ReadShape is the reader of a hoc file as a morphology. The file must stand alone.
func ReadShape(c *format.Cell, f format.File) error {
	name := path.Base(c.Name)
	files := nrn.Files{Names: []string{name}, Read: func(string) ([]byte, error) { return f.Data, nil }}
	s, err := play(context.Background(), files, name, parseChoice(f.Options.Cell), nil)
	if err = cmp.Or(err, s.fault()); err != nil {
		return err
	} else if len(s.capture.Cell.Sections) == 0 {
		return diag.Errorf("hoc-empty", diag.Pos{File: c.Name}, "the script creates no sections")
	}
	shape, err := s.capture.Cell.Shape()
	if err != nil {
		return diag.At(diag.Pos{File: c.Name}, err)
	}
	c.Morphology, c.Lines, c.Diagnostics = shape.Morphology, make([]int32, shape.Morphology.NumSegments()), s.notes
	if slices.ContainsFunc(s.capture.Cell.Sections, func(s nrncell.Section) bool { return s.Nseg > 1 }) {
		c.Policy = shape.Policy
	}
	if err := c.LabelTags(); err != nil {
		return err
	}
	for _, name := range shape.Labels.Names() {
		c.Labels.Delete(name) // the script's own "soma" comes before the tag's
	}
	return c.Labels.Merge(shape.Labels)
}

// fault returns why a session's model cannot be had. The session may be nil.
func (s *session) fault() error {
	if s == nil {
		return nil
	}
	return asError(s.capture.Faults)
}
