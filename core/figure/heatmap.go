package figure

import (
	"cmp"
	"math"
	"slices"

	"cablescope/internal/base/svg"
)

// A HeatMap shows a value as colour over a grid of two numbers.
type HeatMap struct {
	Title, Description string
	X, Y, Value        Axis
	Xs, Ys             []float64   // the centres of the columns and rows, in any order
	Values             [][]float64 // Values[row][column]; one that is missing or not finite is left blank
	Width, Height      float64     // pixels; 560 by 420 if zero
	Theme              Theme
}

// Frame returns the rectangle that the grid is drawn in.
func (h HeatMap) Frame() Frame {
	f := Frame{X: gridAxis(h.X, h.Xs), Y: gridAxis(h.Y, h.Ys), Right: size(h.Width, 560) - marginRight, end: size(h.Height, 420)}
	above, below := f.margins(h.Title)
	f.Top = above + colourBarHeight + 4
	f.Bottom = max(f.end-below, f.Top+16)
	f.yTicks = gridTicks(f.Y, h.Ys, (f.Bottom-f.Top)/24)
	f.setLeft(leftMargin(f.yTicks))
	f.xTicks = gridTicks(f.X, h.Xs, (f.Right-f.Left)/52)
	return f
}

// gridTicks marks each centre if there is room for n ticks, and otherwise round values.
func gridTicks(a Axis, centres []float64, n float64) []tick {
	var ticks []tick
	for _, v := range distinct(a, centres) {
		t := tick{v, number(v, 3)}
		if last := len(ticks) - 1; last >= 0 && (t.text == ticks[last].text || (a.fraction(v)-a.fraction(ticks[last].value))*n < 1) {
			return a.ticks(n * 0.8)
		}
		if v >= a.Min && v <= a.Max {
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// SVG draws the heat map as a document that stands alone.
func (h HeatMap) SVG() string {
	f, p, value := h.Frame(), h.Theme.palette(), h.valueAxis()
	about := cmp.Or(h.Value.caption(), "A value") + " over " + against(h.Y, h.X)
	var w svg.Writer
	w.Open(f.Right+marginRight, f.end, cmp.Or(h.Title, about), cmp.Or(h.Description, about+", as a heat map."), p.paper)
	f.drawHeading(&w, h.Title, p)
	var tiles [rampSteps]svg.Path
	columns, rows := bands(f.X, h.Xs), bands(f.Y, h.Ys)
	for j, row := range h.Values[:min(len(h.Values), len(rows))] {
		for i, v := range row[:min(len(row), len(columns))] {
			if !value.shows(v) || columns[i].lo >= columns[i].hi || rows[j].lo >= rows[j].hi {
				continue
			}
			x0, x1 := lerp(f.Left, f.Right, columns[i].lo), lerp(f.Left, f.Right, columns[i].hi)
			y0, y1 := lerp(f.Bottom, f.Top, rows[j].lo), lerp(f.Bottom, f.Top, rows[j].hi)
			tiles[rampStep(value.fraction(v))].Polygon(x0, y0, x1, y0, x1, y1, x0, y1)
		}
	}
	for i, colour := range p.ramp() {
		w.Shape(&tiles[i], colour, colour, 0.6) // the outline hides the seams
	}
	f.drawAxes(&w, p, false)
	drawColourBar(&w, value, f.Right+10, f.Top-colourBarHeight-6, f.Right-10, p)
	w.Close()
	return w.String()
}

func (h HeatMap) valueAxis() Axis {
	e := noExtent()
	for _, row := range h.Values {
		for _, v := range row {
			if h.Value.shows(v) {
				e.add(v)
			}
		}
	}
	return h.Value.over(e, 0)
}

// distinct returns the centres that the axis can show, sorted.
func distinct(a Axis, centres []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(centres), func(v float64) bool { return !a.shows(v) })
	slices.Sort(sorted)
	return slices.Compact(sorted)
}

// gridAxis reaches half a step beyond the outermost centres.
func gridAxis(a Axis, centres []float64) Axis {
	sorted := distinct(a, centres)
	if len(sorted) == 0 || a.fixed() {
		return a.over(noExtent(), 0)
	}
	n := len(sorted)
	inner := a.over(extent{sorted[0], sorted[n-1]}, 0)
	if n == 1 {
		return inner
	}
	return a.over(extent{inner.value(-inner.fraction(sorted[1]) / 2), inner.value(1 + (1-inner.fraction(sorted[n-2]))/2)}, 0)
}

// bands gives the part of the axis, as fractions, that is nearest to each centre.
func bands(a Axis, centres []float64) []extent {
	sorted := distinct(a, centres)
	edge := func(k int) float64 {
		switch k {
		case 0:
			return math.Inf(-1)
		case len(sorted):
			return math.Inf(1)
		}
		return (a.fraction(sorted[k-1]) + a.fraction(sorted[k])) / 2
	}
	out := make([]extent, len(centres))
	for i, v := range centres {
		if k, ok := slices.BinarySearch(sorted, v); ok {
			out[i] = extent{clamp(edge(k), 0, 1), clamp(edge(k+1), 0, 1)}
		}
	}
	return out
}
