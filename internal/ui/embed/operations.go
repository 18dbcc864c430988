package embed

import (
	"bytes"
	"context"
	"maps"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/internal/base/program"
	"cablescope/internal/base/vfs"
	"cablescope/internal/worker/scene"
	"cablescope/internal/worker/service"
)

// What a figure asks of its worker. engine.go implements the last two.
var (
	openOp     = service.Define("embed-open", openSource)
	evaluateOp = service.Define("embed-evaluate", evaluate)
	runOp      = service.Declare[adjustment, string, Result]("embed-run") // answers with the result in JSON
	exportOp   = service.Declare[handover, exported, struct{}]("embed-export")
)

// A source is the attributes and the files that they lead to. Every request carries
// it, because the worker that opened it may be gone.
type source struct {
	Settings Settings
	Files    vfs.Map
}

// An opening is what the window learns of a source.
type opening struct {
	Morphology    []byte // nil if Faults prevent it
	Title, Policy string
	Runnable      bool
	Duration      float64
	Sliders       []Slider
	Markers       []figure.Marker
	Blank         figure.Plot

	Faults  diag.List
	Note    string   // why a cell with biophysics shows only its shape
	Missing []string // files that might mend a fault or the note
}

// A subject is a source as the worker has read it.
type subject struct {
	opening
	from       source
	scope      *label.Scope                            // nil if Faults prevent it
	discretise func(policy string) (*cv.Layout, error) // "" is the source's own policy
	model      any                                     // a *model.Document, or nil for a plain shape
}

// readModel reads what readShape cannot. engine.go replaces it.
var readModel = lackEngine

func lackEngine(context.Context, *service.Session, source) subject {
	return subject{opening: opening{Faults: diag.From(program.Lacks("the reader of models"))}}
}

// subject reads the source, unless it is the one that the session read last.
func (from source) subject(ctx context.Context, s *service.Session) *subject {
	c := service.State[subject](s)
	if c.scope != nil && maps.Equal(c.from.Settings, from.Settings) && maps.EqualFunc(c.from.Files, from.Files, bytes.Equal) {
		return c
	}
	var ok bool
	if *c, ok = readShape(from); !ok {
		*c = readModel(ctx, s, from)
	}
	c.from = from
	return c
}

func openSource(ctx context.Context, s *service.Session, from source) (opening, error) {
	c := from.subject(ctx, s)
	o := c.opening
	if c.scope != nil {
		o.Morphology = scene.EncodeMorphology(c.scope.Morphology())
	}
	return o, nil
}

// A question asks for one field's text to be evaluated on a source's cell.
type question struct {
	Source      source
	Field, Text string
}

// An answer holds the result for the kind of field that was asked about.
type answer struct {
	Regions []figure.Region
	Locsets []figure.Locset
	CVs     []byte
}

func evaluate(ctx context.Context, s *service.Session, q question) (a answer, err error) {
	c := q.Source.subject(ctx, s)
	switch {
	case c.scope == nil:
		return a, c.Faults
	case q.Field == FieldPolicy:
		layout, err := c.discretise(q.Text)
		if err != nil {
			return a, err
		}
		return answer{CVs: scene.EncodeCVs(layout)}, nil
	case q.Text == "":
		return a, nil
	case q.Field == FieldRegion:
		region, err := label.ParseRegion(q.Text)
		if err != nil {
			return a, err
		}
		cables, err := c.scope.Cables(region)
		return answer{Regions: []figure.Region{{Name: "Region", Cables: cables}}}, err
	}
	locset, err := label.ParseLocset(q.Text)
	if err != nil {
		return a, err
	}
	locations, err := c.scope.Locations(locset)
	return answer{Locsets: []figure.Locset{{Name: "Locset", Locations: locations}}}, err
}

// An adjustment is a source and the reader's changes to its model.
type adjustment struct {
	Source  source
	Policy  string
	Sliders []Slider
	Film    bool // whether a run records one
}

// A Result is a run, whole or so far.
type Result struct {
	Plots             []figure.Plot
	Film              *Film // only once the run has ended
	Spikes, CVCount   int
	Crossed           bool // the cell has no detector, so Spikes counts the voltage's crossings
	Warnings          diag.List
	Reached, Duration float64 // ms
}

// A handover asks for a figure in a form that the workbench at Page opens.
type handover struct {
	Changes              adjustment
	Page, Region, Locset string
	Views                []figure.View
}

// exported is a model document, with a link to it if it is small enough for one.
type exported struct {
	Link     string
	Document []byte
}
