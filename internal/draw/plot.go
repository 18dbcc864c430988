package draw

import (
	"cmp"
	"slices"

	"cablescope/core/figure"
	"cablescope/core/morph"
)

// A Line is the trace of one site.
type Line struct {
	figure.Series
	Unit string
	At   morph.Location
}

// Traces is as much of a run as there is room to plot.
type Traces struct {
	Lines    []Line
	Spikes   []float64 // ms
	Duration float64   // ms, where the time axis ends; 0 fits the lines
	Omitted  int       // sites that were left out
}

// quantities names what each unit measures.
var quantities = map[string]string{"mV": "Voltage", "nA": "Current", "A/m²": "Current density", "mM": "Concentration"}

// Plots returns a plot for each unit, with the spikes marked on the first, and
// the lines of each in the order of its series. The lines of an earlier run
// follow those, drawn faint.
func (t Traces) Plots(earlier ...Line) (plots []figure.Plot, lines [][]Line) {
	of := func(l Line) int {
		return slices.IndexFunc(plots, func(p figure.Plot) bool { return p.Y.Unit == l.Unit })
	}
	for _, l := range t.Lines {
		if of(l) < 0 {
			plots, lines = append(plots, t.axes(l.Unit)), append(lines, nil)
		}
		i := of(l)
		plots[i].Series, lines[i] = append(plots[i].Series, l.Series), append(lines[i], l)
	}
	for _, l := range earlier {
		if i := of(l); i >= 0 {
			l.Faint = true
			plots[i].Series = append(plots[i].Series, l.Series)
		}
	}
	if len(plots) > 0 {
		plots[0].Events = t.Spikes
	}
	return plots, lines
}

// Blank returns the empty plot of voltage that stands in for a run to come.
func (t Traces) Blank() figure.Plot {
	p := t.axes("mV")
	p.Y.Min, p.Y.Max = -80, 40
	return p
}

func (t Traces) axes(unit string) figure.Plot {
	return figure.Plot{
		X: figure.Axis{Label: "Time", Unit: "ms", Max: t.Duration},
		Y: figure.Axis{Label: cmp.Or(quantities[unit], "State"), Unit: unit},
	}
}
