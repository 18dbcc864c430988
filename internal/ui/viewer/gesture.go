// Package viewer is the part of the interactive figures that needs no
// browser: what gestures mean, where the cameras go, and what the read-outs say.
package viewer

import (
	"math"
	"slices"
)

// A Motion is what a pointer's move asks for, in pixels.
type Motion struct {
	DX, DY float64 // the shift
	Zoom   float64 // the magnification, about (X, Y)
	X, Y   float64
	Pinch  bool // two fingers made it
}

type contact struct {
	id   int
	x, y float64
}

// A Gesture follows the pointers that are down. The zero value has none.
type Gesture struct {
	contacts []contact
	dragging bool
}

// slop is how far a pointer may slip during a click, in pixels.
const slop = 4

// Active reports whether any pointer is down.
func (g *Gesture) Active() bool { return len(g.contacts) > 0 }

func (g *Gesture) find(id int) int {
	return slices.IndexFunc(g.contacts, func(c contact) bool { return c.id == id })
}

// Down records a press.
func (g *Gesture) Down(id int, x, y float64) {
	g.Up(id)
	g.dragging = g.Active()
	g.contacts = append(g.contacts, contact{id, x, y})
}

// Move records a move, and returns its motion once it is a drag.
func (g *Gesture) Move(id int, x, y float64) (Motion, bool) {
	i := g.find(id)
	if i < 0 || i > 1 {
		return Motion{}, false
	}
	was := g.contacts[i]
	if !g.dragging && math.Hypot(x-was.x, y-was.y) <= slop {
		return Motion{}, false
	}
	g.dragging, g.contacts[i] = true, contact{id, x, y}
	if len(g.contacts) == 1 {
		return Motion{DX: x - was.x, DY: y - was.y, Zoom: 1, X: x, Y: y}, true
	}
	other := g.contacts[1-i]
	zoom := max(math.Hypot(x-other.x, y-other.y), slop) / max(math.Hypot(was.x-other.x, was.y-other.y), slop)
	return Motion{(x - was.x) / 2, (y - was.y) / 2, zoom, (x + other.x) / 2, (y + other.y) / 2, true}, true
}

// Up records a release, and reports whether it ends a click.
func (g *Gesture) Up(id int) bool {
	i := g.find(id)
	if i < 0 {
		return false
	}
	g.contacts = slices.Delete(g.contacts, i, i+1)
	return !g.dragging
}

// WheelZoom returns the magnification for a wheel event's deltaY and deltaMode.
// A touchpad reports a pinch as small turns with Ctrl held.
func WheelZoom(delta float64, mode int, ctrl bool) float64 {
	if mode != 0 {
		delta *= 32 // lines, not pixels
	}
	if ctrl && math.Abs(delta) < 30 {
		delta *= 4
	}
	return math.Exp(-max(-240, min(240, delta)) / 400)
}
