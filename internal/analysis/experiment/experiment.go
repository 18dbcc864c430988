// Package experiment performs the experiments of package settings.
//
// An experiment is divided into jobs that do not depend on each other. [Run]
// hands them to workers, which are goroutines in the command line and Web Workers
// in the page. Each worker calls [Perform], and Run gathers the outcomes into a
// [Report]. Jobs and outcomes are plain data, so they can cross between workers.
package experiment

import (
	"context"
	"fmt"
	"math"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/settings"
)

// A Request is an experiment on a model, and for a worker one job of it.
type Request struct {
	Document   *model.Document
	Experiment settings.Experiment
	Exact      bool // evaluate every rate by its formula
	// SampleInterval, in ms, thins the traces that are kept. The measures still come from every step.
	SampleInterval float64
	Job            Job
}

// A Job is one piece of an experiment. The zero job is the first: it checks the
// request, and settles the defaults that depend on the model.
type Job struct {
	Task   string
	Values []float64
}

// String names the job for a message, as in "point 0.1, 3".
func (j Job) String() string {
	values := strings.ReplaceAll(strings.Trim(fmt.Sprint(j.Values), "[]"), " ", ", ")
	return strings.TrimSpace(j.Task + " " + values)
}

// An Outcome is what a job found.
type Outcome struct {
	Job      Job
	Finished bool   // whether it ran to its end, or to a failure
	Failure  string // why it failed, if it did
	Compiled bool   // whether a kernel had to be compiled for it

	Values  map[string]float64 // by the key of a [Column]
	Spikes  []float64          // ms
	Series  []figure.Series
	Columns []Column
	Rows    []Row
	Field   *figure.Field
	Markers []figure.Marker
	Notes   []string

	Warnings diag.List // of the model's review, or of the run's
}

// value returns one of the values, or NaN if there is none.
func (o Outcome) value(key string) float64 {
	if x, ok := o.Values[key]; ok {
		return x
	}
	return math.NaN()
}

// A study is one kind of experiment. Its prepare and perform methods run in a
// worker; next and report see only outcomes.
type study interface {
	// prepare does the first job.
	prepare(b *bench) (Outcome, error)
	// next returns the jobs that can start after those done, or none at the end.
	next(setup Outcome, done []Outcome) ([]Job, error)
	perform(b *bench, job Job) (Outcome, error)
	// report presents the outcomes, some of which may not be finished.
	report(r *Report, setup Outcome, outcomes []Outcome)
}

// A leader is a study that hands out its own jobs, in stages, because each depends on all that went before.
type leader interface {
	lead(ctx context.Context, r *runner) error
}

func studyOf(e settings.Experiment) (study, error) {
	switch e.Kind() {
	case "sweep":
		return sweep{e.Sweep}, nil
	case "fi":
		return steps{e.FI}, nil
	case "impedance":
		return impedance{e.Impedance}, nil
	case "vclamp":
		return voltageClamp{e.VoltageClamp}, nil
	case "channels":
		return channels{e.Channels}, nil
	case "convergence":
		return convergence{e.Convergence}, nil
	case "fit":
		return &fit{Fit: e.Fit}, nil
	}
	return nil, errorf(`an experiment needs exactly one of "sweep", "fi", "impedance", "vclamp", "channels", "convergence" and "fit"`)
}

// Perform does the request's job, with the caches of a session.
func Perform(ctx context.Context, session *model.Session, files vfs.Files, req Request) (Outcome, error) {
	s, err := studyOf(req.Experiment)
	if err != nil {
		return Outcome{}, err
	}
	b := &bench{ctx: ctx, session: session, files: files, doc: req.Document, exact: req.Exact, interval: req.SampleInterval}
	if req.Job.Task == "" {
		o, err := s.prepare(b)
		if kind := req.Experiment.Kind(); err == nil && kind != "channels" && kind != "sweep" { // a sweep's points are each reviewed
			o.Warnings = append(b.review(kind == "convergence" || kind == "fit"), o.Warnings...)
		}
		return o, err
	}
	o, err := s.perform(b, req.Job)
	o.Compiled = b.compiled
	return o, err
}

func errorf(format string, args ...any) error {
	return diag.Errorf("experiment", diag.Pos{}, format, args...)
}

// A setting is a number of a protocol, with the least that it may be.
type setting struct {
	name   string
	value  float64
	orZero bool
}

func checkPositive(settings ...setting) error {
	for _, s := range settings {
		switch {
		case s.value > 0 && !math.IsInf(s.value, 0), s.value == 0 && s.orZero:
		case s.orZero:
			return errorf("the %s is %g, and may not be negative", s.name, s.value)
		default:
			return errorf("the %s is %g, and must be above zero", s.name, s.value)
		}
	}
	return nil
}

// jobsFor makes a job of each value.
func jobsFor(task string, values []float64) []Job {
	jobs := make([]Job, len(values))
	for i, x := range values {
		jobs[i] = Job{task, []float64{x}}
	}
	return jobs
}

// valuesOr lists a range, or its default if it is absent.
func valuesOr(r, otherwise settings.Range) ([]float64, error) {
	if r.IsZero() {
		r = otherwise
	}
	return r.Values()
}
