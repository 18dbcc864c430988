package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"cablescope/internal/model/share"
	"cablescope/internal/site/serve"
	"cablescope/internal/testkit/browsertest"
)

func (w workbench) setDuration(text string) {
	w.t.Helper()
	w.click("#tab-run")
	w.Fill("#duration", text)
	w.idle()
}

// reloadTo reloads the page, and checks the duration of its model.
func (w workbench) reloadTo(duration string) {
	w.t.Helper()
	w.Reload()
	w.click("#tab-run")
	w.Wait(`$("#duration").value === args[0]`, duration)
}

func (w workbench) newTab(address string) workbench { return loadWorkbench(w.t, w.NewTab(), address) }

func (w workbench) address() string { return browsertest.Eval[string](w.Page, `location.href`) }

func TestTwoTabsKeepTheirOwnWork(t *testing.T) {
	first := withForkedCell(t)
	first.setDuration("42")
	second := first.newTab(first.address())
	second.waitSegments(5)
	second.setDuration("55")
	second.WaitText("#notices", "a copy of its own")
	second.reloadTo("55")
	first.Front()
	first.reloadTo("42")
	first.setDuration("43")
	first.reloadTo("43")
	first.click("#undo")
	first.waitValue("#duration", "42")

	first.click("#open")
	first.Wait(`$$(".items .tile svg path").length >= 2`)
	first.Screenshot("works-menu")
	first.click("#open-works", "#work-1-copy", "#work-0-rename")
	first.Fill("#work-0-name", "<b>A long name</b>, of the kind that people give to the cell of figure 3")
	first.Screenshot("works-renaming")
	first.click("#work-0-done", "#work-2-delete")
	first.WaitText("#work-0", "<b>A long name</b>")
	first.CheckAccessibility()
	first.Resize(400, 800)
	first.Screenshot("works-phone")
	first.click("#work-2-confirm", "#work-0")
	first.waitValue("#duration", "55")
	first.click("#open")
	first.Wait(`$$(".items .tile").length === 2`)
}

func TestALinkReplacesNoWork(t *testing.T) {
	first := openWorkbench(t)
	first.click("#share")
	first.waitValue("#share-link", "#model=1.")
	link := browsertest.Eval[string](first.Page, `$("#share-link").value`)
	first.dropText("forked.swc", forkedSWC)
	first.waitSegments(5)
	first.setDuration("42")

	second := first.newTab(link)
	second.WaitText("#title", "synthetic")
	second.idle()
	second.Reload()
	second.WaitText("#title", "synthetic")
	first.Front()
	first.reloadTo("42")
	first.waitSegments(5)

	first.Run(`location.href = args[0]`, link)
	first.WaitText("#title", "synthetic")
	first.idle()
	first.Reload()
	first.WaitText("#title", "synthetic")
	first.click("#open")
	first.WaitText(".items .tile", "forked.swc")
}

// testdata/version1.json is the record that the release 72edd9e left in IndexedDB, with its Blobs in
// base64, after a cell and a channel were dropped on it and the model was edited. It also has the
// model that that release then saved.
func TestWorkOfTheFirstVersionOpensWhole(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	var record struct{ Saved string }
	if err := json.Unmarshal(data, &record); err != nil {
		t.Fatal(err)
	}
	site, p := browsertest.Site(t), browsertest.NewPage(t)
	p.Go(site + "manual/index.html")
	p.Run(`const { key, state, names, blobs } = JSON.parse(args[0]), request = indexedDB.open("cablescope", 1);
		const record = { state, names, blobs: blobs.map((b) => new Blob([Uint8Array.from(atob(b), (c) => c.charCodeAt(0))])) };
		request.onupgradeneeded = () => request.result.createObjectStore("work").put(record, key);
		await new Promise((done) => (request.onsuccess = done));`, string(data))
	w := loadWorkbench(t, p, site)
	for range 2 {
		w.waitSegments(5)
		if _, saved := w.save("model"); saved != record.Saved {
			t.Errorf("the model is\n%s\nand was\n%s", saved, record.Saved)
		}
		w.click("#tab-run", "#numerics")
		w.Wait(`$("#exact").checked`)
		w = w.newTab(site)
	}
	w.click("#open")
	w.Wait(`$$(".items .tile").length === 1`)
}

func TestAFileDroppedWhileThePageLoadsIsOpened(t *testing.T) {
	files, dropped := serve.Handler(browsertest.SiteDir(t)), make(chan struct{})
	site := browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, ".wasm") {
			select {
			case <-dropped:
			case <-r.Context().Done():
			}
		}
		files.ServeHTTP(w, r)
	}))
	w := workbench{browsertest.NewPage(t), t}
	w.Run(`location.href = args[0]`, site) // which does not wait for the program
	w.Wait(`$("#boot-status") && performance.getEntriesByType("navigation")[0].domContentLoadedEventEnd`)
	w.dropText("forked.swc", forkedSWC)
	w.WaitFor("#boot-drop")
	close(dropped)
	w.waitSegments(5)
}

func TestNothingAboutACellOutlivesIt(t *testing.T) {
	w := withForkedCell(t)
	w.click("#tab-biophysics", "#item-2")
	w.Fill("#item-2-amplitude", "0.5")
	const selected = `$$("#cell .viewer-selection *").some((e) => e.getBoundingClientRect().width > 0 && e.localName !== "svg")`
	w.ClickAt(w.trunk())
	w.Wait(selected)
	w.dropText("letter.txt", "Dear colleague")
	w.WaitFor(".notice.error")
	w.dropText("bush.swc", randomSWC(200))
	w.WaitFor("#keep-biophysics")
	w.idle()
	w.Wait(`!$(".notice.error") && !` + selected)
	w.Screenshot("notice")
	w.Resize(400, 800)
	w.idle()

	// The check of texts, which every idle makes, does catch the two faults.
	for style, want := range map[string]string{"min-width: 0; flex: 0 0 8px": "collapsed", "white-space: nowrap; min-width: 0; flex: 0 0 60px": "overflows"} {
		w.Run(`$(".notice .lines").style.cssText = args[0]`, style)
		if faults := fmt.Sprint(w.TextFaults()); !strings.Contains(faults, want) {
			t.Errorf("with %q the faults are %s", style, faults)
		}
	}
}

// The time that the main thread takes is a matter for BenchmarkHeavyLinks.
func TestAHeavyLinkIsUndone(t *testing.T) {
	w := withForkedCell(t)
	links := heavyLinks(t, w.address())
	for _, name := range []string{"places", "sites", "events"} {
		w.Run(`location.href = args[0]`, links[name])
		w.Wait(`$("#title").textContent === args[0] || $(".notice.error")`, name)
		if w.Click("#tab-biophysics"); w.Text("#title") == name {
			w.Click("#undo")
		}
		w.WaitText("#title", "forked.swc")
		w.idle()
		w.Keys(kb.Escape)
		w.Wait(`!$(".notice")`)
	}
}

// heavyLinks returns links to models that are short to send and long to evaluate, by title.
func heavyLinks(t testing.TB, site string) map[string]string {
	links := map[string]string{}
	place := `(place (root) (threshold-detector 0) \"d\")`
	for name, part := range map[string]string{
		"places":       `"decor": "(decor ` + strings.Repeat(place, 100_000) + `)"`,
		"fewer places": `"decor": "(decor ` + strings.Repeat(place, 19_000) + `)"`,
		"sites":        `"probes": [{"name": "p", "kind": "membrane-voltage", "at": "(uniform (all) 0 999999 1)"}]`,
		"markers":      `"decor": "(decor ` + strings.Repeat(`(place (uniform (all) 0 1999 1) (threshold-detector 0) \"d\")`, 200) + `)"`,
		"events":       `"events": [` + strings.Repeat(`{"target": "s", "times": [1], "weight": 1},`, 100_000) + `{"target": "s", "times": [1], "weight": 1}]`,
		"fewer events": `"events": [` + strings.Repeat(`{"target": "s", "times": [1], "weight": 1},`, 16_000) + `{"target": "s", "times": [1], "weight": 1}]`,
		"cvs":          `"cv_policy": "(fixed-per-branch 100000)"`,
		"blanks":       `"decor": "(decor` + strings.Repeat(" ", 7<<20) + `)"`,
		"rules":        `"cv_policy": "(join` + strings.Repeat(" (single)", 100_000) + `)"`,
	} {
		document := fmt.Sprintf(`{"version": 1, "title": %q, "morphology": {"file": "gallery:branched"}, "duration": 1, %s}`, name, part)
		link, err := share.Link(site, share.State{Document: []byte(document)}, 1<<20)
		if err != nil {
			t.Fatal(err)
		}
		links[name] = link
	}
	return links
}

// BenchmarkHeavyLinks reports the longest task of the main thread, as each link is opened and each panel shown.
func BenchmarkHeavyLinks(b *testing.B) {
	site := browsertest.Site(b)
	for name, link := range heavyLinks(b, site) {
		b.Run(name, func(b *testing.B) {
			w := loadWorkbench(b, browsertest.NewPage(b), site)
			w.idle()
			w.Run(`window.longest = 0;
				new PerformanceObserver((list) => list.getEntries().forEach((e) => (longest = Math.max(longest, e.duration)))).observe({ type: "longtask" });
				location.href = args[0]`, link)
			w.Wait(`$("#title").textContent === args[0] || $(".notice.error")`, name)
			for _, tab := range []string{"labels", "cvs", "biophysics", "run", "experiments", "document"} {
				w.click("#tab-" + tab)
				w.idle()
			}
			b.ReportMetric(browsertest.Eval[float64](w.Page, `longest`), "ms-blocked")
		})
	}
}
