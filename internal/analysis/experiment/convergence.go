package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"math"

	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/internal/model/settings"
)

type convergence struct{ *settings.Convergence }

var refinements = []string{"as it is", "finer CVs", "shorter step", "both"}

func (c convergence) factor() float64 { return float64(cmp.Or(c.Factor, settings.ConvergenceFactor)) }

func (c convergence) prepare(b *bench) (o Outcome, err error) {
	if c.factor() < 2 || c.factor() > 100 {
		return o, errorf("the factor is %d, and must be from 2 to 100", c.Factor)
	}
	m, settings, err := b.build()
	if err != nil {
		return o, err
	} else if settings.Duration == 0 {
		return o, errorf(`convergence reruns the model as it is, so the model needs a "duration"`)
	}
	probe, err := chooseProbe(m, c.Probe)
	o.Columns, o.Values = []Column{{"value", probe.Name, unitOf(probe)}}, map[string]float64{"order": 1}
	if settings.Method == cable.SecondOrder {
		o.Values["order"] = 2
	}
	return o, err
}

func (c convergence) next(_ Outcome, done []Outcome) ([]Job, error) {
	if len(done) > 0 {
		return nil, nil
	}
	k := c.factor()
	return []Job{{"run", []float64{1, 1}}, {"run", []float64{k, 1}}, {"run", []float64{1, k}}, {"run", []float64{k, k}}}, nil
}

// perform samples every run at the same times: those of the model's own steps,
// or of every few of them in a very long run.
func (c convergence) perform(b *bench, job Job) (o Outcome, err error) {
	m, settings, err := b.build()
	if err != nil {
		return o, err
	}
	probe, err := chooseProbe(m, c.Probe)
	if err != nil {
		return o, err
	}
	// A single CV adds no boundary, and makes the domain the whole cell.
	m.Policy = cv.Refine(int(job.Values[0]), cv.Join(m.Policy, cv.Single(label.All())))
	settings.SampleInterval = settings.Dt * max(math.Round(b.interval/settings.Dt), math.Ceil(settings.Duration/settings.Dt/(keptSamples/4)))
	settings.Dt /= job.Values[1]
	r, err := b.record(b.ctx, m, settings, probe)
	if err != nil {
		return o, err
	}
	o.Spikes, o.Series = spikeTimes(m, probe, r), []figure.Series{{X: r.t, Y: r.v}}
	o.Warnings = r.ofResult()
	o.Values = map[string]float64{"cvs": float64(r.result.CVCount), "dt": settings.Dt, "spikes": float64(len(o.Spikes))}
	return o, nil
}

// compare returns an outcome with the measures of how far it moved from the base, and the difference of their traces.
func compare(o, base Outcome) (Outcome, figure.Series) {
	if o.Series == nil || base.Series == nil {
		return o, figure.Series{}
	}
	a, b := o.Series[0], base.Series[0]
	difference := figure.Series{X: a.X[:min(len(a.X), len(b.X))]}
	o.Values = maps.Clone(o.Values)
	squares := 0.0
	for i := range difference.X {
		d := a.Y[i] - b.Y[i]
		difference.Y, squares = append(difference.Y, d), squares+d*d
		o.Values["max_change"] = max(o.Values["max_change"], math.Abs(d))
	}
	o.Values["rms_change"] = math.Sqrt(squares / float64(len(difference.Y)))
	for i := range min(len(o.Spikes), len(base.Spikes)) {
		o.Values["spike_shift"] = max(o.Values["spike_shift"], math.Abs(o.Spikes[i]-base.Spikes[i]))
	}
	return o, difference
}

func (c convergence) report(r *Report, setup Outcome, outcomes []Outcome) {
	probe := setup.Columns[0]
	changes := []Column{{"rms_change", "RMS change", probe.Unit}, {"max_change", "Greatest change", probe.Unit}, {"spike_shift", "Greatest spike shift", "ms"}}
	compared := make([]Outcome, len(outcomes))
	r.Traces = Traces{X: Column{"time", "Time", "ms"}, Y: probe}
	differences := figure.Plot{Title: "Change from the model as it is", X: r.Traces.X.axis(), Y: figure.Axis{Label: "Change", Unit: probe.Unit}}
	for i, o := range outcomes {
		var difference figure.Series
		if compared[i], difference = compare(o, outcomes[0]); difference.X == nil {
			continue
		}
		r.Traces.Series = append(r.Traces.Series, figure.Series{Name: refinements[i], Color: i + 1, X: o.Series[0].X, Y: o.Series[0].Y})
		if difference.Name, difference.Color = refinements[i], i+1; i > 0 {
			differences.Series = append(differences.Series, difference)
		}
	}
	r.tabulate([]Column{{"cv_factor", "CVs divided by", ""}, {"dt_factor", "Step divided by", ""}},
		append([]Column{{"cvs", "CVs", ""}, {"dt", "Step", "ms"}, {"spikes", "Spikes", ""}}, changes...), compared)
	r.Plots = []figure.Plot{r.tracePlot(len(refinements)), differences}
	if len(r.Traces.Series) == len(refinements) {
		r.summarise(compared[3], changes...)
		r.Notes = append(r.Notes, verdict(compared, probe)...)
		r.Notes = append(r.Notes, c.stepError(compared[2], setup.value("order"), probe))
	}
}

// stepError estimates the error that the model's own step makes. An error in proportion
// to dtᵖ loses the share 1 − k⁻ᵖ of itself when the step is divided by k (Richardson 1911).
func (c convergence) stepError(shorter Outcome, order float64, probe Column) string {
	scale := 1 / (1 - math.Pow(c.factor(), -order))
	size := withUnit(scale*shorter.value("rms_change"), probe.Unit) + " RMS"
	if shift, ok := shorter.Values["spike_shift"]; ok {
		size = withUnit(scale*shift, "ms") + " in a spike's time"
	}
	if order == 2 {
		return fmt.Sprintf("The method is of second order, so the step's error is about %s, and half the step gives a quarter of it.", size)
	}
	return fmt.Sprintf("The method is of first order, so the step's error is about %s, and half the step gives half of it. The second-order method usually gives far less.", size)
}

// verdict says in words how far the finest run moved, and what moved it most.
func verdict(runs []Outcome, probe Column) []string {
	base, both := runs[0], runs[3]
	notes := []string{fmt.Sprintf("With %.0f CVs for %.0f, and a step of %.3g ms for %.3g, %s moved by %s RMS.",
		both.value("cvs"), base.value("cvs"), both.value("dt"), base.value("dt"), probe.Label, withUnit(both.value("rms_change"), probe.Unit))}
	switch {
	case len(both.Spikes) != len(base.Spikes):
		notes = append(notes, fmt.Sprintf("The number of spikes changed from %d to %d, so the model has not converged.", len(base.Spikes), len(both.Spikes)))
	case len(base.Spikes) > 0:
		notes = append(notes, fmt.Sprintf("The number of spikes did not change, and none moved by more than %s.", withUnit(both.value("spike_shift"), "ms")))
	}
	if space, time := runs[1].value("rms_change"), runs[2].value("rms_change"); space > time {
		notes = append(notes, "The CVs matter more than the step.")
	} else if time > space {
		notes = append(notes, "The step matters more than the CVs.")
	}
	return notes
}
