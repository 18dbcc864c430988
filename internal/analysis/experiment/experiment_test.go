package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
)

const (
	ballArea = 400 * math.Pi // µm²

	leak           = `(paint (all) (density (mechanism "pas/e=-65" ("g" 0.0001))))`
	leakResistance = 1e6 / ballArea // MΩ
	leakTau        = 10             // ms

	squid = `(paint (all) (density (mechanism "hh")))`
	pulse = `(place (root) (current-clamp (envelope-pulse 5 40 0.2) 0 0) "pulse")`
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// onBall returns a request for an experiment, as a document holds it, on one compartment with a decor.
func onBall(decor, experiment string) Request {
	doc := must(model.Parse("ball.json", fmt.Appendf(nil, `{"version": 1, "duration": 50, "decor": %q, "experiments": [%s],
		"morphology": "(morphology (branch 0 -1 (segment 0 (point 0 0 0 10) (point 20 0 0 10) 1)))"}`, "(decor "+decor+")", experiment)))
	return Request{Document: doc, Experiment: doc.Experiments[0]}
}

func workers(n int) (all []Worker) {
	for range n {
		all = append(all, Local(new(model.Session), vfs.Dir(".")))
	}
	return all
}

func perform(t *testing.T, req Request) *Report {
	t.Helper()
	r, err := Run(t.Context(), req, workers(2), nil)
	if err != nil || len(r.Failures) > 0 {
		t.Fatalf("%v; the report is %+v", err, r)
	}
	return r
}

func (r *Report) finding(key string) float64 {
	return r.Summary[slices.IndexFunc(r.Summary, func(f Finding) bool { return f.Key == key })].Value
}

func (r *Report) says(words string) bool { return strings.Contains(r.Text(), words) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g ± %g", what, got, want, tolerance)
	}
}

func TestPassiveProperties(t *testing.T) {
	r := perform(t, onBall(leak+pulse, `{"fi": {}}`))
	near(t, "the resting potential", r.finding("resting_potential"), -65, 1e-9)
	near(t, "the input resistance", r.finding("input_resistance"), leakResistance, 1e-4)
	near(t, "the time constant", r.finding("time_constant"), leakTau, 0.025)
	if !math.IsNaN(r.finding("rheobase")) || slices.Max(r.column("spikes")) > 0 || r.says("sags") {
		t.Errorf("a passive cell seems active:\n%s", r.Text())
	}
}

func TestRheobaseDividesSilenceFromFiring(t *testing.T) {
	r := perform(t, onBall(squid, `{"fi": {"duration": 100}}`))
	if !r.says("sags") {
		t.Errorf("nothing says that the gates shape the time constant:\n%s", r.Text())
	}
	rheobase := r.finding("rheobase")
	r = perform(t, onBall(squid, fmt.Sprintf(`{"fi": {"duration": 100, "currents": {"list": [%g, %g, 0.2]}}}`, 0.99*rheobase, rheobase)))
	if spikes := r.column("spikes"); spikes[0] != 0 || spikes[1] != 1 || spikes[2] < 5 || r.column("rate")[2] != 10*spikes[2] {
		t.Errorf("about a rheobase of %g nA:\n%s", rheobase, r.Text())
	}
}

func TestSpikeFeatures(t *testing.T) {
	// Each spike is a Gaussian, 100 mV high with a σ of 0.5 ms, which first rises at 10 mV/ms 2.8427 σ before its peak.
	var times, volts []float64
	for x := 0.0; x < 60; x += 0.002 {
		v := -70.0
		for _, peak := range []float64{10, 20, 50} {
			v += 100 * math.Exp(-2*(x-peak)*(x-peak))
		}
		times, volts = append(times, x), append(volts, v)
	}
	spikes, values := findSpikes(times, volts, -20), map[string]float64{}
	if len(spikes) != 3 {
		t.Fatalf("found %v", spikes)
	}
	addShape(values, spikes, timesOf(spikes))
	foot := 100 * math.Exp(-2.8427*2.8427/2)
	near(t, "the time", spikes[0].time, 10-0.5*math.Sqrt(2*math.Ln2), 1e-4)
	near(t, "the threshold", values["threshold"], -70+foot, 0.02)
	near(t, "the height", values["height"], 100-foot, 0.02)
	near(t, "the half-width", values["half_width"], math.Sqrt(-2*math.Log((100+foot)/200)), 1e-3)
	near(t, "the adaptation", values["adaptation"], (30.0-10)/(30+10), 1e-4)
}

func TestVoltageClampChargesThroughTheSeriesResistance(t *testing.T) {
	const series = 50.0
	req := onBall(leak+pulse, `{"vclamp": {"hold": -65, "steps": {"list": [-25]}, "delay": 1, "duration": 20, "series_resistance_mohm": 50}}`)
	req.Document.Dt = 0.0005
	r := perform(t, req)
	steady, tau := 40/(series+leakResistance), leakTau*series/(series+leakResistance)
	near(t, "the steady current", r.column("steady")[0], steady, 1e-9)
	near(t, "the voltage reached", r.column("voltage")[0], -25-steady*series, 1e-6)
	near(t, "the peak without the leak", r.column("peak_outward")[0]-r.column("peak_inward")[0], 0, 1e-9)
	trace := recording{t: r.Traces.Series[0].X, v: r.Traces.Series[0].Y}
	near(t, "the current after 1 ms", trace.between(2, 2).v[0], steady+(40/series-steady)*math.Exp(-1/tau), 2e-4)
}

func TestImpedanceOfOneCompartment(t *testing.T) {
	r := perform(t, onBall(leak, fmt.Sprintf(`{"impedance": {"frequency_hz": %g}}`, 1000/(2*math.Pi*leakTau))))
	near(t, "the impedance at the corner", r.finding("input"), leakResistance/math.Sqrt2, 1e-6)
	near(t, "its phase", r.finding("input_phase"), -45, 1e-6)
	if !r.says("Gating dynamics are not included") || r.says("not at rest") {
		t.Error(r.Text())
	}
	if r = perform(t, onBall(leak+"(default (membrane-potential -20))", `{"impedance": {"settle": 5, "gating": true}}`)); !r.says("not at rest") || !r.says("are included") {
		t.Error(r.Text())
	}
}

func TestChannelCurvesAreOfTheFirstChannel(t *testing.T) {
	pool := `(paint (all) (density (mechanism "BBP::CaDynamics_E2")))`
	r := perform(t, onBall(leak+pool+squid, `{"channels": {"voltages": {"list": [-40]}, "celsius": 16.3}}`))
	if !r.says("hh at 16.3 °C") {
		t.Fatal(r.Text())
	}
	alpha, beta := 1.0, 4*math.Exp(-25.0/18)
	near(t, "m∞", r.column("m_steady")[0], alpha/(alpha+beta), 1e-9)
	near(t, "τm", r.column("m_tau")[0], 1/(alpha+beta)/3, 1e-9)
	if r = perform(t, onBall(leak+pool, `{"channels": {}}`)); !r.says("CaDynamics_E2 at") {
		t.Error(r.Text())
	}
}

func TestConvergenceMeasuresTheErrorOfTheStep(t *testing.T) {
	r := perform(t, onBall(leak+`(place (root) (current-clamp (envelope-pulse 0 50 0.01) 0 0) "pulse")`, `{"convergence": {"factor": 2}}`))
	// Backward Euler lags most after one time constant, by dt/(2τe) of the whole change.
	want := 0.01 * leakResistance * (0.025 - 0.0125) / (2 * leakTau * math.E)
	near(t, "the change with a shorter step", r.column("max_change")[2], want, want/100)
	if !slices.Equal(r.column("cvs"), []float64{1, 2, 1, 2}) {
		t.Error(r.Text())
	}
}

func TestBadProtocolsAreNamed(t *testing.T) {
	for experiment, want := range map[string]string{
		`{"sweep": {"vary": [{"path": "pulse.amplitud", "values": {"list": [1]}}]}}`:          `did you mean "pulse.amplitude"`,
		`{"sweep": {"vary": [{"path": "dt", "values": {"list": [1]}}], "probe": "v"}}`:        `no probe "v"`,
		`{"sweep": {"vary": [{"path": "dt", "values": {"to": 1, "count": 3, "log": true}}]}}`: "cannot reach 0",
		`{"fi": {"at": "(join (root) (terminal))"}}`:                                          "is 2 points",
		`{"fi": {"duration": 0.01}}`:                                                          "too short",
		`{"vclamp": {"series_resistance_mohm": 0}}`:                                           "must be above zero",
		`{"impedance": {"frequency_hz": -1}}`:                                                 "may not be negative",
		`{"channels": {"celsius": -300}}`:                                                     "absolute zero",
		`{"convergence": {"factor": 1}}`:                                                      "from 2 to 100",
	} {
		if _, err := Run(t.Context(), onBall(squid+pulse, experiment), workers(1), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", experiment, err, want)
		}
	}
}
