package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"cablescope/internal/testkit/browsertest"
)

// synapticModel is forkedSWC with random input, and probes of two quantities.
var synapticModel = fmt.Sprintf(`{"version": 1, "title": "Inputs", "morphology": {"name": "forked.swc", "text": %q}, "duration": 100,
"decor": "(decor (paint (all) (density (mechanism \"hh\"))) (place (uniform (tag 3) 0 19 1) (synapse (mechanism \"expsyn\")) \"tuft\") (place (root) (threshold-detector -10) \"d\"))",
"events": [{"target": "tuft", "weight": 0.002, "poisson": {"rate_hz": 40, "independent": true}}],
"probes": [{"name": "soma", "kind": "membrane-voltage", "at": "(root)"},
  {"name": "sodium", "kind": "ion-current-density", "ion": "na", "at": "(root)"}]}`, forkedSWC)

func (w workbench) plotHeight() float64 {
	return browsertest.Eval[float64](w.Page, `$("#plot").offsetHeight`)
}

func TestThePlotsAreResizedAndZoomed(t *testing.T) {
	w := openWorkbench(t)
	w.dropText("inputs.json", synapticModel)
	w.WaitText("#title", "Inputs")
	w.simulate()
	w.WaitText("#plot", "Synapse")
	w.Screenshot("raster")

	before := w.plotHeight()
	x, y := w.Centre("#divider")
	w.Drag(x, y, x, y+100)
	w.Wait(`Math.abs($("#plot").offsetHeight - args[0]) < 3`, before-100)
	w.Keys(kb.ArrowUp)
	w.Wait(`Math.abs($("#plot").offsetHeight - args[0]) < 3`, before-70)

	w.click("#expand")
	w.Wait(`$("#plot").offsetHeight > 750 && $("#plot svg").clientWidth > 1400`)
	// tick returns the middle of a number on the time axis.
	tick := func(text string) float64 {
		w.Centre("#plot svg text text=" + text)
		return browsertest.Eval[float64](w.Page, `((b) => b.x + b.width / 2)($$(args[0]).at(-1).getBoundingClientRect())`, "#plot svg text text="+text)
	}
	start, end := tick("30"), tick("100")
	w.Drag(start, 400, tick("50"), 400)
	if middle := tick("42"); middle < 700 || middle > end || w.Count("#plot svg text text=90") > 0 {
		t.Errorf("after a drag from 30 to 50 ms, 42 ms is at %g px", middle)
	}
	w.Screenshot("expanded")
	w.CheckAccessibility()
	w.Click("#plot .viewer-tools button")
	tick("90")
	w.Keys(kb.Escape)
	w.WaitFor("#cell")
}

func TestARunIsComparedWithAPinAndARecording(t *testing.T) {
	w := withForkedCell(t)
	w.simulate()
	_, trace := w.save("csv")
	w.click("#pin")
	w.Fill("#overlay-1-name", "Control")
	w.dropText("cell 3.csv", strings.NewReplacer(",", ";", ".", ",").Replace(trace))
	w.Fill("#overlay-2-shift", "3")
	w.Fill("#overlay-2-offset", "-5")
	w.idle()
	w.Screenshot("overlays")
	w.CheckAccessibility()
	w.Reload()
	w.WaitText("#plot", "Control")
	w.WaitText("#plot", "cell 3.csv")
	w.dropText("bare.txt", "1\n2\n3\n")
	w.WaitText("#overlay-3-note", "no column of times")
	w.Screenshot("recording-units")
	w.Resize(400, 800)
	w.simulate()
}

func TestWarningsAreShown(t *testing.T) {
	w := withForkedCell(t)
	w.click("#tab-run")
	w.Fill("#dt", "0.5")
	w.click("#tab-biophysics", "#item-2")
	w.Fill("#item-2-delay", "500")
	w.WaitText("#item-2-warning", "no effect")
	w.Fill("#item-2-delay", "10")
	w.click("#defaults")
	w.Fill("#default-membrane-capacitance", "1")
	w.WaitText("#default-membrane-capacitance-note", "F/m²")
	w.click("#tab-file", "#status-warning")
	w.Wait(`document.activeElement.id === "default-membrane-capacitance"`)
	w.Fill("#default-temperature-kelvin", "37")
	w.WaitText("#status-warning", "2 warnings")
	w.Screenshot("warnings")
	w.CheckAccessibility()
	w.click("#status-warning", "#model-warning-1")
	w.Resize(400, 800)
	w.idle()
}

func TestAFitIsCancelledAndItsBestApplied(t *testing.T) {
	w := withForkedCell(t)
	w.click("#tab-run")
	w.Fill("#dt", "0.0005") // so that no machine ends the search before it is cancelled
	w.click("#tab-experiments")
	w.dropText("flat.csv", "t (ms),v (mV)\n0,-65\n40,-70\n80,-60\n99,-65\n")
	w.click("#add-fit")
	for _, number := range []string{"gnabar", "gkbar", "gl", "el"} {
		w.idle()
		w.Select("#experiment-add-number", browsertest.Eval[string](w.Page, `$(args[0]).value`, `#experiment-add-number [value$=".`+number+`"]`))
	}
	w.idle()
	w.Screenshot("fit-settings")
	w.CheckAccessibility()
	w.Click("#run-experiment")
	w.WaitFor("#experiment-plot [data-series]")
	w.WaitText("#experiment-status", "done…")
	// There is something to apply only once a run has bettered the first.
	w.Wait(`new Set([...$$(".facts dt")].filter((dt) => dt.textContent.startsWith("RMS error")).map((dt) => dt.nextElementSibling.textContent)).size === 2`)
	w.Click("#run-experiment")
	w.WaitText("#experiment-status", "Cancelled")
	w.click("#apply-fit")
	w.WaitFor("#fit-applied")
	w.idle()
	w.Screenshot("fit-applied")
	w.click("#undo")
	w.WaitFor("#apply-fit")
}
