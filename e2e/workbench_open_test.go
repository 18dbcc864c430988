package e2e

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"cablescope/internal/testkit/browsertest"
)

func writeFolder(t *testing.T, files fstest.MapFS) string {
	dir := filepath.Join(t.TempDir(), "model")
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return dir
}

func textFile(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }

func TestWorkbenchOpen(t *testing.T) {
	parts := fstest.MapFS{
		"forked.swc":    textFile(forkedSWC),
		"acc/decor.acc": textFile(`(decor (paint (region "far") (density (mechanism "seep"))))`),
		"acc/names.acc": textFile(`(label-dict (region-def "far" (branch 3)))`),
		"mod/seep.mod":  textFile("NEURON { SUFFIX seep NONSPECIFIC_CURRENT i }\nBREAKPOINT { i = 0.001 * (v + 60) }\n"),
	}
	dir := writeFolder(t, parts)
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	if err := archive.AddFS(parts); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	var each []string
	for name := range parts {
		each = append(each, filepath.Join(dir, name))
	}

	w := openWorkbench(t)
	w.Click("#tab-biophysics")
	for name, open := range map[string]func(){
		"drop a folder": func() { w.Drop(dir) },
		"drop a zip":    func() { w.dropText("model.zip", zipped.String()) },
		"drop many":     func() { w.Drop(each...) },
		"pick many":     func() { w.Pick("#pick-files", each...) },
		"pick a folder": func() { w.Pick("#pick-folder", dir) },
	} {
		t.Log(name)
		open()
		w.waitSegments(5)
		w.WaitText(".panel", "On far")
		w.WaitFor(".card-title text=seep")
		w.WaitFor(`#sources[data-badge="1"]`)
		w.Click("#undo")
		w.WaitText("#title", "synthetic")
	}

	w.click("#open", "#open-gallery")
	w.WaitFor(`#example-pyramidal [data-badge="synthetic"]`)
	w.WaitFor("#example-pyramidal svg path")
	w.Click("#example-ball-and-stick")
	w.WaitText("#title", "ball and stick")

	w.click("#open", "#open-text")
	w.Fill("#paste-text", strings.Replace(forkedSWC, "200 50 0 1", "200 50 0 0", 1))
	w.Click("#paste-open")
	w.waitSegments(5)
	w.Click("#show-warnings")
	w.changes(func() { w.Click("#warning-0") })
	w.WaitText("#excerpt .marked", "4 3 200 50 0 0 3")
	w.WaitFor("#cell .viewer-highlight path")

	w.Select("#swc-mode", "allen")
	w.waitSegments(4)
	w.click("#interpretations", "#mode-neuron")
	w.waitSegments(5)
}

const squidChannels = `<neuroml xmlns="http://www.neuroml.org/schema/neuroml2" id="channels">
  <ionChannelPassive id="leak" conductance="10pS"/>
  <ionChannelHH id="na" species="na" conductance="10pS">
    <gateHHrates id="m" instances="3">
      <forwardRate type="HHExpLinearRate" rate="1per_ms" midpoint="-40mV" scale="10mV"/><reverseRate type="HHExpRate" rate="4per_ms" midpoint="-65mV" scale="-18mV"/>
    </gateHHrates>
    <gateHHrates id="h" instances="1">
      <forwardRate type="HHExpRate" rate="0.07per_ms" midpoint="-65mV" scale="-20mV"/><reverseRate type="HHSigmoidRate" rate="1per_ms" midpoint="-35mV" scale="10mV"/>
    </gateHHrates>
  </ionChannelHH>
  <ionChannelHH id="k" species="k" conductance="10pS">
    <gateHHrates id="n" instances="4">
      <forwardRate type="HHExpLinearRate" rate="0.1per_ms" midpoint="-55mV" scale="10mV"/><reverseRate type="HHExpRate" rate="0.125per_ms" midpoint="-65mV" scale="-80mV"/>
    </gateHHrates>
  </ionChannelHH>
</neuroml>`

const squidCells = `<neuroml xmlns="http://www.neuroml.org/schema/neuroml2" id="cells">
  <include href="channels/squid.nml"/>
  <morphology id="round"><segment id="0"><proximal x="0" y="0" z="0" diameter="20"/><distal x="20" y="0" z="0" diameter="20"/></segment></morphology>
  <morphology id="tailed">
    <segment id="0"><proximal x="0" y="0" z="0" diameter="20"/><distal x="20" y="0" z="0" diameter="20"/></segment>
    <segment id="1"><parent segment="0"/><proximal x="20" y="0" z="0" diameter="2"/><distal x="90" y="0" z="0" diameter="2"/></segment>
  </morphology>
  <biophysicalProperties id="squid">
    <membraneProperties>
      <channelDensity id="l" ionChannel="leak" condDensity="3 S_per_m2" erev="-54.3mV" ion="non_specific"/>
      <channelDensity id="n" ionChannel="na" condDensity="120 mS_per_cm2" erev="50mV" ion="na"/>
      <channelDensity id="p" ionChannel="k" condDensity="36 mS_per_cm2" erev="-77mV" ion="k"/>
      <spikeThresh value="-20mV"/><specificCapacitance value="1 uF_per_cm2"/><initMembPotential value="-65mV"/>
    </membraneProperties>
    <intracellularProperties><resistivity value="0.1 kohm_cm"/></intracellularProperties>
  </biophysicalProperties>
  <cell id="ball" morphology="round" biophysicalProperties="squid"/>
  <cell id="tadpole" morphology="tailed" biophysicalProperties="squid"/>
</neuroml>`

func TestWorkbenchRunsANeuroMLCell(t *testing.T) {
	w := openWorkbench(t)
	w.dropText("cells.nml", squidCells)
	w.waitSegments(1)
	w.WaitText(".notice.error", "squid.nml")
	w.dropText("squid.nml", squidChannels)
	w.WaitText(".notice.warning", "several cells")
	w.Select("#cell-id", "tadpole")
	w.waitSegments(2)
	if spikes := w.simulate(); spikes < 3 {
		t.Errorf("the cell gave %d spikes", spikes)
	}
}

func TestWorkbenchLook(t *testing.T) {
	w := withForkedCell(t)
	for _, view := range []string{"branches", "labels", "cvs", "dendrogram", "segments"} {
		w.Click("#view-" + view)
		w.waitView(view)
	}
	w.Click("#branches")
	x, y := w.trunk()
	w.Move(x, y)
	for _, word := range []string{"Segment", "Branch", "Position", "Radius", "istance", "CV"} {
		w.WaitText("#cell .viewer-readout", word)
	}
	w.Wait(`$("#cell .viewer-readout").getBoundingClientRect().top >= $("#cell").getBoundingClientRect().bottom - 1`) // not over the cell
	w.WaitFor("#branch-table .marked #branch-2")
	w.Move(w.Centre("#branch-3"))
	w.WaitFor("#cell .viewer-highlight path")

	fitted := browsertest.Eval[string](w.Page, `$("#cell .viewer-drawing").innerHTML`)
	w.changes(func() { w.Drag(x, y, x+80, y+40) })
	w.changes(func() { w.Wheel(x, y, -200, false) })
	w.changes(func() { w.Keys(kb.ArrowLeft) })
	w.changes(func() { w.Keys("-") })
	w.changes(func() { w.Keys(kb.ArrowUp, chromedp.ModifierShift) })
	w.changes(func() {
		for _, step := range []map[string]any{
			{"type": "touchStart", "touchPoints": []any{map[string]any{"x": x, "y": y}}},
			{"type": "touchMove", "touchPoints": []any{map[string]any{"x": x - 90, "y": y}}},
			{"type": "touchEnd", "touchPoints": []any{}},
		} {
			w.Command("Input.dispatchTouchEvent", step, nil)
		}
	})
	w.changes(func() { w.Select("#plane", "xz") })
	w.changes(func() { w.Select("#plane", "") })
	w.changes(func() { w.Click("#branch-3") })
	w.Click(`#cell button[aria-label^="Fit"]`)
	w.Wait(`$("#cell .viewer-drawing").innerHTML === args[0]`, fitted)

	w.Click("#sholl")
	w.WaitFor("#sholl-plot [data-series]")
	w.click("#sholl", "#sholl")
	w.WaitFor("#sholl-plot [data-series]")
}

func TestWorkbenchFaults(t *testing.T) {
	p := browsertest.NewPage(t)
	p.WatchWorkers()
	w := loadWorkbench(t, p, browsertest.Site(t))
	const markup = `<img src=x onerror=window.hacked=1>`
	w.dropText(markup+".swc", "# <script>window.hacked=1</script> µ\n"+forkedSWC)
	w.waitSegments(5)
	w.WaitText("#title", markup)
	w.Click("#metadata")
	w.WaitText("#metadata-text", "<script>window.hacked=1</script> µ")
	w.Click("#tab-run")
	w.Click("#probe-0")
	w.Fill("#probe-0-name", markup)
	spikes := w.simulate()
	w.WaitText("#plot", markup[:8])

	w.dropText("broken.swc", "1 1 0 0 0 5 -1\n2 3 9 0 0 1 1\n3 3 "+markup+" 0 0 1 2\n4 3 9 9 0 1 3\n")
	w.WaitText(".notice.error", "broken.swc:3")
	w.waitSegments(5)
	if browsertest.Eval[bool](p, `Boolean(window.hacked || $("#app img, #app script"))`) {
		t.Error("a name or comment became markup")
	}

	w.Fill("#sample-interval", "100")
	w.Fill("#duration", "1e7")
	w.Click("#run")
	w.Wait(`$("progress").position > 0`)
	w.KillWorkers()
	w.WaitText("#status", "Stopped")
	w.WaitText("#notices", "worker")
	w.Fill("#duration", "100")
	if again := w.simulate(); again != spikes {
		t.Errorf("after the workers died there are %d spikes, and there were %d", again, spikes)
	}
}

func TestWorkbenchKeep(t *testing.T) {
	w := withForkedCell(t)
	w.Click("#tab-run")
	w.Fill("#duration", "")
	w.Keys("45")
	w.simulate()
	for item, start := range map[string]string{
		"cell-svg": "<svg", "plot-svg": "<svg", "cell-png": "\x89PNG", "plot-png": "\x89PNG", "csv": "(mV)",
		"swc": "1 1 ", "nml": "<neuroml", "acc": "(arbor-component", "arbor": "PK",
	} {
		if path, content := w.save(item); !strings.Contains(content[:min(len(content), 400)], start) || !strings.HasPrefix(filepath.Base(path), "forked") {
			t.Errorf("%s was saved as %s: %.80q", item, path, content)
		}
	}

	w.Click("#undo")
	w.waitValue("#duration", "100")
	w.Keys("z", chromedp.ModifierCtrl)
	w.WaitText("#title", "synthetic")
	w.Keys("y", chromedp.ModifierCtrl)
	w.waitSegments(5)
	w.click("#redo", "#theme")
	w.waitValue("#duration", "45")

	w.idle()
	w.Reload()
	w.waitSegments(5)
	w.WaitFor(`html[data-theme="dark"]`)
	w.Click("#tab-run")
	w.waitValue("#duration", "45")
}

func TestWorkbenchWithoutStorage(t *testing.T) {
	for cause, spoil := range map[string]func(p *browsertest.Page, site string){
		"full": func(p *browsertest.Page, site string) {
			p.Command("Storage.overrideQuotaForOrigin", map[string]any{"origin": strings.TrimSuffix(site, "/"), "quotaSize": 1}, nil)
		},
		"blocked": func(p *browsertest.Page, _ string) {
			p.BeforeLoad(`for (const name of ["indexedDB", "localStorage"])
				Object.defineProperty(window, name, { get() { throw new DOMException("denied", "SecurityError"); } })`)
		},
	} {
		t.Run(cause, func(t *testing.T) {
			p, site := browsertest.NewPage(t), browsertest.Site(t)
			spoil(p, site)
			w := loadWorkbench(t, p, site)
			w.dropText("forked.swc", forkedSWC)
			w.waitSegments(5)
			w.WaitText(".notice.warning", "storage is "+cause)
			if w.Click("#theme"); w.simulate() == 0 {
				t.Error("the cell does not spike")
			}
		})
	}
}
