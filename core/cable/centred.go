package cable

import (
	"math"
	"sort"

	"cablescope/internal/solver/kernel"
)

// A Method is a way to advance a model through time.
type Method uint8

// The methods.
const (
	// FirstOrder is Arbor's: backward Euler. Its error is in proportion to dt.
	FirstOrder Method = iota
	// SecondOrder has an error in proportion to dt², for a little more work in each step.
	SecondOrder
)

// envelopeAt returns the envelope's value at a time, and the index of its first point after that.
func (c Clamp) envelopeAt(t float64) (amplitude float64, next int) {
	e := c.Envelope
	if next = sort.Search(len(e), func(i int) bool { return e[i].Time > t }); next == 0 {
		return 0, 0
	}
	last := e[next-1]
	if amplitude = last.Amplitude; next < len(e) {
		amplitude += (e[next].Amplitude - amplitude) * (t - last.Time) / (e[next].Time - last.Time)
	}
	return amplitude, next
}

// meanEnvelope returns the envelope's mean over a step. Before the run it is zero.
func (c Clamp) meanEnvelope(step int, dt float64) (mean float64) {
	from, end := float64(step)*dt, float64(step+1)*dt
	for step >= 0 && from < end {
		to := end
		if _, next := c.envelopeAt(from); next < len(c.Envelope) {
			to = min(end, c.Envelope[next].Time)
		}
		middle, _ := c.envelopeAt((from + to) / 2)
		mean, from = mean+middle*(to-from)/dt, to
	}
	return mean
}

// centredPhase is where in a step the second-order method reads a clamp: just before the end.
const centredPhase = 1 - slack

// impulses appends what the second-order method must inject besides the clamp's
// current at the end of each step. Its formula gives the exact charge when it sees
// 1.5 times a step's mean less 0.5 times the mean of the step before. That is the
// value at the end, except in the two steps that follow a point of the envelope or the start of the run.
func (c Clamp) impulses(into []kernel.Impulse, waveform, firstStep, steps int, dt float64) []kernel.Impulse {
	step := firstStep // the first that has not been looked at
	after := func(t float64) {
		corner := stepOf(t, dt)
		for step = max(step, corner-1); step <= corner+1 && step < firstStep+steps; step++ { // rounding may put it either side
			end := (float64(step) + centredPhase) * dt
			direct, _ := c.envelopeAt(end)
			current := 1.5*c.meanEnvelope(step, dt) - 0.5*c.meanEnvelope(step-1, dt) - direct
			if c.Frequency != 0 {
				current *= math.Sin(2*math.Pi*c.Frequency*end + c.Phase)
			}
			if current != 0 {
				into = append(into, kernel.Impulse{Step: step - firstStep, Waveform: waveform, Current: current})
			}
		}
	}
	after(0)
	_, next := c.envelopeAt(float64(firstStep-2) * dt)
	for ; next < len(c.Envelope) && c.Envelope[next].Time <= float64(firstStep+steps+1)*dt; next++ {
		after(max(c.Envelope[next].Time, 0))
	}
	return into
}
