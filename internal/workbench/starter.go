package workbench

import (
	"fmt"
	"math"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/sexpr"
	"cablescope/internal/workbench/form"
)

// What a bare morphology starts with.
const (
	spikeThreshold   = -10.0 // mV
	starterDuration  = 100.0 // ms
	starterRa        = 100.0 // Ω·cm
	starterPolicy    = "(d-lambda 0.1)"
	starterMinRadius = 0.1 // µm, for a cell that has zero radii

	rootSite = "(root)"
	somaSite = "(on-components 0.5 (tag 1))"
)

// site returns a locset of one location: the middle of the soma, or else the root.
func site(scope *label.Scope) string {
	const reach = 50 // µm; some files give the soma's tag to the whole cell
	if l, err := label.ParseLocset(somaSite); err == nil {
		if locations, _ := scope.Locations(l); len(locations) == 1 && scope.Morphology().Distance(locations[0]) < reach {
			return somaSite
		}
	}
	return rootSite
}

// stepFor estimates a current, in nA, that makes a cell with Hodgkin–Huxley
// channels fire again and again when it is injected at the root.
//
// A patch of that membrane does so for some tens of µA/cm². The part of a large
// cell that the current reaches is its input conductance over the membrane's
// specific conductance, taken here at its size just below threshold. Each
// segment is a cylinder with a load Y at its end, and presents
// G∞·(Y + G∞·tanh L)/(G∞ + Y·tanh L) (Rall 1959, Exp. Neurol. 1:491).
func stepFor(m *morph.Morphology, minRadius float64) float64 {
	const (
		gm      = 2e-3 * 1e-8     // S/µm²
		ra      = starterRa * 1e4 // Ω·µm
		density = 27e-6 * 1e-8    // A/µm²
	)
	loads := make([]float64, m.NumSegments()+1) // S, by parent + 1
	for id := m.NumSegments() - 1; id >= 0; id-- {
		s, y := m.Segment(id), loads[id+1]
		if r := max((s.Prox.Radius+s.Dist.Radius)/2, minRadius); r > 0 {
			lambda := math.Sqrt(r / (2 * ra * gm))
			infinite, tanh := math.Pi*r*r/(ra*lambda), math.Tanh(s.Length()/lambda)
			y = infinite * (y + infinite*tanh) / (infinite + y*tanh)
		}
		loads[m.SegmentParent(id)+1] += y
	}
	return form.Round(density*loads[0]/gm*1e9, 2)
}

// furnish gives a document whatever it lacks for Run to show something: channels,
// a current step, a detector, a probe. It reports whether it chose the channels.
func furnish(doc *model.Document, cell *model.Cell) (channels bool) {
	at := site(cell.Scope)
	if doc.Duration == 0 {
		doc.Duration = starterDuration
	}
	if doc.MinRadius == 0 && hasCode(cell.Diagnostics, load.CodeZeroRadius) {
		doc.MinRadius = starterMinRadius
	}
	if doc.CVPolicy == "" && (doc.Decor.Text == "" || cell.Format != "neuroml") { // a NeuroML model has its own divisions
		doc.CVPolicy = starterPolicy
	}
	if channels = doc.Decor.Text == ""; channels {
		doc.Decor.Text = fmt.Sprintf("(decor\n  (default (axial-resistivity %g (scalar 1)))\n  (paint (all) (density (mechanism \"hh\"))))", starterRa)
	}
	add := func(stem, item string) {
		if decor := parseDecor(doc.Decor.Text); decor.err == nil {
			doc.Decor.Text = decor.add(fmt.Sprintf("(place %s %s %s)", at, item, sexpr.Quote(freshName(stem, placedLabels[cable.Placeable](decor)))))
		}
	}
	decor := parseDecor(doc.Decor.Text)
	if placedLabels[cable.Clamp](decor) == nil && doc.Events == nil {
		onset := form.Round(doc.Duration/10, 2)
		add("clamp", fmt.Sprintf("(current-clamp (envelope-pulse %g %g %s) 0 0)", onset, form.Round(8*onset, 3), sexpr.Float(stepFor(cell.Morphology, doc.MinRadius))))
	}
	if placedLabels[cable.Detector](decor) == nil {
		add("detector", fmt.Sprintf("(threshold-detector %g)", spikeThreshold))
	}
	if !slices.ContainsFunc(doc.Probes, func(p model.Probe) bool { return p.At != "" }) {
		name := "root"
		if at == somaSite || cell.Morphology.Segment(0).Tag == 1 {
			name = "soma"
		}
		doc.Probes = with(doc.Probes, model.Probe{Name: name, Kind: cable.ProbeVoltage, At: at})
	}
	return channels
}
