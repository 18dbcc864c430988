package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/internal/base/suggest"
	"cablescope/internal/model/param"
	"cablescope/internal/model/settings"
)

// A sweep runs the model once for each point.
type sweep struct{ *settings.Sweep }

// Measures returns what a sweep finds at each point, for a probe of that unit.
func Measures(unit string) []Column {
	return slices.Concat([]Column{
		{"spikes", "Spikes", ""},
		{"rate", "Firing rate", "Hz"},
		{"first_spike", "First spike", "ms"},
		{"max", "Greatest value", unit},
		{"min", "Least value", unit},
		{"mean", "Mean value", unit},
		{"final", "Final value", unit},
	}, shapeColumns)
}

// prepare gives a column for each axis, and one for the probe.
func (s sweep) prepare(b *bench) (o Outcome, err error) {
	if _, err := s.Points(); err != nil {
		return o, err
	}
	m, settings, err := b.build()
	if err != nil {
		return o, err
	}
	for _, axis := range s.Vary {
		n, err := param.Editor{Session: b.session, Files: b.files}.Get(b.doc, axis.Path)
		if err != nil {
			return o, err
		}
		o.Columns = append(o.Columns, Column{n.Path, n.Label, n.Unit})
	}
	if _, varied := find(o.Columns, "duration"); !varied && settings.Duration == 0 {
		return o, errorf(`a sweep runs the model as it is, so the model needs a "duration"`)
	}
	probe, err := chooseProbe(m, s.Probe)
	if err != nil {
		return o, err
	}
	measures := Measures(unitOf(probe))
	if _, ok := find(measures, s.Measure); !ok && s.Measure != "" {
		return o, errorf("there is no measure %q%s", s.Measure, cmp.Or(suggest.Hint(s.Measure, keys(measures)), "; the measures are "+strings.Join(keys(measures), ", ")))
	}
	if _, detected := detectorThreshold(m); !detected && unitOf(probe) == "mV" {
		o.Notes = []string{fmt.Sprintf("The model has no detector, so the spikes are the rises of %q through %d mV.", probe.Name, defaultThreshold)}
	}
	o.Columns = append(o.Columns, Column{"value", probe.Name, unitOf(probe)})
	return o, nil
}

func (s sweep) next(_ Outcome, done []Outcome) ([]Job, error) {
	if len(done) > 0 {
		return nil, nil
	}
	points, err := s.Points()
	jobs := make([]Job, len(points))
	for i, p := range points {
		jobs[i] = Job{"point", p}
	}
	return jobs, err
}

func (s sweep) perform(b *bench, job Job) (o Outcome, err error) {
	points := 1
	for i, axis := range s.Vary {
		if b.doc, err = (param.Editor{Session: b.session, Files: b.files}).Set(b.doc, axis.Path, job.Values[i]); err != nil {
			return o, err
		}
		points *= max(axis.Values.Count, len(axis.Values.List))
	}
	m, settings, err := b.build()
	if err != nil {
		return o, err
	}
	probe, err := chooseProbe(m, s.Probe)
	if err != nil {
		return o, err
	}
	r, err := b.record(b.ctx, m, settings, probe)
	if err != nil {
		return o, err
	}
	o.Spikes, o.Values = measure(m, probe, r)
	o.Series, o.Warnings = r.series(points), r.result.Warnings
	return o, nil
}

// measure returns the times of a run's spikes, and the values of [Measures] that it has.
func measure(m cable.Model, probe cable.Probe, r recording) (spikes []float64, values map[string]float64) {
	spikes = spikeTimes(m, probe, r)
	n := len(spikes)
	values = map[string]float64{
		"spikes": float64(n), "rate": 0, "max": slices.Max(r.v), "min": slices.Min(r.v), "mean": mean(r.v), "final": r.v[len(r.v)-1],
	}
	if n > 0 {
		values["first_spike"] = spikes[0]
	}
	if n > 1 {
		values["rate"] = 1000 * float64(n-1) / (spikes[n-1] - spikes[0])
	}
	var shapes []spike
	if threshold, _ := detectorThreshold(m); unitOf(probe) == "mV" {
		shapes = findSpikes(r.t, r.v, threshold)
	}
	addShape(values, shapes, spikes)
	return spikes, values
}

func (s sweep) report(r *Report, setup Outcome, outcomes []Outcome) {
	axes, probe := setup.Columns[:len(s.Vary)], setup.Columns[len(s.Vary)]
	r.tabulate(axes, Measures(probe.Unit), outcomes)
	key := s.Measure
	if key == "" {
		key = "max"
		if slices.ContainsFunc(outcomes, func(o Outcome) bool { return len(o.Spikes) > 0 }) {
			key = "spikes"
		}
	}
	measure, _ := find(r.Columns, key)
	x, y := axes[0].axis(), measure.axis()
	x.Log = s.Vary[0].Values.Log && s.Vary[0].Values.From > 0
	title := fmt.Sprintf("%s against %s", measure.Label, x.Label)
	r.keepTraces(Column{"time", "Time", "ms"}, probe, outcomes, func(o Outcome) string { return pointName(axes, o.Job.Values) })
	if len(axes) == 1 {
		r.Plots = []figure.Plot{{Title: title, X: x, Y: y, Series: []figure.Series{r.curve(axes[0].Key, key)}}, r.tracePlot(6)}
		return
	}
	h := &figure.HeatMap{Title: title + " and " + axes[1].Label, X: x, Y: axes[1].axis(), Value: y}
	h.Y.Log = s.Vary[1].Values.Log && s.Vary[1].Values.From > 0
	h.Xs, _ = s.Vary[0].Values.Values() // prepare has checked both ranges
	h.Ys, _ = s.Vary[1].Values.Values()
	h.Values = slices.Collect(slices.Chunk(r.column(key), len(h.Xs)))
	r.HeatMap = h
}

// pointName gives the values of a point with their units, as in "0.1 nA, 300 K".
func pointName(axes []Column, values []float64) string {
	parts := make([]string, len(axes))
	for i, axis := range axes {
		parts[i] = strings.TrimSpace(fmt.Sprintf("%.6g %s", values[i], axis.Unit))
	}
	return strings.Join(parts, ", ")
}
