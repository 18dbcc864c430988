//go:build js && wasm

package viewer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"cablescope/core/figure"
	"cablescope/internal/ui/viewer"
	"cablescope/wasm/dom"
)

// PlotConfig is how a [Plot] behaves. Any function may be nil. They are called
// from the browser's events, so they must not block.
type PlotConfig struct {
	Embedded bool                   // leave plain scrolling to the page
	OnPoint  func(plot, series int) // a series is pointed at, or with series −1 none is
	OnSeek   func(x float64)        // the user clicked at an x
}

// A Plot is an interactive stack of plots, or a heat map. It follows the page's
// theme and its element's size.
type Plot struct {
	widget
	config                                 PlotConfig
	drawing, cursor, rule, band, dots, fit dom.Value

	plots   []figure.Plot
	heatMap *figure.HeatMap
	window  *[2]float64 // the part of the x axis that the user has zoomed to

	shown     []figure.Plot // the plots as drawn
	frames    []figure.Frame
	whole     figure.Axis // the first plot's x axis, before any zoom
	stale     bool
	restUntil time.Time // a costly plot that streams is not drawn every frame
	restTimer *time.Timer

	cursorX       float64
	highlighted   [2]int      // plot and series, from outside
	pointed       [2]int      // the same, by the pointer
	pointer       *[2]float64 // in pixels
	keyboardSlot  int         // which series the keyboard follows, counted over all plots
	pressed       float64     // the x pixel at which a drag began
	bandTo        *float64    // where it has reached, if it marks out a zoom
	dragPans      bool
	emphasisDrawn [2]int
}

var noSeries = [2]int{0, -1}

// NewPlot returns a plot that shows nothing yet.
func NewPlot(config PlotConfig) *Plot {
	p := &Plot{config: config, cursorX: math.NaN(), highlighted: noSeries, pointed: noSeries}
	p.init("viewer-plot", plotHelp, config.Embedded, p.invalidate, p.frame)
	p.drawing = element(p.surface, "div", "viewer-drawing")
	p.cursor = element(p.surface, "div", "viewer-cursor").Set("hidden", true)
	p.rule = element(p.surface, "div", "viewer-rule").Set("hidden", true)
	p.band = element(p.surface, "div", "viewer-band").Set("hidden", true)
	p.dots = element(p.surface, "div", "viewer-dots")
	p.fit = element(p.root, "div", "viewer-tools").Set("hidden", true)
	p.button(p.fit, "Show the whole plot", "0", fitIcon, p.unzoom)
	p.listenToUser()
	return p
}

func (p *Plot) invalidate() {
	p.stale = true
	p.schedule()
}

// Show draws plots one above another; with none, it clears. To stream, call it
// again with longer series. A zoom stays while the x axis does.
func (p *Plot) Show(plots ...figure.Plot) {
	if len(plots) == 0 || len(p.plots) == 0 || plots[0].X != p.plots[0].X {
		p.window = nil
	}
	p.plots, p.heatMap = slices.Clone(plots), nil
	p.invalidate()
}

// ShowHeatMap draws a heat map in place of the plots.
func (p *Plot) ShowHeatMap(h figure.HeatMap) {
	p.plots, p.heatMap, p.window = nil, &h, nil
	p.invalidate()
}

// SetCursor draws a line at an x, such as the time that a film has reached. NaN hides it.
func (p *Plot) SetCursor(x float64) {
	p.cursorX = x
	p.schedule()
}

// Highlight brings one series forward, or with series −1 none.
func (p *Plot) Highlight(plot, series int) {
	p.highlighted = [2]int{plot, series}
	p.schedule()
}

// SVG returns what is in view as a document that stands alone.
func (p *Plot) SVG() (string, error) {
	if svg := p.render(); svg != "" {
		return svg, nil
	}
	return "", errors.New("there is no plot to save yet")
}

// PNG calls done, on another goroutine, with what is in view as an image.
func (p *Plot) PNG(done func([]byte, error)) {
	svg, err := p.SVG()
	rasterise(svg, err, done)
}

// render lays the plots out for the element, and draws them.
func (p *Plot) render() string {
	width, height := p.size()
	p.shown, p.frames = slices.Clone(p.plots), nil
	if p.heatMap != nil {
		p.heatMap.Width, p.heatMap.Height, p.heatMap.Theme = width, height, p.theme
		p.frames = []figure.Frame{p.heatMap.Frame()}
		return p.heatMap.SVG()
	}
	if len(p.plots) == 0 {
		return ""
	}
	// The plots share the height in proportion to their own.
	const usual = 300
	total := 0.0
	for _, plot := range p.plots {
		total += cmp.Or(plot.Height, usual)
	}
	for i := range p.shown {
		s := &p.shown[i]
		s.Width, s.Height, s.Theme = width, height*cmp.Or(s.Height, usual)/total, p.theme
		if p.window != nil && s.X == p.plots[0].X {
			s.X.Min, s.X.Max = p.window[0], p.window[1]
		}
	}
	p.frames = figure.Frames(p.shown...)
	for i, f := range p.frames {
		p.shown[i].X, p.shown[i].Y = f.X, f.Y // so that the data is not searched twice
	}
	if p.window == nil {
		p.whole = p.frames[0].X
	}
	return figure.Stack(p.shown...)
}

func (p *Plot) frame() {
	if rest := time.Until(p.restUntil); p.stale && rest > 0 {
		after(&p.restTimer, rest, p.schedule)
	} else if p.stale {
		start := time.Now()
		p.drawing.Set("innerHTML", p.render())
		label := p.drawing.Call("querySelector", "title").Get("textContent").String()
		if label == "" {
			label = "Empty plot"
		}
		attributes(p.surface, "aria-label", label)
		p.fit.Set("hidden", p.window == nil)
		p.stale, p.emphasisDrawn, p.restUntil = false, noSeries, time.Now().Add(min(3*time.Since(start), time.Second/4))
	}
	p.drawCursor()
	p.drawBand()
	p.drawReading(p.read())
	p.emphasise()
}

// stand shows a vertical line through every frame.
func (p *Plot) stand(line dom.Value, x float64) {
	first, last := p.frames[0], p.frames[len(p.frames)-1]
	line.Set("hidden", !(x >= first.Left-0.5 && x <= first.Right+0.5)).Get("style").Set("height", fmt.Sprintf("%gpx", last.Bottom-first.Top))
	place(line, math.Floor(x), first.Top)
}

func (p *Plot) drawCursor() {
	if len(p.shown) == 0 || math.IsNaN(p.cursorX) {
		p.cursor.Set("hidden", true)
		return
	}
	x, _ := p.frames[0].Pixel(p.cursorX, p.frames[0].Y.Min)
	p.stand(p.cursor, x)
}

func (p *Plot) drawBand() {
	if p.bandTo == nil || len(p.shown) == 0 {
		p.band.Set("hidden", true)
		return
	}
	left, right := p.bandEdges()
	p.stand(p.band, left)
	p.band.Get("style").Set("width", fmt.Sprintf("%gpx", right-left))
}

func (p *Plot) read() *viewer.Reading {
	switch {
	case p.pointer == nil || len(p.frames) == 0:
		return nil
	case p.heatMap != nil:
		return viewer.ReadHeatMap(*p.heatMap, p.frames[0], p.pointer[0], p.pointer[1])
	case len(p.shown) != len(p.frames):
		return nil
	}
	return viewer.Read(p.shown, p.frames, p.pointer[0], p.pointer[1])
}

func (p *Plot) drawReading(r *viewer.Reading) {
	p.dots.Call("replaceChildren")
	p.rule.Set("hidden", true)
	if r == nil {
		p.showRows(nil)
		p.report(noSeries)
		return
	}
	if p.heatMap == nil {
		p.stand(p.rule, r.X)
	}
	for _, d := range r.Dots {
		dot := element(p.dots, "div", "")
		dot.Get("style").Set("background", d.Color)
		place(dot, d.X, d.Y)
	}
	p.showRows(r.Rows)
	const gap = 14
	width, height := p.readout.Get("offsetWidth").Float(), p.readout.Get("offsetHeight").Float()
	x := r.X + gap
	if x+width > p.width {
		x = r.X - gap - width
	}
	place(p.readout, max(0, x), max(0, min(p.pointer[1]-height/2, p.height-height)))
	if r.Series < 0 {
		r.Plot = noSeries[0]
	}
	p.report([2]int{r.Plot, r.Series})
}

func (p *Plot) report(pointed [2]int) {
	if pointed == p.pointed {
		return
	}
	p.pointed = pointed
	if p.config.OnPoint != nil {
		p.config.OnPoint(pointed[0], pointed[1])
	}
}

// emphasise lets the style sheet fade every series but the one that matters now.
func (p *Plot) emphasise() {
	which := p.pointed
	if which[1] < 0 && p.highlighted[1] >= 0 {
		which = p.highlighted
	}
	if which == p.emphasisDrawn {
		return
	}
	p.emphasisDrawn = which
	p.drawing.Call("querySelector", ".viewer-emphasis").Call("removeAttribute", "class")
	if series := p.drawing.Call("querySelector", fmt.Sprintf(`[data-series="%d %d"]`, which[0], which[1])); series.Exists() {
		attributes(series, "class", "viewer-emphasis")
	}
}
