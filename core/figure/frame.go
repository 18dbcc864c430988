package figure

import (
	"math"
	"strings"

	"cablescope/internal/base/svg"
)

// A Frame is the rectangle of a drawn plot that its axes enclose.
type Frame struct {
	Left, Top, Right, Bottom float64 // pixels from the top left of the document
	X, Y                     Axis    // with the ranges that are drawn

	start, end     float64 // the top and bottom of the whole plot
	legend         legend
	xTicks, yTicks []tick
	sharesX        bool // the plot below has the text of the x axis
}

// Pixel returns where a point of the data is drawn.
func (f Frame) Pixel(x, y float64) (px, py float64) {
	return lerp(f.Left, f.Right, f.X.fraction(x)), lerp(f.Bottom, f.Top, f.Y.fraction(y))
}

// At is the inverse of [Frame.Pixel].
func (f Frame) At(px, py float64) (x, y float64) {
	return f.X.value((px - f.Left) / (f.Right - f.Left)), f.Y.value((f.Bottom - py) / (f.Bottom - f.Top))
}

func (f Frame) holds(px, py float64) bool {
	return px >= f.Left-0.5 && px <= f.Right+0.5 && py >= f.Top-0.5 && py <= f.Bottom+0.5
}

// The margins around a frame, in pixels.
const (
	marginTop    = 10.0
	marginRight  = 18.0
	marginBottom = 40.0
	marginShared = 6.0
	titleHeight  = 20.0
)

// Frames returns the frame of each plot as [Stack] draws it.
func Frames(plots ...Plot) []Frame {
	frames := make([]Frame, len(plots))
	var height, margins float64
	for i := 0; i < len(plots); {
		end := i + 1
		for end < len(plots) && plots[end].X == plots[i].X {
			end++
		}
		x := xAxis(plots[i:end])
		for ; i < end; i++ {
			p, width := plots[i], plots[0].width()
			frames[i] = Frame{X: x, Y: p.yAxis(x), Right: width - marginRight, sharesX: i < end-1, legend: p.legend(plots[0].Theme, width-80)}
			above, below := frames[i].margins(p.Title)
			height, margins = height+p.height(), margins+above+below
		}
	}
	// The frames share out what the margins leave, so that equal plots get equal frames.
	var y, left float64
	for i, p := range plots {
		f := &frames[i]
		above, below := f.margins(p.Title)
		f.start, f.Top = y, math.Round(y+above)
		y += above + max((height-margins)*p.height()/height, 16) + below
		f.Bottom, f.end = math.Round(y-below), math.Round(y)
		f.yTicks = f.Y.ticks((f.Bottom - f.Top) / 21)
		left = max(left, leftMargin(f.yTicks))
	}
	for i := range frames {
		frames[i].setLeft(left)
	}
	return frames
}

func (f *Frame) margins(title string) (above, below float64) {
	above, below = marginTop+f.legend.height(), marginBottom
	if title != "" {
		above += titleHeight
	}
	if f.sharesX {
		below = marginShared
	}
	return above, below
}

func leftMargin(ticks []tick) float64 {
	widest := 24.0
	for _, t := range ticks {
		widest = max(widest, svg.Width(t.text))
	}
	return math.Ceil(widest) + 32
}

func (f *Frame) setLeft(left float64) {
	f.Left, f.Right = left, max(f.Right, left+16)
	f.xTicks = f.X.ticks((f.Right - f.Left) / 64)
}

// xAxis covers the data of plots that share an x axis.
func xAxis(plots []Plot) Axis {
	a, e, margin := plots[0].X, noExtent(), 0.0
	if a.fixed() {
		return a
	}
	for _, p := range plots {
		for _, s := range p.Series {
			if s.Markers || s.NoLine {
				margin = 0.03
			}
			for _, x := range s.X[:s.len()] {
				if a.shows(x) {
					e.add(x)
				}
			}
		}
	}
	if a = a.over(e, margin); !a.Log { // a run's last sample is one step short of its duration
		unit := roundUp((a.Max - a.Min) / 20)
		if end := math.Ceil(a.Max/unit) * unit; end > a.Max && end-a.Max < (a.Max-a.Min)/100 {
			a.Max = end
		}
	}
	return a
}

// yAxis covers the data within the x axis.
func (p Plot) yAxis(x Axis) Axis {
	if p.Y.fixed() {
		return p.Y
	}
	e := noExtent()
	for _, s := range p.Series {
		for i, y := range s.Y[:s.len()] {
			if (y < e.lo || y > e.hi) && s.X[i] >= x.Min && s.X[i] <= x.Max && p.Y.shows(y) {
				e.add(y)
			}
		}
	}
	return p.Y.over(e, 0.06)
}

func (f Frame) drawHeading(w *svg.Writer, title string, p *palette) {
	top := f.start + 3
	if title != "" {
		w.Printf(`<g font-weight="bold">`)
		w.Text(f.Left, top+titleHeight/2, svg.Start, p.ink, svg.Shorten(title, 0.9*(f.Right-f.Left)))
		w.Printf("</g>\n")
		top += titleHeight
	}
	f.legend.draw(w, f.Right, top, p)
}

// crisp moves a line one pixel wide to the middle of a pixel.
func crisp(v float64) float64 { return math.Floor(v+0.01) + 0.5 }

func (f Frame) drawAxes(w *svg.Writer, p *palette, withGrid bool) {
	var grid, lines svg.Path
	left, bottom := crisp(f.Left-1), crisp(f.Bottom)
	lines.Move(left, f.Top)
	lines.Line(left, bottom)
	lines.Line(f.Right, bottom)
	free := math.Inf(-1)
	for _, t := range f.xTicks {
		x, _ := f.Pixel(t.value, f.Y.Min)
		lines.Join(crisp(x), bottom, crisp(x), bottom+t.length())
		if t.text == "" {
			continue
		}
		grid.Join(crisp(x), f.Top, crisp(x), f.Bottom)
		if half := svg.Width(t.text) / 2; !f.sharesX && x-half > free {
			w.Text(min(x, f.Right+marginRight-half), bottom+13, svg.Middle, p.muted, t.text)
			free = x + half + 6
		}
	}
	for _, t := range f.yTicks {
		_, y := f.Pixel(f.X.Min, t.value)
		lines.Join(left-t.length(), crisp(y), left, crisp(y))
		if t.text != "" {
			grid.Join(f.Left, crisp(y), f.Right, crisp(y))
			w.Text(left-7, y, svg.End, p.muted, t.text)
		}
	}
	if withGrid {
		w.Stroke(&grid, p.grid, 1)
	}
	w.Stroke(&lines, p.muted, 1)
	if !f.sharesX {
		w.Text((f.Left+f.Right)/2, bottom+29, svg.Middle, p.ink, f.X.captionWithin(f.Right-f.Left))
	}
	w.Upright(12, (f.Top+f.Bottom)/2, p.ink, f.Y.captionWithin(f.Bottom-f.Top+2*marginTop))
}

func (t tick) length() float64 {
	if t.text == "" {
		return 2
	}
	return 4
}

// captionWithin shortens the label, but never the unit, to fit a width.
func (a Axis) captionWithin(width float64) string {
	if svg.Width(a.caption()) > width { // "Conc." reads better than "Concentrati…"
		words := strings.Fields(a.Label)
		for i, word := range words {
			if letters := []rune(word); len(letters) > 6 && !strings.ContainsFunc(word, func(r rune) bool { return r < 'A' || r > 'z' || r == '_' }) {
				words[i] = string(letters[:4]) + "."
			}
		}
		a.Label = strings.Join(words, " ")
	}
	if svg.Width(a.caption()) > width {
		room := width - svg.Width(" ("+a.Unit+")…")
		if a.Label = svg.Shorten(a.Label, room); room < 3*svg.FontSize && a.Unit != "" {
			a.Label = ""
		}
	}
	return a.caption()
}
