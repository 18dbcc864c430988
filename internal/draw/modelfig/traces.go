package modelfig

import (
	"fmt"
	"math"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/internal/draw"
	"cablescope/internal/model"
)

// Room limits the lines of a plot. Of a probe with more sites, a few are shown, evenly spread.
type Room struct {
	Lines, PerProbe int
	WholeCell       bool // whether to plot the probes that cover the cell
}

// Still is the room in a figure that is not a workbench's, which can play the whole cell as a [Film].
var Still = Room{Lines: math.MaxInt, PerProbe: 8, WholeCell: true}

// Traces takes what a result holds now; the result may go on growing. A probe's
// first line has the colour of its marker. A nil result has no lines.
func Traces(r *cable.Result, duration float64, room Room) draw.Traces {
	out := draw.Traces{Duration: duration}
	if r == nil {
		return out
	}
	out.Spikes = r.SpikeTimes()
	var plotted []int
	for i, t := range r.Traces {
		if len(t.Values) > 0 && (t.Cables == nil || room.WholeCell) {
			plotted = append(plotted, i)
		}
	}
	for n, i := range plotted {
		t, free, later := &r.Traces[i], room.Lines-len(out.Lines), len(plotted)-n-1
		// Each later probe is left room for one line.
		sites, times := spread(len(t.Values), min(room.PerProbe, free, max(1, free-later))), model.Times(r, t)
		out.Omitted += len(t.Values) - len(sites)
		for _, site := range sites {
			values := t.Values[site]
			l := draw.Line{Unit: t.Unit, Series: figure.Series{Name: model.SiteName(t, site), X: times[:min(len(times), len(values))], Y: values, Color: i + 1}}
			if site > 0 {
				l.Color = len(r.Traces) + len(out.Lines)
			}
			if t.Cables != nil {
				l.At = t.Cables[site].Mid()
			} else {
				l.At = t.Locations[site]
			}
			out.Lines = append(out.Lines, l)
		}
	}
	return out
}

// Plots returns the plots of a result that stand alone, and so say what they leave out.
func Plots(r *cable.Result, duration float64, earlier *cable.Result) []figure.Plot {
	t := Traces(r, duration, Still)
	plots, _ := t.Plots(Traces(earlier, duration, Still).Lines...)
	if t.Omitted > 0 {
		plots[0].Title = fmt.Sprintf("%d of the %d sites", len(t.Lines), len(t.Lines)+t.Omitted)
	}
	return plots
}

// A Film is a quantity on the whole cell through time.
type Film struct {
	Field *figure.Field // of the first frame, with the range of them all
	Times []float64     // ms, of each frame
	rows  [][]float64   // one for each cable
}

// Films returns a film for each probe of a finished run that covers the cell.
func Films(r *cable.Result) (films []Film) {
	for i := range r.Traces {
		if t := &r.Traces[i]; t.Cables != nil && len(model.Times(r, t)) > 0 {
			films = append(films, newFilm(t, model.Times(r, t)))
		}
	}
	return films
}

func newFilm(t *cable.Trace, times []float64) Film {
	f := Film{&figure.Field{Name: t.Name, Unit: t.Unit, Cables: t.Cables}, times, t.Values}
	low, high := math.Inf(1), math.Inf(-1)
	for _, row := range f.rows {
		f.Times = f.Times[:min(len(f.Times), len(row))]
		for _, x := range row {
			if x < low && x >= -math.MaxFloat64 {
				low = x
			}
			if x > high && x <= math.MaxFloat64 {
				high = x
			}
		}
	}
	if low < high {
		f.Field.Min, f.Field.Max = low, high
	}
	f.Field.Values = f.Values(0)
	return f
}

// Values returns a frame's value on each cable.
func (f *Film) Values(frame int) []float64 {
	values := make([]float64, len(f.rows))
	for i, row := range f.rows {
		if frame < len(row) {
			values[i] = row[frame]
		}
	}
	return values
}
