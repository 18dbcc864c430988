//go:build js && wasm

// Package workbench runs the page in a browser. It joins the state of
// internal/ui/workbench to the Vugu components of package ui, to the figures of
// package viewer, and to the browser's files, keys and storage.
package workbench

import (
	"cmp"
	"strings"

	"cablescope/core/figure"
	"cablescope/internal/ui/panels"
	bench "cablescope/internal/ui/workbench"
	"cablescope/internal/worker/service"
	"cablescope/wasm/dom"
	"cablescope/wasm/viewer"
	"cablescope/wasm/workbench/ui"
	"cablescope/wasm/worker"
)

// An app is the [bench.Browser] of a real page.
type app struct {
	*loop
	bench  *bench.Bench
	page   *ui.Page
	worker *worker.Client
	cell   *viewer.Cell
	plots  map[string]*viewer.Plot
	focus  string
	title  string
	tab    string
}

// Main runs the page. It returns only on a fault.
func Main() error {
	l, err := newLoop()
	if err != nil {
		return err
	}
	a := &app{loop: l, worker: worker.New(), plots: map[string]*viewer.Plot{}}
	a.cell = viewer.NewCell(viewer.CellConfig{
		OnPoint:  func(hit *figure.Hit) { a.PostLatest("point", func() { a.bench.Stage.PointOnCell(hit) }) },
		OnSelect: func(hit *figure.Hit) { a.Post(func() { a.bench.Stage.ClickOnCell(hit) }) },
	})
	a.bench = bench.New(bench.Host{Browser: a, Storage: new(storage), Cell: a.cell, Worker: a.worker, Runner: a.worker.Fork()}, panels.All)
	a.page = ui.NewPage(a.bench.Form, a.bench.Cell.Names)
	if strings.HasPrefix(a.Address(), "http") && !element("cablescope-wasm").Exists() { // the single file has no manual beside it
		a.page.Manual = "manual/index.html"
	}
	if dom.Global().Get("innerWidth").Int() < narrow {
		a.bench.Stage.SetView("segments")
	}
	restoreTheme()
	a.listenForFiles()
	a.listenForKeys()
	listenToDivider()
	dom.Global().On("hashchange", func(dom.Value) { a.Post(func() { a.bench.Opener.OpenLink(takeLink()) }) })
	dom.Global().On("pagehide", func(dom.Value) { a.bench.Keeper.Leave() })
	a.bench.Keeper.Start(cmp.Or(dom.Loader().Call("takeCarriedLink").String(), takeLink()))
	return l.run(a.page, a.beforeRender, a.afterRender)
}

// narrow is the width, in pixels, below which two views side by side are too small.
const narrow = 700

// takeLink returns the page's address, and removes any model from it so that
// a reload brings back the user's later work instead.
func takeLink() string {
	location := dom.Global().Get("location")
	link := location.Get("href").String()
	if page, _, found := strings.Cut(link, "#"); found {
		dom.Global().Get("history").Call("replaceState", nil, "", page)
	}
	return link
}

func (a *app) beforeRender() {
	a.bench.Update()
	a.page.Screen = a.bench.Screen()
}

func (a *app) afterRender() {
	a.cell.Mount(element("cell").Safe())
	for id, plot := range a.plots {
		if host := element(id); host.Exists() {
			plot.Mount(host.Safe())
		}
	}
	screen, root := a.page.Screen, dom.Document().Get("documentElement")
	if screen.Title != a.title {
		a.title = screen.Title
		dom.Document().Set("title", a.title+" – Cablescope")
	}
	for _, tab := range screen.Tabs {
		if tab.Pressed && tab.ID != a.tab {
			if a.tab != "" { // it forces a layout, which the first render can do without
				element("panel").Set("scrollTop", 0)
			}
			a.tab = tab.ID
		}
	}
	if a.focus != "" {
		target := element(a.focus)
		a.focus = ""
		target.Call("focus", map[string]any{"preventScroll": true})
		if card := target.Call("closest", ".card"); card.Exists() {
			target = card
		}
		target.Call("scrollIntoView", map[string]any{"block": "nearest"})
	}
	root.Call("toggleAttribute", "data-idle", a.bench.Tasks.Idle())
	if len(screen.Summary) > 0 || a.bench.Tasks.Idle() {
		root.Call("setAttribute", "data-ready", "")
	}
}

func (a *app) listenForKeys() {
	window := dom.Global()
	window.On("keydown", func(event dom.Value) {
		key := strings.ToLower(event.Get("key").String())
		command := event.Get("ctrlKey").Bool() || event.Get("metaKey").Bool()
		var do func()
		switch {
		case key == "escape":
			a.Post(a.bench.Escape)
		case command && key == "enter":
			do = a.bench.Runs.Run
		case !command || isTextField(event.Get("target")): // which has an undo of its own
		case key == "y" || key == "z" && event.Get("shiftKey").Bool():
			do = a.bench.Redo
		case key == "z":
			do = a.bench.Undo
		}
		if do != nil {
			event.Call("preventDefault")
			a.Post(do)
		}
	})
	for _, event := range []string{"pointerdown", "focusin"} {
		window.On(event, func(e dom.Value) {
			if dom.Query(".menu .items").Exists() && !e.Get("target").Call("closest", ".menu:has(.items)").Exists() {
				a.Post(a.bench.Shell.CloseMenu)
			}
		})
	}
}

// Plot implements [bench.Browser].
func (a *app) Plot(id string) bench.PlotFigure {
	if a.plots[id] == nil {
		config := viewer.PlotConfig{Embedded: true} // in the panel, the wheel scrolls
		if id == bench.TracePlot {
			config = viewer.PlotConfig{
				OnPoint: func(plot, series int) { a.Post(func() { a.bench.Traces.PointOnTraces(plot, series) }) },
				OnSeek:  func(time float64) { a.PostLatest("seek", func() { a.bench.Traces.Seek(time) }) },
			}
		}
		a.plots[id] = viewer.NewPlot(config)
	}
	return a.plots[id]
}

// Fork implements [bench.Browser].
func (a *app) Fork() (service.Backend, func()) {
	fork := a.worker.Fork()
	return fork, fork.Close
}

// Cores implements [bench.Browser].
func (a *app) Cores() int { return worker.Cores() }

// Focus implements [bench.Browser].
func (a *app) Focus(id string) { a.focus = id }

// Download implements [bench.Browser].
func (a *app) Download(name, mime string, data []byte) error { return dom.Download(name, mime, data) }

// Rasterise implements [bench.Browser].
func (a *app) Rasterise(svg string, scale float64, done func([]byte, error)) {
	viewer.Rasterise(svg, scale, done)
}

// Copy implements [bench.Browser].
func (a *app) Copy(text string, done func(error)) {
	promise := dom.Global().Get("navigator").Get("clipboard").Call("writeText", text)
	go func() {
		err := promise.Await().Err()
		a.Post(func() { done(err) })
	}()
}

// Address implements [bench.Browser].
func (a *app) Address() string { return dom.Global().Get("location").Get("href").String() }

// themeKey holds a forced theme. The number is the version of its format.
const themeKey = "cablescope.1.theme"

// ToggleTheme implements [bench.Browser]. On a return to the system's theme it follows the system again.
func (a *app) ToggleTheme() {
	root, storage := dom.Document().Get("documentElement"), dom.Guarded("localStorage")
	other := "dark"
	if dom.Global().Call("matchMedia", "(prefers-color-scheme: dark)").Get("matches").Bool() {
		other = "light"
	}
	if root.Call("getAttribute", "data-theme").String() == other {
		root.Call("removeAttribute", "data-theme")
		storage.Call("removeItem", themeKey)
	} else {
		root.Call("setAttribute", "data-theme", other)
		storage.Call("setItem", themeKey, other) // if it is blocked, the choice lasts until a reload
	}
}

func restoreTheme() {
	if theme := dom.Guarded("localStorage").Call("getItem", themeKey).String(); theme != "" {
		dom.Document().Get("documentElement").Call("setAttribute", "data-theme", theme)
	}
}
