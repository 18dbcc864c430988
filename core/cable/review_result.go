package cable

import (
	"fmt"
	"math"
	"slices"

	"cablescope/internal/solver/kernel"
)

const (
	// mostVoltage, in mV, is about where a membrane breaks down.
	mostVoltage = 200
	// crossingThreshold, in mV, stands in for the threshold of a model that has no detector.
	crossingThreshold = -10
	// spikeResolution is the longest interval, in ms, at which samples still catch every spike.
	spikeResolution = 0.25
)

// watch records the voltage where it is likely to be most extreme, whatever the
// probes are: at the first few clamps, synapses and detectors. The trace is for
// the review alone. It joins a sampler of the probes if one is fine enough,
// because a sampler of its own costs more than a few more sites.
func (l *lowering) watch(samplers []*sampler, s Settings) ([]*sampler, *Trace) {
	const mostSites, mostSamples = 4, 250_000
	var cvs []int32
	add := func(cv int32) {
		if len(cvs) < mostSites && !slices.Contains(cvs, cv) {
			cvs = append(cvs, cv)
		}
	}
	for _, c := range l.out.Clamps {
		add(c.CV)
	}
	if len(l.out.Detectors) > 0 {
		add(l.out.Detectors[0].CV)
	}
	for _, p := range l.out.Points {
		if len(p.CVs) > 0 {
			add(p.CVs[0])
		}
	}
	if cvs == nil {
		add(0)
	}
	r := &recorder{lowering: l, trace: Trace{Name: "voltage", Kind: ProbeCVVoltage, Unit: "mV"}}
	for _, cv := range cvs {
		r.add(kernel.Signal{Kind: kernel.Voltage}, cv, 1)
		r.atLocation(l.mesh.Middle(int(cv)))
	}
	at := slices.IndexFunc(samplers, func(other *sampler) bool {
		return other.interval <= max(spikeResolution, s.Dt) && count(s.Duration, other.interval) <= mostSamples
	})
	if at < 0 {
		steps := max(1, math.Floor(spikeResolution/s.Dt), math.Ceil(s.Duration/s.Dt/mostSamples))
		at, samplers, l.out.Recordings = len(samplers), append(samplers, &sampler{interval: steps * s.Dt, own: true}), append(l.out.Recordings, nil)
	}
	samplers[at].add(&r.trace)
	l.out.Recordings[at] = append(l.out.Recordings[at], r.terms...)
	return samplers, &r.trace
}

// A course is the voltage at one site.
type course struct {
	site     string // for a message
	t, v     []float64
	interval float64 // ms
}

// courses returns the voltages that were recorded at locations: the first few
// sites of each probe, in the order of the probes, and then those that were watched.
func (r *runner) courses() (all []course) {
	const mostSites = 8
	add := func(t *Trace, name func(site int) string) {
		s := r.samplers[slices.IndexFunc(r.samplers, func(s *sampler) bool { return slices.Contains(s.traces, t) })]
		for site, v := range t.Values[:min(len(t.Values), mostSites)] {
			all = append(all, course{name(site), s.time, v, s.interval})
		}
	}
	for i := range r.result.Traces {
		if t := &r.result.Traces[i]; (t.Kind == ProbeVoltage || t.Kind == ProbeCVVoltage) && len(t.Values) > 0 && len(all) < 8*mostSites {
			add(t, func(int) string { return fmt.Sprintf("the probe %q", t.Name) })
		}
	}
	add(r.watched, func(site int) string { return describe(r.watched.Locations[site]) })
	return all
}

// reviewResult adds the warnings that the result calls for, and its crossings.
func (r *runner) reviewResult() {
	review := &reviewer{lowering: r.lowering, settings: r.Settings, warnings: r.result.Warnings}
	courses := r.courses()
	if len(r.out.Detectors) == 0 {
		c := courses[max(0, slices.IndexFunc(courses, func(c course) bool { return c.interval <= max(spikeResolution, r.Dt) }))]
		r.result.Crossings = &Crossings{Site: c.site, Threshold: crossingThreshold, Times: c.rises(crossingThreshold)}
	}
	coarse := review.coarseStep(courses, len(r.result.SpikeTimes()) > 0)
	review.unreachable(courses, r.result.Traces, coarse)
	r.result.Warnings = review.warnings
}

func (c course) rises(level float64) []float64 {
	times := []float64{}
	for i := 1; i < len(c.v); i++ {
		if a, b := c.v[i-1], c.v[i]; a < level && b >= level {
			times = append(times, c.t[i-1]+(c.t[i]-c.t[i-1])*(level-a)/(b-a))
		}
	}
	return times
}

// coarseStep warns if the steps are too long to follow the voltage, and reports whether it did.
func (r *reviewer) coarseStep(courses []course, fired bool) bool {
	const (
		usualStep    = 0.05 // ms: up to this, a jump is the stimulus' doing, as when a voltage clamp steps
		spikeStep    = 0.15 // ms: a spike's upstroke takes little longer
		leastJump    = 2    // mV
		leastZigzags = 6
	)
	dt := r.settings.Dt
	warn := func(format string, args ...any) bool {
		r.warn(codeCoarseStep, r.settings.At, "the step of %g ms is too coarse for this result: %s; try a dt of %g ms, and shorten it until the result stops changing",
			dt, fmt.Sprintf(format, args...), min(0.025, dt/4))
		return true
	}
	for _, c := range courses {
		if len(c.v) < 2 || c.interval > 1.5*dt {
			continue
		}
		jump, when, zigzags := 0.0, 0.0, 0
		for i := 1; i < len(c.v); i++ {
			change := c.v[i] - c.v[i-1]
			if math.Abs(change) > jump {
				jump, when = math.Abs(change), c.t[i]
			}
			if zigzags++; i == 1 || math.Abs(change) < leastJump || change*(c.v[i-1]-c.v[i-2]) >= 0 {
				zigzags = 0
			}
			if zigzags >= leastZigzags && !r.hasFastWaveform() {
				return warn("near %.4g ms the voltage at %s turns about at every step", c.t[i], c.site)
			}
		}
		if span := slices.Max(c.v) - slices.Min(c.v); dt > usualStep && jump > leastJump && jump > 0.4*span {
			return warn("at %.4g ms the voltage at %s moves by %.4g mV in one step", when, c.site, jump)
		}
	}
	return fired && dt > spikeStep && warn("the cell fires, and a spike rises within one or two such steps")
}

// hasFastWaveform reports whether a clamp, such as one that plays noise, may itself turn about at every step.
func (r *reviewer) hasFastWaveform() bool {
	return slices.ContainsFunc(r.clamps, func(c Clamp) bool { return len(c.Envelope) > 100 })
}

// unreachable warns of the most extreme voltage, if no membrane would survive it.
func (r *reviewer) unreachable(courses []course, traces []Trace, coarse bool) {
	worst, site := 0.0, ""
	look := func(v []float64, name string) {
		for _, x := range v {
			if math.Abs(x) > math.Abs(worst) {
				worst, site = x, name
			}
		}
	}
	for _, t := range traces {
		if t.Kind == ProbeVoltage || t.Kind == ProbeCVVoltage || t.Kind == ProbeVoltageCell {
			name := fmt.Sprintf("the probe %q", t.Name)
			for _, v := range t.Values {
				look(v, name)
			}
		}
	}
	for _, c := range courses {
		look(c.v, c.site)
	}
	if math.Abs(worst) <= mostVoltage {
		return
	}
	at, advice := r.settings.At, "check the units of the stimuli and the conductances, and the size of the cell"
	if strongest, current := r.strongestClamp(); coarse {
		advice = "shorten the step first"
	} else if current*worst > 0 {
		at, advice = strongest.At, fmt.Sprintf("%s injects %g nA, so use less; if you meant %[2]g pA, write %.6g", strongest.title(), current, current/1000)
	} else {
		at.Line, at.Column, at.File = 0, 0, ""
	}
	r.warn(codeVoltage, at, "the voltage at %s reaches %.4g mV, which no membrane survives; %s", site, worst, advice)
}

func (r *reviewer) strongestClamp() (strongest Placement, current float64) {
	for i, p := range r.Decor.Placements {
		if c, ok := p.Item.(Clamp); ok && r.placed[i] > 0 && math.Abs(c.peak()) > math.Abs(current) {
			strongest, current = p, c.peak()
		}
	}
	return strongest, current
}
