package nml

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
	"cablescope/internal/base/xmldoc"
)

// A Document is a NeuroML file together with the files that it includes.
type Document struct{ library *xmldoc.Library }

// A Shape is one morphology of a document. Its fields are those of the public neuroml.Morphology.
type Shape struct {
	ID, CellID, Notes string
	Morphology        *morph.Morphology
	Labels            *label.Dict
	Groups            []string
	Lines             []int32
	File              string
	Diagnostics       diag.List
}

// Parse reads the text of a NeuroML 2 or LEMS file, and what it includes from files.
func Parse(name, text string, files vfs.Files) (*Document, error) {
	library, err := xmldoc.Load(name, text, files)
	if err != nil {
		return nil, err
	}
	return &Document{library}, nil
}

// CellIDs returns the id of each <cell> and <cell2CaPools>.
func (d *Document) CellIDs() []string { return d.ids(IsCell) }

// MorphologyIDs returns the id of each <morphology> that stands outside a cell.
func (d *Document) MorphologyIDs() []string { return d.ids(IsMorphology) }

func (d *Document) ids(test func(*xmldoc.Element) bool) []string {
	var ids []string
	for _, e := range d.library.Top {
		if test(e) {
			ids = append(ids, e.ID())
		}
	}
	return ids
}

// Shape returns the morphology of the cell or the bare morphology with the id, or the first.
func (d *Document) Shape(id string) (*Shape, error) {
	chosen, err := d.choose(id)
	if err != nil {
		return nil, err
	}
	result := &Shape{Diagnostics: slices.Clone(d.library.Missing)}
	element := chosen
	if IsCell(chosen) {
		result.CellID = chosen.ID()
		if element, err = MorphologyOf(d.library, chosen); err != nil {
			return nil, err
		}
	}
	m, err := ReadMorphology(element)
	if err != nil {
		return nil, err
	}
	if result.Labels, err = m.Labels(); err != nil {
		return nil, err
	}
	result.ID, result.File, result.Morphology = element.ID(), element.File.Name, m.Tree
	result.Notes = firstNotes(chosen, element, chosen.File.Root)
	result.Diagnostics = append(result.Diagnostics, m.Diagnostics...)
	if n := len(d.CellIDs()); id == "" && (n > 1 || n == 0 && len(d.MorphologyIDs()) > 1) {
		result.Diagnostics = append(result.Diagnostics, diag.Notef("nml-choice", chosen.Pos(), "the document holds several cells or morphologies, and this is %v; choose another by its id", chosen))
	}
	result.Groups, result.Lines = m.GroupIDs(), m.Lines()
	return result, nil
}

// GroupIDs lists the groups, in the file's order.
func (m *Morphology) GroupIDs() (ids []string) {
	for _, g := range m.Groups {
		ids = append(ids, g.Element.ID())
	}
	return ids
}

// Lines gives the line of the file for each segment of the tree.
func (m *Morphology) Lines() []int32 {
	lines := make([]int32, m.Tree.NumSegments())
	for i, s := range m.Segments {
		for _, piece := range m.Pieces(i) {
			lines[piece] = int32(s.Element.Pos().Line)
		}
	}
	return lines
}

func firstNotes(elements ...*xmldoc.Element) string {
	for _, e := range elements {
		if notes := e.Child("notes"); notes != nil {
			return notes.Text()
		}
	}
	return ""
}

// choices lists the cells, the bare morphologies, and the morphologies inside cells.
func (d *Document) choices() []*xmldoc.Element {
	var cells, bare, inner []*xmldoc.Element
	for _, e := range d.library.Top {
		switch {
		case IsCell(e):
			cells, inner = append(cells, e), append(inner, e.All("morphology")...)
		case IsMorphology(e):
			bare = append(bare, e)
		}
	}
	return slices.Concat(cells, bare, inner)
}

func (d *Document) choose(id string) (*xmldoc.Element, error) {
	choices := d.choices()
	at := diag.Pos{File: d.library.Files[0].Name}
	if len(choices) == 0 {
		holds := ""
		if top := d.library.Top; len(top) > 0 {
			holds = "; it starts with " + top[0].String()
		}
		return nil, d.library.Blame(diag.Errorf("nml-no-morphology", at, "the document holds no cell with a morphology%s", holds))
	}
	var ids []string
	for _, e := range choices {
		if id == e.ID() && id != "" || id == "" && !d.isEmpty(e) {
			return e, nil
		}
		ids = append(ids, e.ID())
	}
	if id == "" {
		return choices[0], nil
	}
	hint := suggest.Hint(id, ids)
	return nil, d.library.Blame(diag.Errorf("nml-id", at, "no cell or morphology has the id %q; the document has %.40q%s", id, ids[:min(len(ids), 20)], hint))
}

// isEmpty reports whether a cell or morphology is known to have no segments.
func (d *Document) isEmpty(e *xmldoc.Element) bool {
	if !IsCell(e) {
		return e.Child("segment") == nil
	}
	if e.Child("morphology") == nil && e.Attr("morphology") == "" {
		return true
	}
	m, err := MorphologyOf(d.library, e)
	return err == nil && m.Child("segment") == nil
}
