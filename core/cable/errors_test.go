package cable_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"cablescope/core/cable"
)

func TestBadModels(t *testing.T) {
	const synapse = `(place (root) (synapse (mechanism "expsyn")) "input")`
	probe := func(p cable.Probe) func(*cable.Model, *cable.Settings) {
		return func(m *cable.Model, _ *cable.Settings) { m.Probes = append(m.Probes, p) }
	}
	for _, c := range []struct {
		decor  string
		change func(*cable.Model, *cable.Settings)
		want   string
	}{
		{`(paint (all) (density (mechanism "BBP::NaTa")))`, nil, `did you mean "BBP::NaTa_t"?`},
		{`(paint (all) (density (mechanism "hh" ("gnbar" 1))))`, nil, `decor:1:30: "hh" has no parameter "gnbar"; did you mean`},
		{`(paint (all) (density (mechanism "pas" ("e" 1))))`, nil, `e is a global of "pas"; set it in the name, as in "pas/e=-70"`},
		{`(paint (all) (density (mechanism "expsyn")))`, nil, `"expsyn" is a point mechanism, and is used here as a density mechanism`},
		{`(paint (all) (ion-reversal-potential "cca" 1))`, nil, `no ion "cca" is defined (add one under "ions" in the model document, or set "conventions": "neuron"); did you mean "ca"?`},
		{`(paint (region "soma") (density (mechanism "hh")))`, nil, `"soma"`},
		{"(paint (tag 3) (density (mechanism \"hh\")))\n(paint (branch 1) (density (mechanism \"hh\")))", nil,
			`decor:2:1: "hh" is painted twice at (location 1 0.5): on (tag 3) and on (branch 1)`},
		{`(paint (all) (temperature-kelvin 300)) (paint (tag 4) (temperature-kelvin 301))`, nil, `temperature-kelvin is painted twice at (location 2 0.5): on (all) and on (tag 4)`},
		{`(paint (all) (density (mechanism "BBP::CaDynamics_E2"))) (paint (tag 4) (density (mechanism "allen::CaDynamics")))`, nil, `a mechanism that writes the ca ion-internal-concentration is painted twice`},
		{`(default (axial-resistivity 0))`, nil, `axial-resistivity is 0, and must be positive`},
		{`(paint (tag 4) (membrane-capacitance 1 (log (scalar 0.5))))`, nil, `and must be positive`},
		{`(default (ion-reversal-potential-method "k" (mechanism "nernst/ca")))`, nil, `nernst/ca`},
		{``, func(_ *cable.Model, s *cable.Settings) { s.Dt = 0 }, `dt is 0 ms, and must be positive; 0.025 ms suits most cells`},
		{``, func(_ *cable.Model, s *cable.Settings) { s.Duration = 1e300 }, `too many steps`},
		{``, func(m *cable.Model, _ *cable.Settings) {
			m.Decor.Place(at("", "(root)").Locset, cable.Pulse(2, -1, 1), "c")
		}, `goes back in time, from 2 to 1 ms`},
		{``, func(m *cable.Model, _ *cable.Settings) {
			m.Scope = build(`(branch 0 -1 (segment 0 (point 0 0 0 1) (point 9 0 0 0) 3))`, "", "(single)").Scope
		}, `segment 0, on branch 0, has a radius of zero; set a minimum radius`},
		{``, func(m *cable.Model, s *cable.Settings) {
			m.Probes, s.Duration = []cable.Probe{whole(cable.ProbeVoltageCell)}, 1e7
		}, `a sample interval of 2 ms would fit`},
		{``, probe(whole("membrane-voltge")), `did you mean "membrane-voltage"?`},
		{``, probe(whole(cable.ProbeVoltage)), `which needs "at"`},
		{``, probe(ofState("hh", "mm", whole(cable.ProbeDensityStateCell))), `"hh" has no state "mm"; did you mean "m"?`},
		{synapse, func(m *cable.Model, _ *cable.Settings) {
			m.Events = []cable.Events{{Target: "inptu", Schedule: cable.Times{1}}}
		},
			`no synapse was placed with the label "inptu"; did you mean "input"?`},
		{synapse, func(m *cable.Model, _ *cable.Settings) {
			m.Events = []cable.Events{{Target: "input", Schedule: cable.Regular{Interval: 1e-9, Stop: math.Inf(1)}}}
		}, `at most 5000000 events`},
		{`(place (terminal) (junction (mechanism "gj")) "j")`, func(m *cable.Model, _ *cable.Settings) {
			m.Connections = []cable.Connection{{Between: [2]string{"j", "j"}}}
		},
			`the label "j" has 2 junction sites`},
	} {
		m, settings := build(fork, c.decor, "(default)"), cable.Settings{Duration: 1, Dt: 0.025}
		if c.change != nil {
			c.change(&m, &settings)
		}
		if r, err := new(cable.Simulator).Run(context.Background(), m, settings); r != nil || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v\nwant %s", err, c.want)
		}
	}
}

func TestAStoppedRunSaysWhereAndWhenAndKeepsItsSamples(t *testing.T) {
	const fuse = `NEURON { SUFFIX fuse NONSPECIFIC_CURRENT i } BREAKPOINT { i = 1e-9*sqrt(2.2 - t) }`
	const hidden = `NEURON { SUFFIX hidden } STATE { x } BREAKPOINT { SOLVE s METHOD cnexp } DERIVATIVE s { x' = sqrt(2.1 - t) }`
	for _, c := range []struct{ decor, want string }{
		{`(paint (branch 2) (density (mechanism "fuse")))`, "the membrane current stopped being finite in CV 3, at (location 2 0.5), after 2.25 ms"},
		{`(paint (branch 1) (density (mechanism "hidden")))`, `the probe "density-state-cellx" stopped being finite at (location 1 0.5) after 2.25 ms`},
		{`(place (location 1 1) (current-clamp (envelope (2 50)) 0 0) "c")`, "mV in CV 2, at (location 1 0.5), after 2.25 ms, which is past the limit of 200 mV"},
	} {
		m := build(fork, c.decor, "(default)", ofState("hidden", "x", whole(cable.ProbeDensityStateCell)), at(cable.ProbeVoltage, "(root)"))
		m.Properties = withSources(fuse, hidden)
		m.Properties.VoltageLimit = 200
		r, err := new(cable.Simulator).Run(context.Background(), m, cable.Settings{Duration: 5, Dt: 0.25})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Fatalf("got %v\nwant %s", err, c.want)
		}
		if len(r.Time) < 9 || len(r.Time) > 10 || len(r.Traces[1].Values[0]) != len(r.Time) {
			t.Errorf("%s: kept the times %v", c.want, r.Time)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	settings := cable.Settings{Duration: 1e9, Dt: 0.025, SampleInterval: 1e4, Progress: func(*cable.Result) { cancel() }}
	r, err := new(cable.Simulator).Run(ctx, build(fork, active, "(default)", at(cable.ProbeVoltage, "(root)")), settings)
	if !errors.Is(err, context.Canceled) || r.Reached == 0 || len(r.Time) == 0 {
		t.Errorf("got %v at %g ms", err, r.Reached)
	}
}
