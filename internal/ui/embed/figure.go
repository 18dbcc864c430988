// Package embed is the behaviour of a figure in someone else's page, as plain
// Go: it opens the source that the attributes name, follows them and the reader's
// edits, and runs the model. Package wasm/embed draws it.
//
// The smallest program holds all of this but engine.go, so no other file may import
// the model or the simulator.
package embed

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/worker/scene"
	"cablescope/internal/worker/service"
)

// A Host is the window around a figure. The figure is locked while it calls Show and Fire.
type Host interface {
	// Fetch gets src or, if name is not empty, the file at that path from it.
	Fetch(ctx context.Context, src, name string) ([]byte, error)
	// Show is called after every change.
	Show(*State)
	// Fire reports an event to the page. The detail is JSON.
	Fire(event, detail string)
}

// The fields that a reader can edit, named as their attributes are.
const (
	FieldRegion = "region"
	FieldLocset = "locset"
	FieldPolicy = "cv"
)

// Fields lists them in the order they are shown.
var Fields = []string{FieldRegion, FieldLocset, FieldPolicy}

// A Field is an expression that the reader can edit.
type Field struct {
	Shown bool
	Text  string
	Fault string
	good  string // the last text that could be evaluated
}

// State is all that a figure shows.
type State struct {
	Theme  string // "light", "dark", or "" for the system's
	Height int    // of the cell's drawing, in pixels

	Morphology *morph.Morphology // nil until a source has opened
	Options    *figure.Options   // a new pointer for each change
	Preparing  bool              // the fields have yet to be evaluated on a new morphology
	Fields     map[string]*Field
	Sliders    []Slider

	Runnable, Running bool
	Duration          float64     // ms
	Result, Earlier   *Result     // the latest run, and the last whole one before it
	blank             figure.Plot // stands in for a run to come
	Film              *Film       // nil unless the cell shows one
	Frame             int
	Playing           bool

	Changed bool // by the reader
	Busy    bool // the worker has work
	Note    string
	Faults  diag.List
}

// Drawing returns the options that can be drawn now. Until there is a valid policy, the branches stand in for the CVs.
func (s *State) Drawing() figure.Options {
	o := *s.Options
	if s.Film != nil {
		o.Views, o.Values = []figure.View{figure.Values}, s.Film.Field
		if s.Morphology.NumBranches() < 20 {
			o.LineWeight = 6 // pixels, so that a plain cable has room for its colour
		}
	}
	if i := slices.Index(o.Views, figure.CVs); i >= 0 && o.CVs == nil {
		o.Views = slices.Clone(o.Views)
		o.Views[i] = figure.Branches
	}
	return o
}

// A Figure is one embedded figure. Its methods return at once, and are safe for concurrent use.
type Figure struct {
	host    Host
	backend service.Backend

	mu               sync.Mutex
	state            State
	settings         Settings
	source           *source // of what is shown
	opened           opening
	filming, rolling bool    // runs record a film; its next frame is due
	whole            *Result // the last run that finished
	jobs             map[string]context.CancelFunc
	faults           map[string]diag.List // by topic
}

// Warnings returns the first few of the last run's warnings, a line each.
func (s State) Warnings() string {
	const most = 3
	if s.Result == nil {
		return ""
	}
	var lines []string
	for _, d := range s.Result.Warnings[:min(most, len(s.Result.Warnings))] {
		lines = append(lines, "Warning: "+d.Message+".")
	}
	if len(s.Result.Warnings) > most {
		lines = append(lines, "Open the model in Cablescope to see the other warnings.")
	}
	return strings.Join(lines, "\n")
}

// The topics of jobs and faults, beside the fields.
const (
	topicLook = "look"
	topicOpen = "open"
	topicRun  = "run"
	topicLink = "link"
)

// New returns a figure that shows nothing until it is configured.
func New(host Host, backend service.Backend) *Figure {
	f := &Figure{host: host, backend: backend, jobs: map[string]context.CancelFunc{}, faults: map[string]diag.List{}}
	f.state = State{Options: new(figure.Options), Fields: map[string]*Field{}}
	for _, name := range Fields {
		f.state.Fields[name] = new(Field)
	}
	return f
}

// change makes a change under the lock, and shows it.
func (f *Figure) change(do func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	do()
	s := &f.state
	s.Busy, s.Running, s.Changed = len(f.jobs) > 0, f.jobs[topicRun] != nil, f.source != nil && f.changed()
	s.Faults = slices.Concat(f.faults[topicLook], f.faults[topicOpen], f.faults[topicRun], f.faults[topicLink])
	ready := s.Preparing && !slices.ContainsFunc(Fields, func(name string) bool { return f.jobs[name] != nil })
	s.Preparing = s.Preparing && !ready
	if f.host.Show(s); ready {
		f.host.Fire("ready", fmt.Sprintf(`{"segments":%d,"branches":%d}`, s.Morphology.NumSegments(), s.Morphology.NumBranches()))
	}
}

// start replaces a topic's job. The work runs unlocked, and returns the change to
// make, which is dropped if a newer job has taken its place.
func (f *Figure) start(topic string, work func(context.Context) (apply func())) {
	f.stop(topic)
	ctx, cancel := context.WithCancel(context.Background())
	f.jobs[topic] = cancel
	go func() {
		apply := work(ctx)
		f.change(func() {
			if ctx.Err() == nil {
				f.stop(topic)
				apply()
			}
		})
	}()
}

func (f *Figure) stop(topic string) {
	if cancel := f.jobs[topic]; cancel != nil {
		cancel()
		delete(f.jobs, topic)
	}
}

// report replaces a topic's faults, and tells the page of new ones.
func (f *Figure) report(topic string, faults diag.List) {
	if len(faults) > 0 && !slices.Equal(faults, f.faults[topic]) {
		f.host.Fire("error", toJSON(map[string]any{"message": faults.Error(), "diagnostics": faults}))
	}
	f.faults[topic] = faults
}

// draw changes a copy of the drawing's options.
func (f *Figure) draw(edit func(*figure.Options)) {
	f.state.Options = new(*f.state.Options)
	edit(f.state.Options)
}

// Configure applies the attributes. The reader's edits stay, except where their attribute has changed.
func (f *Figure) Configure(s Settings) {
	f.change(func() {
		old := f.settings
		f.settings = s
		l, faults := s.look()
		f.report(topicLook, faults)
		f.state.Theme, f.state.Height = l.theme, l.height
		f.draw(func(o *figure.Options) { o.Views, o.Projection = l.views, l.projection })

		reopen := old == nil || s.differ(old, "src", "text", "name", "swc", "asc", "cell", "labels", "sliders", "autorun", "play")
		for _, name := range Fields {
			field := f.state.Fields[name]
			shown := s.shows(name, l)
			if s.differ(old, name) || shown != field.Shown || reopen && name == FieldPolicy {
				field.Shown, field.Text = shown, s[name]
				if !reopen {
					f.evaluate(name)
				}
			}
		}
		if reopen {
			f.open()
		}
	})
}

func (f *Figure) stopAll() {
	for topic := range f.jobs {
		f.stop(topic)
	}
}

func (f *Figure) open() {
	f.stopAll()
	f.state.Preparing = false
	settings := f.settings
	f.start(topicOpen, func(ctx context.Context) func() {
		from, o, err := f.load(ctx, settings)
		var m *morph.Morphology
		if err == nil && o.Morphology != nil {
			m, err = scene.DecodeMorphology(o.Morphology)
		}
		return func() {
			f.faults = map[string]diag.List{topicLook: f.faults[topicLook]}
			f.report(topicOpen, append(o.Faults, diag.From(err)...))
			if m != nil {
				f.adopt(from, o, m)
			}
		}
	})
}

// adopt shows a source that has opened.
func (f *Figure) adopt(from *source, o opening, m *morph.Morphology) {
	s := &f.state
	f.source, f.opened, f.whole, s.Preparing = from, o, nil, m != s.Morphology
	f.filming, s.Film, s.Playing = f.settings.has("play"), nil, false
	delete(f.faults, topicRun)
	s.Morphology, s.Sliders, s.Note, s.blank = m, slices.Clone(o.Sliders), o.Note, o.Blank
	s.Runnable, s.Duration, s.Result, s.Earlier = o.Runnable, o.Duration, nil, nil
	f.draw(func(options *figure.Options) {
		*options = figure.Options{Views: options.Views, Projection: options.Projection, Title: o.Title, Markers: o.Markers}
	})
	policy := s.Fields[FieldPolicy]
	policy.Text = cmp.Or(policy.Text, o.Policy)
	for _, name := range Fields {
		s.Fields[name].good, s.Fields[name].Fault = "", ""
		if s.Fields[name].Shown {
			f.evaluate(name)
		}
	}
	if f.settings.has("autorun") && !policy.Shown {
		f.run()
	}
}

// Edit replaces a field's text. While it is invalid, the last good drawing stays.
func (f *Figure) Edit(name, text string) {
	f.change(func() {
		f.state.Fields[name].Text = text
		f.evaluate(name)
	})
}

func (f *Figure) evaluate(name string) {
	if f.source == nil || f.jobs[topicOpen] != nil {
		return // adopt evaluates the fields
	}
	field := f.state.Fields[name]
	q := question{*f.source, name, strings.TrimSpace(field.Text)}
	f.start(name, func(ctx context.Context) func() {
		edit, err := ask(ctx, f.backend, q)
		return func() {
			faults := diag.From(diag.At(diag.Pos{File: name}, err))
			if f.report(name, faults); err != nil {
				field.Fault = faults[0].Message
				return
			}
			field.good, field.Fault = q.Text, ""
			f.draw(edit)
			if name == FieldPolicy && (f.state.Result != nil || f.settings.has("autorun")) {
				f.run()
			}
		}
	})
}

// ask evaluates a field, and returns the change that it makes to the drawing.
func ask(ctx context.Context, b service.Backend, q question) (func(*figure.Options), error) {
	a, err := evaluateOp.Call(ctx, b, q)
	switch {
	case err != nil:
		return nil, err
	case q.Field == FieldRegion:
		return func(o *figure.Options) { o.Regions = a.Regions }, nil
	case q.Field == FieldLocset:
		return func(o *figure.Options) { o.Locsets = a.Locsets }, nil
	}
	cvs, err := scene.DecodeCVs(a.CVs)
	return func(o *figure.Options) { o.CVs = cvs }, err
}
