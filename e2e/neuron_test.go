package e2e

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

const hocData = "internal/model/hoc/testdata"

func TestAModelDBZipGivesNEURONsSpikes(t *testing.T) {
	// These times are NEURON's, which .ci/checks/hoc.sh confirms.
	var expected map[string][]float64
	if data, err := os.ReadFile(browsertest.Path(hocData + "/pyramid.json")); err != nil || json.Unmarshal(data, &expected) != nil {
		t.Fatal("pyramid.json cannot be read: ", err)
	}
	var archive bytes.Buffer
	files := zip.NewWriter(&archive)
	if err := files.AddFS(os.DirFS(browsertest.Path(hocData + "/pyramid"))); err != nil || files.Close() != nil {
		t.Fatal(err)
	}
	w := openWorkbench(t)
	w.dropText("pyramid.zip", archive.String())
	const caption = "Fig. 1b: strong step"
	w.WaitText("#script-button-1", caption)
	w.click("#script-button-1")
	w.WaitText("#title", caption)
	w.Screenshot("neuron-buttons")
	w.simulate()
	w.click("#tab-run")
	var got []float64
	for _, text := range browsertest.Eval[[]string](w.Page, shownSpikes) {
		time, _ := strconv.ParseFloat(strings.Fields(text)[0], 64)
		got = append(got, time)
	}
	if want := expected[caption]; len(want) < 3 || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
		t.Errorf("the page shows spikes at %v, and NEURON gives %v", got, want)
	}
	w.click("#tab-biophysics")
	w.Screenshot("neuron-biophysics")
}

func TestAnEndlessScriptCanBeCancelled(t *testing.T) {
	w := withForkedCell(t)
	before := w.Text("#title")
	w.dropText("endless.hoc", "create soma\nwhile (1) x = sin(1)\n")
	w.WaitText("#busy", "Running endless.hoc")
	w.Screenshot("neuron-progress")
	w.Click("#cancel-open")
	if w.simulate(); w.Text("#title") != before {
		t.Errorf("the cell is now %q", w.Text("#title"))
	}
}
