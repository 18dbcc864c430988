package panels

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/analysis/experiment"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/settings"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/ui/works"
	"cablescope/internal/worker/ops"
)

const experimentPlot = "experiment-plot"

// mostWorkers bounds the memory of an experiment, since each worker holds the whole program.
const mostWorkers = 16

// experimentPanel is the experiment on show, and the one in progress.
type experimentPanel struct {
	kit
	chosen  int // in the document's list
	running *trial
	cancel  context.CancelFunc // of that one
	drawn   *experiment.Report

	sum   string // of the model without its experiments
	sumOf *model.Document
}

// A trial is one performance of an experiment. It is stored, so its fields keep their names.
type trial struct {
	Experiment settings.Experiment
	Model      string             // see modelSum
	Shape      string             // the cell's ShapeID
	Report     *experiment.Report // so far; nil before the first
	Cancelled  bool
	Failure    string
	Seconds    float64
}

// trials holds the latest trial of each experiment, by its title.
const trials = workbench.Shelf[trial]("experiments")

// trial returns the chosen experiment's latest trial, or nil.
func (b *experimentPanel) trial() *trial {
	saved := b.Work.Doc().Experiments
	if b.chosen >= len(saved) {
		return nil
	}
	if title := saved[b.chosen].Title(); b.running == nil || b.running.Experiment.Title() != title {
		return trials.Get(b.Work, title)
	}
	return b.running
}

// modelSum tells models apart, whatever their titles and experiments.
func (b *experimentPanel) modelSum() string {
	if doc := b.Work.Doc(); doc != b.sumOf {
		bare := *doc
		bare.Title, bare.Experiments = "", nil
		data, _ := bare.Marshal() // every number in it came from JSON or a checked field
		b.sum, b.sumOf = works.Checksum(works.Parts{"": data}), doc
	}
	return b.sum
}

// ForgetWork implements [workbench.WorkKeeper]. What has been found so far stays with the work.
func (b *experimentPanel) ForgetWork() {
	if t := b.running; t != nil {
		b.cancel()
		b.finish(t, t.Report, context.Canceled)
	}
	b.chosen = 0
}

// runExperiment performs the chosen experiment, on workers of its own that last until it ends.
func (b *experimentPanel) runExperiment() {
	f := b.experimentForm()
	if b.Work.Project.Origin.Refusal != nil {
		b.Opener.Refuse("open")
		return
	}
	f.save()
	ctx, cancel := context.WithCancel(context.Background())
	request := experiment.Request{Document: b.Work.Doc(), Experiment: f.Clone(), Exact: b.Runs.Exact}
	t := &trial{Experiment: f.Clone(), Model: b.modelSum(), Shape: b.Cell.ShapeID}
	b.running, b.cancel = t, cancel
	workers, release := b.experimentWorkers(request)
	began := time.Now()
	b.Tasks.Spawn(func() func() {
		report, err := experiment.Run(ctx, request, workers, func(soFar *experiment.Report) {
			b.Host.Post(func() { b.takeReport(t, soFar) })
		})
		return func() {
			cancel()
			if release(); b.running != t {
				return
			}
			t.Seconds = time.Since(began).Seconds()
			if b.finish(t, report, err); b.fieldOf(t) != nil {
				b.Stage.ShowOverlay(report.Field)
			}
		}
	})
}

// finish keeps a trial with the work. One that found nothing does not replace an earlier result.
func (b *experimentPanel) finish(t *trial, report *experiment.Report, err error) {
	b.takeReport(t, report)
	if t.Cancelled = errors.Is(err, context.Canceled); err != nil && !t.Cancelled {
		t.Failure = err.Error()
	}
	b.running = nil
	title := t.Experiment.Title()
	if earlier := trials.Get(b.Work, title); report == nil && earlier != nil && earlier.Report != nil {
		failure := t.Failure
		t = new(*earlier)
		t.Failure = failure
	}
	trials.Put(b.Work, title, t)
}

// fieldOf returns a trial's colouring, or nil if it has none that fits the cell as it is now.
func (b *experimentPanel) fieldOf(t *trial) *figure.Field {
	if t.Report == nil || t.Shape != b.Cell.ShapeID {
		return nil
	}
	return t.Report.Field
}

func (b *experimentPanel) experimentWorkers(req experiment.Request) (workers []experiment.Worker, release func()) {
	var releases []func()
	for range max(1, min(b.Host.Cores(), mostWorkers, experiment.Width(req.Experiment))) {
		backend, release := b.Host.Fork()
		workers, releases = append(workers, ops.ExperimentWorker(backend)), append(releases, release)
	}
	return workers, func() {
		for _, release := range releases {
			release()
		}
	}
}

func (b *experimentPanel) takeReport(t *trial, report *experiment.Report) {
	if t != b.running {
		return
	}
	if t.Report == nil && report != nil { // make room for the result
		b.Form.SetOpen("experiment-settings", false)
		b.Form.SetOpen("experiment-result", true)
	}
	t.Report = report
}

// trialStatus says how the experiment in progress is going, or how the chosen one ended.
func (b *experimentPanel) trialStatus() []form.Block {
	note := func(severity diag.Severity, format string, args ...any) []form.Block {
		return []form.Block{form.Note{ID: "experiment-status", Severity: severity, Text: fmt.Sprintf(format, args...)}}
	}
	bar := form.Progress{Label: "Progress of the experiment"}
	if t := b.running; t != nil && t.Report == nil {
		return append(note("", "Starting…"), bar)
	} else if t != nil {
		bar.Fraction = float64(t.Report.Finished) / float64(t.Report.Jobs)
		return append(note("", "%d of %d done…", t.Report.Finished, t.Report.Jobs), bar)
	}
	t := b.trial()
	switch {
	case t == nil:
		return nil
	case t.Failure != "":
		return note(diag.Error, "%s", t.Failure)
	case t.Cancelled && t.Report != nil:
		return note("", "Cancelled, with %d of %d done.", t.Report.Finished, t.Report.Jobs)
	case t.Cancelled:
		return note("", "Cancelled.")
	case len(t.Report.Failures) > 0:
		return note(diag.Error, "%d of %d failed. %s", len(t.Report.Failures), t.Report.Jobs, t.Report.Failures[0])
	case b.changedSince(t) && !b.holds(t.Report.Best):
		return note("", "The model or the settings have changed since this result.")
	}
	return note("", "Finished in %s s.", numeral.Plain(numeral.Round(t.Seconds, 2)))
}

// changedSince looks at the model and the chosen experiment, but not at the other experiments.
func (b *experimentPanel) changedSince(t *trial) bool {
	e := b.Work.Doc().Experiments[b.chosen]
	e.Name = t.Experiment.Name
	now, _ := json.Marshal(e)
	then, _ := json.Marshal(t.Experiment)
	return t.Model != b.modelSum() || t.Shape != b.Cell.ShapeID || !bytes.Equal(now, then)
}

func (b *experimentPanel) resultBlocks(t *trial) (blocks []form.Block) {
	r, plot := t.Report, b.Host.Plot(experimentPlot)
	if b.drawn != r {
		if b.drawn = r; r.HeatMap != nil {
			plot.ShowHeatMap(*r.HeatMap)
		} else {
			plot.Show(r.Plots...)
		}
	}
	var facts form.Facts
	for _, f := range r.Summary {
		facts = append(facts, form.Fact{Name: f.Label, Value: strings.Replace(f.String(), "cm2", "cm²", 1)})
	}
	if facts != nil {
		blocks = append(blocks, facts)
	}
	blocks = append(blocks, b.applyBlocks(t)...)
	blocks = append(blocks, form.Host{ID: experimentPlot, Class: experimentPlot})
	for _, d := range r.Warnings {
		blocks = append(blocks, form.Note{Severity: diag.Warning, Text: d.Message})
	}
	for _, text := range r.Notes {
		blocks = append(blocks, form.Note{Text: text})
	}
	suffix := "-" + r.Kind
	buttons := form.Buttons{
		{ID: "experiment-csv", Label: "Save as CSV", Do: func() { b.Saver.Download(suffix+".csv", r.CSV(), nil) }},
		{ID: "experiment-svg", Label: "Save as SVG", Do: func() { b.Saver.SaveFigure(plot, suffix, "svg") }},
		{ID: "experiment-png", Label: "Save as PNG", Do: func() { b.Saver.SaveFigure(plot, suffix, "png") }},
	}
	if r.Traces.Series != nil {
		buttons = append(buttons, form.Button{ID: "experiment-traces", Label: "Save the curves as CSV", Do: func() { b.Saver.Download(suffix+"-curves.csv", r.Traces.CSV(), nil) }})
	}
	if b.fieldOf(t) != nil {
		buttons = append(buttons, form.Button{ID: "experiment-colour", Label: "Colour the cell", Do: func() { b.Stage.ShowOverlay(r.Field) }})
	}
	return append(blocks, buttons)
}

func (b *experimentPanel) rowBlocks(t *trial) []form.Block {
	r := t.Report
	table := form.Table{ID: "experiment-table", Caption: r.Name, Len: len(r.Rows), PageSize: 16, CSV: r.CSV}
	for _, c := range r.Columns {
		table.Columns = append(table.Columns, form.Column{Title: c.Label, Unit: ops.PrettyUnit(c.Unit), Numeric: true})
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
		if b.fieldOf(t) != nil { // it has a cable for each row
			row.Point = b.Stage.PointAtCable(r.Field.Cables[i])
		}
		return row
	}
	return []form.Block{table}
}

// Markers returns the electrodes of the result on show, if it has any of its own.
func (b *experimentPanel) Markers() []figure.Marker {
	if t := b.trial(); t != nil && t.Report != nil && t.Shape == b.Cell.ShapeID {
		return t.Report.Markers
	}
	return nil
}
