package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model/settings"
)

// steps is the f–I experiment: steps of current from one electrode.
type steps struct{ *settings.FI }

// An electrode injects a step into an otherwise unstimulated cell, and records there.
type electrode struct {
	*bench
	model           cable.Model
	settings        cable.Settings
	at              morph.Location
	delay, duration float64 // ms
	level           float64 // mV, for detecting spikes
	typical         float64 // nA: 1 µA/cm² over the whole cell, which is near most rheobases
}

func (s steps) electrode(b *bench) (e electrode, err error) {
	e = electrode{bench: b, delay: settings.Or(s.Delay, settings.FIDelay), duration: settings.Or(s.Duration, settings.FIDuration)}
	if err := checkPositive(setting{"delay", e.delay, true}, setting{"step's duration", e.duration, false}); err != nil {
		return e, err
	}
	if e.model, e.settings, err = b.build(); err != nil {
		return e, err
	}
	if e.duration < 2*e.settings.Dt {
		return e, errorf("a step of %g ms is too short for a dt of %g ms", e.duration, e.settings.Dt)
	}
	e.level, _ = detectorThreshold(e.model)
	e.level = settings.Or(s.Threshold, e.level)
	cell := e.model.Scope.Morphology()
	for branch := range cell.NumBranches() {
		e.typical += cell.BranchArea(branch) * 1e-5
	}
	e.at, err = site(e.model, "at", s.At)
	return e, err
}

// inject runs one step, and so many ms after it.
func (e electrode) inject(ctx context.Context, amplitude, tail float64) (recording, error) {
	m, settings := e.model.Unstimulated(), e.settings
	m.Decor.Place(locset(e.at), cable.Pulse(e.delay, e.duration, amplitude), "electrode")
	settings.Duration = e.delay + e.duration + tail + settings.Dt
	return e.record(ctx, m, settings, cable.Probe{Name: "electrode", Kind: cable.ProbeCVVoltage, Locset: locset(e.at)})
}

// spikes returns those that begin during the step. The current alone can drive the
// voltage through the level and hold it there, even in a passive cell. So a rise that
// is not over when the step ends counts only if it gathers speed, as a spike's does.
func (e electrode) spikes(r recording) []spike {
	r = r.between(e.delay, e.delay+e.duration)
	return slices.DeleteFunc(findSpikes(r.t, r.v, e.level), func(s spike) bool { return !s.ended && !steepens(r.between(e.delay, s.time)) })
}

func (s steps) prepare(b *bench) (Outcome, error) {
	e, err := s.electrode(b)
	if err == nil && !s.Currents.IsZero() {
		_, err = s.Currents.Values()
	}
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{
		Values:  map[string]float64{"typical": e.typical},
		Markers: []figure.Marker{{Kind: figure.Clamp, Label: "electrode", At: e.at}},
		Notes:   []string{fmt.Sprintf("Steps of %g ms at %s, after %g ms at rest, in place of the model's own stimuli.", e.duration, describe(e.at), e.delay)},
	}, nil
}

// next first brackets the rheobase. Then it narrows the bracket, beside the
// steps, whose currents the bracket chooses unless they are given.
func (s steps) next(setup Outcome, done []Outcome) ([]Job, error) {
	if len(done) == 0 {
		return []Job{{Task: "bracket"}, {Task: "passive"}}, nil
	} else if len(done) > 2 {
		return nil, nil
	}
	low, high := done[0].value("low"), done[0].value("high")
	step := high / 5
	if !(step > 0) {
		step = setup.value("typical")
	}
	currents, err := valuesOr(s.Currents, settings.Range{To: numeral.Round((defaultSteps-1)*numeral.Round(step, 1), 6), Count: defaultSteps})
	return append([]Job{{"rheobase", []float64{low, high}}}, jobsFor("step", currents)...), err
}

const defaultSteps = 13

func (s steps) count() int { return cmp.Or(s.Currents.Count, len(s.Currents.List), defaultSteps) }

func (s steps) perform(b *bench, job Job) (o Outcome, err error) {
	e, err := s.electrode(b)
	switch {
	case err != nil:
		return o, err
	case job.Task == "bracket":
		return e.bracket()
	case job.Task == "rheobase":
		return e.narrow(job.Values[0], job.Values[1], 0.005)
	case job.Task == "passive":
		return e.passive()
	}
	r, err := e.inject(b.ctx, job.Values[0], e.duration/10)
	if err != nil {
		return o, err
	}
	spikes := e.spikes(r)
	o.Spikes, o.Series, o.Warnings = timesOf(spikes), r.series(s.count()), r.ofResult()
	o.Values = map[string]float64{"spikes": float64(len(spikes)), "rate": 1000 * float64(len(spikes)) / e.duration, "initial_rate": 0}
	if len(spikes) > 0 {
		o.Values["latency"] = spikes[0].time - e.delay
	}
	if len(spikes) > 1 {
		o.Values["initial_rate"] = 1000 / (spikes[1].time - spikes[0].time)
	}
	addShape(o.Values, spikes, o.Spikes)
	return o, nil
}

func (s steps) report(r *Report, _ Outcome, outcomes []Outcome) {
	if len(outcomes) < 3 { // the first stage is not over
		r.Jobs += 1 + s.count()
		outcomes = append(slices.Clone(outcomes), make([]Outcome, 3-len(outcomes))...)
	}
	r.summarise(outcomes[2], Column{"rheobase", "Rheobase", "nA"})
	r.summarise(outcomes[1], Column{"resting_potential", "Resting potential", "mV"},
		Column{"input_resistance", "Input resistance", "MΩ"}, Column{"time_constant", "Membrane time constant", "ms"})
	current := []Column{{"current", "Current", "nA"}}
	measures := []Column{{"spikes", "Spikes", ""}, {"rate", "Mean rate", "Hz"}, {"initial_rate", "Initial rate", "Hz"}, {"latency", "Latency", "ms"}}
	r.tabulate(current, append(measures, shapeColumns...), outcomes[3:])
	r.keepTraces(Column{"time", "Time", "ms"}, Column{"voltage", "Voltage", "mV"}, outcomes[3:], func(o Outcome) string { return pointName(current, o.Job.Values) })
	initial := r.curve("current", "initial_rate")
	initial.Dashed = true
	r.Plots = []figure.Plot{
		{Title: "f–I curve", X: current[0].axis(), Y: figure.Axis{Label: "Firing rate", Unit: "Hz"}, Series: []figure.Series{r.curve("current", "rate"), initial}},
		r.tracePlot(4),
	}
}
