// Package neuroml reads and writes the morphologies of NeuroML 2 documents.
//
// A document holds any number of cells and morphologies, each chosen by its id.
// Segments and segment groups become labelled regions, and the groups that NeuroML
// reserves for the soma, the axon and the dendrites give the segments their SWC tags.
package neuroml

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/nml"
	"cablescope/internal/suggest"
)

// Files gives the content of included files by slash-separated path. For a file
// that does not exist, the error must match [io/fs.ErrNotExist].
type Files interface {
	ReadFile(name string) ([]byte, error)
}

// A Document is a NeuroML file together with the files that it includes.
type Document struct{ library *nml.Library }

// A Morphology is one morphology of a document.
type Morphology struct {
	ID     string // of the <morphology>
	CellID string // of the cell through which it was found, or ""
	Notes  string // of that cell, or else of the morphology or the document

	Morphology *morph.Morphology
	Labels     *label.Dict // a region for each group, each segment name and each segment id
	Groups     []string    // the labels that are groups, in the file's order
	Lines      []int32     // for each segment, its line in File
	File       string      // the file that holds the <morphology>

	Diagnostics diag.List
}

// Parse reads the text of a NeuroML 2 or LEMS file. Includes are looked up in files,
// which may be nil, relative to name. Each is read once, and none is fetched from the
// network. One that cannot be read is a warning, until something that it holds is needed.
func Parse(name, text string, files Files) (*Document, error) {
	library, err := nml.Load(name, text, files)
	if err != nil {
		return nil, err
	}
	return &Document{library}, nil
}

// CellIDs returns the id of each <cell> and <cell2CaPools>.
func (d *Document) CellIDs() []string { return d.ids(nml.IsCell) }

// MorphologyIDs returns the id of each <morphology> that stands outside a cell.
func (d *Document) MorphologyIDs() []string { return d.ids(nml.IsMorphology) }

func (d *Document) ids(test func(*nml.Element) bool) []string {
	var ids []string
	for _, e := range d.library.Top {
		if test(e) {
			ids = append(ids, e.ID())
		}
	}
	return ids
}

// Morphology returns the morphology of the cell with the id, or else the morphology with
// the id. The id "" chooses the first that has segments, cells before bare morphologies.
func (d *Document) Morphology(id string) (*Morphology, error) {
	chosen, err := d.choose(id)
	if err != nil {
		return nil, err
	}
	result := &Morphology{Diagnostics: slices.Clone(d.library.Missing)}
	element := chosen
	if nml.IsCell(chosen) {
		result.CellID = chosen.ID()
		if element, err = d.library.MorphologyOf(chosen); err != nil {
			return nil, err
		}
	}
	m, err := nml.ReadMorphology(element)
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
	for _, g := range m.Groups {
		result.Groups = append(result.Groups, g.Element.ID())
	}
	result.Lines = make([]int32, m.Tree.NumSegments())
	for i, s := range m.Segments {
		for _, piece := range m.Pieces(i) {
			result.Lines[piece] = int32(s.Element.Pos().Line)
		}
	}
	return result, nil
}

func firstNotes(elements ...*nml.Element) string {
	for _, e := range elements {
		if notes := e.Child("notes"); notes != nil {
			return notes.Text()
		}
	}
	return ""
}

// choices lists the cells, the bare morphologies, and the morphologies inside cells.
func (d *Document) choices() []*nml.Element {
	var cells, bare, inner []*nml.Element
	for _, e := range d.library.Top {
		switch {
		case nml.IsCell(e):
			cells, inner = append(cells, e), append(inner, e.All("morphology")...)
		case nml.IsMorphology(e):
			bare = append(bare, e)
		}
	}
	return slices.Concat(cells, bare, inner)
}

func (d *Document) choose(id string) (*nml.Element, error) {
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
func (d *Document) isEmpty(e *nml.Element) bool {
	if !nml.IsCell(e) {
		return e.Child("segment") == nil
	}
	if e.Child("morphology") == nil && e.Attr("morphology") == "" {
		return true
	}
	m, err := d.library.MorphologyOf(e)
	return err == nil && m.Child("segment") == nil
}
