package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// forkedSWC is a soma and a forked dendrite along x: five segments in the default mode.
const forkedSWC = `# a small cell
1 1 0 0 0 8 -1
2 3 8 0 0 2 1
3 3 100 0 0 2 2
4 3 200 50 0 1 3
5 3 200 -50 0 1 3
`

// A workbench is the page, with the steps that many tests take.
type workbench struct {
	*browsertest.Page
	t testing.TB
}

func openWorkbench(t testing.TB) workbench { return workbench{browsertest.Open(t), t} }

// loadWorkbench opens the page in a tab that has been prepared.
func loadWorkbench(t testing.TB, p *browsertest.Page, address string) workbench {
	p.Go(address)
	p.Ready()
	return workbench{p, t}
}

// withForkedCell opens the page and drops forkedSWC on it.
func withForkedCell(t testing.TB) workbench {
	w := openWorkbench(t)
	w.dropText("forked.swc", forkedSWC)
	w.waitSegments(5)
	w.idle()
	return w
}

func (w workbench) dropText(name, text string) {
	w.t.Helper()
	w.Drop(browsertest.File(w.t, name, text))
}

func (w workbench) waitSegments(n int) {
	w.t.Helper()
	w.WaitFor(fmt.Sprintf(`#cell .viewer-cell[data-segments="%d"]`, n))
}

func (w workbench) waitView(view string) {
	w.t.Helper()
	w.WaitFor(fmt.Sprintf(`#cell .viewer-pane[data-view="%s"] .viewer-drawing`, view))
}

// idle waits until the workers and the storage have answered everything, and checks that every text can be read.
func (w workbench) idle() {
	w.t.Helper()
	w.WaitFor("html[data-idle]")
	w.CheckText()
}

// click clicks each element in turn, once the answers that could move it have come.
func (w workbench) click(selectors ...string) {
	w.t.Helper()
	for _, selector := range selectors {
		w.idle()
		w.Click(selector)
	}
}

func (w workbench) waitValue(selector, part string) {
	w.t.Helper()
	w.Wait(`$(args[0]).value.includes(args[1])`, selector, part)
}

// simulate presses Run, waits for the end, and returns the number of spikes.
func (w workbench) simulate() (spikes int) {
	w.t.Helper()
	w.idle()
	w.Click("#run")
	w.idle()
	status := w.Text("#status")
	if _, err := fmt.Sscanf(status, "%d spike", &spikes); err != nil {
		w.t.Fatalf("the run ended with %q: %s", status, w.Text("#notices"))
	}
	return spikes
}

// save chooses an item of the Save menu, and returns the file's path and content.
func (w workbench) save(item string) (path, content string) {
	w.t.Helper()
	path = w.Download(func() { w.click("#save", "#save-"+item) })
	data, err := os.ReadFile(path)
	if err != nil {
		w.t.Fatal(err)
	}
	return path, string(data)
}

// trunk returns a point of the window on forkedSWC's trunk, in a fitted single view.
func (w workbench) trunk() (x, y float64) {
	w.t.Helper()
	w.Centre("#cell .viewer-pane")
	w.Wait(`$$("#cell .viewer-pane").length === 1`)
	at := browsertest.Eval[[2]float64](w.Page, `(() => {
		const box = $("#cell .viewer-drawing").getBBox(), pane = $("#cell .viewer-drawing").getBoundingClientRect();
		return [pane.x + box.x + 0.36 * box.width, pane.y + box.y + box.height / 2];
	})()`)
	return at[0], at[1]
}

// drawing returns the markup of the cell's first view.
func (w workbench) drawing() string {
	w.t.Helper()
	return browsertest.Eval[string](w.Page, `$("#cell .viewer-sheet").outerHTML`)
}

// changes does something, and waits for the figure of the cell to change.
func (w workbench) changes(do func()) {
	w.t.Helper()
	before := w.drawing()
	do()
	w.Wait(`$("#cell .viewer-sheet").outerHTML !== args[0]`, before)
}

// shownSpikes is the script for the times in the Run panel.
const shownSpikes = `$$("#spike-table tbody button").map((e) => e.textContent)`

// spikeTimes returns the times in the output of "run --json", written as the page writes them.
func spikeTimes(t testing.TB, output []byte) (times []string) {
	var result struct{ Spikes []struct{ Time float64 } }
	if err := json.Unmarshal(output, &result); err != nil {
		t.Fatal(err)
	}
	for _, spike := range result.Spikes {
		times = append(times, fmt.Sprintf("%.4f", spike.Time))
	}
	return times
}

func TestWorkbenchMainJob(t *testing.T) {
	w := openWorkbench(t)
	w.WaitText("#title", "synthetic")
	w.WaitText(".invitation", "Drop a file anywhere")
	if w.simulate() < 2 {
		t.Error("the first example does not spike")
	}

	w.dropText("forked.swc", forkedSWC)
	w.waitSegments(5)
	w.waitView("segments")
	w.waitView("branches")
	for _, fact := range []string{"5 segments", "5 branches", "316 µm of neurite", "4,068 µm²"} {
		w.WaitText("#summary", fact)
	}
	spikes := w.simulate()
	w.WaitFor("#plot [data-series]")
	w.Click("#tab-run")
	w.WaitFor("#spike-table")
	shown := browsertest.Eval[[]string](w.Page, shownSpikes)

	saved, _ := w.save("model")
	want := spikeTimes(t, browsertest.CLI(t, "run", saved, "--json"))
	if spikes < 3 || !slices.Equal(shown, want) {
		t.Errorf("the page shows %d spikes at %v, and the command line gives %v", spikes, shown, want)
	}
	if foreign := browsertest.Eval[[]string](w.Page, `performance.getEntriesByType("resource").map((e) => e.name).filter((n) => new URL(n).origin !== location.origin)`); len(foreign) > 0 {
		t.Errorf("the page asked other hosts for %v", foreign)
	}
}

func TestWorkbenchMainJobInFirefox(t *testing.T) {
	site, f := browsertest.Site(t), browsertest.NewFirefox(t)
	doMainJob(t, f, site, "firefox")
}

// doMainJob opens a file, runs it and reloads, in a browser other than Chromium.
func doMainJob(t *testing.T, f *browsertest.Driver, site, browser string) {
	f.Go(site)
	f.Wait(`$("html[data-ready][data-idle]")`)
	f.Pick("#pick-files", browsertest.File(t, "forked.swc", forkedSWC))
	f.Wait(`$('html[data-idle] #cell .viewer-cell[data-segments="5"]')`)
	f.Click("#run")
	f.WaitText("html[data-idle] #status", "spikes in")
	f.Click("#tab-run")
	f.Wait(`$("#spike-table") && $("#plot [data-series]")`)
	f.Screenshot("workbench-" + browser)
	var shown []string
	f.Eval(&shown, shownSpikes)
	f.Go(site + "?again")
	f.Wait(`$('html[data-idle] #cell .viewer-cell[data-segments="5"]') && !$(".notice")`)

	w := withForkedCell(t)
	saved, _ := w.save("model")
	if want := spikeTimes(t, browsertest.CLI(t, "run", saved, "--json")); len(want) < 3 || !slices.Equal(shown, want) {
		t.Errorf("%s shows spikes at %v, and the command line gives %v", browser, shown, want)
	}
}

func TestWorkbenchAccessibility(t *testing.T) {
	w := withForkedCell(t)
	w.simulate()
	w.dropText("letter.txt", "Dear colleague")
	w.WaitFor(".notice.error")
	for i, steps := range [][]string{
		{"#branches", "#sholl", "#health", "#interpretations", "#metadata", "#build"},
		{"#tab-labels", "#file-label-0", "#keep-label", "#labels-as-text"},
		{"#tab-cvs", "#add-rule"},
		{"#tab-biophysics", "#item-2", "#defaults", "#ions", "#sources", "#decor-as-text", "#place-probe"},
		{"#tab-run", "#live", "#probe-0", "#numerics", "#save"},
		{"#tab-document"},
		{"#open", "#open-gallery"},
	} {
		w.Dark(i%2 == 1)
		w.click(steps...)
		w.idle()
		w.CheckAccessibility()
	}
}

func TestWorkbenchFitsAPhone(t *testing.T) {
	w := withForkedCell(t)
	w.Resize(400, 800)
	w.simulate()
	for _, step := range []string{"#build", "#tab-labels", "#tab-cvs", "#tab-biophysics", "#item-1", "#tab-run", "#live", "#tab-document", "#save", "#share"} {
		w.Click(step)
		w.idle()
		if over := browsertest.Eval[float64](w.Page, `document.documentElement.scrollWidth - document.documentElement.clientWidth`); over > 0 {
			t.Errorf("after %s the page is %g px too wide", step, over)
		}
	}
}
