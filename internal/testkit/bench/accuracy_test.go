package bench

import (
	"context"
	"math"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
)

// tolerance is how near each spike must be to its time in the limit of short steps, in ms.
const tolerance = 0.1

// bestSteps are the longest steps, in ms, at which each method is within the tolerance.
type bestSteps struct{ first, second float64 }

// findSteps takes as the limit the second-order method's spikes at 1/256 and 1/128 ms, extrapolated.
//
// It lengthens that method's step by an eighth of an octave at a time, until a spike is out.
// The first-order method gives Arbor's spikes. Its error is in proportion to the
// step, so its best step, at which it would take minutes, follows from one run.
func findSteps(s subject) (best bestSteps) {
	var session model.Session
	defer session.Close()
	spikes := func(method model.Method, dt float64) (times []float64) {
		doc := *s.doc
		doc.Method, doc.Dt = method, dt
		for _, spike := range must(session.Run(context.Background(), &doc, vfs.Dir("."), model.Options{})).Spikes {
			times = append(times, spike.Time)
		}
		return times
	}
	const fine, coarsest = 1.0 / 256, 0.25
	limit, coarser := spikes(model.SecondOrder, fine), spikes(model.SecondOrder, 2*fine)
	if len(limit) == 0 || len(limit) != len(coarser) {
		return bestSteps{math.NaN(), math.NaN()}
	}
	for i := range limit {
		limit[i] += (limit[i] - coarser[i]) / 3
	}
	worst := func(times []float64) (worst float64) {
		if len(times) != len(limit) {
			return math.Inf(1)
		}
		for i, t := range times {
			worst = max(worst, math.Abs(t-limit[i]))
		}
		return worst
	}
	best.first = fine * tolerance / worst(spikes(model.FirstOrder, fine))
	// Begin at half the step that the error's square law predicts.
	dt := min(fine*math.Sqrt(tolerance/worst(coarser)), coarsest)
	for best.second = math.NaN(); dt <= coarsest && worst(spikes(model.SecondOrder, dt)) <= tolerance; dt *= math.Exp2(1.0 / 8) {
		best.second = dt
	}
	return best
}
