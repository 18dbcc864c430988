package figure

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"cablescope/internal/base/svg"
)

// A Series is one line of a plot. A value that is not finite leaves a gap.
type Series struct {
	Name    string // for the legend
	X, Y    []float64
	Color   int  // a colour of [Theme.Color]; 0 takes the next in order
	Markers bool // a disc at each point
	NoLine  bool // the discs alone
	Ticks   bool // short upright strokes in place of the discs, as in a raster
	Dashed  bool
	Faint   bool // pale, behind the others and not in the legend, as for an earlier run
}

func (s Series) len() int { return min(len(s.X), len(s.Y)) }

// A Plot is series on one pair of axes.
type Plot struct {
	Title, Description string
	X, Y               Axis
	Series             []Series
	Events             []float64 // x values marked along the top, such as spike times
	Width, Height      float64   // pixels; 720 by 300 if zero
	Theme              Theme
}

// SVG draws the plot as a document that stands alone.
func (p Plot) SVG() string { return Stack(p) }

// Color returns the colour of series i, as "#rrggbb". Faint series take their
// turns apart from the others, so that an earlier run matches the present one.
func (p Plot) Color(i int) string {
	n := p.Series[i].Color
	if n == 0 {
		for _, s := range p.Series[:i+1] {
			if s.Faint == p.Series[i].Faint {
				n++
			}
		}
	}
	return p.Theme.Color(n)
}

// Stack draws plots one above another as one document, with the width and theme
// of the first. Neighbours with equal X axes share the ticks of the lower.
func Stack(plots ...Plot) string {
	if len(plots) == 0 {
		plots = []Plot{{}}
	}
	frames := Frames(plots...)
	var titles, descriptions []string
	for _, p := range plots {
		titles = append(titles, cmp.Or(p.Title, against(p.Y, p.X)))
		descriptions = append(descriptions, cmp.Or(p.Description, fmt.Sprintf("A plot of %s, with %d series.", against(p.Y, p.X), len(p.Series))))
	}
	var w svg.Writer
	colours := plots[0].Theme.palette()
	w.Open(plots[0].width(), frames[len(frames)-1].end, strings.Join(titles, "; "), strings.Join(descriptions, " "), colours.paper)
	for i, p := range plots {
		p.Theme = plots[0].Theme
		f := frames[i]
		f.drawHeading(&w, p.Title, colours)
		f.drawAxes(&w, colours, true)
		p.drawSeries(&w, f, i)
		p.drawEvents(&w, f)
	}
	w.Close()
	return w.String()
}

func against(y, x Axis) string {
	return cmp.Or(y.caption(), "y") + " against " + cmp.Or(x.caption(), "x")
}

func (p Plot) width() float64  { return size(p.Width, 720) }
func (p Plot) height() float64 { return size(p.Height, 300) }

// size returns a usable number of pixels.
func size(asked, usual float64) float64 {
	if asked > 0 {
		return clamp(asked, 40, 1e5)
	}
	return usual
}

func (p Plot) legend(theme Theme, width float64) legend {
	p.Theme = theme
	var entries []entry
	for i, s := range p.Series {
		if s.Faint || s.Name == "" {
			continue
		}
		entries = append(entries, entry{s.Name, func(w *svg.Writer, x, y float64) {
			var line, discs svg.Path
			line.Join(x-7, y, x+7, y)
			s.mark(&discs, x, y, 4)
			s.draw(w, &line, &discs, p.Color(i))
		}})
	}
	return newLegend(entries, width, 2)
}

const markerRadius = 3

func (p Plot) drawSeries(w *svg.Writer, f Frame, index int) {
	const bleed = markerRadius + 1 // so that a marker on the edge is whole
	w.Clip(f.Left-bleed, f.Top-bleed, f.Right-f.Left+2*bleed, f.Bottom-f.Top+2*bleed)
	inner := f
	inner.Left, inner.Top, inner.Right, inner.Bottom = bleed, bleed, f.Right-f.Left+bleed, f.Bottom-f.Top+bleed
	for _, faint := range [...]bool{true, false} {
		for i, s := range p.Series {
			if s.Faint != faint {
				continue
			}
			w.Printf(`<g data-series="% %"`, index, i)
			if faint {
				w.Printf(` opacity="0.28"`)
			}
			w.Printf(">")
			s.draw(w, s.line(inner), s.discs(inner), p.Color(i))
			w.Printf("</g>\n")
		}
	}
	w.Close()
}

func (s Series) draw(w *svg.Writer, line, discs *svg.Path, colour string) {
	if !s.NoLine && !line.Empty() {
		w.Printf(`<path d="%" fill="none" stroke="%" stroke-width="1.5" stroke-linejoin="round"`, line, colour)
		if s.Dashed {
			w.Printf(` stroke-dasharray="5 3"/>`)
		} else {
			w.Printf(` stroke-linecap="round"/>`)
		}
	}
	if s.Ticks {
		w.Stroke(discs, colour, 1.2)
	} else if s.Markers || s.NoLine {
		w.Shape(discs, colour, "none", 0)
	}
}

// line thins a series to the first, least, greatest and last point of each
// pixel column, which draws the same as all of its points would.
func (s Series) line(f Frame) *svg.Path {
	var path svg.Path
	begun := false
	for i, n := 0, s.len(); i < n && !s.NoLine; {
		if !f.X.shows(s.X[i]) || !f.Y.shows(s.Y[i]) {
			begun = false
			i++
			continue
		}
		from, to := f.column(s.X[i])
		low, high, end := i, i, i+1
		for ; end < n && s.X[end] >= from && s.X[end] < to && f.Y.shows(s.Y[end]); end++ {
			if y := s.Y[end]; y < s.Y[low] {
				low = end
			} else if y > s.Y[high] {
				high = end
			}
		}
		last := -1
		for _, k := range [...]int{i, min(low, high), max(low, high), end - 1} {
			if k == last {
				continue
			}
			x, y := f.Pixel(s.X[k], s.Y[k])
			if !begun {
				path.Move(x, y) // and a line of no length, so that a lone point shows
			}
			path.Line(x, y)
			begun, last = true, k
		}
		i = end
	}
	return &path
}

// column returns the range of x that shares a pixel column with the given x.
// Everything beyond either side of the frame is one column.
func (f Frame) column(x float64) (from, to float64) {
	width := f.Right - f.Left
	switch at := math.Floor(f.X.fraction(x) * width); {
	case at < 0:
		return math.Inf(-1), f.X.Min
	case at > width:
		return f.X.Max, math.Inf(1)
	default:
		return f.X.value(at / width), f.X.value((at + 1) / width)
	}
}

func (s Series) mark(path *svg.Path, x, y, reach float64) {
	if s.Ticks {
		path.Join(x, y-reach, x, y+reach)
	} else {
		path.Circle(x, y, markerRadius)
	}
}

// discs draws a marker at each point, but only one in a pixel.
func (s Series) discs(f Frame) *svg.Path {
	var path svg.Path
	if !s.Markers && !s.NoLine {
		return &path
	}
	seen := map[[2]int]bool{}
	reach := clamp(0.45*(f.Bottom-f.Top)/(f.Y.Max-f.Y.Min), 1, 5) // a tick is about one unit tall
	for i := range s.len() {
		x, y := f.Pixel(s.X[i], s.Y[i])
		if !f.holds(x, y) {
			continue
		}
		if at := [2]int{int(x), int(y)}; !seen[at] {
			seen[at] = true
			s.mark(&path, x, y, reach)
		}
	}
	return &path
}

func (p Plot) drawEvents(w *svg.Writer, f Frame) {
	var marks svg.Path
	seen := map[int]bool{}
	for _, at := range p.Events {
		if x, _ := f.Pixel(at, f.Y.Max); f.holds(x, f.Top) && !seen[int(x)] {
			seen[int(x)] = true
			marks.Join(x, f.Top-5, x, f.Top+2)
		}
	}
	w.Stroke(&marks, p.Theme.palette().ink, 1.2)
}
