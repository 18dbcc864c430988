package cable_test

import (
	"context"
	"strings"
	"testing"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/model"
)

// reviewed runs a ball and stick with more items in its decor, and more keys in its document.
func reviewed(t *testing.T, items, keys string) (*cable.Result, error) {
	t.Helper()
	if !strings.Contains(keys, `"duration"`) {
		keys += `"duration": 30,`
	}
	doc, err := model.Parse("m.json", []byte(`{"version": 1, `+keys+` "morphology": {"file": "gallery:ball-and-stick"}, "cv_policy": "(max-extent 50)"}`))
	if err != nil {
		t.Fatal(err)
	}
	doc.Decor.Text = "(decor " + items + ")"
	var s model.Session
	defer s.Close()
	return s.Run(t.Context(), doc, nil, model.Options{})
}

const (
	squid    = `(paint (all) (density (mechanism "hh")))`
	step     = `(place (root) (current-clamp (envelope-pulse 5 20 0.3) 0 0) "step")`
	synapse  = `(place (root) (synapse (mechanism "expsyn")) "in")`
	oneEvent = `"events": [{"target": "in", "weight": 0.01, "times": [1]}],`
	voltage  = `"probes": [{"name": "v", "kind": "membrane-voltage", "at": "(root)"}],`
)

func clampOf(envelope, frequency string) string {
	return `(place (root) (current-clamp ` + envelope + ` ` + frequency + ` 0) "c")`
}

func TestEachDoubtIsNamedWithItsRemedy(t *testing.T) {
	events := func(rest string) string { return `"events": [{"target": "in", ` + rest + `}],` }
	probe := func(rest string) string { return `"probes": [{"name": "p", "at": "(root)", ` + rest + `}],` }
	for _, c := range []struct{ items, keys, want string }{
		{`(paint (tag 7) (density (mechanism "pas")))`, "", `decor:1:8: "pas" is painted on (tag 7), which is empty`},
		{`(paint (cable 0 0.5 0.5) (membrane-capacitance 0.02))`, "", `membrane-capacitance is painted on (cable 0 0.5 0.5)`},
		{`(place (locset-nil) (threshold-detector 0) "d")`, "", `the detector "d" is placed on (locset-nil)`},
		{synapse, "", `no events are sent to the synapse "in"`},
		{`(place (root) (junction (mechanism "gj")) "j")`, "", `the junction site "j" is joined to no other`},
		{synapse, events(`"weight": 0.01`), `m.json:1:27: the events for "in" have no times`},
		{synapse, events(`"weight": 0.01, "times": [30, 50]`), `none of the events for "in" arrives within the run of 30 ms; start them sooner`},
		{synapse, events(`"weight": 0.01, "regular": {"interval": 1, "stop": 0}`), `none of the events for "in" arrives`},
		{synapse, events(`"weight": 0.01, "poisson": {"rate_hz": 0.02}`), `if you meant 0.02 kHz, write 20`},
		{synapse, events(`"weight": -0.01, "times": [1]`), `for inhibition, write 0.01`},
		{synapse, events(`"weight": 10, "times": [1]`), `for 10 nS, write 0.01`},
		{squid, probe(`"kind": "ion-current-density", "ion": "ca"`), `no mechanism on the cell uses the ion ca`},
		{squid, probe(`"kind": "ion-int-concentration", "ion": "na"`), `so it is not simulated`},
		{squid, probe(`"kind": "density-state", "mechanism": "BBP::Ih", "state": "m"`), `"BBP::Ih" is not on the cell`},
		{`(paint (all) (density (mechanism "BBP::Ih/ehcn=-40")))`, probe(`"kind": "density-state", "mechanism": "BBP::Ih", "state": "m"`), `the cell has "BBP::Ih/ehcn=-40"`},
		{clampOf(`(envelope-pulse 5.005 0.01 1)`, "0"), "", `use a dt of 0.01 ms or less`},
		{clampOf(`(envelope-pulse 100 5 1)`, "0"), "", `starts at 100 ms, and the run ends at 30 ms`},
		{clampOf(`(envelope-pulse 5 0 1)`, "0"), "", `is on for no time`},
		{clampOf(`(envelope-pulse 5 10 0.01)`, "50"), "", `if you meant 50 Hz, write 0.05`},
		{clampOf(`(envelope-pulse 5 10 2e-10)`, "0"), "", `for 2e-10 A, write 0.2`},
		{squid + clampOf(`(envelope-pulse 5 10 300)`, "0"), "", `if you meant 300 pA, write 0.3`},
		{squid, `"defaults": {"temperature_kelvin": 37},`, `m.json:1:51: temperature-kelvin is 37 K, which looks like a value in °C; for 37 °C, write 310.15`},
		{`(default (membrane-capacitance 1))`, "", `for 1 µF/cm², write 0.01`},
		{`(default (axial-resistivity 1.5))`, "", `for 1.5 Ω·m, write 150`},
		{`(default (membrane-potential -0.065))`, "", `for -0.065 V, write -65`},
		{squid + `(paint (tag 1) (ion-reversal-potential "k" 77))`, "", `you probably meant -77`},
		{`(paint (all) (density (mechanism "BBP::SK_E2")))`, `"ions": [{"name": "ca", "internal_concentration": 50}],`, `for 50 nM, write 5e-05`},
		{`(paint (all) (density (mechanism "hh" ("gkbar" 36))))`, "", `gkbar of "hh" is 36 S/cm2, which looks like a value in mS/cm²; for 36 mS/cm², write 0.036`},
		{`(paint (all) (density (mechanism "pas" ("g" -1e-6))))`, "", `you probably meant 1e-06`},
		{`(paint (all) (density (mechanism "pas/e=65")))`, "", `you probably meant -65`},
		{`(place (root) (synapse (mechanism "expsyn" ("tau" -200))) "in")`, oneEvent, `tau of "expsyn" is -200 ms, which has the wrong sign`},
		{`(place (root) (synapse (mechanism "expsyn" ("tau" 0.002))) "in")`, `"events": [{"target": "in", "weight": 1e-5, "times": [1]}],`, `if you meant 0.002 s, write 2`},
		{`(place (root) (synapse (mechanism "exp2syn" ("tau1" 2))) "in")`, oneEvent, `divides by their difference`},
		{squid + step, voltage + `"dt": 0.5,`, `the step of 0.5 ms is too coarse for this result`},
		{squid + step, `"dt": 0.25,`, `the step of 0.25 ms is too coarse for this result`},
		{squid + step, voltage + `"dt": 0.2, "sample_interval": 2,`, `the step of 0.2 ms is too coarse for this result`},
		{"", `"dt": 25, "duration": 0.1,`, `longer than the whole run`},
	} {
		result, _ := reviewed(t, c.items, c.keys)
		if result == nil || len(result.Warnings) != 1 || !strings.Contains(result.Warnings.Error(), c.want) {
			t.Errorf("%s %s: want one warning with %q, got %+v", c.items, c.keys, c.want, warningsOf(result))
		}
	}
}

func warningsOf(r *cable.Result) diag.List {
	if r == nil {
		return diag.List{{Message: "no result"}}
	}
	return r.Warnings
}

func TestASoundModelEarnsNoWarning(t *testing.T) {
	for _, c := range [][2]string{
		{squid + step + synapse, voltage + oneEvent},
		{squid + step, voltage + `"dt": 0.1,`},
		{squid + clampOf(`(envelope-pulse 5 0.025 5)`, "0") + `(paint (tag 3) (membrane-capacitance 2e-6))`, ""},
		{squid + clampOf(`(envelope-pulse 5 10 0)`, "0") + `(default (temperature-kelvin 310.15))`, `"defaults": {"temperature_kelvin": 37},`},
		{synapse, `"events": [{"target": "in", "weight": 0.001, "poisson": {"rate_hz": 1}}],`},
		{`(paint (all) (scaled-mechanism (density (mechanism "pas" ("g" 1))) ("g" (scalar 1e-4))))` + clampOf(`(envelope-pulse 5 20 0.01)`, "0"), voltage + `"dt": 0.5,`},
	} {
		if result, err := reviewed(t, c[0], c[1]); err != nil || result.Warnings != nil {
			t.Errorf("%s: %v, %v", c, err, warningsOf(result))
		}
	}
}

func TestCrossingsStandInForADetector(t *testing.T) {
	detected, _ := reviewed(t, squid+step+`(place (root) (threshold-detector -10) "d")`, voltage)
	want := detected.SpikeTimes()
	if len(want) < 2 || detected.Crossings != nil {
		t.Fatalf("with a detector: %v and %v", want, detected.Crossings)
	}
	for _, keys := range []string{voltage, "", voltage + `"sample_interval": 5,`} {
		result, _ := reviewed(t, squid+step, keys)
		got := result.SpikeTimes()
		if len(got) != len(want) || len(result.Spikes) > 0 || keys == "" && (result.Time != nil || len(result.Traces) > 0) {
			t.Fatalf("%s: crossings at %v, want %v", keys, got, want)
		}
		for i := range got {
			near(t, "a crossing", got[i], want[i], 0.1)
		}
	}
}

func TestTotalsAreLimited(t *testing.T) {
	many := `(place "many" (threshold-detector 0) "d")`
	labels := `"labels": "(label-dict (locset-def \"some\" (uniform (all) 0 999 0)) (locset-def \"many\" (sum` + strings.Repeat(` \"some\"`, 300) + `)))",`
	if _, err := reviewed(t, strings.Repeat(many, 4), labels); err == nil || !strings.Contains(err.Error(), "placed at 1200000 locations") {
		t.Errorf("placements: %v", err)
	}
	probe := `{"kind": "cv-voltage", "at": "(sum \"many\" \"many\")", "name": `
	if _, err := reviewed(t, "", labels+`"probes": [`+probe+`"a"}, `+probe+`"b"}],`); err == nil || !strings.Contains(err.Error(), "1200000 sites") {
		t.Errorf("probes: %v", err)
	}
}

func TestReviewCanBeCancelled(t *testing.T) {
	var s model.Session
	m, settings, err := s.Build(&model.Document{Morphology: model.Morphology{File: "gallery:ball-and-stick"}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	m.Decor.Place(label.Uniform(label.All(), 0, 9999, 0), cable.Detector{}, "d")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Simulator.Review(ctx, m, settings); err == nil || !strings.Contains(err.Error(), "cancel") {
		t.Errorf("cancelled: %v", err)
	}
	if _, err := s.Simulator.Review(t.Context(), m, settings); err != nil {
		t.Errorf("afterwards: %v", err)
	}
}
