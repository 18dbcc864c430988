//go:build js && wasm

package viewer

import (
	"sort"
	"time"

	"cablescope/internal/ui/viewer"
	"cablescope/wasm/dom"
)

const plotHelp = "Drag across the plot to zoom, and with Shift to pan. " +
	"Left and right arrows move the read-out, and up and down choose the series. " +
	"Plus and minus zoom, 0 shows the whole plot, and Enter moves the time cursor to the read-out."

func (p *Plot) listenToUser() {
	p.on(p.surface, "dblclick", func(dom.Value) { p.unzoom() })
	p.on(p.surface, "blur", func(dom.Value) { p.pointAt(nil) })
	p.listen(input{
		press: func(x, _ float64, e dom.Value) { p.pressed, p.dragPans = x, e.Get("shiftKey").Bool() },
		drag: func(m viewer.Motion) {
			if m.Pinch || p.dragPans {
				p.bandTo, p.dragPans = nil, true
				p.zoom(m)
			} else {
				p.bandTo = &m.X
				p.pointAt(&[2]float64{m.X, m.Y})
			}
		},
		release: p.zoomToBand,
		click:   func(x, y float64, _ bool) { p.seek(x, y) },
		hover:   func(x, y float64) { p.pointAt(&[2]float64{x, y}) },
		leave:   func() { p.pointAt(nil) },
		wheel:   p.zoom,
		key:     p.key,
	})
}

func (p *Plot) pointAt(pixel *[2]float64) {
	p.pointer = pixel
	p.schedule()
}

func (p *Plot) seek(px, py float64) {
	p.pointAt(&[2]float64{px, py})
	if len(p.shown) > 0 && p.config.OnSeek != nil {
		f := p.frames[0]
		x, _ := f.At(max(f.Left, min(px, f.Right)), py)
		p.config.OnSeek(x)
	}
}

func (p *Plot) zoom(m viewer.Motion) {
	if len(p.shown) == 0 {
		return
	}
	f := p.frames[0]
	if p.window != nil { // which may not have been drawn yet
		f.X.Min, f.X.Max = p.window[0], p.window[1]
	} else {
		f.X = p.whole
	}
	p.window = nil
	if from, to, zoomed := viewer.Window(f, p.whole, m); zoomed {
		p.window = &[2]float64{from, to}
	}
	p.restUntil = time.Time{}
	p.invalidate()
}

// bandEdges returns the pixels between which a drag has passed, within the frame.
func (p *Plot) bandEdges() (left, right float64) {
	f := p.frames[0]
	return max(f.Left, min(p.pressed, *p.bandTo)), min(f.Right, max(p.pressed, *p.bandTo))
}

func (p *Plot) zoomToBand() {
	const narrowest = 6 // pixels; less is a click that slipped
	if p.bandTo != nil && len(p.shown) > 0 {
		if left, right := p.bandEdges(); right-left >= narrowest {
			f := p.frames[0]
			p.zoom(viewer.Motion{Zoom: (f.Right - f.Left) / (right - left), X: f.Left, DX: f.Left - left})
		}
	}
	p.bandTo = nil
	p.schedule()
}

func (p *Plot) unzoom() {
	p.window = nil
	p.surface.Call("focus") // the button is about to go
	p.invalidate()
}

func (p *Plot) key(key string, shift bool) bool {
	if len(p.frames) == 0 {
		return false
	}
	f := p.frames[0]
	at := [2]float64{f.Left, (f.Top + f.Bottom) / 2}
	if p.pointer != nil {
		at = *p.pointer
	}
	if d, ok := arrows[key]; ok {
		p.walk(at, d, shift)
		return true
	}
	switch key {
	case "+", "=":
		p.zoom(viewer.Motion{Zoom: keyZoom, X: at[0]})
	case "-", "_":
		p.zoom(viewer.Motion{Zoom: 1 / keyZoom, X: at[0]})
	case "0", "Home":
		p.unzoom()
	case "Enter":
		p.seek(at[0], at[1])
	default:
		return false
	}
	return true
}

// walk moves the read-out by an arrow key: along a series or to another, or over a heat map.
func (p *Plot) walk(at, direction [2]float64, far bool) {
	f, step := p.frames[0], 4.0
	if far || p.heatMap != nil {
		step = 24
	}
	x := at[0] + step*direction[0]
	if at[0] = max(f.Left, min(x, f.Right)); x != at[0] && p.window != nil {
		p.zoom(viewer.Motion{Zoom: 1, DX: at[0] - x})
	}
	var slots [][2]int
	for i, plot := range p.shown {
		for k, s := range plot.Series {
			if !s.Faint && min(len(s.X), len(s.Y)) > 0 {
				slots = append(slots, [2]int{i, k})
			}
		}
	}
	if len(slots) > 0 {
		p.keyboardSlot = (p.keyboardSlot + int(direction[1]) + len(slots)) % len(slots)
		slot := slots[p.keyboardSlot]
		s := p.shown[slot[0]].Series[slot[1]]
		f = p.frames[slot[0]]
		x, _ := f.At(at[0], 0)
		i := min(sort.SearchFloat64s(s.X, x), len(s.X)-1, len(s.Y)-1)
		_, at[1] = f.Pixel(x, s.Y[i])
	} else {
		at[1] += step * direction[1]
	}
	if !(at[1] >= f.Top) {
		at[1] = f.Top
	}
	p.pointAt(&[2]float64{at[0], min(at[1], f.Bottom)})
}
