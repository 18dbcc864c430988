package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/internal/base/suggest"
	"cablescope/internal/model/settings"
)

// A target turns the outcome of a run into residuals, whose sum of squares a fit makes least.
type target struct {
	residuals        func(Outcome) []float64
	negligible, step float64 // see [search.Problem]

	miss                func(Outcome) float64 // what people are told of the error
	missLabel, missUnit string
}

func (f *fit) targetOf(setup Outcome) target {
	unit := setup.Columns[len(f.Vary)].Unit
	if f.Recording.IsZero() {
		return f.featureTarget(unit)
	}
	return traceTarget(setup, unit)
}

// mostCompared is the most samples of a recording that a fit compares.
const mostCompared = 20_000

// wanted returns the part of the recording that the run is compared with, and notes on it.
func (f *fit) wanted(b *bench, unit string) (r recording, notes []string, err error) {
	sweep, err := b.session.Sweep(b.doc, b.files, f.Recording, unit)
	if err != nil {
		return r, nil, err
	}
	for _, d := range sweep.Notes {
		notes = append(notes, d.Error()+".")
	}
	first, last := sweep.Time[0], sweep.Time[len(sweep.Time)-1]
	start, stop := max(0, settings.Or(f.Start, 0)), settings.Or(f.Stop, cmp.Or(b.doc.Duration, last))
	if r = (recording{t: sweep.Time, v: sweep.Values}).between(start, stop); len(r.t) < 2 {
		return r, nil, errorf("the recording lasts from %g to %g ms, and has no samples between %g and %g ms, where it is compared; check its unit of time, or shift it", first, last, start, stop)
	}
	if len(r.t) < len(sweep.Time) {
		notes = append(notes, fmt.Sprintf("The recording lasts from %.6g to %.6g ms, and is compared from %.6g to %.6g ms.", first, last, r.t[0], r.t[len(r.t)-1]))
	}
	if len(r.t) > mostCompared {
		notes = append(notes, fmt.Sprintf("Of its %d samples there, %d are compared, evenly spread.", len(r.t), mostCompared))
		r.t, r.v = Spread(r.t, mostCompared), Spread(r.v, mostCompared)
	}
	return r, notes, nil
}

// at returns a recording at other times, in order, by linear interpolation.
func (r recording) at(times []float64) recording {
	values, i := make([]float64, len(times)), 1
	for k, t := range times {
		for i < len(r.t)-1 && r.t[i] < t {
			i++
		}
		values[k] = r.v[i-1] + (r.v[i]-r.v[i-1])*(t-r.t[i-1])/(r.t[i]-r.t[i-1])
	}
	return recording{t: times, v: values}
}

// crossings returns the times of the spikes in a trace of a probe. A recording has no
// detector, so the model's spikes are found in the same way, from the same samples.
func crossings(m cable.Model, probe cable.Probe, r recording) []float64 {
	if unitOf(probe) != "mV" {
		return nil
	}
	level, _ := detectorThreshold(m)
	return timesOf(findSpikes(r.t, r.v, level))
}

// traceTarget compares a run with the recording, sample by sample.
//
// That alone has a false minimum wherever one spike meets another, and prefers no spikes to
// late ones. So the nth spike's time is compared too, with a whole interval between spikes
// counting as 100 mV. A spike that is missing is taken to be at the end, so that the
// loss does not jump when one slips out of the run.
func traceTarget(setup Outcome, unit string) target {
	t, v, spikes := setup.Series[0].X, setup.Series[0].Y, setup.Spikes
	end := t[len(t)-1]
	interval, slots := (end-t[0])/float64(len(spikes)+1), 2*len(spikes)+4
	perSample, perSpike := 1/math.Sqrt(float64(len(v))), 100/interval/math.Sqrt(float64(max(1, len(spikes))))
	span := cmp.Or(slices.Max(v)-slices.Min(v), math.Abs(v[0]), 1)
	nth := func(times []float64, n int) float64 {
		if n < len(times) {
			return times[n]
		}
		return end
	}
	return target{
		negligible: math.Pow(span/1000, 2), step: 5e-4, missLabel: "RMS error", missUnit: unit,
		residuals: func(o Outcome) []float64 {
			r := make([]float64, len(v)+slots)
			for i, x := range o.Series[0].Y {
				r[i] = perSample * (x - v[i])
			}
			for n := range max(len(spikes), len(o.Spikes)) { // the last slot takes all that are left over
				r[len(v)+min(n, slots-1)] += perSpike * (nth(o.Spikes, n) - nth(spikes, n))
			}
			return r
		},
		miss: func(o Outcome) (rms float64) {
			for i, x := range o.Series[0].Y {
				rms += (x - v[i]) * (x - v[i])
			}
			return perSample * math.Sqrt(rms)
		},
	}
}

func (f *fit) checkFeatures(b *bench, unit string) error {
	if b.doc.Duration == 0 {
		return errorf(`a fit to features runs the model as it is, so the model needs a "duration"`)
	} else if f.Start != nil || f.Stop != nil {
		return errorf("a start and a stop are for a recording; features are taken from the whole run")
	}
	known := keys(Measures(unit))
	for i, feature := range f.Features {
		if !slices.Contains(known, feature.Name) {
			return errorf("there is no feature %q%s", feature.Name, cmp.Or(suggest.Hint(feature.Name, known), "; the features are "+strings.Join(known, ", ")))
		} else if slices.ContainsFunc(f.Features[:i], func(other settings.Feature) bool { return other.Name == feature.Name }) {
			return errorf("the feature %s is given twice", feature.Name)
		}
	}
	return nil
}

// tolerance returns a feature's own, or else one that suits its unit.
func tolerance(f settings.Feature, unit string) float64 {
	switch {
	case f.Tolerance > 0:
		return f.Tolerance
	case f.Name == "spikes":
		return 0.5
	case f.Name == "adaptation":
		return 0.01
	case unit == "mV":
		return 1
	}
	return cmp.Or(math.Abs(f.Value)/20, 1)
}

// features returns what the best attempt gave for each feature.
func (f *fit) features(unit string) (found []Finding) {
	for _, feature := range f.Features {
		c, _ := find(Measures(unit), feature.Name)
		found = append(found, Finding{c, f.best.value(c.Key)})
	}
	return found
}

// featureTarget counts each feature's miss in its tolerances. A cell that does not fire has no spike
// to measure. That counts as a large miss, which shrinks as the voltage nears firing, to lead the search there.
func (f *fit) featureTarget(unit string) target {
	const absent = 250 // tolerances
	residuals := func(o Outcome) []float64 {
		r := make([]float64, len(f.Features))
		for i, feature := range f.Features {
			c, _ := find(Measures(unit), feature.Name)
			if r[i] = (o.value(c.Key) - feature.Value) / tolerance(feature, c.Unit); math.IsNaN(r[i]) {
				r[i] = absent + max(0, -o.value("max"))
			}
		}
		return r
	}
	return target{
		residuals: residuals, negligible: 1, step: 5e-3, missLabel: "Error in tolerances",
		miss: func(o Outcome) (sum float64) {
			for _, r := range residuals(o) {
				sum += r * r
			}
			return math.Sqrt(sum / float64(len(f.Features)))
		},
	}
}
