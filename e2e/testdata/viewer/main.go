//go:build js && wasm

// Command viewer puts package viewer in a page by itself, for the browser tests.
// They drive it through the global object "fixture", and read what it reports in "events".
package main

import (
	"math"
	"strings"

	"cablescope/core/cv"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/format/gallery"
	"cablescope/internal/testkit/randcell"
	"cablescope/internal/worker/scene"
	"cablescope/wasm/dom"
	"cablescope/wasm/viewer"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func note(kind string, values ...any) {
	dom.Global().Get("events").Call("push", append([]any{kind}, values...))
}

func noteHit(kind string) func(*figure.Hit) {
	return func(h *figure.Hit) {
		if h == nil {
			note(kind, -1)
		} else {
			note(kind, h.Segment)
		}
	}
}

func main() {
	dom.Global().Set("events", []any{})
	embedded := strings.Contains(dom.Global().Get("location").Get("search").String(), "embedded")
	cell := viewer.NewCell(viewer.CellConfig{Embedded: embedded, OnPoint: noteHit("point"), OnSelect: noteHit("select"),
		OnError: func(err error) { note("error", err.Error()) }})
	plot := viewer.NewPlot(viewer.PlotConfig{Embedded: embedded,
		OnPoint: func(_, series int) { note("series", series) }, OnSeek: func(x float64) { note("seek", x) }})
	cell.Mount(dom.Query("#cell").Safe())
	plot.Mount(dom.Query("#plot").Safe())

	var m *morph.Morphology
	var packed, packedCVs []byte
	var o figure.Options
	savePNG := func(data []byte, err error) { dom.Global().Set("png", dom.Bytes(must(data, err))) }
	fixture := map[string]any{}
	for name, f := range map[string]func(dom.Value){
		// prepare does the worker's part of opening a cell, and show the page's.
		"prepare": func(a dom.Value) {
			var source *morph.Morphology
			if name := a.String(); name != "" {
				source = must(gallery.Morphology(name))
			} else {
				source = randcell.Arbour(a.Index(0).Int(), a.Index(1).Int())
			}
			layout := must(cv.Discretise(must(cv.Parse("(max-extent 10)")), cv.Cell{Scope: label.Bind(source, nil)}))
			m, packed, packedCVs = nil, scene.EncodeMorphology(source), scene.EncodeCVs(layout)
		},
		"show": func(a dom.Value) {
			if m == nil {
				m = must(scene.DecodeMorphology(packed))
				o = figure.Options{CVs: must(scene.DecodeCVs(packedCVs))}
			}
			if o.Views, o.Values = must(figure.ParseViews(a.String())), nil; o.Views[0] == figure.Values {
				o.Values = &figure.Field{Name: "Voltage", Unit: "mV", Min: -80, Max: 40}
				for i := range o.CVs.Len() {
					o.Values.Cables = append(o.Values.Cables, o.CVs.Cables(i)...)
				}
				o.Values.Values = wave(m, o.Values.Cables, 0)
			}
			cell.Show(m, o)
		},
		"mark": func(a dom.Value) {
			at := morph.Location{Branch: a.Get("branch").Int(), Pos: a.Get("pos").Float()}
			o.Markers = append(o.Markers, figure.Marker{Kind: figure.MarkerKind(a.Get("kind").String()), Label: a.Get("label").String(), At: at})
			cell.Show(m, o)
		},
		"film":      func(a dom.Value) { cell.SetValues(wave(m, o.Values.Cables, a.Float())) },
		"highlight": func(a dom.Value) { cell.Highlight([]morph.Cable{{Branch: a.Int(), Dist: 1}}, nil) },
		"reveal":    func(a dom.Value) { cell.Reveal([]morph.Cable{{Branch: a.Int(), Dist: 1}}, nil) },
		"cellSVG":   func(dom.Value) { dom.Global().Set("svg", must(cell.SVG())) },
		"cellPNG":   func(dom.Value) { cell.PNG(savePNG) },
		"traces":    func(a dom.Value) { plot.Show(traces(a.Int())...) },
		"heatMap": func(dom.Value) {
			plot.ShowHeatMap(figure.HeatMap{X: figure.Axis{Label: "Current", Unit: "nA"}, Y: figure.Axis{Label: "Conductance", Unit: "S/cm²", Log: true},
				Value: figure.Axis{Label: "Rate", Unit: "Hz"}, Xs: []float64{1, 2, 3}, Ys: []float64{0.01, 0.1, 1}, Values: [][]float64{{1, 2, 3}, {4, 55, 6}, {7, 8, 9}}})
		},
		"cursor":    func(a dom.Value) { plot.SetCursor(a.Float()) },
		"emphasise": func(a dom.Value) { plot.Highlight(0, a.Int()) },
		"plotPNG":   func(dom.Value) { plot.PNG(savePNG) },
		"release":   func(dom.Value) { cell.Release(); plot.Release() },
	} {
		fixture[name], _ = dom.Func(f)
	}
	dom.Global().Set("fixture", fixture)
	select {}
}

// wave is a pulse that is front µm from the root.
func wave(m *morph.Morphology, cables []morph.Cable, front float64) []float64 {
	values := make([]float64, len(cables))
	for i, c := range cables {
		d := (m.Distance(c.Mid()) - front) / 150
		values[i] = -70 + 100/(1+d*d)
	}
	return values
}

// traces is the first n samples of 100 ms: a level line, a ramp, an earlier run, and a second quantity.
func traces(n int) []figure.Plot {
	time := figure.Axis{Label: "Time", Unit: "ms", Max: 100}
	series := func(name string, f func(t float64) float64) figure.Series {
		s := figure.Series{Name: name}
		for i := range n {
			s.X, s.Y = append(s.X, float64(i)/10), append(s.Y, f(float64(i)/10))
		}
		return s
	}
	earlier := series("earlier", func(t float64) float64 { return -40 + 10*math.Sin(t/3) })
	earlier.Faint = true
	return []figure.Plot{
		{X: time, Y: figure.Axis{Label: "Voltage", Unit: "mV"}, Events: []float64{20, 45}, Series: []figure.Series{
			series("<b>level</b>", func(float64) float64 { return -65 }), series("ramp", func(t float64) float64 { return t - 60 }), earlier}},
		{X: time, Y: figure.Axis{Label: "Calcium", Unit: "mM"}, Series: []figure.Series{series("pool", func(t float64) float64 { return 5e-5 + t*t*1e-8 })}},
	}
}
