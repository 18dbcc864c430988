//go:build js && wasm

package viewer

import (
	"strconv"

	"cablescope/core/figure"
	"cablescope/internal/ui/viewer"
	"cablescope/wasm/dom"
)

const cellHelp = "Arrow keys pan, and with Shift turn the cell. Plus and minus zoom, and 0 fits. " +
	"N and P point at the next and previous segment, or with Shift branch. Enter selects."

const (
	mouseReach      = 8   // pixels within which the cell is picked
	touchReach      = 22  // the same for a finger
	degreesPerPixel = 0.4 // of a drag
	keyPan          = 48  // pixels
	keyTurn         = 15  // degrees
	keyZoom         = 1.4
)

func (c *Cell) addTools() {
	bar := element(c.root, "div", "viewer-tools")
	attributes(bar, "role", "group", "aria-label", "Figure controls")
	c.button(bar, "Zoom in", "+", "M8 3v10M3 8h10", func() { c.nudge(0, 0, keyZoom) })
	c.button(bar, "Zoom out", "−", "M3 8h10", func() { c.nudge(0, 0, 1/keyZoom) })
	c.button(bar, "Fit", "0", fitIcon, c.Fit)
	c.tools.turn = c.button(bar, "Drag to rotate", "or hold Shift",
		"M8 1.5v5M8 13.5v1M11 4.9c2.1.5 3.5 1.5 3.5 2.6 0 1.7-2.9 3-6.5 3s-6.5-1.3-6.5-3C1.5 6.4 2.9 5.4 5 4.9M5.5 8.3l2.2 2.2-2.2 2.2", func() {
			c.turnMode = !c.turnMode
			attributes(c.tools.turn, "aria-pressed", strconv.FormatBool(c.turnMode))
			c.root.Get("classList").Call("toggle", "viewer-turning", c.turnMode)
		})
	attributes(c.tools.turn, "aria-pressed", "false")
	c.tools.unturn = c.button(bar, "Undo the rotation", "Home", "M2.5 2.5V6H6M2.9 6A5.5 5.5 0 1 1 2.8 9.8", c.unturn).Set("hidden", true)
}

func (c *Cell) listenToUser() {
	c.on(c.surface, "contextmenu", func(e dom.Value) {
		if !c.embedded { // the right button turns the cell
			e.Call("preventDefault")
		}
	})
	c.listen(input{
		press: func(x, y float64, e dom.Value) {
			c.dragPanel = c.stage.PanelAt(x, y)
			views := c.stage.Views()
			c.turning = (c.turnMode || e.Get("shiftKey").Bool() || e.Get("button").Int() == 2) &&
				len(views) > 0 && views[c.dragPanel] != figure.Dendrogram
			c.stage.EndTurn()
		},
		drag: c.drag,
		release: func() {
			c.root.Get("classList").Call("remove", "viewer-dragging")
		},
		click: func(x, y float64, touch bool) {
			if touch {
				c.choose(c.stage.Pick(x, y, touchReach))
			} else {
				c.choose(c.stage.Pick(x, y, mouseReach))
			}
		},
		hover: func(x, y float64) { c.point(c.stage.Pick(x, y, mouseReach)) },
		leave: func() { c.point(nil) },
		wheel: func(m viewer.Motion) { c.move(c.stage.PanelAt(m.X, m.Y), m) },
		key:   c.key,
	})
}

func (c *Cell) drag(m viewer.Motion) {
	c.root.Get("classList").Call("add", "viewer-dragging")
	c.point(nil)
	if c.turning && !m.Pinch {
		c.rotate(m.DX*degreesPerPixel, m.DY*degreesPerPixel, 0)
	} else {
		c.move(c.dragPanel, m)
	}
}

func (c *Cell) move(panel int, m viewer.Motion) {
	c.stage.Move(panel, m)
	c.hurry()
	c.schedule()
}

func (c *Cell) nudge(dx, dy, zoom float64) {
	c.stage.Nudge(dx, dy, zoom)
	c.hurry()
	c.schedule()
}

func (c *Cell) rotate(yaw, pitch, roll float64) {
	c.turn = [3]float64{c.turn[0] + yaw, c.turn[1] + pitch, c.turn[2] + roll}
	c.hurry()
	c.redraw(allLayers)
}

func (c *Cell) unturn() {
	c.reveal = c.stage.Unturn
	c.surface.Call("focus") // the button is about to go
	c.redraw(allLayers)
}

func (c *Cell) point(hit *figure.Hit) {
	if hit == nil && c.pointed == nil || c.stage.Morphology() != c.m {
		return
	}
	c.pointed = hit
	c.root.Get("classList").Call("toggle", "viewer-over", hit != nil)
	c.redraw(pointerLayer)
	if c.config.OnPoint != nil {
		c.config.OnPoint(hit)
	}
}

func (c *Cell) choose(hit *figure.Hit) {
	if c.stage.Morphology() != c.m {
		return
	}
	if hit == nil {
		c.Select(nil)
	} else {
		c.Select(&hit.Location)
	}
	if c.config.OnSelect != nil {
		c.config.OnSelect(hit)
	}
}

var arrows = map[string][2]float64{"ArrowLeft": {-1, 0}, "ArrowRight": {1, 0}, "ArrowUp": {0, -1}, "ArrowDown": {0, 1}}

func (c *Cell) key(key string, shift bool) bool {
	if d, ok := arrows[key]; ok && shift {
		c.rotate(d[0]*keyTurn, d[1]*keyTurn, 0)
		return true
	} else if ok {
		c.nudge(-d[0]*keyPan, -d[1]*keyPan, 1)
		return true
	}
	switch key {
	case "+", "=":
		c.nudge(0, 0, keyZoom)
	case "-", "_":
		c.nudge(0, 0, 1/keyZoom)
	case "0":
		c.Fit()
	case "Home":
		c.unturn()
	case "[":
		c.rotate(0, 0, keyTurn)
	case "]":
		c.rotate(0, 0, -keyTurn)
	case "n", "N":
		c.step(1, shift)
	case "p", "P":
		c.step(-1, shift)
	case "Enter":
		c.choose(c.pointed)
	case "Escape":
		c.point(nil)
		c.choose(nil)
		return false // the page may have something to cancel too
	default:
		return false
	}
	return true
}

// step points at another segment or branch.
func (c *Cell) step(by int, branches bool) {
	from := c.pointed
	if from == nil && c.selected != nil {
		from = c.stage.At(*c.selected)
	}
	if hit := c.stage.Step(from, by, branches); hit != nil {
		c.stage.Follow(hit.Location)
		c.point(hit)
	}
}
