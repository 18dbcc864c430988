package export

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
	"cablescope/internal/model/settings"
)

func document(t *testing.T, name string) *model.Document {
	t.Helper()
	name = "testdata/" + name + ".model.json"
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	doc, err := model.Parse(name, data)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func exported(t *testing.T, doc *model.Document) *Bundle {
	t.Helper()
	bundle, err := Model(t.Context(), new(model.Session), doc, vfs.Dir("."), "")
	if err != nil {
		t.Fatal(err)
	}
	return bundle
}

func has(list diag.List, code, words string) bool {
	return slices.ContainsFunc(list, func(d diag.Diagnostic) bool { return d.Code == code && strings.Contains(d.Message, words) })
}

func points(t *testing.T, b *Bundle) []map[string]any {
	t.Helper()
	var data struct{ Points []map[string]any }
	if err := json.Unmarshal(b.Files["simulation.json"], &data); err != nil {
		t.Fatal(err)
	}
	return data.Points
}

func TestPointsHoldOnlyWhatChanges(t *testing.T) {
	b := exported(t, document(t, "sweep"))
	all := points(t, b)
	if len(all) != 8 || b.Points != 8 || len(b.Diagnostics) != 0 {
		t.Fatalf("%d points, with %v", len(all), b.Diagnostics)
	}
	if keys := slices.Sorted(maps.Keys(all[7])); !slices.Equal(keys, []string{"decor", "properties", "values"}) {
		t.Errorf("the last point holds %v", keys)
	}
	decor := string(b.Files[all[7]["decor"].(string)])
	if !strings.Contains(decor, "(envelope-pulse 5 70 0.4)") || all[7]["properties"].(map[string]any)["temperature"] != 285.0 {
		t.Errorf("the last point's decor is %s", decor)
	}
}

func TestNamesAreOnlyData(t *testing.T) {
	plain, awkward := exported(t, document(t, "sweep")), exported(t, document(t, "awkward"))
	if !bytes.Equal(plain.Files["run.py"], awkward.Files["run.py"]) {
		t.Error("the script depends on the model")
	}
	want := []string{"decor.acc", "labels.acc", "mechanisms/m_gate.mod", "mechanisms/m_pool.mod", "morphology.acc", "run.py", "simulation.json"}
	if got := slices.Sorted(maps.Keys(awkward.Files)); !slices.Equal(got, want) {
		t.Errorf("wrote %v", got)
	}
	for _, name := range []string{"decor.acc", "labels.acc"} {
		if content := awkward.Files[name]; bytes.ContainsFunc(content, func(r rune) bool { return r > '~' || r == '\\' }) || bytes.Contains(content, []byte("-translate")) {
			t.Errorf("Arbor would misread %s", content)
		}
	}
	for _, words := range []string{"proximal-translate", "proximal-interval", "CV policy", `"pool" is painted CV by CV`} {
		if !has(awkward.Diagnostics, "export-explicit", words) {
			t.Errorf("nothing is said of %s in\n%v", words, awkward.Diagnostics)
		}
	}
}

func TestReportsWhatArborCannotExpress(t *testing.T) {
	doc := document(t, "sweep")
	doc.Labels.Text = strings.Replace(doc.Labels.Text, "(label-dict", `(label-dict (region-def "broken" (branch 99))`, 1)
	doc.Decor.Text = strings.Replace(doc.Decor.Text, "(decor", `(decor
		(paint (all) (density (mechanism "BBP::Ca_HVA"))) (paint "body" (density (mechanism "BBP::CaDynamics_E2")))`, 1)
	doc.Probes = []model.Probe{{Name: "cv", Kind: "cv-voltage", At: "(root)"}, {Name: "total", Kind: "total-current-cell"}}
	doc.Experiments = []settings.Experiment{
		{FI: &settings.FI{}},
		{Sweep: &settings.Sweep{Vary: []settings.Axis{{Path: "default.membrane-capacitance", Values: settings.Range{List: []float64{-1, 0.01}}}}}},
		{Name: "second", Sweep: doc.Experiments[0].Sweep},
	}
	b := exported(t, doc)
	for _, want := range [][2]string{
		{"export-experiment", `"fi"`}, {"export-experiment", `"second"`}, {"export-label", `"broken"`},
		{"export-pool", "the ion ca"}, {"export-probe", "cv-voltage"}, {"export-probe", `"total"`}, {"export-point", "point 0"},
	} {
		if !has(b.Diagnostics, want[0], want[1]) {
			t.Errorf("no %s about %s in\n%v", want[0], want[1], b.Diagnostics)
		}
	}
	if all := points(t, b); all[0]["error"] == nil || all[1]["error"] != nil {
		t.Errorf("the points are %v", all)
	}
}

func TestRefusals(t *testing.T) {
	for want, change := range map[string]func(*model.Document) (sweep string){
		`no sweep "swep"; did you mean "sweep"?`: func(*model.Document) string { return "swep" },
		`"duration"`:                             func(d *model.Document) string { d.Duration = 0; return "" },
		`stimulus.amplitud"`: func(d *model.Document) string {
			d.Experiments[0].Sweep.Vary[0].Path = "stimulus.amplitud"
			return ""
		},
		`"hhh"`: func(d *model.Document) string {
			d.Decor.Text = strings.Replace(d.Decor.Text, `"hh"`, `"hhh"`, 1)
			return ""
		},
	} {
		doc := document(t, "sweep")
		if _, err := Model(t.Context(), new(model.Session), doc, vfs.Dir("."), change(doc)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Model(ctx, new(model.Session), document(t, "sweep"), vfs.Dir("."), ""); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled export gave %v", err)
	}
}

func TestZipOpensAgain(t *testing.T) {
	data, err := exported(t, document(t, "sweep")).Zip("cell")
	if err != nil {
		t.Fatal(err)
	}
	cell, err := load.Morphology(vfs.Map{"cell.zip": data}, "cell.zip", format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := cell.Labels.Region("body"); !ok || len(cell.Decor.Paintings) != 2 || len(cell.Decor.Placements) != 2 {
		t.Errorf("read back %+v", cell)
	}
}
