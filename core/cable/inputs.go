package cable

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"cablescope/core/diag"
	"cablescope/internal/solver/kernel"
)

func (c Clamp) check() error {
	if !finite(c.Frequency) || !finite(c.Phase) {
		return errors.New("a clamp's frequency and phase must be finite")
	}
	for i, p := range c.Envelope {
		if !finite(p.Time) || !finite(p.Amplitude) {
			return errors.New("a clamp's times and amplitudes must be finite")
		}
		if i > 0 && p.Time < c.Envelope[i-1].Time {
			return fmt.Errorf("a clamp's envelope goes back in time, from %g to %g ms", c.Envelope[i-1].Time, p.Time)
		}
	}
	return nil
}

// fill gives the clamp's current, in nA, at each of some
// times that are a step apart. It writes every stride-th place of into.
func (c Clamp) fill(into []float64, stride int, firstStep, dt float64) {
	e := c.Envelope
	next := sort.Search(len(e), func(i int) bool { return e[i].Time > firstStep*dt })
	for i, step := 0, firstStep; i < len(into); i, step = i+stride, step+1 {
		t, amplitude := step*dt, 0.0
		for next < len(e) && e[next].Time <= t {
			next++
		}
		if next > 0 {
			last := e[next-1]
			if amplitude = last.Amplitude; next < len(e) {
				amplitude += (e[next].Amplitude - amplitude) * (t - last.Time) / (e[next].Time - last.Time)
			}
		}
		if c.Frequency != 0 {
			amplitude *= math.Sin(2*math.Pi*c.Frequency*t + c.Phase)
		}
		into[i] = amplitude
	}
}

// stepOf returns the step whose interval holds a time.
func stepOf(t, dt float64) int {
	step := int(t / dt)
	if float64(step)*dt > t {
		return step - 1
	} else if float64(step+1)*dt <= t {
		return step + 1
	}
	return step
}

// clampStep gives the time, in steps, at which the clamps are read for a step.
func (l *lowering) clampStep(step int) float64 {
	if l.out.SecondOrder {
		return float64(step) + centredPhase
	} else if l.out.Neuron {
		return float64(step) + 0.5
	}
	return float64(step)
}

// arrival gives the step before which an event is delivered, and the time that its synapse sees.
func (l *lowering) arrival(t, dt float64) (step int, seen float64) {
	if l.out.SecondOrder {
		return stepOf(t, dt), t
	} else if l.out.Neuron {
		return int(math.Ceil(t/dt - 0.5)), t
	}
	step = stepOf(t, dt)
	return step, float64(step) * dt
}

// events lists every event of a run in order, with steps counted from its start.
func (l *lowering) events(s Settings) ([]kernel.Event, error) {
	type timed struct {
		time float64
		kernel.Event
	}
	targets := map[string][]synapse{}
	for _, synapse := range l.synapses {
		targets[synapse.label] = append(targets[synapse.label], synapse)
	}
	var all []timed
	_, connections := l.connections()
	for i, e := range l.Events {
		if targets[e.Target] == nil {
			if err := checkLabel[Synapse](l, "synapse", e.Target, e.At); err != nil {
				return nil, err
			}
		}
		if e.Schedule == nil || !finite(e.Weight) {
			return nil, diag.Errorf("cable-events", e.At, "the events for %q need a schedule and a finite weight", e.Target)
		}
		var times []float64
		for n, to := range targets[e.Target] {
			var err error
			if schedule, shared := e.Train(n); n == 0 || !shared {
				times, err = schedule.Before(s.Duration)
			}
			if err == nil && len(all)+len(times)*(len(targets[e.Target])-n) > MaxEvents {
				err = errTooManyEvents
			}
			if err != nil {
				return nil, diag.Errorf("cable-events", e.At, "%v", err)
			}
			for _, t := range times {
				step, seen := l.arrival(t, s.Dt)
				all = append(all, timed{t, kernel.Event{Step: step, Point: to.point, Instance: to.instance, Weight: e.Weight, Time: seen, Connection: connections[i]}})
			}
		}
	}
	slices.SortFunc(all, func(a, b timed) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.Weight, b.Weight))
	})
	events := make([]kernel.Event, len(all))
	for i, e := range all {
		events[i] = e.Event
	}
	return events, nil
}
