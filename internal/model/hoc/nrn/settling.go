package nrn

import (
	"math"

	"cablescope/core/diag"
)

// settlingWork is the most that is spent on the steps that settle a cell, before longer ones are taken.
const settlingWork = 3_000_000

// A stretch is some equal steps that the script has asked for, and that have not yet been simulated.
type stretch struct {
	from, dt, steps float64
	at              diag.Pos
}

// settles reports whether the next step prepares a run, and is no part of one.
func (w *World) settles() bool { return w.t < -w.dt/2 || w.Inside("init") }

// settle puts off simulating until a time, so that the cost of all the steps is known before any is taken.
func (w *World) settle(until float64) {
	r := &w.run
	steps := math.Round((until - w.t) / w.dt)
	if w.adaptive {
		steps = max(steps, 1)
	}
	if steps < 1 {
		return
	}
	if n := len(r.unsettled); n > 0 && r.unsettled[n-1].dt == w.dt && r.settledTo == w.t {
		r.unsettled[n-1].steps += steps
	} else if r.captured == nil {
		w.Allocate(1, 80)
		r.unsettled = append(r.unsettled, stretch{w.t, w.dt, steps, w.At()})
	}
	w.t, r.settledTo = until, until
}

// simulateSettling takes the steps that were put off. If they would take too long, it takes fewer and longer ones.
func (w *World) simulateSettling() {
	r := &w.run
	stretches, t, dt := r.unsettled, w.t, w.dt
	if len(stretches) == 0 {
		return
	}
	r.unsettled, r.fresh = nil, false
	wanted := 0.0
	for _, s := range stretches {
		wanted += s.steps
	}
	before := w.Spent()
	w.sumCurrents()
	const fewestSteps = 20
	affordable := max(fewestSteps, float64(settlingWork-r.settling)/(2.5*float64(w.Spent()-before+1)))
	for _, s := range stretches {
		steps := math.Ceil(s.steps * min(1, affordable/wanted))
		if w.t, w.dt = s.from, s.dt*s.steps/steps; steps < s.steps && r.wanted == w.Runs+1 {
			w.note(diag.Warningf("hoc-settling", s.at, "the script lets the cell settle for %.4g ms before its run; to save time that was simulated in steps of %.3g ms, where it asks for %.3g", s.dt*s.steps, w.dt, s.dt))
		}
		for range int(steps) {
			w.simulateStep()
		}
	}
	w.t, w.dt, r.settling = t, dt, r.settling+w.Spent()-before
}

// leadIn recognises an init() that only takes the first steps of the run itself, and
// leaves the clock running. The document then takes those steps, and they need not be simulated here.
func (c *Capture) leadIn() {
	w, r := c.w, &c.w.run
	for i, s := range r.unsettled {
		if i == 0 && s.from != 0 || i > 0 && s.from < r.unsettled[i-1].from {
			return
		}
	}
	if len(r.unsettled) > 0 && r.settledTo == w.t {
		c.note(diag.Notef("hoc-clock", r.unsettled[0].at, "init() simulates the first %.6g ms; the document's run includes them, at its own time step", w.t))
		r.unsettled, c.led = nil, true
	}
}
