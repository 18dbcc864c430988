package e2e

import (
	"math"
	"strconv"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// tuftedSWC is a soma with a basal dendrite, and an apical one that forks 260 µm from the root.
const tuftedSWC = "1 1 0 0 0 10 -1\n2 3 0 -10 0 1 1\n3 3 0 -110 0 1 2\n4 4 0 10 0 2 1\n5 4 0 260 0 2 4\n6 4 -90 450 0 0.6 5\n7 4 120 430 0 0.6 5\n"

// TestAModelIsBuiltAndFittedByFormsAlone follows docs/build-and-fit.md. Its recording is
// the model's own trace, so the fit has a known answer.
func TestAModelIsBuiltAndFittedByFormsAlone(t *testing.T) {
	w := openWorkbench(t)
	w.dropText("tufted.swc", tuftedSWC)
	w.waitSegments(6)
	w.idle()
	w.click("#tab-biophysics", "#item-2-remove", "#scatter") // the clamp goes
	w.Select("#item-3-region-base", `(region "apic")`)
	w.click("#item-3-region-distance")
	w.Fill("#item-3-region-distance-from", "300")
	w.Fill("#item-3-count", "50")
	w.Fill("#events-0-weight", "0.00005")
	w.WaitFor(`#item-3[data-detail="50 on apic, over 300 µm out"]`)
	w.WaitFor("#events-0-independent:checked")

	w.Select("#paint", "BBP::Ih")
	w.idle()
	w.Select("#item-4-region-base", `(region "apic")`)
	w.Fill("#item-4-gIhbar", "0.0002")
	w.click("#item-4-gIhbar-vary")
	w.Select("#item-4-gIhbar-profile", "exponential")
	w.idle()
	w.Fill("#item-4-gIhbar-factor", "10")
	w.WaitText("#cell", "gIhbar (S/cm²)")
	w.WaitText("#gradient-plot-0", "Distance (µm)")
	w.simulate()
	w.Screenshot("tutorial-gradient")
	if typed := w.Count(".expression input"); typed > 0 {
		t.Errorf("%d fields ask for an expression", typed)
	}

	recording, _ := w.save("csv")
	w.Fill("#item-4-gIhbar", "0.0005")
	w.simulate()
	w.Drop(recording)
	w.WaitText("#plot", "tufted-traces.csv")
	w.idle()
	w.Screenshot("tutorial-recording")

	w.click("#tab-experiments", "#add-fit")
	w.Wait(`$('#experiment-add-number [value="apic.Ih.gIhbar"]')?.text === "gIhbar of Ih on apic"`)
	w.Select("#experiment-add-number", "apic.Ih.gIhbar")
	w.idle()
	w.Click("#run-experiment")
	w.WaitText("#experiment-status", "Finished")
	w.click("#apply-fit")
	w.WaitFor("#fit-applied")
	w.Screenshot("tutorial-fit")
	w.click("#tab-biophysics") // where the card is still open
	w.WaitFor("#item-4-gIhbar")
	if got, err := strconv.ParseFloat(browsertest.Eval[string](w.Page, `$("#item-4-gIhbar").value`), 64); err != nil || math.Abs(got/0.0002-1) > 0.02 {
		t.Errorf("the fit gave %g S/cm², want 0.0002; %v", got, err)
	}
	w.click("#undo")
	w.waitValue("#item-4-gIhbar", "0.0005")
}
