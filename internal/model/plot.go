package model

import (
	"fmt"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/figure"
)

// mostSites is how many of one probe's sites are plotted.
const mostSites = 8

// Plots returns one plot for each unit, with the spikes marked on the first.
// Of a probe with many sites it shows a few, evenly spread, and says so.
func Plots(r *cable.Result) []figure.Plot {
	var plots []figure.Plot
	for i := range r.Traces {
		t := &r.Traces[i]
		if len(t.Values) == 0 {
			continue
		}
		at := slices.IndexFunc(plots, func(p figure.Plot) bool { return p.Y.Unit == t.Unit })
		if at < 0 {
			x, y := figure.Axis{Label: "Time", Unit: "ms"}, figure.Axis{Label: quantities[t.Unit], Unit: t.Unit}
			at, plots = len(plots), append(plots, figure.Plot{X: x, Y: y})
		}
		p, shown := &plots[at], min(len(t.Values), mostSites)
		for k := range shown {
			site := k * (len(t.Values) - 1) / max(shown-1, 1)
			p.Series = append(p.Series, figure.Series{Name: SiteName(t, site), X: Times(r, t), Y: t.Values[site]})
		}
		if shown < len(t.Values) {
			if p.Title != "" {
				p.Title += "; "
			}
			p.Title += fmt.Sprintf("%d of the %d sites of %s", shown, len(t.Values), t.Name)
		}
	}
	for _, s := range r.Spikes {
		if len(plots) > 0 {
			plots[0].Events = append(plots[0].Events, s.Time)
		}
	}
	return plots
}

// quantities names what each unit measures.
var quantities = map[string]string{"mV": "Voltage", "nA": "Current", "A/m²": "Current density", "mM": "Concentration", "": "State"}
