package modelfig

import (
	"math"
	"slices"
	"testing"

	"cablescope/core/cable"
	"cablescope/core/morph"
)

func trace(name, unit string, sites int) cable.Trace {
	t := cable.Trace{Name: name, Unit: unit}
	for i := range sites {
		t.Locations, t.Values = append(t.Locations, morph.Location{Branch: i}), append(t.Values, []float64{0, float64(i)})
	}
	return t
}

func result(traces ...cable.Trace) *cable.Result {
	return &cable.Result{Time: []float64{0, 1}, Spikes: make([]cable.Spike, 3), Traces: traces}
}

func TestPlotsOneForEachUnit(t *testing.T) {
	plots := Plots(result(trace("v", "mV", 1), trace("g", "", 1)), 5, result(trace("g", "", 1), trace("i", "nA", 1)))
	if len(plots) != 2 || plots[0].Y.Label != "Voltage" || len(plots[0].Events) != 3 || plots[1].X.Max != 5 {
		t.Fatalf("the plots are %+v", plots)
	}
	if len(plots[0].Series) != 1 || len(plots[1].Series) != 2 || !plots[1].Series[1].Faint {
		t.Errorf("the earlier run is not on the axes of its unit: %+v", plots)
	}
	if title := Plots(result(trace("v", "mV", 20)), 0, nil)[0].Title; title != "8 of the 20 sites" {
		t.Errorf("the title is %q", title)
	}
}

func TestSitesAreSpreadAndEachProbeHasALine(t *testing.T) {
	got := Traces(result(trace("many", "mV", 9), trace("none", "mV", 0), trace("one", "mV", 1)), 0, Room{Lines: 4, PerProbe: 8})
	var lines [][2]int
	for _, l := range got.Lines {
		lines = append(lines, [2]int{l.At.Branch, l.Color})
	}
	if !slices.Equal(lines, [][2]int{{0, 1}, {4, 4}, {8, 5}, {0, 3}}) || got.Omitted != 6 {
		t.Errorf("the sites and colours are %v, with %d left out", lines, got.Omitted)
	}
}

func TestFilmHasTheRangeOfAllItsFiniteValues(t *testing.T) {
	whole := cable.Trace{Name: "v", Cables: make([]morph.Cable, 2), Values: [][]float64{{-65, math.Inf(1)}, {-70, 30}}}
	films := Films(result(trace("soma", "mV", 1), whole))
	if len(films) != 1 || films[0].Field.Min != -70 || films[0].Field.Max != 30 || films[0].Values(1)[1] != 30 {
		t.Errorf("the films are %+v", films)
	}
}
