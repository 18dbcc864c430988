package panels

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/core/figure"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
)

// series returns the series of the plot in a unit, by name, but for those of the run before.
func (p *page) series(unit string) map[string]figure.Series {
	found := map[string]figure.Series{}
	for _, plot := range p.plots[workbench.TracePlot].plots {
		for _, s := range plot.Series {
			if plot.Y.Unit == unit && !s.Faint {
				found[s.Name] = s
			}
		}
	}
	return found
}

func TestAPinnedRunIsKeptWithTheWork(t *testing.T) {
	p := withCell(t)
	if p.controls()["pin"] != nil {
		t.Error("the first screen has a control for plots")
	}
	p.spikes()
	want := p.series("mV")["soma"].Y
	p.click("pin")
	p.enter("overlay-1-name", "Control")
	p.enter("duration", "20")
	if p.spikes(); len(p.series("mV")) != 2 || p.plots[workbench.TracePlot].plots[0].X.Max < 99 {
		t.Errorf("the plot has %d lines, or hides the end of the pin", len(p.series("mV")))
	}
	p = p.reload()
	if got := p.series("mV")["Control"].Y; len(got) == 0 || !slices.Equal(got, want) {
		t.Fatalf("after a reload the pin has %d samples, or other values", len(got))
	}
	if p.click("tab-run", "overlay-1-remove"); p.Screen().Plots != 0 {
		t.Error("a removed pin is still drawn")
	}
	p.click("overlay-back")
	if p.drop("ball.swc", ballSWC); p.Screen().Plots != 0 {
		t.Error("another work shows the pin")
	}
	if p.click("undo"); len(p.series("mV")) != 1 {
		t.Error("the pin did not come back with its work")
	}
}

// sweepsCSV is two sweeps at 10 kHz, as a German spreadsheet saves them.
func sweepsCSV(heading string) string {
	text := heading
	for i := range 100 {
		text += strings.ReplaceAll(fmt.Sprintf("%g;-0.07;-0.06\n", float64(i)/1e4), ".", ",")
	}
	return text
}

func TestARecordingIsLaidOverTheTrace(t *testing.T) {
	p := withCell(t)
	doc := p.Work.Doc()
	p.drop("cell 3.csv", sweepsCSV("Zeit;a;b\n"))
	p.enter("overlay-1-sweep", "2")
	p.enter("overlay-1-shift", "5")
	p.enter("overlay-1-offset", "-10")
	if p.Work.Doc() != doc {
		t.Error("the recording changed the model")
	}
	p = p.reload()
	p.spikes()
	s := p.series("mV")["cell 3.csv: b"]
	if len(s.X) != 100 || math.Abs(s.X[10]-6) > 1e-9 || math.Abs(s.Y[10]+70) > 1e-9 || len(p.series("mV")) != 2 {
		t.Errorf("the plot has %v", p.series("mV")["cell 3.csv: b"])
	}
}

func TestARecordingsDoubtfulUnitsAreAsked(t *testing.T) {
	p := withCell(t)
	p.drop("current.txt", "0\n50\n50\n0\n")
	if card := control[form.Card](p, "overlay-1"); card.Fault == nil || p.Screen().Plots != 0 {
		t.Fatal("units were assumed")
	}
	p.enter("overlay-1-interval", "2")
	p.enter("overlay-1-unit", "pA")
	if s := p.series("nA")["current.txt"]; !slices.Equal(s.X, []float64{0, 2, 4, 6}) || s.Y[1] != 0.05 {
		t.Errorf("the plot has %v", s)
	}
	p.drop("bad.csv", "t,v\n0,1\n1,2\n2,x\n3,4\n")
	p.wantIn("the notice", p.notices(), "bad.csv:4")
}

func TestInputsAreARasterAboveTheTraces(t *testing.T) {
	for independent, trains := range map[bool]int{true: 3, false: 1} {
		p := newPage(t)
		p.drop("y.swc", ySWC, "m.json", fmt.Sprintf(`{"version": 1, "morphology": {"file": "y.swc"}, "duration": 50, "coalesce_synapses": false,
			"decor": "(decor (place (uniform (all) 0 2 1) (synapse (mechanism \"expsyn\")) \"s\"))",
			"events": [{"target": "s", "weight": 0.001, "poisson": {"rate_hz": 200, "independent": %v}}],
			"probes": [{"name": "g", "kind": "point-state-cell", "mechanism": "expsyn", "state": "g"}]}`, independent))
		p.spikes()
		raster := p.plots[workbench.TracePlot].plots[0].Series[0]
		var firsts, rises []float64
		for row := range 3 {
			firsts = append(firsts, raster.X[slices.Index(raster.Y, float64(row+1))])
			g := p.Runs.Last.Lines[row]
			rises = append(rises, g.X[slices.IndexFunc(g.Y, func(g float64) bool { return g > 0 })])
		}
		slices.Sort(firsts)
		slices.Sort(rises)
		if !slices.EqualFunc(firsts, rises, func(a, b float64) bool { return math.Abs(a-b) <= 0.05 }) || len(slices.Compact(firsts)) != trains {
			t.Errorf("independent %v: the first ticks are at %v, and the conductances rise at %v", independent, firsts, rises)
		}
	}
}
