// Package morphml reads the morphologies of NeuroML 1, whose first level is MorphML.
//
// A cell's segments, cables and groups are restated as the elements of NeuroML 2, and
// package nml reads those. Both versions then have the same rules, limits and labels.
package morphml

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/program"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/text"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/format"
	"cablescope/internal/format/nml"
)

// Format is NeuroML 1, at any of its three levels.
var Format = &format.Format{ID: "neuroml1", Name: "NeuroML 1", Recognise: recognise, Holds: hasSegments, Read: read}

func recognise(h format.Head) bool {
	switch xmldoc.RootName(h.Body) {
	case "morphml":
		return true
	case "neuroml":
		return !strings.Contains(h.Text, "schema/neuroml2") && (strings.Contains(h.Text, "morphml.org") || strings.Contains(h.Text, "<cells>"))
	}
	return false
}

func hasSegments(data []byte) bool {
	source, _ := text.Decode("", data)
	return strings.Contains(source, "segments>")
}

// value returns what an element has under any of the names: an attribute, or in the early versions a child.
func value(e *xmldoc.Element, names ...string) string {
	for _, name := range names {
		if v, ok := e.Lookup(name); ok {
			return v
		}
	}
	if child := e.Child(names...); child != nil {
		return child.Text()
	}
	return ""
}

// within returns the elements in all of e's lists of them, such as each <segment> in its <segments>.
func within(e *xmldoc.Element, list, name string) (found []*xmldoc.Element) {
	for _, l := range e.All(list) {
		found = append(found, l.All(name)...)
	}
	return found
}

func read(c *format.Cell, f format.File) error {
	if !program.Full {
		return program.Lacks("the reader of NeuroML 1")
	}
	root, err := xmldoc.Decode(c.Name, f.Data)
	if err != nil {
		return err
	}
	cell, err := choose(c, root, f.Options.Cell)
	if err != nil {
		return err
	}
	restated, err := restate(cell)
	if err != nil {
		return err
	}
	m, err := nml.ReadMorphology(restated)
	if err != nil {
		return err
	}
	if c.Labels, err = m.Labels(); err != nil {
		return err
	}
	c.Morphology, c.Lines, c.Listed, c.Diagnostics = m.Tree, m.Lines(), append([]string{}, m.GroupIDs()...), append(c.Diagnostics, m.Diagnostics...)
	for _, notes := range slices.Concat(root.All("notes"), cell.All("notes")) {
		c.Metadata = append(c.Metadata, notes.Text())
	}
	for _, e := range cell.Children {
		if e.Name == "biophysics" {
			c.Diagnostics = append(c.Diagnostics, diag.Warningf("neuroml1-biophysics", e.Pos(), "read the cell's shape without its <biophysics>; neuroConstruct can convert the whole cell to NeuroML 2"))
		} else if slices.Contains([]string{"cellBody", "cell_body", "spines", "freePoints", "free_points"}, e.Name) {
			c.Diagnostics = append(c.Diagnostics, diag.Warningf("neuroml1-not-cable", e.Pos(), "left out <%s>: only segments are cable", e.Name))
		}
	}
	if f.Options.Scale != 0 {
		return nil // the scale replaces the file's unit
	}
	return convertUnit(c, root)
}

// choose returns the cell that has the name, or the first with segments.
func choose(c *format.Cell, root *xmldoc.Element, name string) (*xmldoc.Element, error) {
	cells := slices.DeleteFunc(within(root, "cells", "cell"), func(e *xmldoc.Element) bool { return len(within(e, "segments", "segment")) == 0 })
	if len(cells) == 0 {
		return nil, root.Errorf("nml-no-morphology", "this NeuroML 1 document holds no cell with segments")
	}
	for i, e := range cells {
		c.IDs = append(c.IDs, cmp.Or(value(e, "name"), strconv.Itoa(i+1)))
	}
	c.ID = cmp.Or(name, c.IDs[0])
	i := slices.Index(c.IDs, c.ID)
	if i < 0 {
		return nil, root.Errorf("nml-id", "no cell has the name %q; the document has %.40q%s", name, c.IDs[:min(len(c.IDs), 20)], suggest.Hint(name, c.IDs))
	}
	if name == "" && len(cells) > 1 {
		c.Diagnostics = append(c.Diagnostics, diag.Notef("nml-choice", cells[0].Pos(), "the document holds several cells, and this is %q; choose another by its name", c.ID))
	}
	return cells[i], nil
}

func convertUnit(c *format.Cell, root *xmldoc.Element) (err error) {
	name := cmp.Or(value(root, "length_units", "lengthUnits"), "micron")
	size, known := format.UnitSize(name)
	if !known {
		return root.Errorf("neuroml1-units", "the unit of length %s is not known; give its size in µm as the scale (--scale)", xmldoc.Quote(name))
	}
	if size != 1 {
		c.Diagnostics = append(c.Diagnostics, diag.Notef("neuroml1-units", root.Pos(), "the unit of length is %s; converted every length to µm", xmldoc.Quote(name)))
		c.Morphology, err = format.Transform(c.Morphology, func(p morph.Point) morph.Point {
			return morph.Point{X: p.X * size, Y: p.Y * size, Z: p.Z * size, Radius: p.Radius * size}
		})
	}
	return diag.At(root.Pos(), err)
}
