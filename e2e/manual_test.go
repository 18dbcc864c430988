package e2e

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"cablescope/internal/site/manual"
	"cablescope/internal/site/serve"
	"cablescope/internal/testkit/browsertest"
)

func manualPages(t *testing.T) []*manual.Page {
	t.Helper()
	pages, err := manual.Read(os.DirFS(browsertest.Path("docs")))
	if err != nil || len(pages) == 0 {
		t.Fatalf("%d pages: %v", len(pages), err)
	}
	return pages
}

// TestManualExamples runs each page's examples in order, in a folder of the page's own.
func TestManualExamples(t *testing.T) {
	browsertest.Build(t, "cli")
	t.Setenv("PATH", browsertest.Path("build/bin")+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, page := range manualPages(t) {
		t.Run(page.Name, func(t *testing.T) {
			dir := t.TempDir()
			for _, e := range page.Examples {
				where := fmt.Sprintf("docs/%s.md:%d", page.Name, e.Line)
				switch {
				case e.File != "":
					saveExample(t, filepath.Join(dir, e.File), e.Text)
				case e.NoRun:
				case e.Language == "sh":
					runExample(t, where, dir, "bash", "-eu", "-c", e.Text)
				case e.Language == "go" && strings.Contains(e.Text, "package main"):
					// A file named on the command line is built as a part of the module in which go runs.
					saveExample(t, filepath.Join(dir, "example.go"), e.Text)
					runExample(t, where, browsertest.Path("."), "go", "build", "-o", filepath.Join(dir, "example"), filepath.Join(dir, "example.go"))
					runExample(t, where, dir, filepath.Join(dir, "example"))
				case e.Language == "js":
					runScriptExample(t, where, dir, e.Text)
				}
			}
		})
	}
}

func saveExample(t *testing.T, name, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func runExample(t *testing.T, where, dir, program string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%s: %v\n%s", where, err, out[max(0, len(out)-2000):])
	}
}

// runScriptExample runs a module from the root of the site, where it can also fetch the page's files.
func runScriptExample(t *testing.T, where, dir, script string) {
	t.Helper()
	site := serve.Handler(browsertest.SiteDir(t))
	saveExample(t, filepath.Join(dir, "example.js"), script)
	saveExample(t, filepath.Join(dir, "example.html"), `<!doctype html><title>Example</title><link rel="icon" href="data:,"><body>`)
	address := browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if info, err := os.Stat(filepath.Join(dir, r.URL.Path)); err == nil && !info.IsDir() {
			http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
		} else {
			site.ServeHTTP(w, r)
		}
	}))
	t.Run("js", func(t *testing.T) {
		p := browsertest.NewPage(t)
		p.Go(address + "example.html")
		if fault := browsertest.Eval[string](p, `await import("./example.js").then(() => "", String)`); fault != "" {
			t.Errorf("%s: %s", where, fault)
		}
	})
}

// TestManualInABrowser reads every page under a path prefix at a phone's width, and starts each figure.
func TestManualInABrowser(t *testing.T) {
	address := browsertest.Serve(t, http.StripPrefix("/lab/tools", serve.Handler(browsertest.SiteDir(t)))) + "lab/tools/manual/"
	for _, page := range manualPages(t) {
		t.Run(page.Name, func(t *testing.T) {
			p := browsertest.NewPage(t)
			p.BeforeLoad(`for (const name of ["ready", "error"]) {
				addEventListener("cablescope-" + name, (event) => event.target.dataset.outcome ??= event.detail?.message ?? name);
			}`)
			p.Resize(400, 800)
			p.Go(address + page.Name + ".html")
			p.WaitText("h1", page.Title)
			for i := range p.Count("cablescope-figure") {
				p.Run(`$$("cablescope-figure")[args[0]].scrollIntoView()`, i)
				p.Wait(`$$("cablescope-figure")[args[0]].dataset.outcome`, i)
				if outcome := browsertest.Eval[string](p, `$$("cablescope-figure")[args[0]].dataset.outcome`, i); outcome != "ready" {
					t.Errorf("figure %d: %s", i+1, outcome)
				}
			}
			if width := browsertest.Eval[int](p, `document.documentElement.scrollWidth`); width > 400 {
				t.Errorf("the page is %d pixels wide", width)
			}
		})
	}
}

func TestManualNavigation(t *testing.T) {
	p := browsertest.NewPage(t)
	p.Go(browsertest.Site(t) + "manual/")
	p.Screenshot("manual-index")
	p.Click(`main a[href="neuroml.html"]`)
	p.WaitText("nav [aria-current]", "NeuroML")
	p.Run(`for (const figure of $$("cablescope-figure")) figure.remove()`) // each would move the links as it starts
	for _, dark := range []bool{false, true} {
		p.Dark(dark)
		p.CheckAccessibility()
		p.Screenshot(fmt.Sprintf("manual-dark-%v", dark))
	}
	p.Resize(400, 800)
	p.Screenshot("manual-narrow")
	p.Click("header a text=Contents")
	p.Click(`nav a[href="sphinx.html"]`)
	p.WaitText("h1", "Sphinx")
	p.Click("header a text=Workbench")
	p.Ready()
}
