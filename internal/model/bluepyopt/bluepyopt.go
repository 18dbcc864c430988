// Package bluepyopt opens a cell that BluePyOpt has exported for Arbor: a JSON
// manifest that names a morphology, a label dictionary and a decor.
package bluepyopt

import (
	"path"

	"cablescope/core/acc"
	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/core/swc"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
)

type manifest struct {
	Name       string `json:"cell_model_name"`
	Morphology struct {
		Original, Modified string
		Axon               string `json:"replace_axon"`
	}
	Labels string `json:"label_dict"`
	Decor  string
}

// Open returns a document that needs no other file. It has no protocol.
func Open(files vfs.Files, name string) (*model.Document, diag.List, error) {
	var m manifest
	if err := model.ReadJSON(files, name, &m); err != nil {
		return nil, nil, err
	}
	at, shape := diag.Pos{File: name}, m.Morphology
	if m.Labels == "" || m.Decor == "" || shape.Original == "" && shape.Modified == "" {
		return nil, nil, diag.Errorf("bluepyopt", at, `the manifest needs "label_dict", "decor", and a "morphology" with "original" or "modified"`)
	}
	doc := &model.Document{Version: model.Version, Name: name, Title: m.Name, Labels: model.Source{File: m.Labels}, Decor: model.Source{File: m.Decor}}
	doc.CVPolicy = "(max-extent 20)" // as the segments of the cell in NEURON are
	var notes diag.List
	if shape.Modified != "" {
		doc.Morphology.File = shape.Modified
		notes = diag.List{diag.Notef("bluepyopt", at, "the cell is %s, with its axon replaced, which is the one that the decor was fitted on", shape.Modified)}
	} else {
		// BluePyOpt reads SWC by Arbor's own rules, where the file allows them.
		doc.Morphology = model.Morphology{File: shape.Original}
		if cell, err := load.Morphology(doc.Relative(files), shape.Original, format.Options{SWC: string(swc.Arbor)}); err == nil && cell.SWC != nil {
			doc.Morphology.SWC = string(swc.Arbor)
		}
	}
	if shape.Modified == "" && shape.Axon != "" {
		text, err := withAxon(doc.Relative(files), doc.Morphology, shape.Axon)
		if err != nil {
			return nil, nil, diag.At(at, err)
		}
		doc.Morphology = model.Morphology{Name: format.Stem(shape.Original) + "_modified.acc", Text: text}
		notes = diag.List{diag.Notef("bluepyopt", at, "the axon of %s is replaced by %s, as it was when the decor was fitted", path.Base(shape.Original), path.Base(shape.Axon))}
	}
	doc, err := doc.Inline(files)
	return doc, notes, err
}

// withAxon returns, as ACC, a morphology with another in the place of its axon's subtree.
func withAxon(files vfs.Files, original model.Morphology, replacement string) (string, error) {
	const axonTag = 2
	cell, err := load.Morphology(files, original.File, format.Options{SWC: original.SWC})
	if err != nil {
		return "", err
	}
	axon, err := load.Morphology(files, replacement, format.Options{})
	if err != nil {
		return "", err
	}
	var tree morph.SegmentTree
	// graft copies the segments that keep lets through, and hangs their roots on a parent.
	graft := func(m *morph.Morphology, parent int, keep func(id, parent int) bool) error {
		ids := map[int]int{morph.None: parent}
		for id := range m.NumSegments() {
			if parent, kept := ids[m.SegmentParent(id)]; kept && keep(id, parent) {
				s := m.Segment(id)
				if ids[id], err = tree.Append(parent, s.Prox, s.Dist, s.Tag); err != nil {
					return err
				}
			}
		}
		return nil
	}
	stump, axons := morph.None, 0
	err = graft(cell.Morphology, morph.None, func(id, parent int) bool {
		if cell.Morphology.Segment(id).Tag == axonTag {
			stump, axons = parent, axons+1
		}
		return cell.Morphology.Segment(id).Tag != axonTag
	})
	if axons > 1 {
		return "", diag.Errorf("bluepyopt", diag.Pos{File: original.File}, "the cell has %d axons, and BluePyOpt replaces only one", axons)
	}
	if err == nil {
		err = graft(axon.Morphology, stump, func(int, int) bool { return true })
	}
	if err != nil {
		return "", err
	}
	return (&acc.Component{Morphology: morph.New(&tree)}).Format()
}
