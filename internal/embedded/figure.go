// Package embedded is the behaviour of a figure in someone else's page, as plain
// Go: it opens the source that the attributes name, follows them and the reader's
// edits, and runs the model. Package wasm/embed draws it.
package embedded

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/scene"
	"cablescope/internal/service"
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
	Duration          float64       // ms
	Result, Earlier   *cable.Result // the latest run, and the last whole one before it

	Busy   bool // the worker has work
	Note   string
	Faults diag.List
}

// Drawing returns the options that can be drawn now. Until there is a valid policy, the branches stand in for the CVs.
func (s *State) Drawing() figure.Options {
	o := *s.Options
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
	loading sync.Mutex

	mu       sync.Mutex
	state    State
	settings Settings
	doc      *model.Document // as it was opened
	whole    *cable.Result   // the last run that finished
	jobs     map[string]context.CancelFunc
	faults   map[string]diag.List // by topic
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
	s.Busy, s.Running = len(f.jobs) > 0, f.jobs[topicRun] != nil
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

		reopen := old == nil || s.differ(old, "src", "text", "name", "swc", "cell", "labels", "sliders", "autorun")
		for _, name := range Fields {
			field := f.state.Fields[name]
			shown := s.has(name) || name == FieldPolicy && slices.Contains(l.views, figure.CVs)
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

func (f *Figure) open() {
	for topic := range f.jobs {
		f.stop(topic)
	}
	f.state.Preparing = false
	settings := f.settings
	f.start(topicOpen, func(ctx context.Context) func() {
		o, err := f.load(ctx, settings)
		var m *morph.Morphology
		if err == nil && o.Document != nil {
			m, err = scene.DecodeMorphology(o.Morphology)
		}
		return func() {
			f.faults = map[string]diag.List{topicLook: f.faults[topicLook]}
			f.report(topicOpen, append(o.Faults, diag.From(err)...))
			if m != nil {
				f.adopt(o, m)
			}
		}
	})
}

// adopt shows a source that has opened.
func (f *Figure) adopt(o opening, m *morph.Morphology) {
	s := &f.state
	f.doc, f.whole, s.Preparing = o.Document, nil, true
	s.Morphology, s.Sliders, s.Note = m, o.Sliders, o.Note
	s.Runnable, s.Duration, s.Result, s.Earlier = o.Runnable, o.Document.Duration, nil, nil
	f.draw(func(options *figure.Options) {
		*options = figure.Options{Views: options.Views, Projection: options.Projection, Title: o.Document.Title}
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
	if f.doc == nil || f.jobs[topicOpen] != nil {
		return // adopt evaluates the fields
	}
	field := f.state.Fields[name]
	q := question{f.doc, name, strings.TrimSpace(field.Text)}
	if name == FieldPolicy {
		q.Text = cmp.Or(q.Text, f.doc.CVPolicy)
	}
	f.start(name, func(ctx context.Context) func() {
		a, err := evaluateOp.Call(ctx, f.backend, q)
		var cvs *scene.CVs
		if err == nil && name == FieldPolicy {
			cvs, err = scene.DecodeCVs(a.CVs)
		}
		return func() {
			faults := diag.From(diag.At(diag.Pos{File: name}, err))
			if f.report(name, faults); err != nil {
				field.Fault = faults[0].Message
				return
			}
			field.good, field.Fault = q.Text, ""
			f.draw(func(o *figure.Options) {
				switch name {
				case FieldRegion:
					o.Regions = a.Regions
				case FieldLocset:
					o.Locsets = a.Locsets
				default:
					o.CVs = cvs
				}
			})
			if name == FieldPolicy && (f.state.Result != nil || f.settings.has("autorun")) {
				f.run()
			}
		}
	})
}
