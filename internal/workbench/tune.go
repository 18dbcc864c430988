package workbench

import (
	"context"

	"cablescope/core/cable"
	"cablescope/internal/model"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
)

// tuneOp tries the estimated current step of a starter model in a short run.
// If it gives no train, as on a thin root or a dense tuft, it tries others. It
// returns the decor with the best: some shapes fire only once under any step.
var tuneOp = service.Define("workbench.tune", func(ctx context.Context, s *service.Session, doc *model.Document) (string, error) {
	const (
		trialTime = 45 // ms
		train     = 3  // spikes in that time
	)
	session, decor := service.State[model.Session](s), parseDecor(doc.Decor.Text)
	best, most := doc.Decor.Text, 0
	for _, i := range indices[cable.Placement](decor) {
		p := decor.values[i].(cable.Placement)
		clamp, _ := p.Item.(cable.Clamp)
		delay, duration, estimate, ok := clamp.AsPulse()
		if !ok {
			continue
		}
		withStep := func(delay, amplitude float64) string {
			p.Item = cable.Pulse(delay, duration, form.Round(amplitude, 2))
			return decor.replace(i, itemSource(p))
		}
		for _, factor := range []float64{1, 1.6, 2.5, 4, 0.6} {
			trial := *doc
			trial.Decor.Text, trial.Duration, trial.Probes = withStep(0, factor*estimate), trialTime, nil
			result, err := session.Run(ctx, &trial, s, model.Options{})
			if err != nil {
				return "", err
			}
			if n := len(result.Spikes); n > most {
				best, most = withStep(delay, factor*estimate), n
			}
			if most >= train {
				break
			}
		}
	}
	return best, nil
})

// maxTunedCVs is the largest cell on which trial runs are worth the wait.
const maxTunedCVs = 50_000

// updateTuning refines a starter model's step once its cell is on screen,
// unless the user has changed the model first.
func (b *Bench) updateTuning() {
	r, doc := &b.run, b.doc()
	checked := b.cell.shapes.current() && b.cell.checks.current() && b.cell.checks.answered.Of.Doc == doc
	if r.untuned != doc || b.cell.shapeFault != nil && b.cell.shapes.current() || checked && (b.cell.check.Faults != nil || b.cell.check.CVs.Count > maxTunedCVs) {
		b.endTuning()
	}
	if r.untuned == nil || r.stopTuning != nil || !checked {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	r.stopTuning = cancel
	b.spawn(func() func() {
		decor, err := tuneOp.Call(ctx, b.host.Runner, doc)
		return func() {
			if ctx.Err() != nil {
				return
			}
			// A fault is left for Run to report. The result is part of the opening, so it is no step to undo.
			if b.endTuning(); err == nil && b.doc() == doc && decor != doc.Decor.Text {
				b.project.Doc = new(*doc)
				b.project.Doc.Decor.Text = decor
			}
		}
	})
}

func (b *Bench) endTuning() {
	if r := &b.run; r.stopTuning != nil {
		r.stopTuning()
	}
	b.run.untuned, b.run.stopTuning = nil, nil
}
