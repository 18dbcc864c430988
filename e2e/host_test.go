package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// A host is someone's documentation. It takes Cablescope from under a path on
// another origin, which allows CORS and forbids caching.
type host struct {
	address, site string
	downloads     atomic.Int32 // of the wasm program
	files         sync.Map     // path to content
	pages         int
}

func newHost(t testing.TB) *host {
	h := new(host)
	site := http.StripPrefix("/tools/cablescope", http.FileServer(http.Dir(browsertest.SiteDir(t))))
	h.site = browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		w.Header().Set("Cache-Control", "no-store")
		if strings.HasSuffix(r.URL.Path, ".wasm") {
			h.downloads.Add(1)
		}
		site.ServeHTTP(w, r)
	})) + "tools/cablescope/"
	h.site = strings.Replace(h.site, "127.0.0.1", "localhost", 1) // another site too, as a CDN would be
	h.address = browsertest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if content, ok := h.files.Load(r.URL.Path[1:]); ok {
			fmt.Fprint(w, content)
		} else {
			http.NotFound(w, r)
		}
	}))
	return h
}

// page publishes a page that loads cablescope.js, and returns its address. The
// page keeps the figures' events in window.heard, each as [id, name, detail].
func (h *host) page(body string) string { return h.pageWithHead("", body) }

func (h *host) pageWithHead(head, body string) string {
	h.pages++
	name := fmt.Sprintf("guide/%d.html", h.pages)
	h.files.Store("guide/listen.js", `window.heard = [];
		window.detail = (id, name) => heard.findLast((e) => e[0] === id && e[1] === name)?.[2];
		for (const name of ["ready", "select", "result", "error"]) {
			addEventListener("cablescope-" + name, (e) => heard.push([e.target.id, name, e.detail]));
		}`)
	h.files.Store(name, fmt.Sprintf(`<!doctype html><html lang="en"><meta charset="utf-8">%s<title>Guide</title>
		<script src="listen.js"></script><script type="module" src="%scablescope.js"></script>
		<body style="max-width: 760px; margin: auto; padding: 8px; font-family: sans-serif">%s`, head, h.site, body))
	return h.address + name
}
