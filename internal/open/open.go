// Package open turns anything that can be run into a model document.
package open

import (
	"cmp"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/nmlcell"
	"cablescope/web/gallery"
)

// Options replace what the file says, where they are not zero.
type Options struct {
	Cell         string  // the id of a NeuroML cell
	Duration, Dt float64 // ms
}

// Model opens a model document, a gallery model, a NeuroML or LEMS file with
// biophysics, or a zip of those. It also returns what it has to say about them.
func Model(files load.Files, name string, o Options) (*model.Document, diag.List, error) {
	if entry, ok := strings.CutPrefix(name, "gallery:"); ok {
		name = "gallery:" + gallery.ModelFile(entry)
	}
	data, err := files.ReadFile(name)
	if err != nil {
		return nil, nil, err
	}
	switch kind := load.Sniff(name, data); kind {
	case load.NeuroML, load.LEMS:
		return nmlcell.Open(files, name, nmlcell.Options(o))
	case load.Zip:
		return inZip(name, data, o)
	case load.Model, load.Unknown:
	default:
		return nil, nil, diag.Errorf("model-kind", diag.Pos{File: name},
			`this is no model, but a file of the kind %s; name it in a model document, which also gives the "duration" and "probes"`, kind)
	}
	doc, err := model.Parse(name, data)
	if err != nil {
		return nil, nil, err
	}
	doc.Duration, doc.Dt, doc.Morphology.Cell = cmp.Or(o.Duration, doc.Duration), cmp.Or(o.Dt, doc.Dt), cmp.Or(o.Cell, doc.Morphology.Cell)
	return doc, nil, nil
}

func inZip(name string, data []byte, o Options) (*model.Document, diag.List, error) {
	files, err := load.Unzip(name, data)
	if err != nil {
		return nil, nil, err
	}
	var models []string
	for _, inner := range files.Names() {
		if load.Sniff(inner, files[inner]) == load.Model {
			models = append(models, inner)
		}
	}
	if main := nmlcell.Main(files, files.Names()); len(models) != 1 && main != "" {
		models = []string{main}
	}
	if len(models) != 1 {
		return nil, nil, diag.Errorf("model-kind", diag.Pos{File: name}, "the zip holds %d model documents and no NeuroML cell; unzip it, and name the one to run", len(models))
	}
	doc, notes, err := Model(files, models[0], o)
	if err == nil {
		doc, err = doc.Inline(files)
	}
	return doc, notes, err
}
