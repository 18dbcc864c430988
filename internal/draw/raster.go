package draw

import (
	"cmp"
	"fmt"
	"slices"

	"cablescope/core/figure"
)

// A Raster is the events that reach a cell's synapses.
type Raster struct {
	Inputs   []Input
	Synapses int // that get events, including any for which there was no room
}

// An Input is the synapses of one label.
type Input struct {
	Name   string
	Trains [][]float64 // ms, for each synapse
}

// Plot returns a low plot with a row of ticks for each synapse, on the time axis of others.
func (r Raster) Plot(time figure.Axis) figure.Plot {
	plot, row := figure.Plot{X: time, Height: 150}, 0
	for _, input := range r.Inputs {
		var ticks [][2]float64
		for _, train := range input.Trains {
			row++
			for _, t := range train {
				ticks = append(ticks, [2]float64{t, float64(row)})
			}
		}
		slices.SortStableFunc(ticks, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		series := figure.Series{Name: input.Name, NoLine: true, Ticks: true}
		for _, tick := range ticks {
			series.X, series.Y = append(series.X, tick[0]), append(series.Y, tick[1])
		}
		plot.Series = append(plot.Series, series)
	}
	plot.Y = figure.Axis{Label: "Synapse", Max: float64(row + 1)}
	if row < r.Synapses {
		plot.Title = fmt.Sprintf("The inputs of %d of the %d synapses", row, r.Synapses)
	}
	return plot
}
