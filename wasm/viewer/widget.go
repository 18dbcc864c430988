//go:build js && wasm

// Package viewer is the interactive cell figure and the interactive plot.
//
// Each owns the content of an element that its caller gives it, and redraws at
// most once a frame however often it is told to. Drawing is left to package
// figure and the meaning of gestures to package ui/viewer; this package connects
// them to the document. Its styles are in web/css/viewer.css.
package viewer

import (
	"fmt"
	"time"

	"github.com/hack-pad/safejs"

	"cablescope/core/figure"
	"cablescope/internal/ui/viewer"
	"cablescope/wasm/dom"
)

// A widget is what the two viewers share: an element that follows its size and
// the page's theme, takes input, and is redrawn in animation frames.
type widget struct {
	root    dom.Value
	surface dom.Value // takes the pointer and the keyboard
	readout dom.Value
	hint    dom.Value

	embedded      bool
	width, height float64
	theme         figure.Theme
	gesture       viewer.Gesture

	changed   func() // the size or the theme has
	draw      func()
	scheduled bool
	released  bool
	hintTimer *time.Timer
	cleanups  []func()
}

func element(parent dom.Value, tag, class string) dom.Value {
	e := dom.Document().Call("createElement", tag).Set("className", class)
	parent.Call("append", e)
	return e
}

// layer adds an svg element for markup from package figure.
func layer(parent dom.Value, class string) dom.Value {
	e := dom.Document().Call("createElementNS", "http://www.w3.org/2000/svg", "svg")
	attributes(e, "class", class, "aria-hidden", "true")
	parent.Call("append", e)
	return e
}

// attributes sets names to values, given in turn.
func attributes(e dom.Value, pairs ...string) {
	for i := 0; i < len(pairs); i += 2 {
		e.Call("setAttribute", pairs[i], pairs[i+1])
	}
}

func place(e dom.Value, x, y float64) {
	e.Get("style").Set("transform", fmt.Sprintf("translate(%.1fpx,%.1fpx)", x, y))
}

func (w *widget) init(class, help string, embedded bool, changed, draw func()) {
	w.embedded, w.changed, w.draw = embedded, changed, draw
	w.root = dom.Document().Call("createElement", "div").Set("className", "viewer "+class)
	w.root.Get("classList").Call("toggle", "viewer-embedded", embedded)
	w.surface = element(w.root, "div", "viewer-surface")
	attributes(w.surface, "tabindex", "0", "role", "application", "aria-roledescription", "figure", "aria-label", "Empty figure", "aria-description", help)
	w.readout = element(w.root, "div", "viewer-readout").Set("hidden", true)
	attributes(w.readout, "role", "status", "aria-live", "off")
	w.hint = element(w.root, "div", "viewer-hint").Set("hidden", true)

	prefersDark := dom.Global().Call("matchMedia", "(prefers-color-scheme: dark)")
	html := dom.Document().Get("documentElement")
	look := func(dom.Value) {
		width, height, theme := w.root.Get("clientWidth").Float(), w.root.Get("clientHeight").Float(), figure.Light
		if forced := html.Call("getAttribute", "data-theme").String(); forced == "dark" || forced != "light" && prefersDark.Get("matches").Bool() {
			theme = figure.Dark
		}
		if width == 0 || height == 0 { // hidden: keep the last size
			width, height = w.width, w.height
		}
		if width != w.width || height != w.height || theme != w.theme {
			w.width, w.height, w.theme = width, height, theme
			w.changed()
		}
	}
	w.on(prefersDark, "change", look)
	w.observe("ResizeObserver", w.root, nil, look)
	w.observe("MutationObserver", html, map[string]any{"attributeFilter": []any{"data-theme"}}, look)
}

func (w *widget) observe(kind string, target dom.Value, options map[string]any, f func(dom.Value)) {
	fn, release := dom.Func(f)
	observer := dom.Global().Get(kind).New(fn)
	observer.Call("observe", target, options)
	w.cleanups = append(w.cleanups, func() { observer.Call("disconnect") }, release)
}

func (w *widget) on(target dom.Value, event string, f func(dom.Value)) {
	w.cleanups = append(w.cleanups, target.On(event, f))
}

// Mount puts the viewer in an element, which must have a height of its own. It
// may be called again, with the same element or another.
func (w *widget) Mount(host safejs.Value) {
	if h := dom.Wrap(host); !w.released && !w.root.Get("parentNode").Equal(h) {
		h.Call("replaceChildren", w.root)
	}
}

// Release removes the viewer and its listeners.
func (w *widget) Release() {
	for _, cleanup := range w.cleanups {
		cleanup()
	}
	w.cleanups, w.released = nil, true
	w.root.Call("remove")
}

// size returns the size to draw at, which before the first layout is a guess.
func (w *widget) size() (width, height float64) {
	if w.width == 0 {
		return 800, 500
	}
	return w.width, w.height
}

// schedule asks for a draw before the next paint.
func (w *widget) schedule() {
	if w.scheduled || w.width == 0 {
		return
	}
	w.scheduled = true
	dom.Frame(func() {
		if w.scheduled = false; !w.released {
			w.draw()
		}
	})
}

// after replaces a timer by one that calls f later.
func after(timer **time.Timer, delay time.Duration, f func()) {
	if *timer != nil {
		(*timer).Stop()
	}
	*timer = time.AfterFunc(delay, f)
}

// position returns where an event happened, in the viewer's pixels.
func (w *widget) position(event dom.Value) (x, y float64) {
	box := w.root.Call("getBoundingClientRect")
	return event.Get("clientX").Float() - box.Get("left").Float(), event.Get("clientY").Float() - box.Get("top").Float()
}

// input is what a viewer does with the user's actions.
type input struct {
	press   func(x, y float64, event dom.Value)
	drag    func(viewer.Motion)
	release func()
	click   func(x, y float64, touch bool)
	hover   func(x, y float64)
	leave   func()
	wheel   func(viewer.Motion)
	key     func(key string, shift bool) (handled bool)
}

func (w *widget) listen(in input) {
	id := func(e dom.Value) int { return e.Get("pointerId").Int() }
	touch := func(e dom.Value) bool { return e.Get("pointerType").String() == "touch" }
	w.on(w.surface, "pointerdown", func(e dom.Value) {
		x, y := w.position(e)
		if e.Get("isPrimary").Bool() {
			w.gesture = viewer.Gesture{} // in case a release was never reported
			in.press(x, y, e)
		}
		w.gesture.Down(id(e), x, y)
		w.surface.Call("setPointerCapture", id(e))
	})
	w.on(w.surface, "pointermove", func(e dom.Value) {
		x, y := w.position(e)
		if m, ok := w.gesture.Move(id(e), x, y); ok {
			in.drag(m)
		} else if !w.gesture.Active() {
			attributes(w.readout, "aria-live", "off")
			in.hover(x, y)
		}
	})
	end := func(e dom.Value) {
		if w.gesture.Up(id(e)) && e.Get("type").String() == "pointerup" && e.Get("button").Int() == 0 {
			x, y := w.position(e)
			in.click(x, y, touch(e))
		}
		if !w.gesture.Active() {
			in.release()
		}
	}
	w.on(w.surface, "pointerup", end)
	w.on(w.surface, "pointercancel", end)
	w.on(w.surface, "pointerleave", func(e dom.Value) {
		if !touch(e) {
			in.leave()
		}
	})
	w.on(w.surface, "wheel", func(e dom.Value) { w.wheel(e, in) })
	w.on(w.surface, "keydown", func(e dom.Value) {
		if e.Get("ctrlKey").Bool() || e.Get("metaKey").Bool() {
			return
		}
		attributes(w.readout, "aria-live", "polite")
		if in.key(e.Get("key").String(), e.Get("shiftKey").Bool()) {
			e.Call("preventDefault")
		}
	})
}

func (w *widget) wheel(e dom.Value, in input) {
	ctrl := e.Get("ctrlKey").Bool() || e.Get("metaKey").Bool()
	if w.embedded && !ctrl {
		w.hint.Set("textContent", "Hold Ctrl or ⌘ and scroll to zoom").Set("hidden", false)
		after(&w.hintTimer, 1200*time.Millisecond, func() { w.hint.Set("hidden", true) })
		return
	}
	e.Call("preventDefault")
	x, y := w.position(e)
	in.wheel(viewer.Motion{Zoom: viewer.WheelZoom(e.Get("deltaY").Float(), e.Get("deltaMode").Int(), ctrl), X: x, Y: y})
}

// showRows fills the read-out, or hides it if there are no rows.
func (w *widget) showRows(rows []viewer.Row) {
	w.readout.Set("hidden", len(rows) == 0).Call("replaceChildren")
	for _, row := range rows {
		line := element(w.readout, "div", "")
		name := element(line, "span", "").Set("textContent", row.Name+" ")
		element(line, "span", "").Set("textContent", row.Value)
		if row.Pointed {
			line.Set("className", "viewer-pointed")
		}
		if row.Color != "" {
			name.Set("className", "viewer-keyed").Get("style").Call("setProperty", "--key", row.Color)
		}
	}
}

// button adds a button whose icon is a path in a 16-pixel square.
func (w *widget) button(parent dom.Value, label, keys, icon string, action func()) dom.Value {
	b := element(parent, "button", "").Set("type", "button").Set("title", label+" ("+keys+")")
	attributes(b, "aria-label", label)
	b.Set("innerHTML", `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="`+icon+`"/></svg>`)
	w.on(b, "click", func(dom.Value) { action() })
	return b
}

const fitIcon = "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10"
