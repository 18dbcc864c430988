package e2e

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

func TestACellFromAnotherOriginIsEditedAndShared(t *testing.T) {
	var requests, personal atomic.Int32
	cells := browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1); r.Header.Get("Cookie") != "" || r.Referer() != "" {
			personal.Add(1)
		}
		w.Header().Set("Access-Control-Allow-Origin", "*")
		io.WriteString(w, randomSWC(4000))
	}))
	follow := func(link string) workbench {
		p := browsertest.NewPage(t)
		p.BeforeLoad(`document.cookie = "session=1"`) // cookies are shared between ports
		before := requests.Load()
		w := loadWorkbench(t, p, link)
		w.WaitText("#fetch-host", strings.Trim(strings.TrimPrefix(cells, "http:"), "/"))
		if w.idle(); requests.Load() != before {
			t.Error("the page fetched before it asked")
		}
		w.Screenshot("fetch")
		w.click("#fetch-open")
		w.WaitText("#title", "large.swc")
		return w
	}
	sender := follow(browsertest.Site(t) + "#src=" + cells + "large.swc")
	sender.click("#tab-run")
	sender.Fill("#duration", "33")
	sender.idle()
	sender.Reload() // the work remembers where it came from
	sender.click("#share")
	sender.waitValue("#share-link", "src=")
	sender.Screenshot("share-fetched")
	link := browsertest.Eval[string](sender.Page, `$("#share-link").value`)

	receiver := follow(link)
	receiver.click("#tab-run")
	if receiver.waitValue("#duration", "33"); len(link) > 2000 || personal.Load() > 0 {
		t.Errorf("the link has %d characters, and %d requests had cookies or a referrer", len(link), personal.Load())
	}
}

func TestASavedPageOpensOnItsModelOffline(t *testing.T) {
	w := withForkedCell(t)
	for _, duration := range []string{"44", "66"} { // the second is saved from the first
		w.click("#tab-run")
		w.Fill("#duration", duration)
		spikes := w.simulate()
		path, _ := w.save("page")

		p := browsertest.NewPage(t)
		p.Command("Network.enable", map[string]any{}, nil)
		p.Command("Network.emulateNetworkConditions", map[string]any{"offline": true, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}, nil)
		w = loadWorkbench(t, p, "file://"+path)
		w.waitSegments(5)
		if got := w.simulate(); got != spikes || got == 0 {
			t.Errorf("the saved page gives %d spikes, want %d", got, spikes)
		}
	}
	w.click("#tab-run")
	w.Fill("#duration", "77")
	w.idle()
	w.Reload()
	w.click("#tab-run")
	w.waitValue("#duration", "77")
}

func TestTheSnippetEmbedsThePresentView(t *testing.T) {
	w := withForkedCell(t)
	spikes := w.simulate()
	w.click("#tab-cvs", "#share")
	w.waitValue("#share-html", "<cablescope-figure")
	w.CheckAccessibility()
	snippet := browsertest.Eval[string](w.Page, `$("#share-html").value`)
	w.Run(`const frame = Object.assign(document.createElement("iframe"), {id: "page", srcdoc: args[0]});
		frame.style.cssText = "position: fixed; inset: 0; width: 800px; height: 800px";
		document.body.append(frame)`, snippet)
	const figure = "#page >>> cablescope-figure >>> iframe >>> "
	w.WaitFor(figure + "[data-view=cvs]")
	w.WaitText(figure+".status", fmt.Sprint(spikes, " spike"))
}
