package cable_test

import (
	"math"
	"slices"
	"testing"

	"cablescope/core/cable"
)

// greatestDifferences runs a model at dt, dt/2 and dt/4, and returns for each probe, and
// then for the spike times, how far the first run is from the second and the second from the third.
func greatestDifferences(t *testing.T, m cable.Model, s cable.Settings) (names []string, differences [][2]float64) {
	t.Helper()
	var runs [3][][]float64
	s.SampleInterval = s.Dt
	for i := range runs {
		r := run(t, m, s)
		names = nil
		for _, trace := range r.Traces {
			names, runs[i] = append(names, trace.Name), append(runs[i], trace.Values[0][1:])
		}
		if len(r.Spikes) > 0 {
			var times []float64
			for _, spike := range r.Spikes {
				times = append(times, spike.Time)
			}
			names, runs[i] = append(names, "spikes"), append(runs[i], times)
		}
		s.Dt /= 2
	}
	differences = make([][2]float64, len(names))
	for probe := range names {
		for i := range 2 {
			for j, x := range runs[i][probe] {
				differences[probe][i] = max(differences[probe][i], math.Abs(x-runs[i+1][probe][j]))
			}
		}
	}
	return names, differences
}

func wantOrder(t *testing.T, m cable.Model, s cable.Settings, least, most float64) {
	t.Helper()
	names, differences := greatestDifferences(t, m, s)
	for i, d := range differences {
		if ratio := d[0] / d[1]; !(ratio > least && ratio < most) {
			t.Errorf("%s: halving the step divides the error by %.2f, from %.3g; want %g to %g", names[i], ratio, d[0], least, most)
		}
	}
}

func TestErrorFallsFourfoldAsTheStepHalves(t *testing.T) {
	const soma = "(location 0 0.05)"
	m := build(fork, `(default (temperature-kelvin 307 (scalar 1))) (default (membrane-potential -80 (scalar 1)))
		(default (ion-reversal-potential-method "ca" (mechanism "nernst/ca")))
		(paint (all) (density (mechanism "pas" ("g" 2e-4))))
		(paint (tag 1) (density (mechanism "allen::NaV" ("gbar" 0.15)))) (paint (tag 1) (density (mechanism "allen::Kv3_1" ("gbar" 0.3))))
		(paint (tag 1) (density (mechanism "allen::Ca_HVA" ("gbar" 2e-3)))) (paint (tag 1) (density (mechanism "allen::SK" ("gbar" 2e-3))))
		(paint (tag 1) (density (mechanism "allen::CaDynamics" ("decay" 10))))
		(place `+soma+` (current-clamp (envelope-pulse 1.0137 9.31 0.25) 0 0) "step") (place `+soma+` (threshold-detector -20) "spike")
		(place (location 1 0.5) (synapse (mechanism "expsyn")) "fast") (place (location 2 0.5) (synapse (mechanism "exp2syn")) "slow")`,
		"(max-extent 20)", at(cable.ProbeVoltage, soma), ofIon("ca", at(cable.ProbeIonInside, soma)), ofIon("ca", at(cable.ProbeIonCurrentDensity, soma)),
		ofState("allen::NaV", "O", at(cable.ProbeDensityState, soma)), ofState("allen::SK", "z", at(cable.ProbeDensityState, soma)))
	m.Events = []cable.Events{
		{Target: "fast", Weight: 0.002, Schedule: cable.Poisson{Rate: 900, Seed: 1}},
		{Target: "slow", Weight: 0.002, Schedule: cable.Poisson{Rate: 900, Seed: 2}},
	}
	s := cable.Settings{Duration: 15, Dt: 1.0 / 256, Exact: true, Method: cable.SecondOrder}
	if spikes := run(t, m, s).Spikes; len(spikes) < 2 {
		t.Fatalf("%d spikes", len(spikes))
	}
	wantOrder(t, m, s, 3.4, 4.6)

	// Both methods have the same limit, whatever is recorded.
	m.Probes = append(m.Probes, at(cable.ProbeTotalIonCurrentDensity, "(location 1 0.5)"))
	second := run(t, m, s)
	first := run(t, m, cable.Settings{Duration: s.Duration, Dt: s.Dt / 32, SampleInterval: s.Dt})
	for i, spike := range second.Spikes {
		near(t, "a spike's time", spike.Time, first.Spikes[i].Time, 0.01)
	}
	for i, trace := range second.Traces {
		want := first.Traces[i].Values[0]
		near(t, trace.Name, last(trace.Values[0]), last(want), (slices.Max(want)-slices.Min(want))/100)
	}
	s.Method, m.Probes = cable.FirstOrder, m.Probes[:len(m.Probes)-1]
	wantOrder(t, m, s, 1.5, 2.5)
}

// Each source has one habit that would leave a method of first order.
func TestSecondOrderHoldsForEachWayOfWritingAMechanism(t *testing.T) {
	const head = "NEURON { SUFFIX x NONSPECIFIC_CURRENT i } STATE { a b } ASSIGNED { w } INITIAL { a = 0.2 b = 0.8 } "
	for name, source := range map[string]string{
		"coupled cnexp": head + `DERIVATIVE d { a' = b - a*exp(v/40) b' = -a*b } BREAKPOINT { SOLVE d METHOD cnexp i = 1e-3*a*(v + 20) }`,
		"derivimplicit": head + `DERIVATIVE d { a' = exp(v/40) - a*a } BREAKPOINT { SOLVE d METHOD derivimplicit i = 1e-3*a*(v + 20) }`,
		"euler":         head + `DERIVATIVE d { a' = exp(v/40) - a } BREAKPOINT { SOLVE d METHOD euler i = 1e-3*a*(v + 20) }`,
		"conserve":      head + `KINETIC k { ~ a <-> b (exp(v/40), 1) CONSERVE a + b = 1 } BREAKPOINT { SOLVE k METHOD sparse i = 1e-3*a*(v + 20) }`,
		"two blocks": head + `DERIVATIVE d { a' = b - a } DERIVATIVE e { b' = -a }
			BREAKPOINT { SOLVE d METHOD cnexp SOLVE e METHOD cnexp i = 1e-3*a*(v + 20) }`,
		"instantaneous gate":     head + `DERIVATIVE d { w = exp(v/40) a' = -a } BREAKPOINT { SOLVE d METHOD cnexp i = 1e-2*w*a*(v + 20) }`,
		"rate from the currents": head + `DERIVATIVE d { a' = w - a } BREAKPOINT { SOLVE d METHOD cnexp w = exp(v/40) i = 1e-3*a*(v + 20) }`,
		"own current":            head + `DERIVATIVE d { a' = -10*w - a } BREAKPOINT { SOLVE d METHOD cnexp w = 1e-3*a*(v + 20) i = w }`,
		"time":                   head + `DERIVATIVE d { a' = sin(t) - a } BREAKPOINT { SOLVE d METHOD cnexp i = 1e-3*(a + t)*(v + 20) }`,
	} {
		t.Run(name, func(t *testing.T) {
			m := build(ball, `(paint (all) (density (mechanism "x")))`, "(single)", at(cable.ProbeVoltage, "(root)"), at(cable.ProbeTotalIonCurrentDensity, "(root)"))
			m.Properties = withSources(source)
			if name == "instantaneous gate" {
				m.Probes = m.Probes[:1]
			}
			wantOrder(t, m, cable.Settings{Duration: 4, Dt: 1.0 / 64, Exact: true, Method: cable.SecondOrder}, 3.5, 4.5)
		})
	}
}

// A capacitor adds up charge, so its voltage shows whether each input acts from its own time.
func TestInputsBetweenStepsActAtTheirOwnTimes(t *testing.T) {
	const point = "NEURON { POINT_PROCESS x NONSPECIFIC_CURRENT i } "
	const synapse = `(place (root) (synapse (mechanism "x")) "in")`
	const capacitance = 0.01 * 400 * math.Pi * 1e-3 // nF
	for name, c := range map[string]struct {
		decor, source string
		settled       float64 // ms after which the voltage is exact
	}{
		"clamp":      {`(place (root) (current-clamp (envelope-pulse 0.337 0.4 0.1) 0 0) "in")`, point, 0},
		"event":      {synapse, point + `ASSIGNED { a } NET_RECEIVE(w) { a = a + w } BREAKPOINT { i = -a }`, 0},
		"self-event": {synapse, point + `ASSIGNED { a } NET_RECEIVE(w) { if (flag == 1) { a = 0 } else if (w > 0) { a = w net_send(0.4, 1) } } BREAKPOINT { i = -a }`, 0},
		"time":       {synapse, point + `BREAKPOINT { i = 0 if (t > 0.337 && t < 0.737) { i = -0.1 } }`, 2.5},
	} {
		m := build(ball, c.decor, "(single)", at(cable.ProbeVoltage, "(root)"))
		if m.Properties = withSources(c.source); c.decor == synapse {
			m.Events = []cable.Events{{Target: "in", Weight: 0.1, Schedule: cable.Times{0.337}}, {Target: "in", Weight: -0.1, Schedule: cable.Times{0.737}}}
			if name != "event" {
				m.Events = m.Events[:1]
			}
		}
		r := run(t, m, cable.Settings{Duration: 3, Dt: 0.1, Method: cable.SecondOrder})
		for i, time := range r.Time {
			if time >= c.settled {
				near(t, name, r.Traces[0].Values[0][i], -65+0.1*min(max(time-0.337, 0), 0.4)/capacitance, 1e-7)
			}
		}
	}
}

// overshoot returns how far a trace that should only rise falls back, as a share of its whole rise.
func overshoot(values []float64) float64 {
	fall, highest := 0.0, values[0]
	for _, v := range values {
		highest = max(highest, v)
		fall = max(fall, highest-v)
	}
	return fall / (slices.Max(values) - values[0])
}

func TestSecondOrderDoesNotRing(t *testing.T) {
	const (
		leak  = `(paint (all) (density (mechanism "pas/e=-65" ("g" 1e-4))))`
		spine = ball + `(branch 1 0 (segment 1 (point 20 0 0 0.05) (point 21 0 0 0.05) 3))`
		clamp = `NEURON { POINT_PROCESS x NONSPECIFIC_CURRENT i RANGE rs } PARAMETER { rs = 1 }
			BREAKPOINT { i = (v + 65)/rs if (t >= 0.5) { i = v/rs } }`
	)
	step := func(onset string) string { return `(current-clamp (envelope-pulse ` + onset + ` 9 0.1) 0 0)` }
	for name, c := range map[string]struct {
		branches, policy, site, item string
		allowed                      float64
	}{
		"fork":                {fork, "(max-extent 2)", "(location 0 1)", step("0.5"), 0},
		"tip, between steps":  {fork, "(max-extent 0.5)", "(location 1 1)", step("0.511"), 0},
		"short CV":            {spine, "(every-segment)", "(terminal)", step("0.5"), 1e-3},
		"from the start":      {spine, "(every-segment)", "(terminal)", step("0"), 1e-3},
		"voltage clamp":       {fork, "(max-extent 2)", "(root)", `(synapse (mechanism "x" ("rs" 0.001)))`, 1e-3},
		"poor voltage clamp":  {fork, "(max-extent 2)", "(root)", `(synapse (mechanism "x" ("rs" 2)))`, 5e-3},
		"clamp on a lone CV ": {ball, "(single)", "(root)", `(synapse (mechanism "x" ("rs" 1)))`, 0.03},
	} {
		m := build(c.branches, leak+`(place `+c.site+c.item+` "in")`, c.policy, at(cable.ProbeVoltage, c.site), at(cable.ProbeCVVoltage, c.site))
		m.Properties = withSources(clamp)
		for _, trace := range run(t, m, cable.Settings{Duration: 2, Dt: 0.025, Method: cable.SecondOrder}).Traces {
			if got := overshoot(trace.Values[0]); !(got <= c.allowed+1e-9) {
				t.Errorf("%s: %s falls back by %.2g of its rise", name, trace.Name, got)
			}
		}
	}
}

func TestSecondOrderIsStableWithAStrongJunction(t *testing.T) {
	m := build(fork, `(paint (all) (density (mechanism "pas"))) (place (location 1 1) (current-clamp (envelope-pulse 1 99 0.1) 0 0) "in")
		(place (location 1 1) (junction (mechanism "gj")) "a") (place (location 2 1) (junction (mechanism "gj")) "b")`,
		"(max-extent 10)", at(cable.ProbeVoltage, "(location 2 1)"))
	m.Connections = []cable.Connection{{Between: [2]string{"a", "b"}, Weight: 1}}
	s := cable.Settings{Duration: 60, Dt: 0.025}
	want := last(run(t, m, s).Traces[0].Values[0])
	s.Method = cable.SecondOrder
	near(t, "the steady voltage", last(run(t, m, s).Traces[0].Values[0]), want, 1e-3)
}
