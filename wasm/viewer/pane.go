//go:build js && wasm

package viewer

import (
	"fmt"
	"math"
	"time"

	"cablescope/core/figure"
	"cablescope/wasm/dom"
)

// A pane shows one view of a cell.
//
// A light cell is drawn again for each move of the camera. A heavy one is drawn
// with a margin, slid and scaled by the compositor while the camera moves, and
// drawn again when it stops.
type pane struct {
	element, sheet                                dom.Value
	cell, highlight, hover, marks, selection, key dom.Value

	drawn   figure.Camera // what the sheet was drawn for
	shown   figure.Camera // where the camera is now
	heavy   bool
	draft   bool // the sheet lacks detail or its margin
	lastKey string
}

const (
	frameBudget = 8 * time.Millisecond
	lightMarkup = 100_000 // bytes that the browser can paint in a frame
	fineGrain   = 0.8
	coarseGrain = 2.0
)

func newPane(parent dom.Value) *pane {
	p := &pane{element: element(parent, "div", "viewer-pane")}
	p.sheet = element(p.element, "div", "viewer-sheet")
	p.cell, p.highlight, p.hover = layer(p.sheet, "viewer-drawing"), layer(p.sheet, "viewer-highlight"), layer(p.sheet, "viewer-hover")
	p.marks, p.selection = layer(p.sheet, "viewer-marks"), layer(p.sheet, "viewer-selection")
	p.key = layer(p.element, "viewer-key")
	return p
}

// show brings the pane up to date, and reports whether it drew the cell again.
func (p *pane) show(panel figure.Panel, changed, hurried bool) bool {
	c := panel.Camera
	moved, zoomed := c != p.shown, c.Scale != p.shown.Scale
	p.shown = c
	displaced := c.X != p.drawn.X || c.Y != p.drawn.Y || c.Scale != p.drawn.Scale
	redraw := changed || displaced && !(hurried && p.heavy) || p.draft && !hurried
	switch {
	case redraw:
		p.draw(panel, hurried && p.heavy)
	case moved:
		p.slide()
	}
	if redraw || zoomed || moved && p.element.Call("getAttribute", "data-view").String() == string(figure.Dendrogram) {
		if key := panel.Scene.Key(c); key != p.lastKey {
			p.key.Set("innerHTML", key)
			p.lastKey = key
		}
	}
	return redraw
}

func (p *pane) draw(panel figure.Panel, draft bool) {
	start := time.Now()
	c := panel.Camera
	if c.Grain, c.Margin = fineGrain, math.Max(c.Width, c.Height)/2; draft {
		c.Grain, c.Margin = coarseGrain, 0
	}
	markup := panel.Scene.Draw(c)
	p.cell.Set("innerHTML", markup)
	p.marks.Set("innerHTML", panel.Scene.Marks(c))
	p.sheet.Get("style").Set("transform", "")
	p.drawn, p.draft = c, draft
	if !draft {
		p.heavy = time.Since(start) > frameBudget || len(markup) > lightMarkup
	}
}

// slide transforms the sheet, about its centre, from the camera it was drawn for to the present one.
func (p *pane) slide() {
	from, to := p.drawn, p.shown
	p.sheet.Get("style").Set("transform", fmt.Sprintf("translate(%.2fpx,%.2fpx) scale(%g)",
		(from.X-to.X)*to.Scale, (to.Y-from.Y)*to.Scale, to.Scale/from.Scale))
}
