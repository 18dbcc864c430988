package cable_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"cablescope/core/cable"
	"cablescope/core/label"
)

func paint(region, mechanism string) string {
	return fmt.Sprintf(`(paint %s (density (mechanism %q)))`, region, mechanism)
}

// withOwn is a ball that has the mechanism x, from a source, and records its state s.
func withOwn(conventions cable.Conventions, source string) cable.Model {
	m := build(ball, paint("(all)", "x"), "(single)", ofState("x", "s", at(cable.ProbeDensityState, "(root)")))
	if strings.Contains(source, "POINT_PROCESS") {
		m.Decor = parseDecor(`(place (root) (synapse (mechanism "x")) "input")`)
		m.Probes = []cable.Probe{{Name: "s", Kind: cable.ProbePointState, Target: "input", Mechanism: "x", State: "s"}}
	}
	m.Properties = withSources(source)
	m.Properties.Conventions = conventions
	return m
}

var tenSteps = cable.Settings{Duration: 1.05, Dt: 0.1}

func TestWhereTheConventionsDiffer(t *testing.T) {
	const density, point = "NEURON { SUFFIX x } STATE { s } ", "NEURON { POINT_PROCESS x } STATE { s } "
	const solved = "BREAKPOINT { SOLVE d METHOD cnexp } "
	for _, c := range []struct {
		name, source  string
		arbor, neuron float64
		warning       string
	}{
		{"cnexp", density + "ASSIGNED { v }" + solved + "DERIVATIVE d { s' = 90*(1 - s) }", 1 - math.Pow(3.5/5.5, 10), 1, "makes it ring"},
		{"INITIAL", "NEURON { SUFFIX x USEION ca READ cai WRITE cai } ASSIGNED { v } STATE { cai s } INITIAL { cai = 2*cai  s = cai }", 2e-4, 1e-4, "INITIAL twice"},
		{"TABLE", density + "FUNCTION f(u) { TABLE FROM -50 TO 50 WITH 9  f = u } INITIAL { s = f(v) }", -65, -50, "TABLE's -50 to 50 mV"},
		{"exp", density + "INITIAL { s = log(exp(640 - v)) }", 705, 700, ""},
		{"the time of an event", point + "NET_RECEIVE(w) { s = t }", 0.2, 0.27, ""},
		{"the step of an event", point + "ASSIGNED { on }" + solved + "DERIVATIVE d { s' = on } NET_RECEIVE(w) { on = 1 }", 0.8, 0.7, ""},
	} {
		for conventions, want := range map[cable.Conventions]float64{cable.ArborConventions: c.arbor, cable.NeuronConventions: c.neuron} {
			m := withOwn(conventions, c.source)
			if len(m.Decor.Placements) > 0 {
				m.Events = []cable.Events{{Target: "input", Weight: 0.001, Schedule: cable.Times{0.27}}}
			}
			r := run(t, m, tenSteps)
			near(t, c.name+" under "+string(conventions), last(r.Traces[0].Values[0]), want, 1e-9*math.Abs(want))
			warned := strings.Contains(fmt.Sprint(r.Warnings), `"conventions": "neuron"`) && strings.Contains(fmt.Sprint(r.Warnings), c.warning)
			if warned != (c.warning != "" && conventions == cable.ArborConventions) {
				t.Errorf("%s under %s warns: %v", c.name, conventions, r.Warnings)
			}
		}
	}
}

func TestReversalPotentialsFollowNeuronsRules(t *testing.T) {
	nernst := func(inside float64) float64 {
		return 1e3 * 8.31446261815324 * 279.45 / (2 * 96485.33212331) * math.Log(2/inside)
	}
	fixed := 12.5 * math.Log(2/5e-5)
	const (
		pool = `NEURON { SUFFIX pool USEION ca WRITE cai } STATE { cai } INITIAL { cai = 1e-3 }
BREAKPOINT { SOLVE d METHOD cnexp } DERIVATIVE d { cai' = 1e-3 }`
		second  = `NEURON { SUFFIX second USEION ca WRITE cai } STATE { cai } BREAKPOINT { SOLVE d METHOD cnexp } DERIVATIVE d { cai' = 2e-3 }`
		reader  = `NEURON { SUFFIX reader USEION ca READ cao }`
		channel = `NEURON { SUFFIX channel USEION ca READ eca }`
		own     = `NEURON { SUFFIX own USEION ca READ cai WRITE eca } BREAKPOINT { eca = 77 }`
	)
	for _, c := range []struct {
		painted []string
		style   cable.NernstRule
		want    float64
	}{
		{nil, "", fixed},
		{nil, cable.NernstAlways, nernst(5e-5)},
		{[]string{"reader"}, "", nernst(5e-5)},
		{[]string{"pool"}, "", nernst(2e-3)},
		{[]string{"pool", "second"}, "", nernst(4e-3)},
		{[]string{"pool"}, cable.NernstAtStart, nernst(1e-3)},
		{[]string{"pool"}, cable.NernstNever, fixed},
		{[]string{"pool", "own"}, "", 77},
	} {
		decor := paint("(all)", "channel")
		for _, name := range c.painted {
			decor += paint("(branch 1)", name)
		}
		m := build(fork, decor, "(fixed-per-branch 1)", ofIon("ca", at(cable.ProbeIonReversal, "(sum (location 1 0.5) (location 2 0.5))")))
		m.Properties = withSources(pool, second, reader, channel, own)
		if m.Properties.Conventions = cable.NeuronConventions; c.style != "" {
			m.Properties.IonStyles = []cable.IonStyle{{Ion: "ca", Region: label.Branch(1), Nernst: c.style}}
		}
		values := run(t, m, tenSteps).Traces[0].Values
		near(t, fmt.Sprint("eca with ", c.painted, c.style), last(values[0]), c.want, 1e-9)
		near(t, "eca on the other branch", last(values[1]), fixed, 1e-9)
	}
}

func TestNeuronCreatesAnIon(t *testing.T) {
	const source = "NEURON { SUFFIX x USEION h READ hi, ho, eh VALENCE -2 } STATE { s } INITIAL { s = hi + 10*ho + eh }"
	near(t, "s", last(run(t, withOwn(cable.NeuronConventions, source), tenSteps).Traces[0].Values[0]), 11, 0)
	if err := new(cable.Simulator).Check(withOwn("", source)); err == nil || !strings.Contains(err.Error(), `"conventions": "neuron"`) {
		t.Errorf("under Arbor's conventions: %v", err)
	}
}

func TestAnImplicitStepConvergesOrStopsTheRun(t *testing.T) {
	const head = "NEURON { SUFFIX x } STATE { s } BREAKPOINT { SOLVE d METHOD derivimplicit } "
	for _, rate := range []float64{0.001, 1, 1000} {
		// (s − s₀)/dt = −rate·s/(s + K) is a quadratic, with a false root below −K.
		const start, k = 5e-4, 2e-4
		m := withOwn("", fmt.Sprintf(head+"INITIAL { s = %g } DERIVATIVE d { s' = -%g*s/(s + %g) }", start, rate, k))
		b := k - start + rate*tenSteps.Dt
		want := 2 * k * start / (b + math.Sqrt(b*b+4*k*start))
		near(t, "the concentration", run(t, m, tenSteps).Traces[0].Values[0][1], want, 1e-9*want)
	}
	_, err := new(cable.Simulator).Run(t.Context(), withOwn("", head+"DERIVATIVE d { s' = 100 + s*s }"), tenSteps)
	if err == nil || !strings.Contains(err.Error(), "does not converge") {
		t.Errorf("a step with no root gave %v", err)
	}
}

func TestAFastPumpLeavesAConcentrationPositiveInTheSecondOrder(t *testing.T) {
	m := withOwn("", `NEURON { SUFFIX x USEION ca WRITE cai } STATE { s } ASSIGNED { cai } INITIAL { s = 5e-4 }
		BREAKPOINT { SOLVE d METHOD derivimplicit  cai = s } DERIVATIVE d { s' = 0.001 - s/(s + 5e-4) }`)
	values := run(t, m, cable.Settings{Duration: 1, Dt: 0.025, Method: cable.SecondOrder}).Traces[0].Values[0]
	if slices.Min(values) <= 0 {
		t.Errorf("the concentration falls to %g", slices.Min(values))
	}
	near(t, "the concentration at rest", last(values), 5e-7/0.999, 1e-12)
}

func TestEvents(t *testing.T) {
	const head = "NEURON { POINT_PROCESS x NONSPECIFIC_CURRENT i } STATE { s } BREAKPOINT { i = 0*s } "
	for _, c := range []struct {
		name, source string
		want         float64
	}{
		// The first connection has the weight 1 and events at 0.1, 0.22 and 0.5 ms. The second has 10, and one at 0.21 ms.
		{"a count for each connection", "NET_RECEIVE(w, n) { n = n + 1  s = s + w*n }", 1 + 2 + 3 + 10},
		{"a weight that lasts", "NET_RECEIVE(w, n) { s = s + w  w = 2*w }", 1 + 2 + 4 + 10},
		{"a start that depends on the weight", "NET_RECEIVE(w, n) { INITIAL { n = 3*w } s = s + n  n = 0 }", 33},
		{"an echo with its own time and weight", "NET_RECEIVE(w) { if (flag == 0) { net_send(0.33, 2) } else { s = s + w*t*flag } }", 2 * (0.43 + 0.55 + 0.83 + 5.4)},
		{"the order within one step", "INITIAL { net_send(0.215, 3)  net_send(0.23, 4)  net_send(0.23, 5) } NET_RECEIVE(w) { s = 10*s + flag + 1 }", 1141561},
		{"a moved event", "INITIAL { net_send(0.15, 1) } NET_RECEIVE(w) { if (flag == 0) { net_move(t + 0.3) } else { s = s + t } }", 0.8},
		{"a watch", "NET_RECEIVE(w) { if (flag == 0) { WATCH (t > 0.65) 2 } else { s = s + flag*t } }", 1.4},
	} {
		m := withOwn(cable.NeuronConventions, head+c.source)
		m.Events = []cable.Events{
			{Target: "input", Weight: 1, Schedule: cable.Times{0.1, 0.22}}, {Target: "input", Weight: 1, Schedule: cable.Times{0.5}, SameConnection: true},
			{Target: "input", Weight: 10, Schedule: cable.Times{0.21}},
		}
		near(t, c.name, last(run(t, m, tenSteps).Traces[0].Values[0]), c.want, 1e-9)
	}
	flood := withOwn("", head+"INITIAL { FROM k = 1 TO 40 { net_send(k, 1) } } NET_RECEIVE(w) { s = flag }")
	if _, err := new(cable.Simulator).Run(t.Context(), flood, tenSteps); err == nil || !strings.Contains(err.Error(), "net_send") {
		t.Errorf("a full queue gave %v", err)
	}
}

func TestEachCVRunsItsOwnPassesOfALoop(t *testing.T) {
	m := build(wire, `(paint (all) (scaled-mechanism (density (mechanism "x")) ("n" (distance 0.01 (root)))))`, "(fixed-per-branch 5)", ofState("x", "s", whole(cable.ProbeDensityStateCell)))
	m.Properties = withSources(`NEURON { SUFFIX x RANGE n } PARAMETER { n = 1 } STATE { s }
BREAKPOINT { SOLVE p } PROCEDURE p() { FROM k = 1 TO n + 0.5 { FROM j = 1 TO k { s = s + 1 } } }`)
	m.Properties.ScaleEachCV = true
	for cv, values := range run(t, m, tenSteps).Traces[0].Values {
		n := float64(2*cv + 1)
		near(t, "the sum", last(values), 10*n*(n+1)/2, 0)
	}
	endless := withOwn("", "NEURON { SUFFIX x } STATE { s } BREAKPOINT { SOLVE p } PROCEDURE p() { while (v < 0) { s = s + 1 } }")
	if _, err := new(cable.Simulator).Run(t.Context(), endless, cable.Settings{Duration: 0.2, Dt: 0.1}); err == nil || !strings.Contains(err.Error(), "loop") {
		t.Errorf("an endless loop gave %v", err)
	}
}

func TestRandomNumbersAreIndependent(t *testing.T) {
	const samples = 20_000
	for draw, want := range map[string][2]float64{"scop_random()": {0.5, math.Sqrt(1.0 / 12)}, "exprand(3)": {3, 3}, "normrand(5, 2)": {5, 2}} {
		m := build(wire, paint("(all)", "x"), "(fixed-per-branch 2)", ofState("x", "s", whole(cable.ProbeDensityStateCell)))
		m.Properties = withSources("NEURON { SUFFIX x } STATE { s } BREAKPOINT { SOLVE p } PROCEDURE p() { s = " + draw + " }")
		values := run(t, m, cable.Settings{Duration: samples * 0.125, Dt: 0.125}).Traces[0].Values
		a, b, noise := values[0][1:], values[1][1:], 4/math.Sqrt(samples)
		mean, deviation := stat.MeanStdDev(a, nil)
		near(t, "the mean of "+draw, mean, want[0], noise*want[1])
		near(t, "the deviation of "+draw, deviation, want[1], 1.5*noise*want[1])
		near(t, "the correlation between CVs", stat.Correlation(a, b, nil), 0, noise)
		near(t, "the correlation between steps", stat.Correlation(a[1:], a[:len(a)-1], nil), 0, noise)
	}
}

// clamped gives the conductance of a synapse after some events, at a voltage that a huge capacitance holds.
func clamped(t *testing.T, name, state string, voltage float64, times ...float64) []float64 {
	m := build(ball, fmt.Sprintf(`(default (membrane-potential %g)) (default (membrane-capacitance 1e9)) (place (root) (synapse (mechanism %q)) "input")`, voltage, name),
		"(single)", cable.Probe{Name: "g", Kind: cable.ProbePointState, Target: "input", Mechanism: name, State: state})
	m.Events = []cable.Events{{Target: "input", Weight: 0.002, Schedule: cable.Times(times)}}
	return run(t, m, cable.Settings{Duration: 200, Dt: 0.01}).Traces[0].Values[0]
}

func TestReceptorsPeakAtTheirWeight(t *testing.T) {
	open := func(v float64) float64 { return 1 / (1 + math.Exp(-0.062*v)/3.57) }
	for _, c := range []struct {
		name, state   string
		voltage, want float64
	}{
		{"receptor::NMDA", "g", -70, open(-70)}, {"receptor::NMDA", "g", 20, open(20)},
		{"receptor::AMPA_NMDA", "g_nmda", -40, open(-40)}, {"receptor::AMPA_NMDA", "g_ampa", -40, 1},
		{"receptor::GABA_A", "g", -60, 1}, {"neuron::Exp2Syn", "g", -60, 1}, {"neuron::ExpSyn", "g", -60, 1},
	} {
		near(t, c.name+" "+c.state, slices.Max(clamped(t, c.name, c.state, c.voltage, 1))/0.002, c.want, 2e-4*c.want)
	}

	// After one event the G-protein is a difference of two exponentials.
	protein := (1 - math.Exp(-0.078)) * 0.098 / (0.033 - 0.0013) * (math.Exp(-0.0013*100) - math.Exp(-0.033*100))
	one := clamped(t, "receptor::GABA_B", "g", -60, 0)
	near(t, "GABA_B after 100 ms", one[10_000]/(0.002*math.Pow(protein, 4)/(math.Pow(protein, 4)+100)), 1, 1e-3)
	if burst := clamped(t, "receptor::GABA_B", "g", -60, 0, 3, 6, 9, 12); slices.Max(burst) < 100*slices.Max(one) {
		t.Errorf("a burst of five opens %g µS, and one event %g", slices.Max(burst), slices.Max(one))
	}
}
