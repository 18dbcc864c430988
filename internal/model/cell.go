package model

import (
	"cmp"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
)

// source returns the name to read the morphology by.
func (m Morphology) source() string {
	if m.File != "" {
		return m.File
	}
	return m.inlineName()
}

// loadCell reads the morphology, from files that are already relative to the document.
func (d *Document) loadCell(files vfs.Files) (*format.Cell, error) {
	m, given := d.Morphology, 0
	for _, present := range []bool{m.File != "", m.Text != "", len(m.Data) > 0, m.Stitches != nil} {
		if present {
			given++
		}
	}
	switch {
	case given != 1:
		return nil, diag.Errorf("model-morphology", d.place("morphology"), `a model needs a "morphology", with one of "file", "text", "base64" and "stitches"`)
	case m.Stitches != nil:
		return d.stitchCell()
	}
	return load.Morphology(files, m.source(), format.Options{SWC: m.SWC, ASC: m.ASC, Cell: m.Cell, Scale: m.Scale})
}

func (d *Document) stitchCell() (*format.Cell, error) {
	scale := cmp.Or(d.Morphology.Scale, 1)
	if !(scale > 0) {
		return nil, diag.Errorf("scale", d.place("morphology.scale"), "the scale must be a positive number, not %g", scale)
	}
	point := func(p [4]float64) morph.Point {
		return morph.Point{X: scale * p[0], Y: scale * p[1], Z: scale * p[2], Radius: scale * p[3]}
	}
	var builder morph.StitchBuilder
	for i, s := range d.Morphology.Stitches {
		stitch, along := morph.Stitch{ID: s.ID, Dist: point(s.Dist), Tag: s.Tag}, 1.0
		if s.Prox != nil {
			stitch.Prox = new(point(*s.Prox))
		}
		if s.Along != nil {
			along = *s.Along
		}
		if err := builder.Attach(stitch, s.Parent, along); err != nil {
			return nil, diag.At(d.place(itemKey("morphology.stitches", i)), err)
		}
	}
	stitched := builder.Build()
	return &format.Cell{
		Name: d.Morphology.inlineName(), Format: "stitches", Morphology: stitched.Morphology(),
		Labels: label.StitchLabels(stitched, ""), Listed: stitched.IDs(),
		Lines: make([]int32, stitched.Morphology().NumSegments()),
	}, nil
}

// component reads the labels or the decor. It is empty if the document has none.
func (d *Document) component(files vfs.Files, source Source, key string) (*acc.Component, error) {
	name, content, err := d.Read(files, source, key)
	if err != nil || source.File == "" && strings.TrimSpace(content) == "" {
		return &acc.Component{}, err
	}
	c, err := acc.Parse(name, content)
	switch {
	case err != nil:
		return nil, err
	case key == "labels" && c.Labels == nil:
		return nil, diag.Errorf("model-value", diag.Pos{File: name}, "there is no (label-dict …) here")
	case key == "decor" && c.Decor == nil:
		return nil, diag.Errorf("model-value", diag.Pos{File: name}, "there is no (decor …) here")
	}
	return c, nil
}
