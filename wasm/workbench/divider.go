//go:build js && wasm

package workbench

import (
	"fmt"
	"math"
	"strconv"

	"cablescope/wasm/dom"
)

// plotHeightKey holds the height that the user gave the plots, in percent of the window's.
// The number is the version of its format.
const plotHeightKey = "cablescope.1.plot-height"

// listenToDivider lets the line between the cell and the plots be dragged, or moved by the arrow keys.
// It only sets a property of the style, so the page is not rendered as it moves.
func listenToDivider() {
	window, storage := dom.Global(), dom.Guarded("localStorage")
	style := dom.Document().Get("documentElement").Get("style")
	height := func() float64 { return element("plot").Get("offsetHeight").Float() }
	show := func(percent float64) {
		percent = math.Round(10*max(10, min(percent, 75))) / 10
		style.Call("setProperty", "--plot-height", fmt.Sprintf("%gvh", percent))
		storage.Call("setItem", plotHeightKey, percent)
	}
	resize := func(pixels float64) { show(100 * pixels / window.Get("innerHeight").Float()) }
	on := func(event string, handle func(dom.Value)) {
		window.On(event, func(e dom.Value) {
			if e.Get("target").Get("id").String() == "divider" {
				handle(e)
			}
		})
	}
	if percent, err := strconv.ParseFloat(storage.Call("getItem", plotHeightKey).String(), 64); err == nil {
		show(percent)
	}
	on("pointerdown", func(down dom.Value) {
		divider, foot := down.Get("target"), down.Get("clientY").Float()+height()
		divider.Call("setPointerCapture", down.Get("pointerId"))
		stopMoving := divider.On("pointermove", func(e dom.Value) { resize(foot - e.Get("clientY").Float()) })
		var stopWaiting func()
		stopWaiting = divider.On("lostpointercapture", func(dom.Value) {
			stopMoving()
			stopWaiting()
		})
	})
	on("keydown", func(e dom.Value) {
		if step := map[string]float64{"ArrowUp": 30, "ArrowDown": -30}[e.Get("key").String()]; step != 0 {
			e.Call("preventDefault")
			resize(height() + step)
		}
	})
	on("dblclick", func(dom.Value) {
		style.Call("removeProperty", "--plot-height")
		storage.Call("removeItem", plotHeightKey)
	})
}
