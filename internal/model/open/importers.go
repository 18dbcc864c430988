package open

import (
	"cmp"
	"context"
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/program"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
	"cablescope/internal/model/nmlcell"
)

// An importer makes a model document of one format of file.
type importer struct {
	format *format.Format
	// entries picks, of a pile's files of this format, those that give a model, the likeliest first.
	entries func(p *Pile, names []string) []string
	// open fills in the document, notes and choices. If the model cannot be had, it returns
	// why, and may still leave a document that holds the shape. A large importer is set only
	// in a file with the build constraint "!js || full", and is nil elsewhere.
	open func(ctx context.Context, p *Pile, o Options, into *Opened) error
}

// importers are in order of preference, for a pile that holds several kinds of model.
var importers = []*importer{
	{load.Model, documentEntries, openDocument},
	allenImporter,
	bluePyOptImporter,
	{load.Hoc, modelDBEntry, nil},
	{load.NeuroML, neuroMLEntries, openNeuroML},
	{load.Hoc, hocEntries, nil},
}

// applies is false when the format's own reader of shapes is to be used instead.
// A script has to be run with its mechanisms even for its shape.
func (imp *importer) applies(o Options) bool {
	return !o.ShapeOnly || !imp.format.HasMorphology() || imp.format == load.Hoc
}

// documentEntries puts a faulty document after the sound ones, but before any bare cell, so
// that its fault is told. It leaves out other JSON that happens to have a document's main keys.
func documentEntries(p *Pile, names []string) []string {
	var sound, faulty []string
	for _, name := range names {
		if _, err := model.Parse(name, p.given[name]); err == nil {
			sound = append(sound, name)
		} else if meantAsDocument(p.given[name]) {
			faulty = append(faulty, name)
		}
	}
	return append(sound, faulty...)
}

// meantAsDocument allows for broken JSON, a newer version, and one misspelt key.
func meantAsDocument(data []byte) bool {
	var keys map[string]any
	if json.Unmarshal(data, &keys) != nil {
		return true
	}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[model.Document]()) {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "version" {
			delete(keys, key)
		}
	}
	version, _ := keys["version"].(float64)
	return version > model.Version || version == model.Version && len(keys) <= 2
}

func openDocument(_ context.Context, p *Pile, o Options, into *Opened) error {
	data, err := p.ReadFile(into.Entry)
	if err != nil {
		return err
	}
	doc, err := model.Parse(into.Entry, data)
	if err != nil {
		return err
	}
	m := &doc.Morphology
	m.SWC, m.ASC, m.Cell, m.Scale = cmp.Or(o.SWC, m.SWC), cmp.Or(o.ASC, m.ASC), cmp.Or(o.Cell, m.Cell), cmp.Or(o.Scale, m.Scale)
	into.Doc = doc
	return nil
}

// isChannel reports whether a NeuroML file defines mechanisms and no cell.
func (p *Pile) isChannel(name string) bool {
	return !p.mentions(name, "<cell", "<morphology", "<network", "<Simulation") &&
		p.mentions(name, "<ionChannel", "oncentrationModel", "Synapse ", "<ComponentType")
}

func neuroMLEntries(p *Pile, names []string) []string {
	names = slices.DeleteFunc(names, p.isChannel)
	main := nmlcell.Main(p.given, names)
	if main == "" {
		return nil
	}
	return append([]string{main}, slices.DeleteFunc(names, func(name string) bool { return name == main })...)
}

func openNeuroML(_ context.Context, p *Pile, o Options, into *Opened) (err error) {
	if !program.Full {
		return program.Lacks("the reader of NeuroML")
	}
	open := func() {
		into.Doc, into.Notes, err = nmlcell.Open(p, into.Entry, nmlcell.Options{Cell: into.Choice, Duration: o.Duration, Dt: o.Dt})
	}
	into.Choice = o.Cell
	open()
	undecided := diaglog.HasCode(err, "nml-choose")
	if o.FirstChoice && (undecided || o.Cell != "") {
		for _, c := range nmlcell.Choices(p, into.Entry) {
			into.Choices = append(into.Choices, Choice{c.ID, c.Label})
		}
	}
	switch {
	case undecided && len(into.Choices) > 0:
		into.Choice = into.Choices[0].Value
		open()
		into.Notes = append(into.Notes, diag.Warningf("nml-choose", diag.Pos{}, "The file holds several cells, and a model is one. This is %s; choose another under File.", into.Choices[0].Label))
	case diaglog.HasCode(err, "nml-no-biophysics") && into.Choices == nil:
		return errBare
	}
	return err
}
