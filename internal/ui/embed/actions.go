package embed

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
)

// Run runs the model, or stops the run that is going on.
func (f *Figure) Run() {
	f.change(func() {
		if f.jobs[topicRun] != nil {
			f.stop(topicRun)
			f.state.Playing = false
		} else {
			f.run()
		}
	})
}

// Slide moves a slider to a position on its track, and runs the model with that value.
func (f *Figure) Slide(i int, position float64) {
	f.change(func() {
		if i < len(f.state.Sliders) {
			f.state.Sliders[i].Value = f.state.Sliders[i].at(position)
			f.run()
		}
	})
}

// Reset takes back what the reader has done with the sliders, the fields and the film.
func (f *Figure) Reset() {
	f.change(func() {
		if f.source == nil || f.jobs[topicOpen] != nil {
			return
		}
		for name, field := range f.state.Fields {
			field.Text = f.settings[name]
		}
		f.stopAll()
		f.adopt(f.source, f.opened, f.state.Morphology)
	})
}

// changed reports whether there is anything for Reset to take back.
func (f *Figure) changed() bool {
	s := &f.state
	for name, field := range s.Fields {
		if field.Shown && field.Text != f.settings[name] && (name != FieldPolicy || f.settings[name] != "" || field.Text != f.opened.Policy) {
			return true
		}
	}
	return f.filming != f.settings.has("play") || slices.ContainsFunc(s.Sliders, func(s Slider) bool { return s.Value != s.Initial })
}

// adjustment returns the source with the reader's changes.
func (f *Figure) adjustment() adjustment {
	return adjustment{*f.source, f.state.Fields[FieldPolicy].good, slices.Clone(f.state.Sliders), f.filming}
}

func (f *Figure) run() {
	if !f.state.Runnable || f.jobs[topicOpen] != nil {
		return
	}
	changes := f.adjustment()
	f.start(topicRun, func(ctx context.Context) func() {
		detail, err := runOp.Stream(ctx, f.backend, changes, func(soFar Result) {
			f.change(func() {
				if ctx.Err() == nil {
					f.state.Result, f.state.Earlier, f.state.Duration = &soFar, f.whole, soFar.Duration
				}
			})
		})
		return func() {
			if f.report(topicRun, diag.From(err)); err != nil {
				f.showFilm(nil)
				return
			}
			f.whole = f.state.Result
			f.showFilm(f.whole.Film)
			f.host.Fire("result", detail)
		}
	})
}

// Plots returns the plots of the latest run, over the whole of its duration, with the one before it faint.
func (s *State) Plots() []figure.Plot {
	if s.Result == nil {
		return []figure.Plot{s.blank}
	}
	plots := slices.Clone(s.Result.Plots)
	if s.Earlier == nil {
		return plots
	}
	for i := range min(len(plots), len(s.Earlier.Plots)) { // both runs have the same probes
		for _, series := range s.Earlier.Plots[i].Series {
			series.Faint = true
			plots[i].Series = append(slices.Clip(plots[i].Series), series)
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
		if f.source == nil {
			return
		}
		request := handover{f.adjustment(), site + "index.html", f.state.Fields[FieldRegion].good, f.state.Fields[FieldLocset].good, f.state.Options.Views}
		f.start(topicLink, func(ctx context.Context) func() {
			out, err := exportOp.Call(ctx, f.backend, request)
			return func() {
				if f.report(topicLink, diag.From(err)); err == nil && out.Link == "" {
					f.state.Note = "This cell is too large for a link, so it was saved as a file. Drop that on the workbench."
				}
				done(out.Link, out.Document, err)
			}
		})
	})
}

// toJSON gives null for what JSON cannot hold.
func toJSON(value any) string {
	text, _ := json.Marshal(value)
	return cmp.Or(string(text), "null")
}
