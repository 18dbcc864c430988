//go:build js && wasm

// Package embed draws an embedded figure in its frame, and connects it to the page.
//
// It builds its few controls without Vugu, whose renderer needs eval: the frame
// has the Content-Security-Policy of a page that is not ours.
package embed

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"cablescope/internal/embedded"
	"cablescope/internal/text"
	"cablescope/wasm/dom"
	"cablescope/wasm/worker"
)

// A window is the [embedded.Host] of a browser.
type window struct {
	link   dom.Value // the type Link of web/frame.js
	figure *embedded.Figure
	view   *view
	idle   *time.Timer
}

// workerRest is how long a worker with nothing to do is kept. Most figures are
// never touched, and need theirs only at the start.
const workerRest = 10 * time.Second

// Main runs the figure, and returns only on a fault.
func Main() error {
	client := worker.New()
	w := &window{link: dom.Loader().Get("link"), idle: time.AfterFunc(workerRest, client.Close)}
	w.figure = embedded.New(w, client)
	w.view = newView(w.figure, w.openWorkbench)
	if err := w.view.root.Err(); err != nil {
		return err
	}
	configure := func(dom.Value) {
		var settings embedded.Settings
		if err := json.Unmarshal([]byte(w.link.Get("settings").String()), &settings); err != nil {
			w.figure.Fail(err)
			return
		}
		w.figure.Configure(settings)
	}
	dom.Global().On("settings", configure)
	configure(dom.Value{})
	dom.Document().Get("documentElement").Call("setAttribute", "data-ready", "")
	select {}
}

func (w *window) Show(s *embedded.State) {
	if w.idle.Stop(); !s.Busy {
		w.idle.Reset(workerRest)
	}
	w.view.show(s)
}

func (w *window) Fire(event, detail string) { w.link.Call("fire", event, detail) }

func (w *window) Fetch(ctx context.Context, src, name string) ([]byte, error) {
	urls := dom.Global().Get("URL")
	address := urls.New(src, dom.Document().Get("baseURI"))
	if name != "" {
		address = urls.New(strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23").Replace(name), address)
	}
	if address.Err() != nil {
		return nil, fmt.Errorf("%.200q is not an address", src)
	}
	controller := dom.Global().Get("AbortController").New()
	defer controller.Call("abort")
	defer context.AfterFunc(ctx, func() { controller.Call("abort") })()

	href := address.Get("href").String()
	response := dom.Global().Call("fetch", href, map[string]any{"signal": controller.Get("signal")}).Await()
	switch {
	case response.Err() != nil:
		return nil, fmt.Errorf("could not fetch %.200s; check the connection, and that a server on another origin allows CORS", href)
	case !response.Get("ok").Bool():
		return nil, fmt.Errorf("could not fetch %.200s (status %d)", href, response.Get("status").Int())
	}
	body := response.Call("arrayBuffer").Await()
	if err := body.Err(); err != nil {
		return nil, fmt.Errorf("could not fetch all of %.200s: %w", href, err)
	}
	if err := text.CheckSize(href, int64(body.Get("byteLength").Float())); err != nil {
		return nil, err
	}
	return body.Bytes(), nil
}

// openWorkbench opens its tab at once, because a browser allows that only during a click.
func (w *window) openWorkbench() {
	site := dom.Loader().Get("site").String()
	tab := dom.Global().Call("open", "").Set("opener", nil)
	w.figure.Export(site, func(link string, document []byte, err error) {
		if err != nil {
			tab.Call("close")
			return
		}
		if link == "" {
			link = site + "index.html"
			if err := dom.Download("model.json", "application/json", document); err != nil {
				go w.figure.Fail(err)
			}
		}
		if tab.Get("location").Call("replace", link).Err() != nil {
			go w.figure.Fail(fmt.Errorf("the browser would not open a tab for %s; allow pop-ups from this page", site))
		}
	})
}
