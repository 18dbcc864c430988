package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

func TestTheNpmPackageWorksInVite(t *testing.T) {
	vite := os.Getenv("CABLESCOPE_VITE")
	if vite == "" {
		t.Skip("needs Vite, which .ci/checks/packages.sh installs")
	}
	browsertest.Build(t, "packages")
	tarballs, _ := filepath.Glob(browsertest.Path("build/dist/*.tgz"))
	if len(tarballs) != 1 {
		t.Fatalf("the packages are %v", tarballs)
	}
	dir := t.TempDir()
	saveExample(t, filepath.Join(dir, "package.json"), `{"type": "module"}`)
	saveExample(t, filepath.Join(dir, "index.html"), `<!doctype html><title>Vite</title><link rel="icon" href="data:,">
		<script type="module" src="main.ts"></script><cablescope-figure id="f" src="gallery:y"></cablescope-figure>`)
	saveExample(t, filepath.Join(dir, "main.ts"), `import { run } from "cablescope";
		run("gallery:axon").then((result) => (document.title = result.spikes.length + " spike"));`)
	runExample(t, "npm", dir, "npm", "install", "--offline", "--no-audit", "--no-fund", tarballs[0])
	runExample(t, "tsc", dir, browsertest.Path("node_modules/.bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "main.ts")
	runExample(t, "vite", dir, vite, "build", "--base", "/app/")

	p := browsertest.NewPage(t)
	p.Go(browsertest.Serve(t, http.StripPrefix("/app", http.FileServer(http.Dir(filepath.Join(dir, "dist"))))) + "app/")
	p.WaitFor(inFigure("f", ".viewer-cell[data-segments]"))
	p.Wait(`document.title === "1 spike" && $(args[0]).hidden`, inFigure("f", ".open"))
}

func TestAShownFigureNeedsNoServer(t *testing.T) {
	browsertest.SiteDir(t)
	page := filepath.Join(t.TempDir(), "figure.html")
	browsertest.CLI(t, "show", "gallery:axon.json", "--autorun", "-o", page)
	p := browsertest.NewPage(t)
	p.Go("file://" + page)
	p.WaitText("cablescope-figure >>> iframe >>> .status", "1 spike")

	p.Command("Emulation.setScriptExecutionDisabled", map[string]bool{"value": true}, nil)
	p.Go("file://" + page)
	if !browsertest.Eval[bool](p, `$("cablescope-figure:not(:defined) img").naturalWidth > 0`) {
		t.Error("without scripts there is no picture")
	}
}
