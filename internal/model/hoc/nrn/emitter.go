package nrn

import (
	"regexp"
	"slices"

	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/nmodl"
)

// emitterAdditions make a source's net_event calls visible, as a count and the latest time.
const emitterAdditions = `
NEURON { RANGE emitted_, emitted_at_ }
ASSIGNED { emitted_ emitted_at_ }
PROCEDURE emit_(at_) { emitted_ = emitted_ + 1  emitted_at_ = at_ }
`

// emitter returns a mechanism that only sends itself events and fires, as the many
// variants of NetStim do, in a form that can be followed. For any other it returns nil.
func (w *World) emitter(m *mechanism) *mechanism {
	if m.emitterKnown {
		return m.emitter
	}
	m.emitterKnown = true
	w.Spend(8 * len(m.text))
	fires := regexp.MustCompile(`\bnet_event\b`)
	if m.file == "" || !fires.MatchString(m.text) {
		return nil
	}
	text := regexp.MustCompile(`\bARTIFICIAL_CELL\b`).ReplaceAllString(fires.ReplaceAllString(m.text, "emit_"), "POINT_PROCESS") + emitterAdditions
	known := new(catalogue.Catalogue).AsNeuron()
	if _, err := known.Add(m.file, text, beside{w, m.file}); err != nil {
		return nil
	}
	c, _, err := known.Resolve(m.Name)
	if err != nil || c.WakeTime == nil || len(c.Currents) > 0 || len(c.FieldNames(ir.State)) > 0 ||
		slices.Contains(ir.Symbols(c.Expressions()...), ir.Symbol{Quantity: ir.Voltage}) {
		return nil
	}
	m.emitter = &mechanism{slots: map[string]int{}, compiled: c}
	for _, f := range c.Fields {
		m.emitter.addSlot(f.Name, f.Default, false, false)
	}
	return m.emitter
}

// emissions returns a function that follows an emitter's events, from the values that a point process now has.
func (w *World) emissions(p *point, e *mechanism) func(duration float64) []float64 {
	start := slices.Clone(e.defaults)
	for _, f := range e.compiled.Fields {
		if slot, ok := p.slots[f.Name]; f.Name == nmodl.Seed {
			start[e.slots[f.Name]] = p.seed()
		} else if ok && (f.Role == ir.Parameter || f.Role == ir.Global) {
			start[e.slots[f.Name]] = *p.instance().cell(slot)
		}
	}
	next, wake := w.compile(e, nil, e.compiled.WakeTime), w.compile(e, e.compiled.Wake)
	return func(duration float64) (times []float64) {
		at := instance{mechanism: e, values: slices.Clone(start)}
		defer func(t, dt float64) { w.t, w.dt = t, dt }(w.t, w.dt)
		w.t, w.dt = 0, 0
		w.evaluate(w.stage(e, stageInitial), at)
		for range mostEvents {
			if float64(len(times)) < at.values[e.slots["emitted_"]] {
				times = append(times, at.values[e.slots["emitted_at_"]])
			} else if w.t = w.evaluate(next, at)[0]; w.t <= duration {
				w.evaluate(wake, at)
			} else {
				break
			}
		}
		return times
	}
}

// isolated reports whether a point process neither affects the cell nor depends on it, as the spike generators of older models do.
func (m *mechanism) isolated() bool {
	c := m.compiled
	return c != nil && len(c.Currents) == 0 && len(c.Ions) == 0 && len(c.Receive) == 0 &&
		!slices.Contains(ir.Symbols(c.Expressions()...), ir.Symbol{Quantity: ir.Voltage})
}

// crossings returns a function that steps an isolated point process, and gives when one of its variables rises through a threshold.
func (w *World) crossings(p *point, slot int, threshold float64) func(duration float64) []float64 {
	start, dt := slices.Clone(p.values), w.dt
	if seed, ok := p.slots[nmodl.Seed]; ok {
		start[seed] = p.seed()
	}
	return func(duration float64) (times []float64) {
		at := instance{mechanism: p.mechanism, values: slices.Clone(start)}
		defer func(t, dt float64) { w.t, w.dt = t, dt }(w.t, w.dt)
		w.t, w.dt = 0, dt
		w.evaluate(w.stage(p.mechanism, stageInitial), at)
		for step, above := 0.0, false; w.t < duration; step++ {
			if *at.cell(slot) > threshold && !above {
				times = append(times, w.t)
			}
			above = *at.cell(slot) > threshold
			w.t = (step + 0.5) * dt
			w.evaluate(w.stage(p.mechanism, stageCurrents), at)
			w.t = (step + 1) * dt
			w.evaluate(w.stage(p.mechanism, stageStates), at)
		}
		return times
	}
}

// seed gives each point process of a class its own random numbers.
func (p *point) seed() float64 {
	return float64(1 + (uint64(p.object.Index)+1)*0x9E3779B1%nmodl.MaxSeed)
}
