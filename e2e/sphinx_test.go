package e2e

import (
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"cablescope/internal/site/manual"
	"cablescope/internal/testkit/browsertest"
)

// sphinxProject writes the example of docs/sphinx.md, and a page in a subfolder whose
// NeuroML cell includes a file from another. It returns the source folder.
func sphinxProject(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile(browsertest.Path("docs/sphinx.md"))
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{
		"guide/cell.rst": "A cell\n======\n\n.. cablescope:: my cell.nml\n   :alt: A \"quoted\" <cell>\n   :region: (region \"half\")\n" +
			"   :labels: (label-dict (region-def \"half\" (cable 0 0 0.5)))\n",
		"guide/plain.rst":   "Plain\n=====\n",
		"guide/my cell.nml": `<neuroml><include href="../shapes/rod.nml"/><cell id="c" morphology="rod"/></neuroml>`,
		"shapes/rod.nml": `<neuroml><morphology id="rod"><segment id="0">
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

func sphinxBuild(t *testing.T, source, builder string) (dir string, cmd *exec.Cmd) {
	dir = filepath.Join(source, "..", builder)
	return dir, exec.Command(pythonProgram(t, "sphinx-build"), "-W", "-q", "-b", builder, source, dir)
}

func TestSphinxPagesRunTheirFigures(t *testing.T) {
	dir, build := sphinxBuild(t, sphinxProject(t), "dirhtml")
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
	dir, build := sphinxBuild(t, sphinxProject(t), "latex")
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
	_, build := sphinxBuild(t, source, "text")
	out, err := build.CombinedOutput()
	for _, want := range []string{"plain.rst:4: WARNING", "tagg", "plain.rst:7: ERROR: cablescope cannot find"} {
		if err == nil || !strings.Contains(string(out), want) {
			t.Errorf("%v; no %q in:\n%s", err, want, out)
		}
	}
}

func TestSphinxPublishesOnlyTheModelFromInsideTheSourceFolder(t *testing.T) {
	source := sphinxProject(t)
	for name, text := range map[string]string{
		"../outside.swc": forkSWC, "../allowed.swc": forkSWC, "notes.txt": "private words",
		"outside.json":    `{"version": 1, "morphology": {"file": "../outside.swc"}}`,
		"linked.json":     `{"version": 1, "morphology": {"file": "link.swc"}}`,
		"allowed.json":    `{"version": 1, "morphology": {"file": "../allowed.swc"}}`,
		"notes.json":      `{"version": 1, "morphology": {"file": "gallery:y"}, "decor": {"file": "notes.txt"}}`,
		"guide/plain.rst": "Plain\n=====\n\n.. cablescope:: /outside.json\n\n.. cablescope:: /linked.json\n\n.. cablescope:: /notes.json\n\n.. cablescope:: /allowed.json\n   :files: ../../allowed.swc\n",
	} {
		saveExample(t, filepath.Join(source, name), text)
	}
	if err := os.Symlink("../outside.swc", filepath.Join(source, "link.swc")); err != nil {
		t.Fatal(err)
	}
	dir, build := sphinxBuild(t, source, "html")
	out, _ := build.CombinedOutput()
	if n := strings.Count(string(out), "outside the source folder"); n != 2 {
		t.Errorf("%d figures were refused, want 2:\n%s", n, out)
	}
	published := map[string]bool{}
	filepath.WalkDir(dir, func(name string, _ fs.DirEntry, _ error) error {
		published[filepath.Base(name)] = true
		return nil
	})
	for name, want := range map[string]bool{"outside.swc": false, "link.swc": false, "notes.txt": false, "allowed.swc": true, "rod.nml": true} {
		if published[name] != want {
			t.Errorf("%s is published: %v", name, published[name])
		}
	}
}
