package figure_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/morph"
)

func TestPlotSnapshots(t *testing.T) {
	x := []float64{0.01, 0.1, 1, 10}
	time := figure.Axis{Label: "Time", Unit: "ms"}
	snapshot(t, "stack", figure.Stack(
		figure.Plot{Title: "Traces", X: time, Y: figure.Axis{Label: "Voltage", Unit: "mV"}, Events: []float64{1}, Height: 200, Series: []figure.Series{
			{Name: "soma", X: x, Y: []float64{-65, -60, 30, -70}}, {X: x, Y: []float64{-65, -62, 0, -66}, Faint: true}}},
		figure.Plot{X: time, Y: figure.Axis{Label: "Calcium", Unit: "mM"}, Height: 200, Series: []figure.Series{
			{Name: "pool", X: x, Y: []float64{5e-5, 6e-5, 2e-4, 1e-4}, Dashed: true}}}))
	snapshot(t, "log", figure.Plot{Theme: figure.Dark, X: figure.Axis{Label: "Frequency", Unit: "kHz", Log: true}, Y: figure.Axis{Label: "Impedance", Unit: "MΩ"},
		Series: []figure.Series{{X: x, Y: []float64{91, 83, 22, 3}, Markers: true}}}.SVG())
	snapshot(t, "heat-map", figure.HeatMap{X: figure.Axis{Label: "Weight", Log: true}, Y: figure.Axis{Label: "Delay", Unit: "ms"}, Value: figure.Axis{Label: "Spikes"},
		Xs: x, Ys: []float64{4, 2}, Values: [][]float64{{0, 1, 5, 9}, {0, math.NaN(), 3, 7}}}.SVG())
}

// seriesLines returns the lines of a plot's first series, in the pixels of the document.
func seriesLines(t *testing.T, p figure.Plot) [][][2]float64 {
	svg := p.SVG()
	viewport := elements(t, svg, "svg")[1]
	_, rest, _ := strings.Cut(svg, `data-series="0 0"><path d="`)
	all := lines(rest[:strings.Index(rest, `"`)])
	for _, line := range all {
		for i := range line {
			line[i] = [2]float64{line[i][0] + viewport.number("x"), line[i][1] + viewport.number("y")}
		}
	}
	return all
}

func TestThinningLosesNoSpike(t *testing.T) {
	const n = 1_000_000
	s := figure.Series{X: make([]float64, n), Y: make([]float64, n)}
	for i := range s.X {
		s.X[i] = float64(i)
	}
	spikes := map[int]float64{1: 40, 123_456: 30, 123_457: -20, 777_777: 35, n - 2: -10}
	for i, y := range spikes {
		s.Y[i] = y
	}
	p := figure.Plot{Series: []figure.Series{s}}
	line := seriesLines(t, p)[0]
	if len(line) > 4*720 {
		t.Errorf("%d points are drawn", len(line))
	}
	for i, value := range spikes {
		x, y := figure.Frames(p)[0].Pixel(float64(i), value)
		if !slices.ContainsFunc(line, func(at [2]float64) bool { return math.Hypot(at[0]-x, at[1]-y) < 0.02 }) {
			t.Errorf("the spike at sample %d is lost", i)
		}
	}
}

func TestValuesThatCannotBeDrawnLeaveGaps(t *testing.T) {
	s := figure.Series{X: []float64{1, 2, 3, 4, 5, 6, 7, 8}, Y: []float64{1, 2, math.NaN(), 3, 0, 4, math.Inf(1), 5}}
	for log, want := range map[bool]int{false: 3, true: 4} {
		if got := seriesLines(t, figure.Plot{Y: figure.Axis{Log: log}, Series: []figure.Series{s}}); len(got) != want {
			t.Errorf("log %v: %d lines, not %d", log, len(got), want)
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	for want, axis := range map[string]figure.Axis{
		"0 20 40 60 80 100":               {Max: 100},
		"−60 −40 −20 0 20 40":             {Min: -77, Max: 43},
		"0.1 0.2 0.3 0.4 0.5 0.6 0.7":     {Min: 0.1, Max: 0.7},
		"5e−5 1e−4 1.5e−4 2e−4":           {Min: 4e-5, Max: 2.1e-4},
		"−65.002 −65.001 −65.000 −64.999": {Min: -65.0025, Max: -64.9985},
		"0.01 0.1 1 10 100":               {Min: 0.01, Max: 100, Log: true},
		"1 2 5 10 20":                     {Min: 1, Max: 30, Log: true},
		"1e−12 1e−8 1e−4 1 10000 1e8":     {Min: 1e-12, Max: 1e11, Log: true},
		"2 3 4 5 6 7":                     {Min: 2, Max: 7, Log: true},
		"0 1e9 2e9 3e9 4e9 5e9 6e9 7e9":   {Max: 7e9},
	} {
		svg := figure.Plot{X: axis, Width: 540}.SVG()
		var got []string
		for _, e := range elements(t, svg, "text") {
			if e.attr["text-anchor"] == "middle" && e.text != "" {
				got = append(got, e.text)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%+v has the ticks %v, not %s", axis, got, want)
		}
	}
}

func TestAnyDataGivesUsableAxes(t *testing.T) {
	for _, values := range [][]float64{
		nil, {0}, {-65, -65}, {-65, -65 + 1e-13}, {math.NaN()}, {math.Inf(-1), math.Inf(1)},
		{-math.MaxFloat64, math.MaxFloat64}, {5e-324, 1e-323}, {1e-320, 1e308}, {1e308},
	} {
		for _, axis := range []figure.Axis{{}, {Log: true}, {Min: math.Inf(-1), Max: 1}, {Min: 1, Max: math.Nextafter(1, 2)}, {Max: 5e-324}} {
			p := figure.Plot{X: axis, Y: axis, Series: []figure.Series{{X: values, Y: values, Markers: true}, {X: values}}}
			h := figure.HeatMap{X: axis, Y: axis, Value: axis, Xs: values, Ys: values, Values: [][]float64{values, nil, values, {1, 2, 3}}}
			for _, f := range []figure.Frame{figure.Frames(p)[0], h.Frame()} {
				if !(f.X.Min < f.X.Max && f.Y.Min < f.Y.Max) || math.IsInf(f.Y.Max-f.Y.Min, 0) {
					t.Errorf("%v on %+v gives %+v", values, axis, f.Y)
				}
			}
			if svg := p.SVG() + h.SVG(); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || len(svg) > 30_000 {
				t.Errorf("%v on %+v gives\n%s", values, axis, svg)
			}
		}
	}
}

func TestStackedPlotsLineUp(t *testing.T) {
	short, long := figure.Series{X: []float64{0, 5}, Y: []float64{0, 1}}, figure.Series{X: []float64{0, 9}, Y: []float64{-65.001, -65.002}}
	f := figure.Frames(figure.Plot{Series: []figure.Series{short}}, figure.Plot{Series: []figure.Series{long}})
	if f[0].Left != f[1].Left || f[0].X != f[1].X || f[0].X.Max != 9 || f[0].Bottom >= f[1].Top || math.Abs(f[0].Bottom-f[0].Top-f[1].Bottom+f[1].Top) > 1 {
		t.Errorf("the frames are %+v", f)
	}
	if x, y := f[1].At(f[1].Pixel(3, -65.0015)); math.Abs(x-3)+math.Abs(y+65.0015) > 1e-9 {
		t.Errorf("a point comes back as %g, %g", x, y)
	}
}

func TestShollCountsCrossings(t *testing.T) {
	m := cylinders(t, 3,
		morph.Point{}, morph.Point{X: 35},
		morph.Point{}, morph.Point{Z: -15},
		morph.Point{X: -20, Y: 15}, morph.Point{X: 20, Y: 15}) // a chord: in from 25 µm to 15, and out again
	s := figure.Sholl(m, 10).Series
	if len(s) != 1 || !slices.Equal(s[0].X, []float64{10, 20, 30, 40}) || !slices.Equal(s[0].Y, []float64{2, 3, 1, 0}) {
		t.Errorf("the series are %v", s)
	}
	s = figure.Sholl(example(t, "pyramidal"), 0).Series
	for i, all := range s[0].Y {
		if all != s[1].Y[i]+s[2].Y[i]+s[3].Y[i] {
			t.Fatalf("at %g µm the tags do not add up to %g", s[0].X[i], all)
		}
	}
	if n := len(figure.Sholl(m, 1e-300).Series[0].X); n > 10_001 {
		t.Errorf("a tiny step gives %d spheres", n)
	}
}
