package e2e

import (
	"net/http"
	"strings"
	"testing"

	"cablescope/internal/browsertest"
	"cablescope/internal/serve"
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
