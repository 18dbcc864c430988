package cable

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

// brief cuts an expression to a length that a message can carry.
func brief(expression fmt.Stringer) string { return diaglog.Clip(expression.String(), 80) }

func (p Property) title() string { return strings.TrimSpace(p.Ion + " " + string(p.Quantity)) }

func (r *reviewer) emptyPaintings() {
	for _, p := range r.Decor.Paintings {
		if cables, err := r.cables(p.Region, p.At); err != nil || slices.ContainsFunc(cables, r.hasMembrane) {
			continue
		}
		var what string
		switch item := p.Item.(type) {
		case Density:
			what = fmt.Sprintf("%q", item.Mechanism.Name)
		case Property:
			what = item.title()
		}
		r.warn(codeNoEffect, p.At, "%s is painted on %s, which is empty on this cell, so it has no effect; choose another region, or remove it", what, brief(p.Region))
	}
}

func (r *reviewer) hasMembrane(c morph.Cable) bool { return r.scope.Morphology().Area(c) > 0 }

func (p Placement) title() string {
	kind := "detector"
	switch p.Item.(type) {
	case Clamp:
		kind = "clamp"
	case Synapse:
		kind = "synapse"
	case Junction:
		kind = "junction site"
	}
	return fmt.Sprintf("the %s %s", kind, diaglog.Brief(p.Label))
}

// idlePlacements finds what is placed nowhere, or is never given anything to do.
func (r *reviewer) idlePlacements() {
	driven, joined := map[string]bool{}, map[string]bool{}
	for _, e := range r.Events {
		driven[e.Target] = true
	}
	for _, c := range r.Connections {
		joined[c.Between[0]], joined[c.Between[1]] = true, true
	}
	for i, p := range r.Decor.Placements {
		if r.placed[i] == 0 {
			r.warn(codeNoEffect, p.At, "%s is placed on %s, which has no location on this cell, so it has no effect; choose another place, or remove it", p.title(), brief(p.Locset))
			continue
		}
		switch item := p.Item.(type) {
		case Clamp:
			r.clampTiming(p, item)
		case Synapse:
			// A linear synapse rests at zero until an event comes. Another may well act alone, as a voltage clamp does.
			if m, _, err := r.catalogue.Resolve(item.Mechanism.Name); err == nil && m.Linear && len(m.Receive) > 0 && !driven[p.Label] {
				r.warn(codeNoEffect, p.At, "no events are sent to %s, so it has no effect; give it some, or remove it", p.title())
			}
		case Junction:
			if !joined[p.Label] {
				r.warn(codeNoEffect, p.At, "%s is joined to no other, so it has no effect; add a junction between two sites, or remove it", p.title())
			}
		}
	}
}

// bursts returns the start and end, in ms, of each stretch in which the envelope is not zero.
func (c Clamp) bursts() (spans [][2]float64) {
	on := false
	for i, p := range c.Envelope {
		switch {
		case p.Amplitude != 0 && !on:
			spans = append(spans, [2]float64{c.Envelope[max(i-1, 0)].Time, math.Inf(1)})
		case p.Amplitude == 0 && on:
			spans[len(spans)-1][1] = p.Time
		}
		on = p.Amplitude != 0
	}
	return spans
}

// clampTiming finds a current that the run does not reach, or that its steps cannot follow.
// A clamp of no amplitude is taken to be switched off on purpose.
func (r *reviewer) clampTiming(p Placement, c Clamp) {
	const leastStepsInCycle = 8
	dt, end, bursts := r.settings.Dt, r.settings.Duration, c.bursts()
	if len(bursts) == 0 {
		return
	}
	if start := bursts[0][0]; end > 0 && start >= end {
		r.warn(codeNoEffect, p.At, "%s starts at %g ms, and the run ends at %g ms, so it has no effect; start it sooner, or run for longer", p.title(), start, end)
		return
	}
	if stop := bursts[len(bursts)-1][1]; stop <= 0 || len(bursts) == 1 && stop == bursts[0][0] {
		r.warn(codeNoEffect, p.At, "%s is on for no time within the run, so it has no effect; give it a duration, and a delay of 0 or more", p.title())
		return
	}
	// The current is read once in each step, so a short pulse is right only if it lasts for whole steps.
	short := slices.DeleteFunc(slices.Clone(bursts), func(b [2]float64) bool {
		steps := (b[1] - b[0]) / dt
		return !(steps > 0 && steps < 2) || math.Abs(steps-1) < 1e-6 || steps > 2-1e-6
	})
	if 2*len(short) >= len(bursts) { // a noisy waveform has a few by chance
		length := short[0][1] - short[0][0]
		r.warn(codeCoarseStep, p.At, "%s has a pulse of %.4g ms, which steps of %g ms either miss or lengthen; use a dt of %.4g ms or less, or a longer pulse",
			p.title(), length, dt, length)
	}
	if f := math.Abs(c.Frequency); f*dt*leastStepsInCycle > 1 {
		r.warn(codeCoarseStep, p.At, "%s has a frequency of %g kHz, which steps of %g ms cannot follow; if you meant %[2]g Hz, write %[4]g, and otherwise use a dt of %.2g ms or less",
			p.title(), f, dt, f/1000, 1/(20*f))
	}
}

// lostEvents finds the lists of events of which none falls within the run. The
// schedules that were written in one place, for one target, count as one list.
func (r *reviewer) lostEvents() {
	type list struct {
		target string
		at     diag.Pos
	}
	end := r.settings.Duration
	if !(end > 0) {
		return
	}
	arrives, advice := map[list]bool{}, map[list]string{}
	for _, e := range r.Events {
		key := list{e.Target, e.At}
		if arrives[key] {
			continue
		}
		if p, ok := e.Schedule.(Poisson); ok {
			// A random train may be empty by chance. Only one that nearly always is counts as lost.
			stop := end
			if p.Stop != 0 {
				stop = min(p.Stop, end)
			}
			if arrives[key] = p.Rate/1000*(stop-p.Start) > 0.01; arrives[key] {
				continue
			}
			if p.Rate > 0 && stop > p.Start {
				advice[key] = fmt.Sprintf("the rate is in Hz, so if you meant %g kHz, write %g", p.Rate, 1000*p.Rate)
			}
		}
		times, err := e.Schedule.Before(end)
		arrives[key] = err != nil || len(times) > 0
		if listed, ok := e.Schedule.(Times); advice[key] == "" && (!ok || len(listed) > 0) {
			advice[key] = "start them sooner, or run for longer"
		}
	}
	for _, e := range r.Events {
		switch key := (list{e.Target, e.At}); {
		case arrives[key]:
		case advice[key] == "":
			r.warn(codeNoEffect, e.At, "the events for %s have no times and no schedule, so none arrives; list some times, or make them regular or random", diaglog.Brief(e.Target))
		default:
			r.warn(codeNoEffect, e.At, "none of the events for %s arrives within the run of %g ms; %s", diaglog.Brief(e.Target), end, advice[key])
		}
	}
}

func (r *reviewer) emptyProbes(traces []Trace) {
	for i, p := range r.Probes {
		if traces[i].sites() == 0 {
			r.warn(codeNoEffect, p.At, "the probe %s records nothing: %s", diaglog.Brief(p.Name), r.whyEmpty(p))
		}
	}
}

// whyEmpty gives the cause, and the remedy, for a probe that has no site.
func (r *reviewer) whyEmpty(p Probe) string {
	info, _ := p.Kind.Info()
	if sites, _ := r.scope.Locations(p.Locset); info.Locset && len(sites) == 0 {
		return brief(p.Locset) + " has no location on this cell; choose another place"
	}
	switch {
	case info.Ion && !r.ionUsed(p.Ion):
		return fmt.Sprintf("no mechanism on the cell uses the ion %s; paint one that does, or choose another ion", p.Ion)
	case info.Ion && info.Unit == "mM" && !slices.Contains(r.ionSupport(p.Ion), false):
		return fmt.Sprintf("no mechanism reads or changes this concentration of %s, so it is not simulated; paint a pool that does", p.Ion)
	case info.Ion:
		return fmt.Sprintf("no mechanism uses this quantity of %s there; move the probe to one that does", p.Ion)
	case !info.State:
		return "the cell has no membrane there"
	}
	var used []string
	for _, d := range r.densities {
		used = append(used, d.name)
	}
	for _, s := range r.synapses {
		if !info.Target || s.label == p.Target {
			used = append(used, s.mechanism)
		}
	}
	base := func(name string) string { return strings.TrimPrefix(strings.Split(name, "/")[0], "default::") }
	if slices.Contains(used, p.Mechanism) {
		return fmt.Sprintf("%q is not there; move the probe to where it is, or choose the kind of probe that suits it", p.Mechanism)
	} else if i := slices.IndexFunc(used, func(name string) bool { return base(name) == base(p.Mechanism) }); i >= 0 {
		return fmt.Sprintf("the cell has %q, which counts as another mechanism than %q; name it in full in the probe", used[i], p.Mechanism)
	} else if info.Target {
		return fmt.Sprintf("no synapse with the label %s is a %q; name the mechanism that was placed", diaglog.Brief(p.Target), p.Mechanism)
	}
	return fmt.Sprintf("%q is not on the cell; add it, or choose another mechanism", p.Mechanism)
}
