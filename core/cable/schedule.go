package cable

import (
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
	Stop            float64 // use math.Inf(1) for never
}

// Before implements [Schedule].
func (r Regular) Before(end float64) ([]float64, error) {
	if !positive(r.Interval) {
		return nil, fmt.Errorf("the interval between events is %g ms, and must be positive", r.Interval)
	}
	return generate(r.Start, min(r.Stop, end), 1/r.Interval, func(i int) float64 { return r.Start + float64(float64(i)*r.Interval) })
}

// Poisson is a [Schedule] of independent random times after Start and before
// Stop, both in ms. A seed gives the same times as in Arbor.
type Poisson struct {
	Start float64
	Rate  float64 // Hz
	Stop  float64 // use math.Inf(1) for never
	Seed  uint64
}

// Before implements [Schedule].
func (p Poisson) Before(end float64) ([]float64, error) {
	if p.Rate < 0 || !finite(p.Rate) {
		return nil, fmt.Errorf("the rate of events is %g Hz, and must not be negative", p.Rate)
	}
	source := prng.NewMT19937_64()
	source.Seed(p.Seed)
	t, perMillisecond := p.Start, p.Rate/1000
	return generate(p.Start, min(p.Stop, end), perMillisecond, func(int) float64 {
		t -= math.Log(1-float64(source.Uint64())/(1<<64)) / perMillisecond
		return t
	})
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
