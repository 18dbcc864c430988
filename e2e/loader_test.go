package e2e

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"cablescope/internal/site/serve"
	"cablescope/internal/testkit/browsertest"
)

func TestLoaderUnderAPrefixWithoutTheWasmMediaType(t *testing.T) {
	files := http.FileServer(http.Dir(browsertest.SiteDir(t)))
	address := browsertest.Serve(t, http.StripPrefix("/lab/tools", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, ".wasm") {
			w.Header().Set("Content-Type", "application/octet-stream")
		}
		files.ServeHTTP(w, r)
	})))
	p := browsertest.NewPage(t)
	p.Go(address + "lab/tools/")
	p.Ready()
}

func TestAFigureShowsBeforeTheProgramArrives(t *testing.T) {
	site, seen := serve.Handler(browsertest.SiteDir(t)), make(chan struct{})
	address := browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, ".wasm") {
			select {
			case <-seen:
			case <-r.Context().Done():
			}
		}
		site.ServeHTTP(w, r)
	}))
	p := browsertest.NewPage(t)
	p.Go(address)
	p.WaitFor(".poster svg path")
	p.Screenshot("poster")
	close(seen)
	p.Ready()
	p.WaitFor(".viewer-cell[data-segments]")
}

func TestThePageFetchesItsProgramOnceAndBeforeItsScriptHasCome(t *testing.T) {
	var fetches atomic.Int32
	site, asked := serve.Handler(browsertest.SiteDir(t)), make(chan struct{})
	address := browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, ".wasm") && fetches.Add(1) == 1 {
			close(asked)
		} else if strings.HasSuffix(r.URL.Path, ".js") {
			select {
			case <-asked:
			case <-r.Context().Done():
			}
		}
		site.ServeHTTP(w, r)
	}))
	p := browsertest.NewPage(t)
	p.Go(address)
	if p.Ready(); fetches.Load() != 1 {
		t.Errorf("the page fetched %d programs", fetches.Load())
	}
}

func TestLoaderExplainsMissingSIMD(t *testing.T) {
	address := browsertest.Site(t)
	p := browsertest.NewPage(t)
	p.BeforeLoad(`WebAssembly.validate = () => false`)
	p.Go(address)
	p.WaitText("[role=alert]", "needs WebAssembly with SIMD")
	p.WaitFor("[role=alert]")
}

func TestLoaderAsksForAReloadWhenItsProgramIsGone(t *testing.T) {
	site := serve.Handler(browsertest.SiteDir(t))
	address := browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, ".wasm") {
			http.NotFound(w, r)
			return
		}
		site.ServeHTTP(w, r)
	}))
	p := browsertest.NewPage(t)
	p.AllowError("404")
	p.Go(address)
	p.WaitText("[role=alert]", "reload the page")
}

func TestAFigureFetchesTheEngineOnlyWhenItIsNeeded(t *testing.T) {
	h := newHost(t)
	h.files.Store("guide/cell.swc", forkSWC)
	p := openGuide(t, h, `<cablescope-figure id="f" src="cell.swc" region="(tag 3)" cv="(max-extent 5)"></cablescope-figure>`)
	waitForFigure(p, "f")
	const programs = `performance.getEntriesByType("resource").flatMap((e) => e.name.match(/(\w+)-\w+\.wasm/)?.[1] ?? []).join()`
	if got := browsertest.Eval[string](p, programs); got != "figure" {
		t.Errorf("a morphology fetched %q", got)
	}
	p.Run(`$("#f").setAttribute("src", "gallery:ball-and-stick.json"); $("#f").setAttribute("autorun", "")`)
	p.Wait(`detail("f", "result")?.spikes.length > 0 && !detail("f", "error")`)
	if got := browsertest.Eval[string](p, programs); got != "figure,workbench" {
		t.Errorf("a model fetched %q", got)
	}
}

func TestThePageFetchesTheFullProgramOnlyWhenItIsNeeded(t *testing.T) {
	const fetched = `performance.getEntriesByType("resource").some((e) => e.name.includes("/full-"))`
	w := withForkedCell(t)
	if w.simulate(); browsertest.Eval[bool](w.Page, fetched) {
		t.Error("an SWC file needed the full program")
	}
	w.dropText("rod.nml", `<neuroml><morphology id="rod"><segment id="0">
		<proximal x="0" y="0" z="0" diameter="20"/><distal x="50" y="0" z="0" diameter="20"/></segment></morphology></neuroml>`)
	w.waitSegments(1)
	w.idle()
	w.Reload() // whose workers start on the smaller program again
	w.waitSegments(1)
	if spikes := w.simulate(); spikes == 0 || !browsertest.Eval[bool](w.Page, fetched) {
		t.Errorf("the NeuroML cell gives %d spikes", spikes)
	}
}
