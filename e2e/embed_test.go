package e2e

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"cablescope/internal/testkit/browsertest"
)

// inFigure names a part of the figure that has the id.
func inFigure(id, selector string) string { return "#" + id + " >>> iframe >>> " + selector }

func openGuide(t testing.TB, h *host, body string) *browsertest.Page {
	p := browsertest.NewPage(t)
	p.WatchWorkers()
	p.Resize(800, 900)
	p.Go(h.page(body))
	return p
}

// waitForFigure scrolls to a figure and waits until it has drawn a cell.
func waitForFigure(p *browsertest.Page, id string) {
	p.Run(`$(args[0]).scrollIntoView({block: "nearest"})`, "#"+id)
	p.Wait(`detail(args[0], "ready") && $(args[1])`, id, inFigure(id, ".viewer-cell[data-segments]"))
}

func TestTwentyFiguresOnASecondOrigin(t *testing.T) {
	h := newHost(t)
	h.files.Store("guide/cell.swc", forkSWC)
	var body strings.Builder
	for i := range 20 {
		src := []string{"cell.swc", "gallery:branched"}[i%2]
		fmt.Fprintf(&body, `<h2>Figure %d</h2><cablescope-figure id="f%[1]d" src="%s" view="segments branches"></cablescope-figure>`, i, src)
	}
	p := openGuide(t, h, body.String())
	waitForFigure(p, "f0")
	if n := p.Count("cablescope-figure >>> iframe"); n > 4 {
		t.Errorf("%d figures started, though two are in view", n)
	}
	for i := range 20 {
		waitForFigure(p, fmt.Sprint("f", i))
	}
	if n := p.Count("cablescope-figure >>> iframe >>> .viewer-pane"); n != 40 {
		t.Errorf("the figures have %d panes, want 40", n)
	}
	if n := h.downloads.Load(); n != 1 {
		t.Errorf("the program was downloaded %d times", n)
	}
	if !browsertest.Eval[bool](p, `$$("cablescope-figure >>> iframe").every((f) => Math.abs(f.offsetHeight - f.contentDocument.body.offsetHeight) <= 1)`) {
		t.Error("a frame does not fit its figure")
	}

	// The wheel scrolls the page, even over a drawing.
	x, y := p.Centre(inFigure("f0", ".viewer-surface"))
	top := browsertest.Eval[float64](p, `scrollY`)
	p.Wheel(x, y, 120, false)
	p.Wait(`scrollY > args[0] + 50`, top)

	p.Wait(`$("#f0 >>> iframe").contentWindow.workers.size === 0`) // it has been idle
	p.Run(`for (const figure of $$("cablescope-figure")) figure.remove()`)
	p.Wait(`window.length === 0 && heard.every(([, name]) => name === "ready")`)
}

func TestFigureFollowsItsAttributesAndItsReader(t *testing.T) {
	p := openGuide(t, newHost(t), `<cablescope-figure id="f" region="(tag 3)" locset='(locset "tips")' cv="(fixed-per-branch 2)"
		labels='(label-dict (locset-def "tips" (terminal)))'><script type="text/plain">`+forkSWC+`</script><img id="still" alt="A cell"></cablescope-figure>`)
	waitForFigure(p, "f")
	p.WaitFor(inFigure("f", "[data-view=labels]"))
	p.WaitFor(inFigure("f", "[data-view=cvs]"))
	if browsertest.Eval[bool](p, `$("#still").checkVisibility()`) {
		t.Error("the fallback is still shown")
	}
	p.Wait(`heard.length === 1 && $(args[0]).hidden`, inFigure("f", ".faults"))
	p.Screenshot("embed-light")

	drawing := func() string {
		return browsertest.Eval[string](p, `$(args[0]).innerHTML`, inFigure("f", "[data-view=labels] .viewer-drawing"))
	}
	before := drawing()
	p.Fill(inFigure("f", "#region input"), "(tga 1)")
	p.WaitText(inFigure("f", "#region small"), `"tag"`)
	p.Wait(`detail("f", "error").diagnostics.length === 1`)
	p.Fill(inFigure("f", "#region input"), "(tag 1)")
	p.Wait(`$(args[0]).innerHTML !== args[1] && $(args[2]).hidden`, inFigure("f", "[data-view=labels] .viewer-drawing"), before, inFigure("f", "#region small"))

	// The page turns dark in a way of its own, and the reader's edit stays.
	p.Run(`Object.assign(document.body.style, {color: "oklch(0.9 0 0)", background: "#111"}); $("#f").setAttribute("cv", "(single)")`)
	p.WaitFor(inFigure("f", "html[data-theme=dark]"))
	p.WaitText(inFigure("f", ".status"), ", 1 CV")
	p.Wait(`$(args[0]).value === "(tag 1)"`, inFigure("f", "#region input"))
	p.Resize(400, 800)
	p.Screenshot("embed-dark-narrow")

	p.Run(`Object.entries({src: "gallery:ball-and-stick", view: "branches", height: 200, theme: "light"}).forEach((a) => $("#f").setAttribute(...a))`)
	p.Wait(`heard.filter(([, name]) => name === "ready").length === 2`)
	p.WaitFor(inFigure("f", "html[data-theme=light] [data-view=branches]"))
	p.Wait(`$(args[0]).offsetHeight === 200`, inFigure("f", ".cell"))
	p.Run(`$(args[0]).focus()`, inFigure("f", ".cell .viewer-surface"))
	p.Keys("n" + kb.Enter)
	p.Wait(`detail("f", "select").location.length === 2`)
}

func TestFigureRunsAModelWithSliders(t *testing.T) {
	h := newHost(t)
	document := `{"version": 1, "morphology": {"file": "../cells/fork #1.swc"}, "decor": {"file": "decor.acc"}, "duration": 40,
		"probes": [{"name": "soma", "kind": "membrane-voltage", "at": "(root)"}]}`
	h.files.Store("models/fork.json", document)
	h.files.Store("cells/fork #1.swc", forkSWC)
	h.files.Store("models/decor.acc", `(decor (paint (all) (density (mechanism "hh")))
		(place (root) (current-clamp (envelope-pulse 1 40 0.2) 0 0) "step") (place (root) (threshold-detector -10) "spike"))`)
	p := openGuide(t, h, `<cablescope-figure id="f" src="../models/fork.json?v=2" height="200" sliders="step.amplitude=0:0.4 all.hh.gnabar"></cablescope-figure>`)
	waitForFigure(p, "f")
	p.Screenshot("embed-model-before")
	p.Click(inFigure("f", ".run"))
	p.Wait(`detail("f", "result").spikes.length > 1 && detail("f", "result").probes.soma.values[0].length > 1000`)
	p.WaitFor(inFigure("f", ".viewer-plot [data-series]"))

	p.Run(`$(args[0]).focus()`, inFigure("f", ".sliders input"))
	p.Keys(kb.Home)
	p.Wait(`detail("f", "result").spikes.length === 0`)
	p.Wait(`$(args[0]).textContent === "0"`, inFigure("f", ".sliders .value"))
	p.Wait(`$$(args[0]).length === 2`, inFigure("f", ".viewer-plot [data-series]")) // with the run before
	p.Screenshot("embed-model")
}

func TestAFaultStaysInItsFigure(t *testing.T) {
	h := newHost(t)
	p := openGuide(t, h, `
		<cablescope-figure id="absent" src="absent.swc"></cablescope-figure>
		<cablescope-figure id="broken" name="<b>.swc">1 1 0 0 0 5 -1
			2 3 x 0 0 1 1</cablescope-figure>
		<cablescope-figure id="misspelt" src="gallery:y" view="brnches" height="100"></cablescope-figure>
		<cablescope-figure id="good" src="gallery:y" height="100"></cablescope-figure><iframe id="other" srcdoc=""></iframe>`)
	p.AllowError("absent.swc")
	p.WaitText(inFigure("absent", ".faults"), "absent.swc (status 404)")
	p.WaitText(inFigure("broken", ".faults"), "<b>.swc:2")
	waitForFigure(p, "misspelt")
	p.WaitText(inFigure("misspelt", ".faults"), `did you mean "branches"`)
	waitForFigure(p, "good")
	p.Wait(`detail("absent", "error") && detail("broken", "error").diagnostics[0].line === 2`)
	p.Screenshot("embed-faults")

	// Neither end heeds a third window. Messages arrive in order, so these come before the real change.
	p.Run(`$("#other").contentWindow.Function("frame", "parent.postMessage({failure: 'forged'}, '*'); frame.postMessage({settings: '{}'}, '*')")($("#good >>> iframe").contentWindow);
		$("#good").setAttribute("view", "branches")`)
	p.WaitFor(inFigure("good", "[data-view=branches]"))
	if browsertest.Eval[bool](p, `heard.filter(([id]) => id === "good").length !== 1`) {
		t.Errorf("the good figure was disturbed: %v", browsertest.Eval[any](p, `heard`))
	}
}

func TestFigureExplainsMissingSIMD(t *testing.T) {
	address := newHost(t).page(`<cablescope-figure id="f" src="gallery:y"><p id="still">A still</p></cablescope-figure>`)
	p := browsertest.NewPage(t)
	p.BeforeLoad(`WebAssembly.validate = () => false`)
	p.Go(address)
	p.WaitText("#f >>> [role=alert]", "SIMD")
	p.WaitFor("#still")
}

func TestFigureUnderTheDocumentedPolicy(t *testing.T) {
	h := newHost(t)
	policy := "default-src 'none'; script-src 'self' SITE 'wasm-unsafe-eval'; worker-src blob:; connect-src SITE 'self'; style-src SITE 'unsafe-inline'"
	head := `<meta http-equiv="Content-Security-Policy" content="` + strings.ReplaceAll(policy, "SITE", h.site) + `">`
	p := browsertest.NewPage(t)
	p.Go(h.pageWithHead(head, `<cablescope-figure id="f" src="gallery:ball-and-stick.json" autorun></cablescope-figure>`))
	p.Wait(`detail("f", "result").spikes.length > 0`)
}

func TestPlainFrame(t *testing.T) {
	site := browsertest.Site(t)
	query := url.Values{"src": {"gallery:ball-and-stick"}, "view": {"cvs"}, "sliders": {"stimulus.amplitude"}, "autorun": {""}}
	p := browsertest.NewPage(t)
	p.Resize(700, 520)
	p.Dark(true)
	p.Go(site + "embed.html?" + query.Encode())
	p.Ready()
	p.WaitText(".status", "spikes in 80 ms")
	p.WaitFor("[data-view=cvs]")
	if !browsertest.Eval[bool](p, `document.documentElement.scrollHeight === innerHeight`) {
		t.Error("the figure does not fill its frame exactly")
	}
	p.CheckAccessibility()
	p.Screenshot("embed-plain")
}
