package cable

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext/prng"
)

// MaxEvents is the most events that one run may deliver.
const MaxEvents = 5_000_000

var errTooManyEvents = fmt.Errorf("a run may deliver at most %d events; use a lower rate or a shorter duration", MaxEvents)

// A Schedule gives the times of events.
type Schedule interface {
	// Before returns the times, in ms and in order, that are less than end.
	Before(end float64) ([]float64, error)
}

// Times is a [Schedule] of the listed times, in ms.
type Times []float64

// Before implements [Schedule].
func (t Times) Before(end float64) ([]float64, error) {
	if i := slices.IndexFunc(t, func(x float64) bool { return x < 0 || !finite(x) }); i >= 0 {
		return nil, fmt.Errorf("an event at %g ms is not within the run, which starts at 0", t[i])
	}
	times := slices.Sorted(slices.Values(t))
	n, _ := slices.BinarySearch(times, end)
	return times[:n], nil
}

// Regular is a [Schedule] of evenly spaced times from Start, and before Stop. All are in ms.
type Regular struct {
	Start, Interval float64
	Stop            float64 // 0 means the end of the run
}

// Before implements [Schedule].
func (r Regular) Before(end float64) ([]float64, error) {
	if !positive(r.Interval) {
		return nil, fmt.Errorf("the interval between events is %g ms, and must be positive", r.Interval)
	}
	return generate(r.Start, min(cmp.Or(r.Stop, end), end), 1/r.Interval, func(i int) float64 { return r.Start + float64(float64(i)*r.Interval) })
}

// Poisson is a [Schedule] of independent random times after Start and before
// Stop, both in ms. A seed gives the same times as in Arbor 0.11.
type Poisson struct {
	Start float64
	Rate  float64 // Hz
	Stop  float64 // 0 means the end of the run
	Seed  uint64
	// Refractory is the least time between two events, in ms. The rest of each
	// interval is shortened, so that the mean rate stays Rate.
	Refractory float64
	// Independent gives each synapse that the events reach a train of its own; see [Events.Train].
	Independent bool
}

// Before implements [Schedule].
func (p Poisson) Before(end float64) ([]float64, error) {
	if p.Rate < 0 || !finite(p.Rate) {
		return nil, fmt.Errorf("the rate of events is %g Hz, and must not be negative", p.Rate)
	}
	random := 1 - p.Refractory*p.Rate/1000 // the share of the mean interval that is left to chance
	if p.Refractory < 0 || !(random >= 0) {
		return nil, fmt.Errorf("the refractory time is %g ms, and must be between 0 and the mean interval, %g ms", p.Refractory, 1000/p.Rate)
	}
	source := prng.NewMT19937_64()
	source.Seed(p.Seed)
	t, perMillisecond := p.Start, p.Rate/1000
	return generate(p.Start, min(cmp.Or(p.Stop, end), end), perMillisecond, func(int) float64 {
		t += p.Refractory - random*math.Log(1-float64(source.Uint64())/(1<<64))/perMillisecond
		return t
	})
}

// Train returns the schedule of the nth synapse with the target's label, counted from 0
// in the order that they were placed. They all have the same, unless it is an
// independent [Poisson].
func (e Events) Train(n int) (s Schedule, shared bool) {
	p, ok := e.Schedule.(Poisson)
	if !ok || !p.Independent {
		return e.Schedule, true
	}
	// The seeds are scrambled twice, so that neighbouring seeds share no train.
	p.Seed = scramble(scramble(p.Seed) + uint64(n))
	return p, false
}

// scramble is one step of SplitMix64 (Steele, Lea and Flood 2014, OOPSLA).
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// generate collects next(0), next(1) and so on, while they are before end.
func generate(start, end, perMillisecond float64, next func(i int) float64) ([]float64, error) {
	if start < 0 || !finite(start) {
		return nil, errors.New("a schedule must start at 0 ms or later")
	}
	if (end-start)*perMillisecond > MaxEvents {
		return nil, errTooManyEvents
	}
	var times []float64
	for t := next(0); t < end; t = next(len(times)) {
		if times = append(times, t); len(times) > MaxEvents {
			return nil, errTooManyEvents
		}
	}
	return times, nil
}
