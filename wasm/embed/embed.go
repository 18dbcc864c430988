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
	"time"

	"cablescope/internal/ui/embed"
	"cablescope/wasm/dom"
	"cablescope/wasm/worker"
)

// A window is the [embed.Host] of a browser.
type window struct {
	link   dom.Value // the type Link of web/frame.js
	figure *embed.Figure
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
	w.figure = embed.New(w, client)
	w.view = newView(w.figure, w.openWorkbench)
	if err := w.view.root.Err(); err != nil {
		return err
	}
	configure := func(dom.Value) {
		var settings embed.Settings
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

func (w *window) Show(s *embed.State) {
	if w.idle.Stop(); !s.Busy {
		w.idle.Reset(workerRest)
	}
	w.view.show(s)
}

func (w *window) Fire(event, detail string) { w.link.Call("fire", event, detail) }

func (*window) Fetch(ctx context.Context, src, name string) ([]byte, error) {
	return dom.Fetch(ctx, src, name, true)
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
