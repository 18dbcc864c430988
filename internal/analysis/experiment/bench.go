package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
)

// A bench is a worker's means of doing one job.
type bench struct {
	ctx      context.Context
	session  *model.Session
	files    vfs.Files
	doc      *model.Document
	exact    bool
	interval float64 // see [Request]
	compiled bool
}

// build returns the model, with settings that sample every step.
func (b *bench) build() (cable.Model, cable.Settings, error) {
	m, settings, err := b.session.Build(b.doc, b.files)
	settings.Exact, settings.SampleInterval = b.exact, 0
	return m, settings, err
}

// A recording is the one trace of a run.
type recording struct {
	t, v   []float64
	result *cable.Result
	stride int // how many samples apart those are that its series keeps; 0 is 1
}

// ofResult returns the warnings that are about what the run gave. An experiment
// that changes the stimuli has no use for those about the changed model.
func (r recording) ofResult() diag.List {
	return slices.DeleteFunc(slices.Clone(r.result.Warnings), func(d diag.Diagnostic) bool { return d.Code != "coarse-step" && d.Code != "unreachable-voltage" })
}

// review returns the warnings about the model as it stands. The experiment reports any fault in its own way.
func (b *bench) review(ownStimuli bool) diag.List {
	m, settings, err := b.build()
	if err != nil {
		return nil
	}
	if !ownStimuli {
		settings.Duration = 0
	}
	warnings, _ := b.session.Simulator.Review(b.ctx, m, settings)
	return warnings
}

// record runs a model with just one probe, and keeps its first site.
func (b *bench) record(ctx context.Context, m cable.Model, settings cable.Settings, probe cable.Probe) (recording, error) {
	m.Probes = []cable.Probe{probe}
	result, err := b.session.Simulator.Run(ctx, m, settings)
	if result == nil {
		return recording{}, err
	}
	b.compiled = b.compiled || result.Compiled
	if len(result.Traces[0].Values) == 0 {
		return recording{}, errorf("the probe %q has no site on the cell", probe.Name)
	}
	return recording{result.Time, result.Traces[0].Values[0], result, int(min(math.Round(b.interval/settings.Dt), math.MaxInt32))}, err
}

func locset(at morph.Location) label.Locset { return label.Location(at.Branch, at.Pos) }

func describe(at morph.Location) string { return fmt.Sprintf("(location %d %.4g)", at.Branch, at.Pos) }

// site evaluates a locset that must be one point. With no text, it gives the default site.
func site(m cable.Model, key, text string) (morph.Location, error) {
	if text == "" {
		return defaultSite(m)
	}
	l, err := label.ParseLocset(text)
	var all []morph.Location
	if err == nil {
		all, err = m.Scope.Locations(l)
	}
	if err != nil {
		return morph.Location{}, diag.At(diag.Pos{File: key}, err)
	}
	points := map[morph.Location]bool{}
	for _, at := range all {
		if at.Pos == 0 { // a fork has one location on each of its branches
			at = morph.Location{Branch: m.Scope.Morphology().BranchParent(at.Branch), Pos: 1}
		}
		points[at] = true
	}
	if len(points) != 1 {
		return morph.Location{}, errorf("%s: %s is %d points, and the experiment needs exactly one", key, text, len(points))
	}
	return all[0], nil
}

// defaultSite is where the model first injects a current, or else first records
// a voltage, or else the middle of the soma, or else of the first segment.
func defaultSite(m cable.Model) (morph.Location, error) {
	var candidates []label.Locset
	for _, p := range m.Decor.Placements {
		if _, ok := p.Item.(cable.Clamp); ok {
			candidates = append(candidates, p.Locset)
		}
	}
	for _, p := range m.Probes {
		if p.Kind == cable.ProbeVoltage {
			candidates = append(candidates, p.Locset)
		}
	}
	for _, l := range append(candidates, label.OnComponents(0.5, label.Tag(1)), label.OnComponents(0.5, label.Segments(0))) {
		all, err := m.Scope.Locations(l)
		if err != nil {
			return morph.Location{}, err
		} else if len(all) > 0 {
			return all[0], nil
		}
	}
	return morph.Location{}, errorf("the cell is empty")
}

// chooseProbe returns the probe of that name, cut down to its first site. With no
// name it gives the first probe of a voltage, or else makes one at the default site.
func chooseProbe(m cable.Model, name string) (cable.Probe, error) {
	i := slices.IndexFunc(m.Probes, func(p cable.Probe) bool {
		return p.Name == name || name == "" && (p.Kind == cable.ProbeVoltage || p.Kind == cable.ProbeCVVoltage)
	})
	if i < 0 && name == "" {
		at, err := defaultSite(m)
		return cable.Probe{Name: "voltage", Kind: cable.ProbeVoltage, Locset: locset(at)}, err
	} else if i < 0 {
		var names []string
		for _, p := range m.Probes {
			names = append(names, p.Name)
		}
		return cable.Probe{}, errorf("the model has no probe %q%s", name, suggest.Hint(name, names))
	}
	p := m.Probes[i]
	p.Interval = 0
	if info, _ := p.Kind.Info(); info.Cables {
		return p, errorf("the probe %q records the whole cell; choose one that has a location", name)
	}
	if unitOf(p) != "mV" { // other quantities may exist at only some of the sites
		return p, nil
	}
	all, err := m.Scope.Locations(p.Locset)
	if len(all) > 0 {
		p.Locset = locset(all[0])
	}
	return p, err
}

func unitOf(p cable.Probe) string {
	info, _ := p.Kind.Info()
	return info.Unit
}

// defaultThreshold, in mV, counts spikes in a model that has no detector.
const defaultThreshold = -10

// detectorThreshold returns the threshold of the model's first detector, if it has one.
func detectorThreshold(m cable.Model) (float64, bool) {
	for _, p := range m.Decor.Placements {
		if d, ok := p.Item.(cable.Detector); ok {
			return d.Threshold, true
		}
	}
	return defaultThreshold, false
}

// spikeTimes returns what the model's first detector reported. Without a
// detector, it finds the spikes in the recording, if that is a voltage.
func spikeTimes(m cable.Model, probe cable.Probe, r recording) (times []float64) {
	threshold, ok := detectorThreshold(m)
	if !ok && unitOf(probe) == "mV" {
		return timesOf(findSpikes(r.t, r.v, threshold))
	}
	for _, s := range r.result.Spikes {
		if s.Detector == 0 {
			times = append(times, s.Time)
		}
	}
	return times
}
