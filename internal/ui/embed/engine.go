//go:build !figure

package embed

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/vfs"
	"cablescope/internal/draw"
	"cablescope/internal/draw/modelfig"
	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/model/param"
	"cablescope/internal/model/share"
	"cablescope/internal/worker/ops"
	"cablescope/internal/worker/service"
)

func init() {
	readModel = readAnything
	runOp.ImplementStream(run)
	exportOp.Implement(export)
}

// readAnything reads a source as a model, which may be no more than a shape.
func readAnything(ctx context.Context, s *service.Session, from source) (c subject) {
	files, models := &vfs.Watch{Files: from.Files}, service.State[model.Session](s)
	doc, err := c.prepare(ctx, models, files, from.Settings)
	if err == nil {
		err = c.bind(models, doc, files)
	}
	if err != nil {
		return subject{opening: opening{Faults: diag.From(err), Missing: files.Missing}}
	}
	if c.Note != "" {
		c.Missing = files.Missing
	}
	if !c.Runnable && from.Settings.wantsModel() {
		why := cmp.Or(c.Note, "sliders, autorun and play need a model with a duration, and this has none")
		c.Faults, c.Note = diag.List{diag.Errorf("figure-no-model", diag.Pos{File: from.Settings.fileName()}, "%s", why)}, ""
		return c
	}
	find := func(path string) (Slider, error) {
		n, err := param.Editor{Session: models, Files: s}.Get(doc, path)
		return Slider{Path: n.Path, Label: n.Label, Unit: ops.PrettyUnit(n.Unit), Value: n.Value}, err
	}
	texts, err := splitSliders(from.Settings["sliders"])
	c.Faults = diag.From(diag.At(diag.Pos{File: "sliders"}, err))
	for _, text := range texts {
		slider, err := text.parse(find)
		if c.Faults = append(c.Faults, diag.From(diag.At(diag.Pos{File: "sliders"}, err))...); err == nil {
			c.Sliders = append(c.Sliders, slider)
		}
	}
	return c
}

// bind makes the document's cell the subject.
func (c *subject) bind(models *model.Session, doc *model.Document, files vfs.Files) error {
	cell, err := models.Cell(doc, files)
	if err != nil {
		return err
	}
	c.Title, c.Runnable, c.Duration, c.Policy = doc.Title, doc.Duration > 0, doc.Duration, cmp.Or(doc.CVPolicy, cell.Policy.String())
	c.scope, c.model, c.Blank = cell.Scope, doc, draw.Traces{Duration: doc.Duration}.Blank()
	if m, _, err := models.Build(doc, files); err == nil { // otherwise a run tells of the fault
		c.Markers, _ = modelfig.Markers(m, m.Scope.Locations)
	}
	c.discretise = func(policy string) (*cv.Layout, error) {
		changed := *doc
		changed.CVPolicy = cmp.Or(policy, doc.CVPolicy)
		m, _, err := models.Build(&changed, files)
		if err != nil {
			return nil, err
		}
		return models.Simulator.Layout(m)
	}
	return nil
}

// prepare returns the source as a document that follows the attributes, and needs no other file.
func (o *opening) prepare(ctx context.Context, models *model.Session, files vfs.Files, settings Settings) (*model.Document, error) {
	name := settings.fileName()
	opened, err := open.File(ctx, models, files, name, open.Options{
		Options:   format.Options{SWC: settings["swc"], ASC: settings["asc"], Cell: settings["cell"]},
		ShapeOnly: strings.HasPrefix(name, gallery.Prefix) && !settings.wantsModel(),
	})
	if err != nil {
		return nil, err
	}
	if opened.Refusal != nil {
		o.Note = "This cell cannot be simulated: " + opened.Refusal[0].Error()
	}
	doc, err := opened.Doc.Inline(opened.Files)
	if err != nil {
		return nil, err
	}
	doc.Labels.Text, err = addLabels(doc.Labels, settings["labels"])
	return doc, err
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

// apply returns the source's model with the reader's changes.
func (a adjustment) apply(ctx context.Context, s *service.Session) (doc *model.Document, err error) {
	c := a.Source.subject(ctx, s)
	if c.model == nil { // it was read as a plain shape
		c = new(readAnything(ctx, s, a.Source))
	}
	if c.model == nil {
		return nil, c.Faults
	}
	doc = new(*c.model.(*model.Document))
	doc.CVPolicy = cmp.Or(a.Policy, doc.CVPolicy)
	editor := param.Editor{Session: service.State[model.Session](s), Files: s}
	for _, slider := range a.Sliders {
		if doc, err = editor.Set(doc, slider.Path, slider.Value); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

// reportInterval is the least time between the reports of a run, each of which holds all its samples.
const reportInterval = 100 * time.Millisecond

func run(ctx context.Context, s *service.Session, a adjustment, report func(Result)) (string, error) {
	doc, err := a.apply(ctx, s)
	if err != nil {
		return "", err
	}
	// A figure has no use for whole-cell probes, which cost more than the run.
	doc.Probes = slices.DeleteFunc(slices.Clone(doc.Probes), func(p model.Probe) bool {
		info, _ := p.Kind.Info()
		return info.Cables
	})
	probes, models := len(doc.Probes), service.State[model.Session](s)
	if a.Film {
		if err := addFilm(doc, a.Source.subject(ctx, s), a.Policy); err != nil {
			return "", err
		}
	}
	var reported time.Time
	send := func(r *cable.Result, film *Film) {
		r = new(*r)
		r.Traces = r.Traces[:min(probes, len(r.Traces))]
		report(Result{
			Plots: modelfig.Plots(r, doc.Duration, nil), Film: film, CVCount: r.CVCount, Reached: r.Reached, Duration: doc.Duration,
			Spikes: len(r.SpikeTimes()), Crossed: r.Crossings != nil, Warnings: r.Warnings,
		})
		reported = time.Now()
	}
	result, err := models.Run(ctx, doc, s, model.Options{Progress: func(r *cable.Result) {
		if time.Since(reported) >= reportInterval {
			send(r, nil)
		}
	}})
	if result != nil {
		send(result, filmOf(result))
	}
	if err != nil {
		return "", err
	}
	result.Traces = result.Traces[:probes]
	var detail strings.Builder
	err = model.WriteJSON(&detail, result, nil)
	return detail.String(), err
}

// A film has as many frames as this, unless it would then hold too many values.
const filmFrames, filmValues = 200, 2_000_000

// addFilm adds a probe of the whole cell's voltage.
func addFilm(doc *model.Document, c *subject, policy string) error {
	layout, err := c.discretise(policy)
	if err != nil {
		return err
	}
	frames := max(2, min(filmFrames, filmValues/max(1, layout.Len())))
	interval := max(doc.Duration/float64(frames), cmp.Or(doc.Dt, model.DefaultDt))
	doc.Probes = append(doc.Probes, model.Probe{Name: "Voltage of the whole cell", Kind: "membrane-voltage-cell", Interval: interval})
	return nil
}

func filmOf(r *cable.Result) *Film {
	films := modelfig.Films(r)
	if len(films) == 0 || len(films[0].Times) == 0 || len(films[0].Field.Cables) == 0 {
		return nil
	}
	film := &Film{Field: films[0].Field, Times: films[0].Times}
	film.Field.Name = "Voltage"
	highest := math.Inf(-1)
	for i := range film.Times {
		film.Frames = append(film.Frames, films[0].Values(i))
		if v := slices.Max(film.Frames[i]); v > highest {
			highest, film.Peak = v, i
		}
	}
	return film
}

func export(ctx context.Context, s *service.Session, h handover) (out exported, err error) {
	doc, err := h.Changes.apply(ctx, s)
	if err != nil {
		return out, err
	}
	if out.Document, err = doc.Marshal(); err != nil {
		return out, err
	}
	state := share.State{Document: out.Document, Region: h.Region, Locset: h.Locset}
	for _, view := range h.Views {
		state.View = strings.TrimSpace(state.View + " " + string(view))
	}
	if link, err := share.Link(h.Page, state, share.ToOpen); err == nil { // otherwise it is too large
		out.Link = link
	}
	return out, nil
}
