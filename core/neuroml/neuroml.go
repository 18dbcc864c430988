// Package neuroml reads and writes the morphologies of NeuroML 2 documents.
//
// A document holds any number of cells and morphologies, each chosen by its id.
// Segments and segment groups become labelled regions, and the groups that NeuroML
// reserves for the soma, the axon and the dendrites give the segments their SWC tags.
package neuroml

import (
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/format/nml"
)

// Files gives the content of included files by slash-separated path. For a file
// that does not exist, the error must match [io/fs.ErrNotExist].
type Files interface {
	ReadFile(name string) ([]byte, error)
}

// A Document is a NeuroML file together with the files that it includes.
type Document struct{ inner *nml.Document }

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
	inner, err := nml.Parse(name, text, files)
	if err != nil {
		return nil, err
	}
	return &Document{inner}, nil
}

// CellIDs returns the id of each <cell> and <cell2CaPools>.
func (d *Document) CellIDs() []string { return d.inner.CellIDs() }

// MorphologyIDs returns the id of each <morphology> that stands outside a cell.
func (d *Document) MorphologyIDs() []string { return d.inner.MorphologyIDs() }

// Morphology returns the morphology of the cell with the id, or else the morphology with
// the id. The id "" chooses the first that has segments, cells before bare morphologies.
func (d *Document) Morphology(id string) (*Morphology, error) {
	shape, err := d.inner.Shape(id)
	return (*Morphology)(shape), err
}

// Format writes a NeuroML 2 document that holds one cell with the given id and notes.
// Tags become the standard groups, and each region of labels, which may be nil, becomes
// a group. The warnings say what NeuroML could not hold.
func Format(id, notes string, m *morph.Morphology, labels *label.Dict) ([]byte, diag.List) {
	return nml.Write(id, notes, m, labels)
}
