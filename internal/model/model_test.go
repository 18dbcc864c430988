package model

import (
	"context"
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"cablescope/core/cable"
	"cablescope/internal/base/vfs"
)

// everyKey is a version 1 document. Every later release must run it unchanged.
const everyKey = `{
  "version": 1, "title": "Every key",
  "morphology": {"file": "../cell.swc", "swc": "neuron", "scale": 2},
  "labels": {"file": "labels.acc"},
  "decor": {"name": "mine", "text": "(decor (paint \"body\" (density (mechanism \"hh\"))) (paint (tag 3) (density (mechanism \"slow\"))) (place (root) (threshold-detector 0) \"d\") (place (root) (synapse (mechanism \"expsyn\")) \"s\") (place (root) (junction (mechanism \"gj\")) \"a\") (place (terminal) (junction (mechanism \"gj\")) \"b\"))"},
  "cv_policy": "(max-extent 20)",
  "mechanisms": [{"file": "leak.mod"}],
  "derived_mechanisms": [{"name": "slow", "parent": "leak", "globals": {"g": 1e-5}, "ions": {"x": "cl"}}],
  "defaults": {"membrane_potential": -66, "temperature_kelvin": 280, "axial_resistivity": 90, "membrane_capacitance": 0.011},
  "ions": [{"name": "cl", "charge": -1, "internal_concentration": 8, "external_concentration": 120, "reversal_method": "nernst/cl"}, {"name": "k", "reversal_potential": -78}],
  "coalesce_synapses": false, "scale_each_cv": true, "voltage_limit": 200, "min_radius": 0.1,
  "events": [{"target": "s", "times": [1], "regular": {"start": 21, "interval": 20, "stop": 50}, "weight": 0.02}, {"target": "s", "poisson": {"rate_hz": 100, "seed": 3.0}, "weight": 1e-5}],
  "junctions": [{"between": ["a", "b"], "weight": 0.001}],
  "probes": [{"name": "=v", "kind": "membrane-voltage", "at": "(root)"}, {"name": "g", "kind": "point-state", "target": "s", "mechanism": "expsyn", "state": "g", "interval": 40}],
  "duration": 80, "dt": 0.03125, "sample_interval": 20,
  "files": {"leak.mod": "NEURON { SUFFIX leak USEION x READ ex WRITE ix GLOBAL g } PARAMETER { g = 1 } BREAKPOINT { ix = g*(v - ex) }"}
}`

func files() vfs.Map {
	return vfs.Map{
		"cell.swc":          []byte("1 1 0 0 0 5 -1\n2 1 10 0 0 5 1\n3 3 10 0 0 0 2\n4 3 60 0 0 0.5 3\n"),
		"models/labels.acc": []byte(`(label-dict (region-def "body" (region "soma")))`),
	}
}

func parse(t *testing.T, text string) *Document {
	t.Helper()
	doc, err := Parse("models/m.json", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func run(t *testing.T, s *Session, doc *Document, files vfs.Files) *cable.Result {
	t.Helper()
	r, err := s.Run(context.Background(), doc, files, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestADocumentRunsTheSameWhenInlinedAndSaved(t *testing.T) {
	doc := parse(t, everyKey)
	want := run(t, new(Session), doc, files())
	if len(want.Spikes) != 3 || want.Traces[0].Values[0][0] != -66 {
		t.Errorf("spikes %v, voltages %v", want.Spikes, want.Traces[0].Values)
	}
	inlined, err := doc.Inline(files())
	if err != nil {
		t.Fatal(err)
	}
	saved, err := inlined.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	if got := run(t, new(Session), parse(t, string(saved)), nil); !reflect.DeepEqual(got.Traces, want.Traces) {
		t.Errorf("the saved document gave other traces:\n%s", saved)
	}
}

func TestASessionNoticesAChangedFile(t *testing.T) {
	var s Session
	doc, disk := parse(t, everyKey), files()
	before := run(t, &s, doc, disk)
	if again := run(t, &s, doc, files()); again.Compiled || !reflect.DeepEqual(again.Traces, before.Traces) {
		t.Error("the same document ran differently")
	}
	disk["cell.swc"] = append(disk["cell.swc"], "5 3 160 0 0 0.5 4\n"...)
	if after := run(t, &s, doc, disk); after.CVCount != before.CVCount+10 {
		t.Errorf("%d CVs, then %d", before.CVCount, after.CVCount)
	}
}

func TestOutputs(t *testing.T) {
	r := run(t, new(Session), parse(t, everyKey), files())
	var text strings.Builder
	if err := WriteJSON(&text, r, nil); err != nil {
		t.Fatal(err)
	}
	var got struct {
		Time   []float64
		Spikes []cable.Spike
		Probes map[string]struct {
			Sites, Values [][]float64
			Time          []float64
			Points        []struct{ Multiplicity int }
		}
	}
	if err := json.Unmarshal([]byte(text.String()), &got); err != nil {
		t.Fatal(err, text.String())
	}
	if !reflect.DeepEqual(got.Probes["=v"].Values, r.Traces[0].Values) || !reflect.DeepEqual(got.Spikes, r.Spikes) ||
		len(got.Time) != 4 || len(got.Probes["g"].Time) != 2 || got.Probes["g"].Points[0].Multiplicity != 1 {
		t.Errorf("the JSON is %s", text.String())
	}
	text.Reset()
	if err := WriteCSV(&text, r); err != nil {
		t.Fatal(err)
	}
	if lines := strings.Split(text.String(), "\n"); len(lines) != 6 || lines[0] != "time (ms),'=v (mV),g" || lines[1] != "0,-66,0" || !strings.HasSuffix(lines[2], ",") {
		t.Errorf("the CSV is\n%s", text.String())
	}
}

func TestBadDocuments(t *testing.T) {
	const head = `{"version": 1, "morphology": {"file": "gallery:y"}, `
	for text, want := range map[string]string{
		``:                                          "m.json:1:1: the text ends before the document does",
		`[1]`:                                       "m.json:1:1: a model document must be an object",
		`{}`:                                        `m.json: a model document needs "version": 1`,
		`{"novelty": 1, "version": 2}`:              "this document has version 2, and this release reads up to version 1",
		`{"version": 1} x`:                          "m.json:1:16: there is more text after the end of the document",
		`{"version": 1, "duration": 1}`:             `a model needs a "morphology"`,
		head + "\n" + `"duraton": 1}`:               `m.json:2:1: a model document has no key "duraton"; did you mean "duration"?`,
		head + `"probes": [{"nmae": "v"}]}`:         `probes[0] has no key "nmae"; did you mean "name"?`,
		head + `"dt": 1, "dt": 2}`:                  `has the key "dt" twice`,
		head + "\n" + `"dt": "fine"}`:               "m.json:2:7: dt must be a number",
		head + "\n" + `"dt": 0.1,,}`:                "m.json:2:11: a key in double quotes",
		head + `"dt": 0}`:                           "dt is 0, and must be positive; try 0.025 ms",
		head + `"dt": 1}`:                           `a model needs a "duration"`,
		head + `"decor": "(decor\n(paint))"}`:       "decor:2:",
		head + `"decor": "(label-dict)"}`:           "decor: there is no (decor …) here",
		head + `"labels": {"file": "no.acc"}}`:      "no.acc",
		head + `"cv_policy": "(max-extent)"}`:       "cv_policy:1:",
		head + `"junctions": [{"between": ["a"]}]}`: "junctions[0].between has 1 items, and needs 2",
		head + `"events": [{"target": "s", "times": [1]}]}`:  `the events for "s" need a "weight"`,
		head + `"ions": [{"name": "cl", "charge": -1}]}`:     `the new ion "cl" needs`,
		head + `"probes": [{"name": "v", "at": "(tag 1)"}]}`: "probes[0].at:1:",
	} {
		doc, err := Parse("m.json", []byte(text))
		if err == nil {
			_, err = new(Session).Run(context.Background(), doc, nil, Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v\nwant %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(everyKey))
	f.Fuzz(func(t *testing.T, data []byte) {
		doc, err := Parse("m.json", data)
		if err != nil {
			return
		}
		saved, err := doc.Marshal()
		if err == nil {
			_, err = Parse("m.json", saved)
		}
		if err != nil {
			t.Errorf("a document does not read back: %v", err)
		}
	})
}
