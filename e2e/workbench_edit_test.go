package e2e

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"cablescope/internal/testkit/browsertest"
)

func TestWorkbenchBuild(t *testing.T) {
	w := openWorkbench(t)
	w.click("#open", "#open-new")
	w.waitSegments(2)
	w.click("#add-segment", "#add-segment")
	w.waitSegments(4)
	w.Fill("#segment-3-parent", "1")
	w.WaitText("#summary", "3 branches")
	w.Fill("#segment-3-dist-y", "")
	w.changes(func() { w.Keys("-35.5") }) // the focus and the text survive a render for each key
	w.waitValue("#segment-3-dist-y", "-35.5")
	w.Fill("#segment-3-dist-r", "-1")
	w.WaitText("#segment-table .fault", "0 or more")
	w.waitView("branches")

	w.click("#as-stitches", "#add-stitch")
	w.waitSegments(6) // attached half way along, it cuts its parent in two
	w.Fill("#stitch-4-along", "1")
	w.waitSegments(5)
	w.Click("#stitch-4-remove")
	w.waitSegments(4)
}

func TestWorkbenchLabelAndDiscretise(t *testing.T) {
	w := withForkedCell(t)
	w.click("#tab-labels", "#expression")
	w.Keys("(radius-")
	w.WaitText(`#expression-list [aria-selected="true"]`, "(radius-lt")
	w.changes(func() { w.Keys(kb.ArrowDown + kb.ArrowDown + kb.Enter) })
	w.waitValue("#expression", "(radius-gt (all) 0.5)")
	w.changes(func() { w.Keys(kb.ArrowLeft + "\b\b\b5") })
	w.waitValue("#expression", "(radius-gt (all) 5)")
	w.WaitText("#expression-note", "16.0 µm in 2 cables")

	good := w.drawing()
	w.Keys(kb.End + "\b")
	w.WaitFor(`#expression[aria-invalid="true"]`)
	if w.idle(); w.drawing() != good {
		t.Error("the last good figure did not stay")
	}
	w.Fill("#expression", `(distal "de`)
	w.Click("#expression-list li")
	w.Keys(")")
	w.WaitText("#expression-note", "2 locations")
	w.click("#keep-label", "#labels-as-text")
	w.waitValue("#labels-text", `(locset-def "sites" (distal "dend"))`)

	w.Click("#tab-cvs")
	w.waitView("cvs")
	w.Select("#rule-0-kind", "fixed-per-branch")
	w.changes(func() { w.Fill("#rule-0-amount", "4") })
	w.WaitText("#summary", "22 CVs")
	w.WaitText("#panel .facts", "Shortest2.00 µm")
	w.Click("#add-rule")
	w.waitValue("#policy", "(replace (fixed-per-branch 4) (single (tag 1)))")
	w.Fill("#policy", "(every-segment)")
	w.waitValue("#rule-0-kind", "every-segment")
	w.WaitText("#summary", "7 CVs")
}

func TestWorkbenchDecorate(t *testing.T) {
	w := withForkedCell(t)
	plain := w.simulate()
	w.Click("#tab-biophysics")
	w.Select("#paint", "BBP::Ih")
	w.WaitText("#item-4-gIhbar-unit", "S/cm²")
	w.Select("#item-4-region-base", `(region "dend")`)
	w.Fill("#item-4-gIhbar", "2e-5")
	w.Click("#item-4-gIhbar-vary")
	w.waitView("values")
	w.WaitText("#cell", "gIhbar (S/cm²)")
	w.Select("#colour", "property|axial-resistivity|")
	w.WaitText("#cell", "Axial resistivity (Ω·cm)")
	w.Select("#colour", "")
	w.waitView("segments")

	for _, kind := range []string{"clamp", "synapse", "junction", "junction", "detector", "probe"} {
		w.Click("#place-" + kind)
		w.WaitText("#prompt", "place a "+kind)
		w.idle() // the prompt takes room from the figure
		w.ClickAt(w.trunk())
		w.waitValue(".card.open .expression input", "(location 2 0.")
	}
	w.click("#tab-biophysics", "#item-5-remove", "#defaults", "#ions", "#ion-1")
	w.Fill("#default-temperature-kelvin", "285")
	w.Select("#ion-1-method", "nernst/k")
	w.click("#sources", "#new-source")
	source := browsertest.Eval[string](w.Page, `$("#source-0-text").value`)
	w.Fill("#source-0-text", strings.Replace(source, "gbar * n", "gbarr * n", 1))
	w.WaitText("#source-0-text-note", `Line 19: `)
	w.WaitFor(`#source-0-text[aria-invalid="true"][style*="--fault-line:19"]`)
	w.Fill("#source-0-text", source)
	w.WaitText("#source-0-text-note", "Compiles to kslow")
	w.Select("#paint", "kslow")
	w.Click("#decor-as-text")
	for _, part := range []string{`("gIhbar" 0.00002)`, `(synapse (mechanism "expsyn"))`, `"junction2"`, "temperature-kelvin 285", `"nernst/k"`, `(mechanism "kslow")`} {
		w.waitValue("#decor-text", part)
	}
	if decorated := w.simulate(); decorated == plain {
		t.Errorf("there are still %d spikes", plain)
	}
	w.WaitFor(`#plot [data-series="1 1"]`) // the second trace, under the raster
}

func TestWorkbenchRun(t *testing.T) {
	w := withForkedCell(t)
	w.Click("#tab-run")
	w.Fill("#sample-interval", "50")
	w.Fill("#duration", "1e7")
	w.Keys(kb.Enter, chromedp.ModifierCtrl)
	w.WaitFor("#plot [data-series]")
	w.Wait(`$("progress").position > 0`)
	w.Click("#run text=Cancel")
	w.WaitText("#status", "Cancelled at")
	w.WaitFor("#plot [data-series]")

	w.Fill("#sample-interval", "")
	w.Fill("#duration", "100")
	spikes := w.simulate()
	w.Click("#spike-0")
	w.waitView("values")
	w.WaitText("#cell", "Voltage (mV)")
	w.changes(func() { w.Click("#frame") })
	w.WaitText("#time", "50.")
	w.changes(func() { w.Click("#plot .viewer-surface") })
	w.Click("#play")
	w.changes(func() {})
	// A choice is not lost to a frame of the film that falls due just then.
	w.Run(`addEventListener("input", () => { for (const end = performance.now() + 100; performance.now() < end; ); }, { capture: true, once: true })`)
	w.Select("#add-probe", "total-ion-current-cell")
	w.WaitFor("#probe-1")
	w.Run(`$('#play[aria-label="Pause"]')?.click()`) // unless it has reached the end

	w.simulate()
	w.Select("#colour", "film:ionic current")
	w.WaitText("#cell", "ionic current (nA)")

	w.Click("#live")
	x, y := w.Centre("#slider-0")
	w.Drag(x, y, x-400, y)
	w.waitValue("#slider-0-value", "0")
	w.idle()
	w.WaitText("#status", "0 spikes")
	w.WaitFor("#plot [data-series][opacity]")
	w.Click("#undo")
	if w.idle(); w.simulate() != spikes {
		t.Error("one undo did not take back the whole drag")
	}
}
