package main

import (
	"archive/zip"
	"encoding/json"
	"os"
	"strings"
	"testing"
)

func TestFigure(t *testing.T) {
	scratch(t, map[string]string{
		"cell.swc": forkedSWC,
		"model.json": `{"version": 1, "morphology": {"file": "cell.swc"}, "cv_policy": "(fixed-per-branch 2)",
			"labels": "(label-dict (region-def \"twig\" (branch 3)))",
			"decor": "(decor (place (root) (current-clamp (envelope-pulse 1 1 1) 0 0) \"electrode\"))"}`,
	})
	for _, c := range []struct {
		args   string // split at |
		status int
		want   []string // on standard output for status 0, and otherwise on standard error
	}{
		{"cell.swc", 0, []string{"<title>cell.swc</title>", "5 segments in 5 branches, showing its segments", ">dendrite (3)<"}},
		{"cell.swc|--view|segments|--view=branches|--theme|dark|--width|900|--height|300", 0, []string{`width="900" height="300"`, "#7b68ee", "#15161c"}},
		{"cell.swc|--region|\"soma\"|--locset|(terminal)", 0, []string{"&quot;soma&quot;", ">(terminal)<", ">root<"}},
		{"cell.swc|--cv|(single)|--cv|(every-segment)", 0, []string{">1 CV<", ">7 CVs<", ">(every-segment)<"}},
		{"cell.swc|--view|cvs", 0, []string{">7 CVs<"}},
		{"cell.swc|--view|values|--projection|xz", 0, []string{">Radius (µm)<", "projection xz"}},
		{"cell.swc|--view|dendrogram|--values|(distance (root))", 0, []string{"(distance (root)) as colour in a dendrogram"}},
		{"cell.swc|--view|sholl|--step|2", 0, []string{"spheres 2 µm apart"}},
		{"model.json|--view|labels,cvs|--region|\"twig\"", 0, []string{">12 CVs<", ">electrode<"}},
		{"gallery:pyramidal.json", 0, []string{"<title>Pyramidal cell (synthetic)</title>", ">tuft<"}},
		{"cell.swc|--view|dendogram", 2, []string{`did you mean "dendrogram"?`}},
		{"cell.swc|--view|sholl,cvs", 2, []string{"cannot stand beside"}},
		{"cell.swc|--projection|up", 2, []string{`no projection "up"`}},
		{"cell.swc|-o|cell.pdf", 2, []string{"cannot end in .pdf"}},
		{"cell.swc|--region|(branch 9)", 1, []string{"region ", "(branch 9)"}},
		{"cell.swc|--cv|(max-extent", 1, []string{"policy ", ":1:"}},
		{"gallery:piramidal", 1, []string{`did you mean "pyramidal"?`}},
	} {
		status, got, stderr := invoke(t, append([]string{"figure"}, strings.Split(c.args, "|")...)...)
		if c.status != 0 {
			got = stderr
		}
		for _, want := range c.want {
			if status != c.status || !strings.Contains(got, want) {
				t.Errorf("%s: status %d, and no %q in\n%.300s%s", c.args, status, want, got, stderr)
			}
		}
	}

	status, stdout, stderr := invoke(t, "figure", "cell.swc", "--view", "segments", "--region", "(all)", "-o", "cell.svg")
	if saved, _ := os.ReadFile("cell.svg"); status != 0 || stdout != "" || !strings.HasPrefix(string(saved), "<svg") || !strings.Contains(stderr, "add the view labels") {
		t.Errorf("status %d, output %q, diagnostics %q", status, stdout, stderr)
	}
}

func TestFigureOfAZippedModelHasItsMarkers(t *testing.T) {
	_, document, _ := invoke(t, "gallery", "axon.json")
	var archive strings.Builder
	w := zip.NewWriter(&archive)
	file, _ := w.Create("model.json")
	if _, err := file.Write([]byte(document)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	scratch(t, map[string]string{"m.zip": archive.String()})
	if _, svg, stderr := invoke(t, "figure", "m.zip"); !strings.Contains(svg, ">clamp<") {
		t.Errorf("no clamp is marked in\n%s%s", svg, stderr)
	}
}

func TestGalleryListsAndPrints(t *testing.T) {
	if _, list, _ := invoke(t, "gallery"); !strings.Contains(list, "gallery:stitched-t") {
		t.Errorf("the list is\n%s", list)
	}
	_, document, _ := invoke(t, "gallery", "axon.json")
	scratch(t, map[string]string{"mine.json": document})
	if status, _, stderr := invoke(t, "run", "mine.json"); status != 0 {
		t.Errorf("a printed document does not run: %s", stderr)
	}
}

// Each model must do what its caption says. The spike times are those of Arbor 0.11.
func TestGalleryModelsRun(t *testing.T) {
	for name, want := range map[string][]float64{
		"pyramidal":      {20.46, 39.96, 57.9, 76.08, 94.36},
		"ball-and-stick": {11.98, 27.23, 42.21, 57.18},
		"passive-cable":  nil,
		"axon":           {4.58},
		"synapses":       {49.55},
	} {
		_, stdout, stderr := invoke(t, "run", "gallery:"+name, "--json")
		var result struct{ Spikes []struct{ Time float64 } }
		if err := json.Unmarshal([]byte(stdout), &result); err != nil || len(result.Spikes) != len(want) {
			t.Errorf("%s gives the spikes %v: %s", name, result.Spikes, stderr)
			continue
		}
		for i, s := range result.Spikes {
			if s.Time < want[i]-0.02 || s.Time > want[i]+0.02 {
				t.Errorf("%s: spike %d is at %g ms, not %g", name, i, s.Time, want[i])
			}
		}
	}
}
