package ops

import (
	"context"

	"cablescope/core/cable"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/worker/service"
)

// TuneOp tries the estimated current step that [starter.Furnish] gave a model, in a short run.
// If it gives no steady train, as on a thin root, a dense tuft or a published cell, it tries others. It
// returns the decor with the best: some shapes fire only once under any step.
var TuneOp = service.Define("workbench.tune", func(ctx context.Context, s *service.Session, doc *model.Document) (string, error) {
	const train = 3                          // spikes, the last of which is in the last third of the trial
	trialTime := min(0.45*doc.Duration, 250) // ms
	session, decor := service.State[model.Session](s), edit.ParseDecor(doc.Decor.Text)
	best, most := doc.Decor.Text, 0
	for _, i := range edit.Indices[cable.Placement](decor) {
		p := decor.Values[i].(cable.Placement)
		clamp, _ := p.Item.(cable.Clamp)
		delay, duration, estimate, ok := clamp.AsPulse()
		if !ok {
			continue
		}
		withStep := func(delay, amplitude float64) string {
			p.Item = cable.Pulse(delay, duration, numeral.Round(amplitude, 2))
			return decor.Replace(i, edit.ItemSource(p))
		}
		for _, factor := range []float64{1, 1.6, 2.5, 4, 0.6, 6.5, 0.35} {
			trial := *doc
			trial.Decor.Text, trial.Duration, trial.Probes = withStep(0, factor*estimate), trialTime, nil
			result, err := session.Run(ctx, &trial, s, model.Options{})
			if err != nil {
				return "", err
			}
			n := len(result.Spikes)
			if n >= train && result.Spikes[n-1].Time > trialTime*2/3 {
				return withStep(delay, factor*estimate), nil
			} else if n > most {
				best, most = withStep(delay, factor*estimate), n
			}
		}
	}
	return best, nil
})
