package embedded

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/open"
	"cablescope/internal/param"
	"cablescope/internal/scene"
	"cablescope/internal/service"
)

// What a figure asks of its worker.
var (
	openOp     = service.Define("embed-open", openSource)
	evaluateOp = service.Define("embed-evaluate", evaluate)
	adjustOp   = service.Define("embed-adjust", adjust)
)

// An opening is a source, opened.
type opening struct {
	Document   *model.Document // needs no other file; nil if Faults prevent it
	Morphology []byte
	Policy     string
	Runnable   bool
	Sliders    []Slider

	Faults  diag.List
	Note    string   // why a NeuroML cell shows only its shape
	Missing []string // files that might mend a fault or the note
}

// watched is files that note which are asked for and absent.
type watched struct {
	load.Files
	missing []string
}

func (w *watched) ReadFile(name string) ([]byte, error) {
	data, err := w.Files.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) && !strings.HasPrefix(name, galleryPrefix) {
		w.missing = append(w.missing, name)
	}
	return data, err
}

func openSource(_ context.Context, s *service.Session, settings Settings) (o opening, _ error) {
	files, models := &watched{Files: s}, service.State[model.Session](s)
	if err := o.read(models, files, settings); err != nil {
		return opening{Faults: diag.From(err), Missing: files.missing}, nil
	}
	if o.Note != "" {
		o.Missing = files.missing
	}
	if !o.Runnable && settings.wantsModel() {
		why := cmp.Or(o.Note, "sliders and autorun need a model with a duration, and this has none")
		o.Faults, o.Note = diag.List{diag.Errorf("figure-no-model", diag.Pos{File: settings.fileName()}, "%s", why)}, ""
		return o, nil
	}
	editor := param.Editor{Session: models, Files: s}
	for text := range strings.FieldsSeq(settings["sliders"]) {
		slider, err := parseSlider(text, func(path string) (param.Number, error) { return editor.Get(o.Document, path) })
		if o.Faults = append(o.Faults, diag.From(diag.At(diag.Pos{File: "sliders"}, err))...); err == nil {
			o.Sliders = append(o.Sliders, slider)
		}
	}
	return o, nil
}

func (o *opening) read(models *model.Session, files load.Files, settings Settings) error {
	doc, err := o.document(files, settings)
	if err != nil {
		return err
	}
	doc.Morphology.SWC = cmp.Or(settings["swc"], doc.Morphology.SWC)
	if doc, err = doc.Inline(files); err != nil {
		return err
	}
	if doc.Labels.Text, err = addLabels(doc.Labels, settings["labels"]); err != nil {
		return err
	}
	cell, err := models.Cell(doc, files)
	if err != nil {
		return err
	}
	o.Document, o.Runnable, o.Morphology = doc, doc.Duration > 0, scene.EncodeMorphology(cell.Morphology)
	o.Policy = cmp.Or(doc.CVPolicy, cell.Policy.String())
	return nil
}

// document returns the source's model, or else a document that holds only its shape.
func (o *opening) document(files load.Files, settings Settings) (*model.Document, error) {
	name := settings.fileName()
	shape := &model.Document{Version: model.Version, Morphology: model.Morphology{File: name, Cell: settings["cell"]}}
	data, err := files.ReadFile(name)
	if err != nil {
		return nil, err
	}
	kind := load.Sniff(name, data)
	isModel := kind == load.Model || strings.HasPrefix(name, galleryPrefix) && settings.wantsModel()
	if !isModel && kind != load.NeuroML && kind != load.LEMS && kind != load.Zip {
		return shape, nil
	}
	doc, _, err := open.Model(files, name, open.Options{Cell: settings["cell"]})
	if err == nil || isModel {
		return doc, err
	}
	if d := diag.From(err)[0]; d.Code != "nml-no-biophysics" && d.Code != "model-kind" {
		o.Note = "This cell cannot be simulated: " + d.Error()
	}
	return shape, nil
}

// addLabels returns the text of a label dictionary with the definitions of both.
func addLabels(own model.Source, extra string) (string, error) {
	if strings.TrimSpace(own.Text) == "" || strings.TrimSpace(extra) == "" {
		return own.Text + extra, nil
	}
	var all label.Dict
	for _, source := range []model.Source{own, {Text: extra}} {
		name := cmp.Or(source.Name, "labels")
		part, err := acc.Parse(name, source.Text)
		switch {
		case err != nil:
			return "", err
		case part.Labels == nil:
			return "", diag.Errorf("model-value", diag.Pos{File: name}, "there is no (label-dict …) here")
		}
		if err := all.Merge(part.Labels); err != nil {
			return "", err
		}
	}
	return acc.FormatLabels(&all), nil
}

// A question asks for one field's text to be evaluated on a document's cell.
type question struct {
	Document    *model.Document
	Field, Text string
}

// An answer holds the result for the kind of field that was asked about.
type answer struct {
	Regions []figure.Region
	Locsets []figure.Locset
	CVs     []byte
}

func evaluate(_ context.Context, s *service.Session, q question) (a answer, err error) {
	models := service.State[model.Session](s)
	if q.Field == FieldPolicy {
		q.Document.CVPolicy = q.Text
		m, _, err := models.Build(q.Document, s)
		if err != nil {
			return a, err
		}
		layout, err := models.Simulator.Layout(m)
		if err != nil {
			return a, err
		}
		return answer{CVs: scene.EncodeCVs(layout)}, nil
	}
	cell, err := models.Cell(q.Document, s)
	if err != nil || q.Text == "" {
		return a, err
	}
	if q.Field == FieldRegion {
		region, err := label.ParseRegion(q.Text)
		if err != nil {
			return a, err
		}
		cables, err := cell.Scope.Cables(region)
		return answer{Regions: []figure.Region{{Name: "Region", Cables: cables}}}, err
	}
	locset, err := label.ParseLocset(q.Text)
	if err != nil {
		return a, err
	}
	locations, err := cell.Scope.Locations(locset)
	return answer{Locsets: []figure.Locset{{Name: "Locset", Locations: locations}}}, err
}

// An adjustment is a document and the sliders' values.
type adjustment struct {
	Document *model.Document
	Sliders  []Slider
}

func adjust(_ context.Context, s *service.Session, a adjustment) (doc *model.Document, err error) {
	editor := param.Editor{Session: service.State[model.Session](s), Files: s}
	doc = a.Document
	for _, slider := range a.Sliders {
		if doc, err = editor.Set(doc, slider.Path, slider.Value); err != nil {
			return nil, err
		}
	}
	return doc, nil
}
