package figure

import (
	"fmt"

	"cablescope/internal/base/svg"
)

// An entry is one item of a legend.
type entry struct {
	text   string
	symbol func(w *svg.Writer, x, y float64) // centred on (x, y); nil for plain text
}

const (
	legendRow    = 18.0
	symbolWidth  = 20.0
	legendGap    = 14.0
	longestEntry = 300.0
)

func (e entry) width() float64 {
	if e.symbol == nil {
		return svg.Width(e.text)
	}
	return symbolWidth + svg.Width(e.text)
}

// A legend is entries set in rows.
type legend [][]entry

// newLegend wraps entries to a width. Those beyond the last row are only counted.
func newLegend(entries []entry, width float64, rows int) legend {
	var l legend
	var used float64
	for i, e := range entries {
		e.text = svg.Shorten(e.text, min(longestEntry, width-symbolWidth-svg.FontSize))
		room := width
		more := entry{text: fmt.Sprintf("+%d more", len(entries)-i)}
		if len(l) == rows && i < len(entries)-1 {
			room -= more.width() + legendGap
		}
		if len(l) == 0 || used+e.width() > room {
			if len(l) == rows {
				l[rows-1] = append(l[rows-1], more)
				break
			}
			l, used = append(l, nil), 0
		}
		l[len(l)-1] = append(l[len(l)-1], e)
		used += e.width() + legendGap
	}
	return l
}

func (l legend) height() float64 { return legendRow * float64(len(l)) }

func (l legend) width() (widest float64) {
	for _, row := range l {
		widest = max(widest, rowWidth(row))
	}
	return widest
}

func rowWidth(row []entry) float64 {
	width := -legendGap
	for _, e := range row {
		width += e.width() + legendGap
	}
	return width
}

// draw sets each row against the right edge.
func (l legend) draw(w *svg.Writer, right, top float64, p *palette) {
	for i, row := range l {
		x, y := right-rowWidth(row), top+legendRow*(float64(i)+0.5)
		for _, e := range row {
			textX := x
			if e.symbol != nil {
				e.symbol(w, x+symbolWidth/2-3, y)
				textX += symbolWidth
			}
			w.Text(textX, y, svg.Start, p.ink, e.text)
			x += e.width() + legendGap
		}
	}
}

// colourBarHeight is the room that a colour bar takes, with its ticks.
const colourBarHeight = 26.0

// fitColourBar shares the room between a colour bar and its caption. The bar gives way first.
func fitColourBar(a Axis, room float64) (caption string, width float64) {
	const shortest, longest, gaps = 60, 200, 20
	caption = a.captionWithin(room - shortest - gaps)
	return caption, clamp(min(room/2, room-svg.Width(caption)-gaps), shortest, longest)
}

// drawColourBar draws the colour map over an axis, with its caption to the left.
func drawColourBar(w *svg.Writer, a Axis, right, top, room float64, p *palette) {
	const thickness = 9.0
	right -= 10 // for the last tick's text
	caption, width := fitColourBar(a, room)
	left := right - width
	w.Printf(`<g shape-rendering="crispEdges">`)
	for i, colour := range p.ramp() {
		x := left + width*float64(i)/rampSteps
		w.Rect(x, top, min(width/rampSteps+0.5, right-x), thickness, colour)
	}
	w.Printf("</g>\n")
	var marks svg.Path
	free := left - 100
	for _, t := range a.ticks(width / 30) {
		x, half := left+width*a.fraction(t.value), svg.Width(t.text)/2
		if t.text != "" && x-half > free {
			marks.Join(x, top+thickness, x, top+thickness+3)
			w.Text(x, top+thickness+11, svg.Middle, p.muted, t.text)
			free = x + half + 5
		}
	}
	w.Stroke(&marks, p.muted, 1)
	w.Text(left-8, top+thickness/2, svg.End, p.ink, caption)
}
