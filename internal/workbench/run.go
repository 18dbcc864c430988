package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/model"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
)

// runState is the simulation in progress, and the results on show.
type runState struct {
	exact, live bool
	warm        bool // the runner has been started
	queued      bool // Run was pressed while a cell was being read

	untuned    *model.Document // one whose current step is only an estimate
	stopTuning context.CancelFunc

	cancel  context.CancelFunc // of the run in progress
	serial  int                // of the only run whose news is wanted
	started service.RunRequest // the latest, as the user sees it
	began   time.Time
	reached float64 // the fraction done

	last, ghost *recording
	drawn       [2]*recording
	outcome     string // "", or how the last run was cut short

	time    float64 // ms, of the frame on show
	playing int     // the serial of the playback in progress, or 0
	plays   int

	drawnTime float64
	drawnLine [2]int

	sliders []slider
	numbers numberList
}

// quickRun is how long a run may take and still be worth finishing when live
// mode has a newer model, so that a drag shows whole traces.
const quickRun = 400 * time.Millisecond

func (b *Bench) runButton() form.Button {
	if b.run.cancel != nil {
		return form.Button{ID: "run", Label: "Cancel", Icon: "stop", Do: b.run.cancel}
	}
	if b.run.queued {
		return form.Button{ID: "run", Label: "Cancel", Icon: "stop", Do: func() { b.run.queued = false }}
	}
	return form.Button{ID: "run", Label: "Run", Icon: "play", Primary: true, Do: enabled(b.doc() != nil, b.Run)}
}

// Run simulates the model, in place of any run in progress.
func (b *Bench) Run() {
	switch {
	case b.doc() == nil:
	case b.opening.cancel != nil || !b.cell.shapes.current() || b.run.untuned != nil:
		b.run.queued = true // the model is about to change
	case b.project.Origin.Refusal != nil:
		b.refuse("open")
	case b.cell.shapeFault != nil:
		b.fail("run", b.cell.shapeFault)
	default:
		b.history.run = "" // Undo returns to the model that was run
		b.startRun()
	}
}

// warmOp has a worker start and read the cell, so that the first run need not wait for that.
var warmOp = onCell("warm", func(*service.Session, *model.Cell, docRequest) (bool, error) { return true, nil })

func (b *Bench) updateRun() {
	r := &b.run
	if b.updateTuning(); !b.cell.shapes.current() || r.untuned != nil {
		return
	}
	if req := b.cell.shapes.answered; !r.warm && b.cell.checks.current() {
		r.warm = true
		b.spawn(func() func() {
			_, _ = warmOp.Call(context.Background(), b.host.Runner, req) // a run would meet the same fault, and report it
			return func() {}
		})
	}
	if r.queued {
		r.queued = false
		b.Run()
	}
	if !r.live || r.started == (service.RunRequest{Document: b.doc(), Exact: r.exact}) || b.project.Origin.Refusal != nil || b.cell.shapeFault != nil {
		return
	}
	if r.cancel == nil || time.Since(r.began) > quickRun {
		b.startRun()
	}
}

func (b *Bench) stopRun() {
	if r := &b.run; r.cancel != nil {
		r.cancel()
		r.cancel = nil
	}
	b.run.serial++
	b.run.playing = 0
}

// forgetRuns drops the results, which were of another cell.
func (b *Bench) forgetRuns() {
	b.stopRun()
	r := &b.run
	r.last, r.ghost, r.outcome, r.started, r.time = nil, nil, "", service.RunRequest{}, 0
}

func (b *Bench) startRun() {
	b.stopRun()
	r := &b.run
	ctx, cancel := context.WithCancel(context.Background())
	r.cancel, r.started, r.began, r.reached, r.outcome = cancel, service.RunRequest{Document: b.doc(), Exact: r.exact}, time.Now(), 0, ""
	if r.last != nil && r.last.complete {
		r.ghost = r.last
	}
	doc, serial, req := b.doc(), r.serial, r.started
	req.Document = withFilm(doc, cmp.Or(b.cell.check.CVs.Count, b.cell.morphology.NumSegments()))
	b.spawn(func() func() {
		result, err := service.Simulate(ctx, b.host.Runner, req, func(soFar *cable.Result) {
			partial := newRecording(doc, soFar, false)
			b.host.Post(func() {
				if serial == r.serial {
					r.last, r.reached = partial, partial.reached/doc.Duration
				}
			})
		})
		var final *recording
		if result != nil && len(result.Time) > 0 {
			// Receiving a film, scanning it and rendering are each slow. A sleep ends the browser's task.
			time.Sleep(time.Millisecond)
			final = newRecording(doc, result, true)
			final.complete = err == nil
			time.Sleep(time.Millisecond)
		}
		return func() {
			if cancel(); serial == r.serial {
				b.finishRun(final, err)
			}
		}
	})
}

func (b *Bench) finishRun(final *recording, err error) {
	r := &b.run
	r.cancel = nil
	b.dismiss("run")
	if final != nil {
		r.last, r.time = final, min(r.time, final.reached)
	} else if r.ghost != nil {
		r.last, r.ghost = r.ghost, nil
	}
	switch {
	case errors.Is(err, context.Canceled):
		r.outcome = "Cancelled"
	case err != nil:
		r.outcome = "Stopped"
		// In live mode a fault of the model is already marked where it is being typed.
		if !r.live || final != nil || hasCode(err, "worker-stopped") || b.cell.checks.current() && b.cell.check.Faults == nil {
			b.fail("run", err, b.remedies(diag.From(err))...)
		}
	}
}

func (b *Bench) remedies(faults diag.List) (buttons []form.Button) {
	if tab := b.tabOf(faults[0]); tab != "" {
		buttons = append(buttons, form.Button{ID: "show-run-fault", Label: "Show", Do: func() {
			b.dismiss("run")
			b.showTab(tab)
		}})
	}
	return buttons
}

func (b *Bench) describeRun(s *form.Screen) {
	r := &b.run
	if plots, _ := b.plots(); plots != nil {
		s.Plots = len(plots)
	} else if r.cancel != nil && len(b.doc().Probes) > 0 {
		s.Plots = 1
	}
	switch {
	case r.cancel != nil:
		s.Status, s.Progress = "Running…", &form.Progress{Label: "Progress of the run", Fraction: r.reached}
		return
	case r.queued:
		s.Status, s.Progress = "Preparing…", &form.Progress{Label: "Progress of the run"}
		return
	case r.last == nil && r.outcome != "":
		s.Status = r.outcome + "."
		return
	case r.last == nil:
		s.Status = b.invitation()
		return
	case r.outcome != "" && !r.last.complete:
		s.Status = fmt.Sprintf("%s at %s ms of %s ms.", r.outcome, form.Measure(r.last.reached), form.Plain(r.last.doc.Duration))
	case r.outcome != "":
		s.Status = r.outcome + ". This is the run before."
	default:
		result := r.last.result
		s.Status = fmt.Sprintf("%s in %s ms, computed in %s s.", form.Count(len(result.Spikes), "spike", "spikes"),
			form.Plain(r.last.doc.Duration), form.Plain(form.Round(result.SetupSeconds+result.RunSeconds, 2)))
		if r.last.doc != b.doc() {
			s.Status += " The model has changed since."
		}
	}
	if r.last.omitted > 0 {
		s.Status += fmt.Sprintf(" %s only in the CSV.", form.Count(r.last.omitted, "more trace is", "more traces are"))
	}
	if r.last.siteless != nil {
		s.Status += " There was nothing for " + strings.Join(r.last.siteless, ", ") + " to record."
	}
	s.Player = b.player()
}

// invitation says what Run will do.
func (b *Bench) invitation() string {
	if b.doc() == nil || b.project.Origin.Refusal != nil {
		return ""
	}
	text := fmt.Sprintf("Press Run to simulate %s ms", form.Plain(b.doc().Duration))
	for _, value := range b.ownDecor().values {
		placement, _ := value.(cable.Placement)
		clamp, _ := placement.Item.(cable.Clamp)
		if _, _, amplitude, ok := clamp.AsPulse(); ok {
			return fmt.Sprintf("%s with a step of %s nA.", text, form.Plain(amplitude))
		}
	}
	return text + "."
}

// A film of the whole cell has at most this many frames and values.
const maxFrames, maxFilmValues = 600, 1_500_000

// filmInterval returns the time between frames, in ms, for a cell of so many CVs.
func filmInterval(doc *model.Document, cvs int) float64 {
	dt := cmp.Or(doc.Dt, model.DefaultDt)
	frames := max(1, min(maxFrames, maxFilmValues/max(cvs, 1)))
	return form.Round(dt*float64(1+int((doc.Duration/dt-0.5)/float64(frames))), 12)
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
	filmed.Probes = with(doc.Probes, model.Probe{Name: freshName("Voltage", names), Kind: cable.ProbeVoltageCell, Interval: filmInterval(doc, cvs)})
	return &filmed
}
