// Package open is the one way from files to a model document, for the command
// line, the page, embedded figures and the Go and JavaScript APIs.
//
// [Gather] finds out what each file is, and [Pile.Open] opens the likeliest.
// [Model] and [Cell] do both for one name.
package open

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
)

// Options replace what the files say, where they are not zero.
type Options struct {
	format.Options         // Cell may also name the file to open, of several
	Duration, Dt   float64 // ms
	SampleInterval float64 // ms
	Method         model.Method

	Entry       string `json:"-"` // the file to open, if not the likeliest
	ShapeOnly   bool   `json:"-"` // take a NeuroML file or a gallery entry as a bare morphology
	FirstChoice bool   `json:"-"` // of several cells take the first, and list them all
	// Progress, if not nil, is told now and then what a slow importer is doing.
	Progress func(string) `json:"-"`
	// Base lends its labels, decor and mechanisms to a bare morphology.
	Base *model.Document `json:"-"`
}

// Opened is a model, or as much of one as its files give.
type Opened struct {
	Files *Pile // what the document's paths lead to
	Doc   *model.Document
	Cell  *model.Cell

	Entry   string   // the file that was opened
	Entries []string // all that could have been
	Choice  string   // what was chosen inside the entry
	Choices []Choice // what could have been
	Buttons []Choice // those of them that are a script's own buttons, by caption

	Bare       bool      // the entry is a morphology, and no model
	NoProtocol bool      // the entry is a published cell that comes with no stimulus
	Refusal    diag.List // why the entry's model could not be had, so that Doc holds only its shape
	Notes      diag.List // from reading the model; the cell has its own
}

// A Choice is one of the models in a file. Its Value is for Options.Cell.
type Choice struct{ Value, Label string }

// ErrNoCell is the error of a pile with no model or morphology. It may still have parts: see [Pile.AddParts].
var ErrNoCell = errors.New("there is no cell here")

// errBare is how an importer says that a file has a shape and nothing more.
var errBare = errors.New("a bare morphology")

// Open opens one of the pile's entries, and reads its cell into the session.
// With an error, the result still says which entry that was.
func (p *Pile) Open(ctx context.Context, s *model.Session, o Options) (*Opened, error) {
	opened := &Opened{Files: p}
	if err := opened.choose(&o); err != nil {
		return opened, err
	}
	err := opened.read(ctx, o)
	if err != nil && errors.Is(err, ctx.Err()) {
		return opened, ctx.Err()
	}
	switch {
	case diaglog.HasCode(err, format.CodeNeedsFull):
		return opened, err // no refusal, for a larger program will try again
	case errors.Is(err, errBare):
		opened.Bare, opened.Doc = true, shapeOf(opened.Entry, o)
		parts, err := p.addParts(opened.Doc, opened.Entry)
		if err != nil {
			return opened, err
		}
		opened.Notes = parts.Notes
	case err != nil && opened.Doc == nil && !p.Kind(opened.Entry).HasMorphology():
		return opened, err
	case err != nil:
		opened.Refusal = diag.From(err)
		if opened.Doc == nil {
			o.Base = nil
			if opened.Choices != nil {
				o.Cell = "" // a cell of a network, which is no id of a morphology
			}
			opened.Doc = shapeOf(opened.Entry, o)
		}
	}
	doc := opened.Doc
	doc.Duration, doc.Dt = cmp.Or(o.Duration, doc.Duration), cmp.Or(o.Dt, doc.Dt)
	doc.SampleInterval, doc.Method = cmp.Or(o.SampleInterval, doc.SampleInterval), cmp.Or(o.Method, doc.Method)
	// The labels are left out here, so that a model whose labels are at fault can still be opened and mended.
	shape := new(*doc)
	shape.Labels = model.Source{}
	if opened.Cell, err = s.Cell(shape, p); err != nil && opened.Refusal != nil {
		return opened, opened.Refusal
	} else if err != nil {
		return opened, diag.At(diag.Pos{File: doc.Name}, err)
	}
	return opened, nil
}

// choose sets the entry. If Options.Cell names it, that is all that the option does.
func (opened *Opened) choose(o *Options) error {
	p := opened.Files
	names := p.Names()
	if len(names) == 1 && p.zip == "" && !p.isPart(names[0]) {
		opened.Entries = names // whatever it is, its own reader says best what is wrong with it
	} else {
		opened.Entries = p.Entries(*o)
	}
	opened.Entry = cmp.Or(append([]string{o.Entry}, opened.Entries...)...)
	if opened.Entry == "" {
		return ErrNoCell
	}
	if o.Cell == "" || o.Entry != "" || p.zip == "" {
		return nil
	}
	file, within, _ := strings.Cut(o.Cell, " > ") // a script's buttons follow its name
	if i := slices.IndexFunc(opened.Entries, func(name string) bool { return name == file || strings.HasSuffix(name, "/"+file) }); i >= 0 {
		opened.Entry, o.Cell = opened.Entries[i], within
	} else if kind := p.Kind(opened.Entry); len(opened.Entries) > 1 && kind.HasMorphology() && kind != load.NeuroML && kind != load.Hoc {
		return diag.Errorf("zip-choice", diag.Pos{File: p.zip}, "the zip holds no morphology file %q%s", o.Cell, suggest.Hint(o.Cell, opened.Entries))
	}
	return nil
}

// read runs the entry's importer.
func (opened *Opened) read(ctx context.Context, o Options) error {
	p := opened.Files
	kind := p.Kind(opened.Entry)
	if name, ok := strings.CutPrefix(opened.Entry, gallery.Prefix); ok {
		hasModel := slices.ContainsFunc(gallery.Entries(), func(e gallery.Entry) bool { return e.Name == name && e.Model })
		if hasModel && !o.ShapeOnly || name == gallery.ModelFile(name) {
			opened.Entry, kind = gallery.Prefix+gallery.ModelFile(name), load.Model
		}
	}
	if kind == load.JSON {
		kind = load.Model // whose parser says what it lacks
	}
	i := slices.IndexFunc(importers, func(imp *importer) bool { return imp.format == kind && imp.applies(o) })
	switch {
	case i < 0:
		return errBare
	case importers[i].open == nil:
		return format.NeedsFull(opened.Entry, kind)
	}
	return importers[i].open(ctx, p, o, opened)
}

// shapeOf returns a document that holds a file's morphology.
func shapeOf(name string, o Options) *model.Document {
	doc := &model.Document{Version: model.Version, Morphology: model.Morphology{File: name, SWC: o.SWC, ASC: o.ASC, Cell: o.Cell, Scale: o.Scale}}
	if o.Base != nil {
		doc.Labels, doc.Decor, doc.Mechanisms = o.Base.Labels, o.Base.Decor, o.Base.Mechanisms
		doc.Files = o.Base.Included(nil)
	}
	return doc
}
