package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// Runs is the simulation in progress, and the latest results.
type Runs struct {
	host    Host
	tasks   *Tasks
	work    *Work
	notices *Notices
	cell    *Cell
	traces  *Traces
	opener  *Opener
	shell   *Shell

	Exact, Live bool
	queued      bool // Run was pressed while a cell was being read

	warmed      *slot           // the work that the runner was last made ready for
	warming     *model.Document // its model at the time
	stopWarming context.CancelFunc
	warmings    int // in progress

	untuned    *model.Document // one whose current step is only an estimate
	stopTuning context.CancelFunc

	cancel  context.CancelFunc // of the run in progress
	serial  int                // of the only run whose news is wanted
	started ops.RunRequest     // the latest, as the user sees it
	began   time.Time
	Reached float64 // the fraction done

	Last, ghost *Recording
	Outcome     string // "", or how the last run was cut short
}

// quickRun is how long a run may take and still be worth finishing when live
// mode has a newer model, so that a drag shows whole traces.
const quickRun = 400 * time.Millisecond

func (r *Runs) button() form.Button {
	if r.cancel != nil {
		return form.Button{ID: "run", Label: "Cancel", Icon: "stop", Do: r.cancel}
	}
	if r.queued {
		return form.Button{ID: "run", Label: "Cancel", Icon: "stop", Do: func() { r.queued = false }}
	}
	return form.Button{ID: "run", Label: "Run", Icon: "play", Primary: true, Do: Enabled(r.work.Doc() != nil, r.Run)}
}

// Run simulates the model, in place of any run in progress.
func (r *Runs) Run() {
	switch {
	case r.work.Doc() == nil:
	case r.opener.cancel != nil || !r.cell.Shapes.Current() || r.untuned != nil:
		r.queued = true // the model is about to change
	case r.work.Project.Origin.Refusal != nil:
		r.opener.Refuse("open")
	case r.cell.ShapeFault != nil:
		r.notices.Fail("run", r.cell.ShapeFault)
	default:
		r.work.history.run = "" // Undo returns to the model that was run
		r.start()
	}
}

func (r *Runs) update() {
	if r.updateTuning(); r.untuned != nil {
		return
	}
	if r.warm(); !r.cell.Shapes.Current() {
		return
	}
	if r.queued {
		r.queued = false
		r.Run()
	}
	if !r.Live || r.started.Exact == r.Exact && sameRun(r.started.Document, r.work.Doc()) || r.work.Project.Origin.Refusal != nil || r.cell.ShapeFault != nil {
		return
	}
	if r.cancel == nil || time.Since(r.began) > quickRun {
		r.start()
	}
}

// A cell of up to mostWarmed CVs is warmed by warmSteps steps, which is enough for the browser to optimise its kernel.
const mostWarmed, warmSteps = 20_000, 200

// warm has the runner get ready for each work, once the other worker has found it sound. The first example is known to be.
func (r *Runs) warm() {
	p := r.work.Project
	if p.slot == r.warmed || r.cancel != nil || !p.slot.example && (r.cell.evaluating() || r.cell.ShapeFault != nil) {
		return
	}
	cvs := r.cell.Check.CVs.Count
	req := ops.WarmRequest{RunRequest: ops.RunRequest{Document: withFilm(p.Doc, cvs), Exact: r.Exact}}
	if cvs <= mostWarmed && r.cell.Check.Faults == nil && p.Origin.Refusal == nil {
		req.Steps = warmSteps
	}
	ctx, cancel := context.WithCancel(r.tasks.context())
	r.warmed, r.warming, r.stopWarming = p.slot, p.Doc, cancel
	r.warmings++
	r.tasks.Spawn(func() func() {
		_, _ = ops.WarmOp.Call(ctx, r.host.Runner, req) // a run would meet the same fault, and report it
		return func() {
			cancel()
			r.warmings--
		}
	})
}

// hasTheCores reports whether questions about the model should wait for the runner. While the page starts, the
// browser is still compiling it, and on two cores they would hold up the first run. The first example is sound, and quick.
func (r *Runs) hasTheCores() bool {
	return r.work.Project.slot.example && (r.warmings > 0 || r.cancel != nil) && r.host.Cores() <= 2
}

func (r *Runs) stop() {
	if r.cancel != nil {
		r.cancel()
		r.cancel = nil
	}
	r.serial++
	r.traces.playing = 0
}

// forget drops the results, which were of another cell.
func (r *Runs) forget() {
	r.stop()
	r.Last, r.ghost, r.Outcome, r.started, r.traces.time = nil, nil, "", ops.RunRequest{}, 0
}

func (r *Runs) start() {
	if r.stop(); r.warming != nil && !sameRun(r.warming, r.work.Doc()) {
		r.stopWarming()
	}
	r.warmed, r.warming = r.work.Project.slot, nil
	ctx, cancel := context.WithCancel(context.Background())
	r.cancel, r.started, r.began, r.Reached, r.Outcome = cancel, ops.RunRequest{Document: r.work.Doc(), Exact: r.Exact}, time.Now(), 0, ""
	if r.Last != nil && r.Last.Complete {
		r.ghost = r.Last
	}
	doc, serial, req := r.work.Doc(), r.serial, r.started
	req.Document = withFilm(doc, cmp.Or(r.cell.Check.CVs.Count, r.cell.Morphology.NumSegments()))
	r.tasks.Spawn(func() func() {
		var raster draw.Raster
		if doc.Events != nil {
			raster, _ = ops.InputsOp.Call(ctx, r.host.Runner, doc) // the run meets the same fault, and reports it
		}
		result, err := ops.Simulate(ctx, r.host.Runner, req, func(soFar *cable.Result) {
			partial := newRecording(doc, raster, soFar, false)
			r.host.Post(func() {
				if serial == r.serial {
					r.Last, r.Reached = partial, partial.reached/doc.Duration
				}
			})
		})
		var final *Recording
		if result != nil && len(result.Time) > 0 {
			// Receiving a film, scanning it and rendering are each slow. A sleep ends the browser's task.
			time.Sleep(time.Millisecond)
			final = newRecording(doc, raster, result, true)
			final.Complete = err == nil
			time.Sleep(time.Millisecond)
		}
		return func() {
			if cancel(); serial == r.serial {
				r.finish(final, err)
			}
		}
	})
}

func (r *Runs) finish(final *Recording, err error) {
	r.cancel = nil
	r.notices.Dismiss("run")
	if final != nil {
		r.Last, r.traces.time = final, min(r.traces.time, final.reached)
	} else if r.ghost != nil {
		r.Last, r.ghost = r.ghost, nil
	}
	switch {
	case errors.Is(err, context.Canceled):
		r.Outcome = "Cancelled"
	case err != nil:
		r.Outcome = "Stopped"
		// In live mode a fault of the model is already marked where it is being typed.
		if !r.Live || final != nil || diaglog.HasCode(err, "worker-stopped") || r.cell.checks.Current() && r.cell.Check.Faults == nil {
			r.notices.Fail("run", err, r.remedies(diag.From(err))...)
		}
	}
}

func (r *Runs) remedies(faults diag.List) (buttons []form.Button) {
	if tab := r.cell.tabOf(faults[0]); tab != "" {
		buttons = append(buttons, form.Button{ID: "show-run-fault", Label: "Show", Do: func() {
			r.notices.Dismiss("run")
			r.shell.ShowTab(tab)
		}})
	}
	return buttons
}

func (r *Runs) describe(s *form.Screen) {
	switch {
	case r.cancel != nil:
		s.Status, s.Progress = "Running…", &form.Progress{Label: "Progress of the run", Fraction: r.Reached}
		return
	case r.queued:
		s.Status, s.Progress = "Preparing…", &form.Progress{Label: "Progress of the run"}
		return
	case r.Last == nil && r.Outcome != "":
		s.Status = r.Outcome + "."
		return
	case r.Last == nil:
		s.Status = r.invitation()
		return
	case r.Outcome != "" && !r.Last.Complete:
		s.Status = fmt.Sprintf("%s at %s ms of %s ms.", r.Outcome, numeral.Measure(r.Last.reached), numeral.Plain(r.Last.Doc.Duration))
	case r.Outcome != "":
		s.Status = r.Outcome + ". This is the run before."
	default:
		result := r.Last.Result
		count := numeral.Count(len(result.Spikes), "spike", "spikes")
		if c := result.Crossings; c != nil {
			count = fmt.Sprintf("No detector; %s of %s mV", numeral.Count(len(c.Times), "crossing", "crossings"), numeral.Plain(c.Threshold))
		}
		s.Status = fmt.Sprintf("%s in %s ms, computed in %s s.", count,
			numeral.Plain(r.Last.Doc.Duration), numeral.Plain(numeral.Round(result.SetupSeconds+result.RunSeconds, 2)))
		if !r.current() {
			s.Status += " The model has changed since."
		}
	}
	if r.Last.Omitted > 0 {
		s.Status += fmt.Sprintf(" %s only in the CSV.", numeral.Count(r.Last.Omitted, "more trace is", "more traces are"))
	}
	s.Player = r.traces.player()
}

// current reports whether the last run was of the model as it is.
func (r *Runs) current() bool { return sameRun(r.Last.Doc, r.work.Doc()) }

// sameRun reports whether two documents differ in nothing that bears on a run.
func sameRun(a, b *model.Document) bool {
	if a == nil || a == b {
		return a == b
	}
	other := *a
	other.Title, other.Experiments = b.Title, b.Experiments
	return reflect.DeepEqual(&other, b)
}

// invitation says what Run will do.
func (r *Runs) invitation() string {
	if r.work.Doc() == nil || r.work.Project.Origin.Refusal != nil {
		return ""
	}
	text := fmt.Sprintf("Press Run to simulate %s ms", numeral.Plain(r.work.Doc().Duration))
	const short = 20_000 // bytes; a longer decor is not worth parsing for this
	if len(r.work.Doc().Decor.Text) > short {
		return text + "."
	}
	for _, value := range r.work.OwnDecor().Values {
		placement, _ := value.(cable.Placement)
		clamp, _ := placement.Item.(cable.Clamp)
		if _, _, amplitude, ok := clamp.AsPulse(); ok {
			return fmt.Sprintf("%s with a step of %s nA.", text, numeral.Plain(amplitude))
		}
	}
	return text + "."
}

// A film of the whole cell has at most this many frames and values.
const maxFrames, maxFilmValues = 600, 1_500_000

// FilmInterval returns the time between frames, in ms, for a cell of so many CVs.
func FilmInterval(doc *model.Document, cvs int) float64 {
	dt := cmp.Or(doc.Dt, model.DefaultDt)
	frames := max(1, min(maxFrames, maxFilmValues/max(cvs, 1)))
	return numeral.Round(dt*float64(1+int((doc.Duration/dt-0.5)/float64(frames))), 12)
}

// withFilm returns the document with a last probe of the voltage everywhere,
// unless it has one already or the cell is too large for a useful one.
func withFilm(doc *model.Document, cvs int) *model.Document {
	var names []string
	for _, p := range doc.Probes {
		if names = append(names, p.Name); p.Kind == cable.ProbeVoltageCell {
			return doc
		}
	}
	if cvs > maxFilmValues/10 {
		return doc
	}
	filmed := *doc
	filmed.Probes = edit.With(doc.Probes, model.Probe{Name: edit.FreshName("Voltage", names), Kind: cable.ProbeVoltageCell, Interval: FilmInterval(doc, cvs)})
	return &filmed
}
