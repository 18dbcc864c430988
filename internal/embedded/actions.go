package embedded

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/service"
	"cablescope/internal/share"
)

// Run runs the model, or stops the run that is going on.
func (f *Figure) Run() {
	f.change(func() {
		if f.jobs[topicRun] != nil {
			f.stop(topicRun)
		} else {
			f.run()
		}
	})
}

// Slide gives a slider a value, and runs the model with it.
func (f *Figure) Slide(i int, value float64) {
	f.change(func() {
		if i < len(f.state.Sliders) {
			f.state.Sliders[i].Value = value
			f.run()
		}
	})
}

// adjustment returns the reader's changes to the model.
func (f *Figure) adjustment() adjustment {
	doc := *f.doc
	doc.CVPolicy = cmp.Or(f.state.Fields[FieldPolicy].good, doc.CVPolicy)
	return adjustment{&doc, slices.Clone(f.state.Sliders)}
}

func (f *Figure) run() {
	if !f.state.Runnable || f.jobs[topicOpen] != nil {
		return
	}
	changes := f.adjustment()
	// A figure has no use for whole-cell probes, which cost more than the run.
	changes.Document.Probes = slices.DeleteFunc(slices.Clone(f.doc.Probes), func(p model.Probe) bool {
		info, _ := p.Kind.Info()
		return info.Cables
	})
	f.start(topicRun, func(ctx context.Context) func() {
		var result *cable.Result
		doc, err := adjustOp.Call(ctx, f.backend, changes)
		if err == nil {
			result, err = service.Simulate(ctx, f.backend, service.RunRequest{Document: doc}, func(soFar *cable.Result) {
				f.change(func() {
					if ctx.Err() == nil {
						f.state.Result, f.state.Earlier, f.state.Duration = soFar, f.whole, doc.Duration
					}
				})
			})
		}
		return func() {
			var detail strings.Builder
			if err == nil {
				err = model.WriteJSON(&detail, result, nil)
			}
			if f.report(topicRun, diag.From(err)); err == nil {
				f.whole = result
				f.host.Fire("result", detail.String())
			}
		}
	})
}

// Plots returns the plots of the latest run, over the whole of its duration, with the one before it faint.
func (s *State) Plots() []figure.Plot {
	if s.Result == nil {
		return []figure.Plot{{X: figure.Axis{Label: "Time", Unit: "ms", Max: s.Duration}, Y: figure.Axis{Label: "Voltage", Unit: "mV", Min: -80, Max: 40}}}
	}
	plots := model.Plots(s.Result)
	var earlier []figure.Plot
	if s.Earlier != nil {
		earlier = model.Plots(s.Earlier)
	}
	for i := range plots {
		if plots[i].X.Max = s.Duration; i >= len(earlier) {
			continue
		}
		for _, series := range earlier[i].Series {
			series.Faint = true
			plots[i].Series = append(plots[i].Series, series)
		}
	}
	return plots
}

// Select tells the page of a click on the cell, or with nil beside it.
func (f *Figure) Select(hit *figure.Hit) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var detail map[string]any
	if hit != nil {
		detail = map[string]any{"segment": hit.Segment, "location": hit.Location, "radius": hit.Point.Radius, "distance": hit.Distance, "cv": nil}
		if hit.CV != morph.None {
			detail["cv"] = hit.CV
		}
	}
	f.host.Fire("select", toJSON(detail))
}

// Fail shows a fault that the host has found.
func (f *Figure) Fail(err error) { f.change(func() { f.report(topicLook, diag.From(err)) }) }

// Export passes the figure, as the reader has left it, to done: as a link to the
// workbench at site or, if it is too large for one, as a model document.
func (f *Figure) Export(site string, done func(link string, document []byte, err error)) {
	f.change(func() {
		if f.doc == nil {
			return
		}
		changes := f.adjustment()
		state := share.State{Region: f.state.Fields[FieldRegion].good, Locset: f.state.Fields[FieldLocset].good}
		for _, view := range f.state.Options.Views {
			state.View = strings.TrimSpace(state.View + " " + string(view))
		}
		f.start(topicLink, func(ctx context.Context) func() {
			doc, err := adjustOp.Call(ctx, f.backend, changes)
			if err == nil {
				state.Document, err = doc.Marshal()
			}
			return func() {
				if f.report(topicLink, diag.From(err)); err != nil {
					done("", nil, err)
					return
				}
				link, err := share.Link(site+"index.html", state, share.ToOpen)
				if err != nil {
					f.state.Note = "This cell is too large for a link, so it was saved as a file. Drop that on the workbench."
				}
				done(link, state.Document, nil)
			}
		})
	})
}

// toJSON gives null for what JSON cannot hold.
func toJSON(value any) string {
	text, _ := json.Marshal(value)
	return cmp.Or(string(text), "null")
}
