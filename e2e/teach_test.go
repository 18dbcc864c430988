package e2e

import (
	"fmt"
	"net/http"
	"path"
	"sync"
	"testing"

	"cablescope/internal/site/serve"
	"cablescope/internal/testkit/browsertest"
)

func TestAFigureTeaches(t *testing.T) {
	p := openGuide(t, newHost(t), `<cablescope-figure id="f" src="gallery:ball-and-stick.json" height="160" autorun
		sliders='soma.hh.gnabar=0.01:1:log "Sodium conductance"'></cablescope-figure>
		<cablescope-figure id="g" src="gallery:branched" view="segments branches" height="160"></cablescope-figure>`)
	p.Wait(`detail("f", "result")?.spikes.length > 1`)
	p.WaitText(inFigure("f", ".sliders"), "Sodium conductance (S/cm²)")
	p.WaitText(inFigure("f", ".cell"), "stimulus")
	p.Run(`const input = $(args[0]); input.value = -2; input.dispatchEvent(new Event("input", {bubbles: true}))`, inFigure("f", ".sliders input"))
	p.Wait(`detail("f", "result").spikes.length === 0 && $(args[0]).textContent === "0.01"`, inFigure("f", ".sliders .value"))
	p.Click(inFigure("f", ".reset"))
	p.Wait(`detail("f", "result").spikes.length > 1 && $(args[0]).valueAsNumber > -1`, inFigure("f", ".sliders input"))

	p.Click(inFigure("f", ".play"))
	p.WaitFor(inFigure("f", "[data-view=values]"))
	p.Wait(`$(args[0]).valueAsNumber > 11`, inFigure("f", ".time input"))
	tools := inFigure("f", ".viewer-cell .viewer-tools")
	p.Wait(`getComputedStyle($(args[0])).opacity === "0"`, tools)
	p.Screenshot("teach-wide")
	p.Click(inFigure("f", ".viewer-cell .viewer-surface"))
	p.Wait(`getComputedStyle($(args[0])).opacity === "1"`, tools)
	p.Keys("n")
	p.WaitText(inFigure("f", ".foot .viewer-readout"), "Path distance")
	p.Wait(`$(args[0]).getBoundingClientRect().left >= $(args[1]).getBoundingClientRect().right`, tools, inFigure("f", ".viewer-cell .viewer-surface"))

	p.Resize(400, 1000)
	waitForFigure(p, "g")
	p.Wait(`$$(args[0]).every((pane) => pane.offsetHeight >= 160 && pane.offsetWidth === pane.parentNode.offsetWidth && pane.offsetWidth > 300)`, inFigure("g", ".viewer-pane"))
	p.Screenshot("teach-narrow")
}

func TestAModelCannotUseThePagesCredentialsOutsideItsFolder(t *testing.T) {
	site := serve.Handler(browsertest.SiteDir(t))
	var seen sync.Map // a file's name to what came with its request
	address := browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		seen.Store(path.Base(r.URL.Path), fmt.Sprint(r.Header.Get("Cookie") != "", r.Referer() != ""))
		switch r.URL.Path {
		case "/page":
			w.Header().Set("Set-Cookie", "session=1")
			fmt.Fprint(w, `<!doctype html><script type="module" src="cablescope.js"></script><cablescope-figure id="f" src="models/m.json"></cablescope-figure>`)
		case "/models/m.json":
			fmt.Fprintf(w, `{"version": 1, "morphology": {"file": "in/cell.swc"}, "labels": {"file": "../labels.acc"}, "decor": {"file": "http://%s/decor.acc"}}`, r.Host)
		case "/models/in/cell.swc":
			fmt.Fprint(w, forkSWC)
		case "/labels.acc":
			fmt.Fprint(w, "(label-dict)")
		case "/decor.acc":
			fmt.Fprint(w, "(decor)")
		default:
			site.ServeHTTP(w, r)
		}
	}))
	p := browsertest.NewPage(t)
	p.Go(address + "page")
	p.WaitFor(inFigure("f", ".viewer-cell[data-segments]"))
	for name, want := range map[string]string{"cell.swc": "true true", "labels.acc": "false false", "decor.acc": "false false"} {
		if got, _ := seen.Load(name); got != want {
			t.Errorf("%s came with a cookie and a referrer: %v, want %s", name, got, want)
		}
	}
}

func TestManualSearchNeedsNoServer(t *testing.T) {
	p := browsertest.NewPage(t)
	p.Go("file://" + browsertest.SiteDir(t) + "/manual/cli.html")
	p.Fill("header input", "discretization d-lambda")
	p.Keys("\r")
	p.WaitText(".index li:first-child a", "The d-lambda rule")
	p.CheckAccessibility()
	p.Screenshot("manual-search")
	p.Fill("header input", "<img> nothing-has-this")
	p.WaitText("[role=status]", "0 sections")
}
