package e2e

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"cablescope/internal/browsertest"
	"cablescope/internal/manual"
)

// sphinxProject writes the example of docs/sphinx.md, and a page in a subfolder whose
// NeuroML cell includes a file from outside the source folder. It returns the source folder.
func sphinxProject(t *testing.T) string {
	t.Helper()
	if os.Getenv("CABLESCOPE_SPHINX") == "" {
		t.Skip("needs Sphinx and the extension, which .ci/checks/sphinx.sh installs")
	}
	browsertest.SiteDir(t)
	browsertest.Build(t, "cli")
	t.Setenv("PATH", browsertest.Path("build/bin")+string(os.PathListSeparator)+os.Getenv("PATH"))
	page, err := os.ReadFile(browsertest.Path("docs/sphinx.md"))
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{
		"guide/cell.rst": "A cell\n======\n\n.. cablescope:: my cell.nml\n   :alt: A \"quoted\" <cell>\n   :region: (region \"half\")\n" +
			"   :labels: (label-dict (region-def \"half\" (cable 0 0 0.5)))\n",
		"guide/plain.rst":   "Plain\n=====\n",
		"guide/my cell.nml": `<neuroml><include href="../../shapes/rod.nml"/><cell id="c" morphology="rod"/></neuroml>`,
		"../shapes/rod.nml": `<neuroml><morphology id="rod"><segment id="0">
			<proximal x="0" y="0" z="0" diameter="4"/><distal x="50" y="0" z="0" diameter="2"/></segment></morphology></neuroml>`,
	}
	for _, e := range manual.Parse("sphinx", page).Examples {
		if e.File != "" {
			files[e.File] = e.Text
		}
	}
	files["index.rst"] += "\n.. toctree::\n\n   guide/cell\n   guide/plain\n"
	source := filepath.Join(t.TempDir(), "source")
	for name, text := range files {
		saveExample(t, filepath.Join(source, name), text)
	}
	return source
}

func sphinxBuild(source, builder string) (dir string, cmd *exec.Cmd) {
	dir = filepath.Join(source, "..", builder)
	return dir, exec.Command(os.Getenv("CABLESCOPE_SPHINX"), "-W", "-q", "-b", builder, source, dir)
}

func TestSphinxPagesRunTheirFigures(t *testing.T) {
	dir, build := sphinxBuild(sphinxProject(t), "dirhtml")
	browsertest.Output(t, build)
	address := browsertest.Serve(t, http.StripPrefix("/en/latest", http.FileServer(http.Dir(dir)))) + "en/latest/"
	p := browsertest.NewPage(t)
	p.AllowError("favicon")
	p.BeforeLoad(`for (const name of ["ready", "result", "error"]) {
		addEventListener("cablescope-" + name, (event) => event.target[name] = event.detail);
	}`)
	p.Go(address)
	p.Wait(`$$("cablescope-figure")[0].ready?.branches > 1`)
	p.Screenshot("sphinx")
	p.Run(`$$("cablescope-figure")[1].scrollIntoView()`)
	p.Wait(`$$("cablescope-figure")[1].ready?.segments === 5`)
	p.Run(`$$("cablescope-figure")[2].scrollIntoView()`)
	p.Wait(`$$("cablescope-figure")[2].result?.spikes.length > 0`)

	p.Go(address + "guide/cell/")
	p.Wait(`$("cablescope-figure").ready?.segments === 1 && !$("cablescope-figure").error`)
	if title := browsertest.Eval[string](p, `$("cablescope-figure").title`); title != `A "quoted" <cell>` {
		t.Errorf("the title is %q", title)
	}

	p.Go(address + "guide/plain/")
	if p.Count(`script[src*="cablescope"]`) > 0 {
		t.Error("a page with no figure loads the script")
	}

	p.Command("Emulation.setScriptExecutionDisabled", map[string]bool{"value": true}, nil)
	p.Go(address)
	shown := `$$("cablescope-figure:not(:defined) img").filter((image) => image.naturalWidth > 0 && image.offsetHeight > 0).length`
	if n := browsertest.Eval[int](p, shown); n != 3 {
		t.Errorf("without JavaScript %d static figures are shown, want 3", n)
	}
	p.Screenshot("sphinx-static")
}

func TestSphinxGivesLaTeXAPDFOfEachFigure(t *testing.T) {
	dir, build := sphinxBuild(sphinxProject(t), "latex")
	browsertest.Output(t, build)
	figures, _ := filepath.Glob(filepath.Join(dir, "cablescope-*.pdf"))
	documents, _ := filepath.Glob(filepath.Join(dir, "*.tex"))
	if len(figures) != 4 || len(documents) != 1 {
		t.Fatalf("figures %v, documents %v", figures, documents)
	}
	tex, err := os.ReadFile(documents[0])
	if n := strings.Count(string(tex), "}.pdf}"); err != nil || n != 4 {
		t.Errorf("the document includes %d figures: %v", n, err)
	}
}

func TestSphinxWarnsOfABadFigureAtItsLine(t *testing.T) {
	source := sphinxProject(t)
	saveExample(t, filepath.Join(source, "guide/plain.rst"), "Plain\n=====\n\n.. cablescope:: gallery:y\n   :region: (tagg 1)\n\n.. cablescope:: gone.swc\n")
	_, build := sphinxBuild(source, "text")
	out, err := build.CombinedOutput()
	for _, want := range []string{"plain.rst:4: WARNING", "tagg", "plain.rst:7: ERROR: cablescope cannot find"} {
		if err == nil || !strings.Contains(string(out), want) {
			t.Errorf("%v; no %q in:\n%s", err, want, out)
		}
	}
}
