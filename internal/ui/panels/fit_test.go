package panels

import (
	"math"
	"strings"
	"testing"

	"cablescope/internal/model/param"
	"cablescope/internal/ui/form"
)

// number returns the model's number whose path ends so.
func (p *page) number(suffix string) param.Number {
	p.t.Helper()
	p.Cell.Numbers()
	p.settle()
	for _, n := range p.Cell.Numbers() {
		if strings.HasSuffix(n.Path, suffix) {
			return n
		}
	}
	p.t.Fatalf("no number ends in %q", suffix)
	return param.Number{}
}

func TestAFitToARecordingIsAppliedAndUndone(t *testing.T) {
	p := withCell(t)
	p.setDuration("30")
	p.click("tab-biophysics", "item-1")
	p.enter("item-1-gkbar", "0.045")
	p.click("run", "save", "save-csv", "undo", "tab-experiments")
	p.drop("cell.csv", string(p.downloads["y-traces.csv"]))
	p.click("add-fit")
	p.enter("experiment-add-number", p.number(".gkbar").Path)
	p.click("run-experiment", "apply-fit")
	if got := p.number(".gkbar").Value; math.Abs(got-0.045) > 0.0005 || p.controls()["fit-applied"] == nil {
		t.Errorf("the model has gkbar = %g, and the recording was made with 0.045", got)
	}
	p.wantIn("the status", control[form.Note](p, "experiment-status").Text, "Finished")
	if p.click("undo"); p.number(".gkbar").Value != 0.036 {
		t.Errorf("after Undo gkbar is %g", p.number(".gkbar").Value)
	}
	p = p.reload()
	p.click("tab-experiments", "apply-fit")
}

func TestAFitToFeatures(t *testing.T) {
	p := withCell(t)
	p.click("tab-experiments", "add-fit")
	p.enter("experiment-add-feature", "spikes")
	p.enter("experiment-feature-0", "9")
	p.enter("experiment-add-number", p.number(".amplitude").Path)
	if p.enter("experiment-vary-0-high", "0"); p.fault("experiment-vary-0-high") == "" {
		t.Error("a range that runs backwards is not marked")
	}
	p.click("undo", "run-experiment", "apply-fit")
	if got := len(p.Runs.Last.Spikes); got != 9 {
		t.Errorf("the fitted model gives %d spikes", got)
	}
}

func TestAClampPlaysARecording(t *testing.T) {
	p := withCell(t)
	p.drop("stimulus.csv", "t (s),I (pA)\n0,0\n0.05,0\n0.0501,900\n0.058,900\n0.0581,0\n")
	p.enter("overlay-1-shift", "10")
	p.click("tab-biophysics", "item-2")
	p.enter("item-2-waveform", "overlay-1-1")
	p.enter("item-2-label", "renamed")
	if p.spikes() != 1 || math.Abs(p.Runs.Last.Spikes[0]-61.5) > 1 {
		t.Errorf("the spikes are at %v", p.Runs.Last.Spikes)
	}
	if p.enter("item-2-waveform-scale", "0.01"); p.spikes() != 0 {
		t.Error("a hundredth of the current fires the cell")
	}
	if p.enter("item-2-waveform", ""); p.spikes() < 3 || p.Work.Doc().Waveforms != nil {
		t.Error("the clamp did not return to its own step")
	}
}
