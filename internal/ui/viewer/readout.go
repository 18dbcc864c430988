package viewer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
)

// A Row is one line of a read-out.
type Row struct {
	Name, Value string
	Color       string // of the series or marker, if it has one
	Pointed     bool
}

// quantity writes a value to the given significant digits, with its unit.
func quantity(v float64, digits int, unit string) string {
	format := byte('g')
	if size := math.Abs(v); size >= math.Pow10(digits)-1 && size < 1e9 {
		format, digits = 'f', 0
	}
	return strings.TrimSpace(strings.ReplaceAll(strconv.FormatFloat(v+0, format, digits, 64), "-", "−") + " " + unit)
}

// Describe lists what there is to say about a place on the cell.
func (s *Stage) Describe(hit figure.Hit) []Row {
	p := hit.Point
	rows := []Row{
		{Name: "Segment", Value: fmt.Sprintf("%d, tag %d", hit.Segment, s.m.Segment(hit.Segment).Tag)},
		{Name: "Branch", Value: strconv.Itoa(hit.Location.Branch)},
		{Name: "Position", Value: fmt.Sprintf("%.3f", hit.Location.Pos)},
		{Name: "Radius", Value: quantity(p.Radius, 3, "µm")},
		{Name: "Path distance", Value: quantity(hit.Distance, 4, "µm")},
		{Name: "x, y, z", Value: strings.ReplaceAll(fmt.Sprintf("%.1f, %.1f, %.1f µm", p.X, p.Y, p.Z), "-", "−")},
	}
	if hit.CV != morph.None {
		rows = append(rows, Row{Name: "CV", Value: strconv.Itoa(hit.CV)})
	}
	if f := s.o.Values; f != nil {
		i := slices.IndexFunc(f.Cables, func(c morph.Cable) bool {
			return c.Branch == hit.Location.Branch && c.Prox <= hit.Location.Pos && hit.Location.Pos <= c.Dist && c.Prox < c.Dist
		})
		if i >= 0 && i < len(f.Values) && !math.IsNaN(f.Values[i]) {
			rows = append(rows, Row{Name: cmp.Or(f.Name, "Value"), Value: quantity(f.Values[i], 4, f.Unit), Pointed: true})
		}
	}
	return rows
}

// A Reading is what the plots hold under the pointer.
type Reading struct {
	Plot, Series int     // what is pointed at; Series is −1 if no line is near
	X            float64 // in pixels
	Dots         []Dot
	Rows         []Row
}

// A Dot marks the sample of a series that a reading gives.
type Dot struct {
	X, Y  float64
	Color string
}

const (
	mostRows = 8  // of series in a reading
	snap     = 3  // pixels to either side in which a spike's tip is found
	nearLine = 14 // pixels within which a line is pointed at
)

// Read reads stacked plots at a pixel. It returns nil outside their frames.
func Read(plots []figure.Plot, frames []figure.Frame, px, py float64) *Reading {
	i := slices.IndexFunc(frames, func(f figure.Frame) bool { return inside(f, px, py, 8) })
	if i < 0 {
		return nil
	}
	f, r := frames[i], &Reading{Plot: i, Series: -1}
	px = max(f.Left, min(px, f.Right))
	x, _ := f.At(px, py)
	pointed, best := -1, float64(nearLine)
	for k, s := range plots[i].Series {
		if at, distance := nearestPoint(s, f, px, py); !s.Faint && distance < best {
			r.Series, pointed, best = k, at, distance
		}
	}
	if pointed >= 0 {
		x = plots[i].Series[r.Series].X[pointed]
	}
	for j, p := range plots {
		for k, s := range p.Series {
			isPointed := j == i && k == r.Series
			if s.Faint || frames[j].X != f.X || (len(r.Rows) >= mostRows || s.Ticks) && !isPointed {
				continue
			}
			at := pointed
			if !isPointed {
				at = nearestX(s, x)
			}
			if at < 0 {
				continue
			}
			if len(r.Rows) == 0 && pointed < 0 {
				x = s.X[at] // say where the sample is, not where the pointer is
			}
			r.Rows = append(r.Rows, Row{cmp.Or(s.Name, p.Y.Label, "y"), quantity(s.Y[at], 4, p.Y.Unit), p.Color(k), isPointed})
			if dx, dy := frames[j].Pixel(s.X[at], s.Y[at]); inside(frames[j], dx, dy, 1) {
				r.Dots = append(r.Dots, Dot{dx, dy, p.Color(k)})
			}
		}
	}
	r.X, _ = f.Pixel(x, f.Y.Min)
	r.Rows = slices.Insert(r.Rows, 0, Row{Name: cmp.Or(f.X.Label, "x"), Value: quantity(x, 6, f.X.Unit)})
	return r
}

func inside(f figure.Frame, px, py, margin float64) bool {
	return px >= f.Left-margin && px <= f.Right+margin && py >= f.Top-margin && py <= f.Bottom+margin
}

// nearestPoint returns the sample of a series to give for a pixel, and how far
// the series' line or markers are from that pixel.
func nearestPoint(s figure.Series, f figure.Frame, px, py float64) (at int, distance float64) {
	from, _ := f.At(px-snap, py)
	to, _ := f.At(px+snap, py)
	if s.NoLine {
		from, _ = f.At(px-nearLine, py)
		to, _ = f.At(px+nearLine, py)
	}
	at, distance = -1, math.Inf(1)
	for i := range min(len(s.X), len(s.Y)) {
		j := i
		if !s.NoLine && i > 0 {
			j = i - 1
		}
		if s.X[i] < from && s.X[j] < from || s.X[i] > to && s.X[j] > to {
			continue
		}
		x0, y0 := f.Pixel(s.X[j], s.Y[j])
		x1, y1 := f.Pixel(s.X[i], s.Y[i])
		dx, dy := x1-x0, y1-y0
		t := max(0, min(1, ((px-x0)*dx+(py-y0)*dy)/(dx*dx+dy*dy+1e-12)))
		if d := math.Hypot(x0+t*dx-px, y0+t*dy-py); d < distance {
			if at, distance = i, d; t < 0.5 {
				at = j
			}
		}
	}
	return at, distance
}

// nearestX returns the sample nearest to x, or −1 if the series has none that far.
func nearestX(s figure.Series, x float64) int {
	at, distance := -1, math.Inf(1)
	n := min(len(s.X), len(s.Y))
	for i, v := range s.X[:n] {
		if d := math.Abs(v - x); d < distance {
			at, distance = i, d
		}
	}
	if n > 1 && at >= 0 && (at == 0 && distance > math.Abs(s.X[1]-s.X[0]) || at == n-1 && distance > math.Abs(s.X[n-1]-s.X[n-2])) {
		return -1
	}
	return at
}

// ReadHeatMap reads the tile of a heat map at a pixel. It returns nil outside the frame.
func ReadHeatMap(h figure.HeatMap, f figure.Frame, px, py float64) *Reading {
	if !inside(f, px, py, 0) || len(h.Xs) == 0 || len(h.Ys) == 0 {
		return nil
	}
	closest := func(values []float64, away func(float64) float64) int {
		at, distance := 0, math.Inf(1)
		for i, v := range values {
			if d := math.Abs(away(v)); d < distance {
				at, distance = i, d
			}
		}
		return at
	}
	i := closest(h.Xs, func(v float64) float64 { x, _ := f.Pixel(v, f.Y.Min); return x - px })
	j := closest(h.Ys, func(v float64) float64 { _, y := f.Pixel(f.X.Min, v); return y - py })
	value := "none"
	if j < len(h.Values) && i < len(h.Values[j]) && !math.IsNaN(h.Values[j][i]) {
		value = quantity(h.Values[j][i], 4, h.Value.Unit)
	}
	x, y := f.Pixel(h.Xs[i], h.Ys[j])
	return &Reading{Series: -1, X: x, Dots: []Dot{{x, y, "#ffffff"}}, Rows: []Row{
		{Name: cmp.Or(h.X.Label, "x"), Value: quantity(h.Xs[i], 4, h.X.Unit)},
		{Name: cmp.Or(h.Y.Label, "y"), Value: quantity(h.Ys[j], 4, h.Y.Unit)},
		{Name: cmp.Or(h.Value.Label, "Value"), Value: value, Pointed: true},
	}}
}

// Window returns the range of a frame's x axis after a motion, kept within the
// whole axis. It reports false once that is the whole axis.
func Window(f figure.Frame, whole figure.Axis, m Motion) (from, to float64, zoomed bool) {
	// The work is in pixels of the frame as it is now, which suits a log axis too.
	lo, _ := f.Pixel(whole.Min, f.Y.Min)
	hi, _ := f.Pixel(whole.Max, f.Y.Min)
	const deepest = 1e6
	width := max((f.Right-f.Left)/m.Zoom, (hi-lo)/deepest)
	if width >= (hi-lo)*(1-1e-9) {
		return whole.Min, whole.Max, false
	}
	left := max(lo, min(m.X-m.DX-(m.X-f.Left)*width/(f.Right-f.Left), hi-width))
	from, _ = f.At(left, 0)
	to, _ = f.At(left+width, 0)
	return from, to, true
}
