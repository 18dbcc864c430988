package param

import (
	"bytes"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
)

const decor = `(arbor-component (meta-data (version "0.10-dev")) (decor ; é is one column
  (default (temperature-kelvin 300 (scalar 1)))
  (default (ion-reversal-potential-method "ca" (mechanism "nernst/ca")))
  (paint "soma" (density (mechanism "hh" ("gl" 0.001))))
  (paint (tag 3) (scaled-mechanism (density (mechanism "pas/e=-65")) ("g" (distance 0.01 (root)))))
  (paint (radius-lt (all) 0.5) (ion-reversal-potential "k" -90))
  (paint (radius-lt "soma" 0.5) (membrane-capacitance 0.02))
  (place (location 0 0.5) (current-clamp (envelope-pulse 10 60 0.25) 0 0) "stim 1")
  (place (root) (current-clamp (envelope (0 0) (5 1)) 0 0) "stim 1")
  (place (root) (threshold-detector -10) "spike")
  (place (terminal) (synapse (mechanism "expsyn")) "syn")))`

var files = vfs.Map{"decor.acc": []byte(decor)}

func document(t *testing.T) *model.Document {
	t.Helper()
	doc, err := model.Parse("model.json", []byte(`{"version": 1, "duration": 10,
		"morphology": {"stitches": [{"id": "soma", "prox": [0,0,0,5], "dist": [10,0,0,5], "tag": 1}, {"id": "dend", "along": 0.5, "dist": [5,90,0,1], "tag": 3}]},
		"decor": {"file": "decor.acc"}, "cv_policy": "(max-extent 10 (tag 3))",
		"labels": "(label-dict (region-def \"near\" (distal-interval (root) 50)))",
		"derived_mechanisms": [{"name": "leak", "parent": "pas", "globals": {"e": -60}}],
		"ions": [{"name": "k", "external_concentration": 5}],
		"events": [{"target": "syn", "weight": 0.1, "times": [1, 2], "regular": {"interval": 3}, "poisson": {"rate_hz": 20, "stop": 5}}],
		"probes": [{"name": "v", "kind": "membrane-voltage", "at": "(location 0 0.25)"},
			{"name": "s", "kind": "density-state-cell", "mechanism": "pas/e=-65", "state": "i"}]}`))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func editor() Editor { return Editor{new(model.Session), files} }

func list(t *testing.T, doc *model.Document) map[string]Number {
	t.Helper()
	numbers, err := editor().List(doc)
	if err != nil {
		t.Fatal(err)
	}
	byPath := map[string]Number{}
	for _, n := range numbers {
		if _, twice := byPath[n.Path]; twice || strings.ContainsAny(n.Path, " =:") {
			t.Errorf("the path %q is listed twice, or cannot be typed", n.Path)
		}
		byPath[n.Path] = n
	}
	return byPath
}

func TestPaths(t *testing.T) {
	numbers := list(t, document(t))
	for path, want := range map[string]float64{
		"stim-1.amplitude": 0.25, "stim-1.at.1": 0.5, "stim-1.2.time.2": 5, "spike.threshold": -10, "syn.tau": 2,
		"soma.hh.gl": 0.001, "soma.hh.gnabar": 0.12, "tag-3.pas.e": -65, "tag-3.pas.g.scale.1": 0.01,
		"radius-lt.k.ion-reversal-potential": -90, "radius-lt.membrane-capacitance.region.1": 0.5,
		"default.temperature-kelvin": 300, "default.axial-resistivity": 35.4, "default.k.ion-external-concentration": 5,
		"derived_mechanisms.leak.e": -60, "events.0.weight": 0.1, "events.0.times.1": 2, "events.0.poisson.rate_hz": 20,
		"dt": 0.025, "cv_policy.1": 10, "labels.near.1": 50, "stitches.dend.dist.y": 90, "probes.v.at.1": 0.25,
	} {
		if n, ok := numbers[path]; !ok || n.Value != want {
			t.Errorf("%s is %+v, want %g", path, n, want)
		}
	}
	if g, e := numbers["soma.hh.gl"], numbers["tag-3.pas.e"]; g.Unit != "S/cm2" || e.Unit != "mV" || g.Implicit {
		t.Errorf("got %+v and %+v", g, e)
	}
	if n := numbers["soma.hh.gnabar"]; !n.Implicit || n.Unit == "" || n.Label != "Sodium conductance of hh on soma" {
		t.Errorf("got %+v", n)
	}
}

func TestSettingANumberChangesItAlone(t *testing.T) {
	doc := document(t)
	written, _ := doc.Marshal()
	before := list(t, doc)
	for path, n := range before {
		changed, err := editor().Set(doc, path, n.Value+1)
		if err != nil {
			t.Fatal(err)
		}
		after := list(t, changed)
		for other, old := range before {
			if other == path {
				old.Value++
			}
			if got, ok := after[other]; !ok || got.Value != old.Value {
				t.Errorf("after setting %s, %s is %g, want %g", path, other, got.Value, old.Value)
			}
		}
		if now, _ := doc.Marshal(); !bytes.Equal(now, written) {
			t.Fatalf("setting %s changed the original", path)
		}
	}
}

func TestSetKeepsTheRestOfTheText(t *testing.T) {
	changed, err := editor().Set(document(t), "tag-3.pas.e", -72.5)
	if err != nil {
		t.Fatal(err)
	}
	if want := strings.Replace(decor, "e=-65", "e=-72.5", 1); changed.Decor.Text != want || changed.Decor.Name != "decor.acc" {
		t.Errorf("the decor is %+v", changed.Decor)
	}
	if got := changed.Probes[1].Mechanism; got != "pas/e=-72.5" {
		t.Errorf("the probe names %q", got)
	}
}

func TestMistakes(t *testing.T) {
	for path, want := range map[string]string{
		"soma.hh.gnabr":         `the model has no number "soma.hh.gnabr"; did you mean "soma.hh.gnabar"?`,
		"dt":                    "dt cannot be -0.5: it must be above zero",
		"events.0.poisson.seed": "events.0.poisson.seed cannot be -0.5: a seed is a whole number, and not negative",
	} {
		if _, err := editor().Set(document(t), path, -0.5); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMalformedDecorsDoNotPanic(t *testing.T) {
	doc := document(t)
	for _, item := range []string{"(paint)", "(paint (all) (density))", "(paint (all) (scaled-mechanism))", "(place)", "(default)", "(default 1)",
		`(place (root) (current-clamp) "a")`, `(paint (all) (density (mechanism "nothing" x)))`} {
		doc.Decor = model.Source{Text: "(decor " + item + ")"}
		if numbers := list(t, doc); numbers["duration"].Value != 10 {
			t.Errorf("%s hides the other numbers", item)
		}
	}
}
