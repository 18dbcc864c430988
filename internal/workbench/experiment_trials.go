package workbench

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/experiment"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
)

const experimentPlot = "experiment-plot"

// mostWorkers bounds the memory of an experiment, since each worker holds the whole program.
const mostWorkers = 16

// experimentState is the experiment on show, and what has been found on this cell.
type experimentState struct {
	chosen  int               // in the document's list
	trials  map[string]*trial // the latest of each experiment, by its title
	running *trial
	drawn   *experiment.Report
}

// A trial is one performance of an experiment.
type trial struct {
	request experiment.Request
	shape   *morph.Morphology
	cancel  context.CancelFunc
	report  *experiment.Report // so far; nil before the first
	err     error
	took    time.Duration
}

// dropStaleTrials forgets what was found on another cell.
func (b *Bench) dropStaleTrials() {
	for title, t := range b.experiments.trials {
		if t.shape != b.cell.morphology {
			t.cancel()
			delete(b.experiments.trials, title)
		}
	}
}

// runExperiment performs the chosen experiment, on workers of its own that last until it ends.
func (b *Bench) runExperiment() {
	x, f := &b.experiments, b.experimentForm()
	if b.project.Origin.Refusal != nil {
		b.refuse("open")
		return
	}
	f.save()
	ctx, cancel := context.WithCancel(context.Background())
	t := &trial{request: experiment.Request{Document: b.doc(), Experiment: f.Clone(), Exact: b.run.exact}, shape: b.cell.morphology, cancel: cancel}
	if x.trials == nil {
		x.trials = map[string]*trial{}
	}
	x.trials[f.Title()], x.running = t, t
	workers, release := b.experimentWorkers(t.request)
	began := time.Now()
	b.spawn(func() func() {
		report, err := experiment.Run(ctx, t.request, workers, func(soFar *experiment.Report) {
			b.host.Post(func() { b.takeReport(t, soFar) })
		})
		return func() {
			b.takeReport(t, report)
			cancel()
			release()
			x.running, t.err, t.took = nil, err, time.Since(began)
			if report != nil && report.Field != nil && t.shape == b.cell.morphology {
				b.showOverlay(report.Field)
			}
		}
	})
}

func (b *Bench) experimentWorkers(req experiment.Request) (workers []experiment.Worker, release func()) {
	var releases []func()
	for range max(1, min(b.host.Cores(), mostWorkers, experiment.Width(req.Experiment))) {
		backend, release := b.host.Fork()
		workers, releases = append(workers, service.ExperimentWorker(backend)), append(releases, release)
	}
	return workers, func() {
		for _, release := range releases {
			release()
		}
	}
}

func (b *Bench) takeReport(t *trial, report *experiment.Report) {
	b.dropStaleTrials()
	if t.report == nil && report != nil { // make room for the result
		b.Form.SetOpen("experiment-settings", false)
		b.Form.SetOpen("experiment-result", true)
	}
	t.report = report
}

// trialStatus says how the experiment in progress is going, or how the chosen one ended.
func (b *Bench) trialStatus() []form.Block {
	x := &b.experiments
	note := func(severity diag.Severity, format string, args ...any) []form.Block {
		return []form.Block{form.Note{ID: "experiment-status", Severity: severity, Text: fmt.Sprintf(format, args...)}}
	}
	bar := form.Progress{Label: "Progress of the experiment"}
	if t := x.running; t != nil && t.report == nil {
		return append(note("", "Starting…"), bar)
	} else if t != nil {
		bar.Fraction = float64(t.report.Finished) / float64(t.report.Jobs)
		return append(note("", "%d of %d done…", t.report.Finished, t.report.Jobs), bar)
	}
	t := x.trials[b.doc().Experiments[x.chosen].Title()]
	switch {
	case t == nil:
		return nil
	case errors.Is(t.err, context.Canceled) && t.report != nil:
		return note("", "Cancelled, with %d of %d done.", t.report.Finished, t.report.Jobs)
	case errors.Is(t.err, context.Canceled):
		return note("", "Cancelled.")
	case t.err != nil:
		return note(diag.Error, "%v", t.err)
	case len(t.report.Failures) > 0:
		return note(diag.Error, "%d of %d failed. %s", len(t.report.Failures), t.report.Jobs, t.report.Failures[0])
	case b.changedSince(t):
		return note("", "The model or the settings have changed since this result.")
	}
	return note("", "Finished in %s s.", form.Plain(form.Round(t.took.Seconds(), 2)))
}

// changedSince looks at the model and the chosen experiment, but not at the other experiments.
func (b *Bench) changedSince(t *trial) bool {
	now, then, e := *b.doc(), *t.request.Document, b.doc().Experiments[b.experiments.chosen]
	now.Experiments, then.Experiments, e.Name = nil, nil, t.request.Experiment.Name
	return !reflect.DeepEqual(now, then) || !reflect.DeepEqual(e, t.request.Experiment)
}

func (b *Bench) resultBlocks(t *trial) (blocks []form.Block) {
	r, plot := t.report, b.host.Plot(experimentPlot)
	if b.experiments.drawn != r {
		if b.experiments.drawn = r; r.HeatMap != nil {
			plot.ShowHeatMap(*r.HeatMap)
		} else {
			plot.Show(r.Plots...)
		}
	}
	var facts form.Facts
	for _, f := range r.Summary {
		facts = append(facts, form.Fact{Name: f.Label, Value: f.String()})
	}
	if facts != nil {
		blocks = append(blocks, facts)
	}
	blocks = append(blocks, form.Host{ID: experimentPlot, Class: experimentPlot})
	for _, text := range r.Notes {
		blocks = append(blocks, form.Note{Text: text})
	}
	suffix := "-" + r.Kind
	buttons := form.Buttons{
		{ID: "experiment-csv", Label: "Save as CSV", Do: func() { b.download(suffix+".csv", r.CSV(), nil) }},
		{ID: "experiment-svg", Label: "Save as SVG", Do: func() { b.saveFigure(plot, suffix, "svg") }},
		{ID: "experiment-png", Label: "Save as PNG", Do: func() { b.saveFigure(plot, suffix, "png") }},
	}
	if r.Traces.Series != nil {
		buttons = append(buttons, form.Button{ID: "experiment-traces", Label: "Save the curves as CSV", Do: func() { b.download(suffix+"-curves.csv", r.Traces.CSV(), nil) }})
	}
	if r.Field != nil {
		buttons = append(buttons, form.Button{ID: "experiment-colour", Label: "Colour the cell", Do: func() { b.showOverlay(r.Field) }})
	}
	return append(blocks, buttons)
}

func (b *Bench) rowBlocks(t *trial) []form.Block {
	r := t.report
	table := form.Table{ID: "experiment-table", Caption: r.Name, Len: len(r.Rows), PageSize: 16}
	for _, c := range r.Columns {
		table.Columns = append(table.Columns, form.Column{Title: c.Label, Unit: prettyUnit(c.Unit), Numeric: true})
	}
	failures := slices.ContainsFunc(r.Rows, func(row experiment.Row) bool { return row.Failure != "" })
	if failures {
		table.Columns = append(table.Columns, form.Column{Title: "Error"})
	}
	table.Row = func(i int) (row form.Row) {
		for _, x := range r.Rows[i].Values {
			row.Cells = append(row.Cells, form.Cell{Text: strings.Replace(experiment.Format(x), "-", "−", 1)})
		}
		if failures {
			row.Cells = append(row.Cells, form.Cell{Text: r.Rows[i].Failure})
		}
		if r.Field != nil { // it has a cable for each row
			row.Point = b.pointAtCable(r.Field.Cables[i])
		}
		return row
	}
	return []form.Block{table}
}

// experimentMarkers returns the electrodes of the result on show, if it has any of its own.
func (b *Bench) experimentMarkers() []figure.Marker {
	x, saved := &b.experiments, b.doc().Experiments
	if b.tab != "experiments" || x.chosen >= len(saved) {
		return nil
	}
	if t := x.trials[saved[x.chosen].Title()]; t != nil && t.report != nil && t.shape == b.cell.morphology {
		return t.report.Markers
	}
	return nil
}
