package experiment

import (
	"fmt"
	"math"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/model/settings"
)

type voltageClamp struct{ *settings.VoltageClamp }

// amplifierSource is a voltage source behind a series resistance. As a point
// mechanism its conductance enters the implicit step, so any resistance is stable.
const amplifierSource = `NEURON {
    POINT_PROCESS voltage_clamp_electrode
    RANGE rs, hold, level, on, off
    NONSPECIFIC_CURRENT i
}
PARAMETER {
    rs = 1 (megohm)
    hold = 0 (mV)
    level = 0 (mV)
    on = 0 (ms)
    off = 0 (ms)
}
BREAKPOINT {
    if (t >= on && t < off) {
        i = (v - level) / rs
    } else {
        i = (v - hold) / rs
    }
}
`

// An amplifier clamps an otherwise unstimulated cell at one site.
type amplifier struct {
	*bench
	model                 cable.Model
	settings              cable.Settings
	at                    morph.Location
	hold, resistance      float64 // mV and MΩ
	delay, duration, tail float64 // ms
}

func (c voltageClamp) amplifier(b *bench) (a amplifier, err error) {
	a = amplifier{
		bench: b, hold: settings.Or(c.Hold, settings.ClampHold), resistance: settings.Or(c.Resistance, settings.ClampResistance),
		delay: settings.Or(c.Delay, settings.ClampDelay), duration: settings.Or(c.Duration, settings.ClampDuration), tail: settings.Or(c.Tail, settings.ClampTail),
	}
	err = checkPositive(setting{"series resistance", a.resistance, false},
		setting{"delay", a.delay, true}, setting{"step's duration", a.duration, false}, setting{"tail", a.tail, true})
	if err != nil {
		return a, err
	}
	doc := *b.doc
	doc.Mechanisms = append(slices.Clip(doc.Mechanisms), model.Source{Name: "voltage clamp", Text: amplifierSource})
	b.doc = &doc
	if a.model, a.settings, err = b.build(); err != nil {
		return a, err
	}
	if a.duration < 2*a.settings.Dt {
		return a, errorf("a step of %g ms is too short for a dt of %g ms", a.duration, a.settings.Dt)
	}
	a.at, err = site(a.model, "at", c.At)
	return a, err
}

// step returns the current into the cell in nA, and the voltage at the electrode.
// A time step takes the command that holds at its middle, as NEURON's SEClamp does.
// Under the second-order method, it takes the mean over the dt around its end.
func (a amplifier) step(level float64) (current, voltage recording, err error) {
	m, settings := a.model.Unstimulated(), a.settings
	first, last := math.Ceil(a.delay/settings.Dt-0.5), math.Ceil((a.delay+a.duration)/settings.Dt-0.5) // in time steps
	on, off := first*settings.Dt, last*settings.Dt
	stepped := func(sample float64) float64 { // the share of the step's level in the command that a sample shows
		if sample > first && sample <= last {
			return 1
		}
		return 0
	}
	if settings.Method == cable.SecondOrder {
		on, off = a.delay, a.delay+a.duration
		stepped = func(sample float64) float64 {
			return min(sample, 1) * max(0, min(sample+0.5, off/settings.Dt)-max(sample-0.5, on/settings.Dt))
		}
	}
	m.Decor.Place(locset(a.at), cable.Synapse{Mechanism: cable.Mechanism{Name: "voltage_clamp_electrode", Parameters: []cable.Parameter{
		{Name: "rs", Value: a.resistance}, {Name: "hold", Value: a.hold}, {Name: "level", Value: level}, {Name: "on", Value: on}, {Name: "off", Value: off},
	}}}, "electrode")
	settings.Duration = a.delay + a.duration + a.tail + settings.Dt
	voltage, err = a.record(a.ctx, m, settings, cable.Probe{Name: "electrode", Kind: cable.ProbeCVVoltage, Locset: locset(a.at)})
	current = recording{t: voltage.t, v: make([]float64, len(voltage.v)), stride: voltage.stride}
	for i, v := range voltage.v {
		share := stepped(float64(i))
		current.v[i] = ((1-share)*a.hold + share*level - v) / a.resistance
	}
	return current, voltage, err
}

func (c voltageClamp) levels() ([]float64, error) { return valuesOr(c.Steps, settings.ClampSteps) }

func (c voltageClamp) prepare(b *bench) (Outcome, error) {
	a, err := c.amplifier(b)
	return Outcome{
		Markers: []figure.Marker{{Kind: figure.Clamp, Label: "electrode", At: a.at}},
		Notes: []string{fmt.Sprintf("Steps of %g ms from %g mV at %s, through %g MΩ, in place of the model's own stimuli. Outward current is positive.",
			a.duration, a.hold, describe(a.at), a.resistance)},
	}, err
}

func (c voltageClamp) next(_ Outcome, done []Outcome) ([]Job, error) {
	if len(done) > 0 {
		return nil, nil
	}
	levels, err := c.levels()
	return jobsFor("step", levels), err
}

// perform finds the peak by the P/−4 method: four times the response to a step a
// quarter the size, in the other direction, cancels the leak and the capacitive transient.
func (c voltageClamp) perform(b *bench, job Job) (o Outcome, err error) {
	a, err := c.amplifier(b)
	if err != nil {
		return o, err
	}
	level, end := job.Values[0], a.delay+a.duration
	current, voltage, err := a.step(level)
	if err != nil {
		return o, err
	}
	small, _, err := a.step(a.hold - (level-a.hold)/4)
	if err != nil {
		return o, err
	}
	holding, _, err := a.step(a.hold)
	if err != nil {
		return o, err
	}
	active := recording{t: current.t, v: make([]float64, len(current.v))}
	for i := range active.v {
		active.v[i] = current.v[i] + 4*small.v[i] - 5*holding.v[i]
	}
	active = active.between(a.delay, end)
	late := end - max(a.duration/10, a.settings.Dt)
	o.Values = map[string]float64{
		"steady": mean(current.between(late, end).v), "voltage": mean(voltage.between(late, end).v),
		"peak_inward": min(slices.Min(active.v), 0), "peak_outward": max(slices.Max(active.v), 0),
	}
	levels, _ := c.levels()
	o.Series = current.series(len(levels))
	return o, nil
}

func (c voltageClamp) report(r *Report, _ Outcome, outcomes []Outcome) {
	command, current := []Column{{"command", "Command", "mV"}}, Column{"current", "Clamp current", "nA"}
	r.tabulate(command, []Column{
		{"steady", "Steady current", "nA"}, {"peak_inward", "Peak inward, leak subtracted", "nA"},
		{"peak_outward", "Peak outward, leak subtracted", "nA"}, {"voltage", "Voltage reached", "mV"},
	}, outcomes)
	r.keepTraces(Column{"time", "Time", "ms"}, current, outcomes, func(o Outcome) string { return pointName(command, o.Job.Values) })
	traces := r.tracePlot(7)
	// The plot shows the ionic currents, and leaves out the settling and the tips of the transients.
	delay, duration := settings.Or(c.Delay, settings.ClampDelay), settings.Or(c.Duration, settings.ClampDuration)
	traces.X.Min, traces.X.Max = max(delay-duration/10, 0), delay+duration+settings.Or(c.Tail, settings.ClampTail)
	for _, x := range slices.Concat(r.column("steady"), r.column("peak_inward"), r.column("peak_outward")) {
		if !math.IsNaN(x) {
			traces.Y.Min, traces.Y.Max = min(traces.Y.Min, 1.3*x), max(traces.Y.Max, 1.3*x)
		}
	}
	r.Plots = []figure.Plot{
		{Title: "I–V curve", X: command[0].axis(), Y: current.axis(), Series: []figure.Series{r.curve("command", "steady"), r.curve("command", "peak_inward")}},
		traces,
	}
}
