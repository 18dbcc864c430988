// Package starter gives a bare cell what it needs to show something when it is run.
package starter

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
)

// What a bare morphology starts with.
const (
	SpikeThreshold = -10.0 // mV
	Duration       = 100.0 // ms
	resistivity    = 100.0 // Ω·cm
	policy         = "(d-lambda 0.1)"
	minRadius      = 0.1 // µm, for a cell that has zero radii

	RootSite = "(root)"
	somaSite = "(on-components 0.5 (tag 1))"
)

// Site returns a locset of one location: the middle of the soma, or else the root.
func Site(scope *label.Scope) string {
	const reach = 50 // µm; some files give the soma's tag to the whole cell
	if l, err := label.ParseLocset(somaSite); err == nil {
		if locations, _ := scope.Locations(l); len(locations) == 1 && scope.Morphology().Distance(locations[0]) < reach {
			return somaSite
		}
	}
	return RootSite
}

// stepFor estimates a current, in nA, that makes a cell with Hodgkin–Huxley
// channels fire again and again when it is injected at the root.
//
// A patch of that membrane does so for some tens of µA/cm². The part of a large
// cell that the current reaches is its input conductance over the membrane's
// specific conductance, taken here at its size just below threshold. Each
// segment is a cylinder with a load Y at its end, and presents
// G∞·(Y + G∞·tanh L)/(G∞ + Y·tanh L) (Rall 1959, Exp. Neurol. 1:491).
func stepFor(m *morph.Morphology, thinnest float64) float64 {
	const (
		gm      = 2e-3 * 1e-8       // S/µm²
		ra      = resistivity * 1e4 // Ω·µm
		density = 27e-6 * 1e-8      // A/µm²
	)
	loads := make([]float64, m.NumSegments()+1) // S, by parent + 1
	for id := m.NumSegments() - 1; id >= 0; id-- {
		s, y := m.Segment(id), loads[id+1]
		if r := max((s.Prox.Radius+s.Dist.Radius)/2, thinnest); r > 0 {
			lambda := math.Sqrt(r / (2 * ra * gm))
			infinite, tanh := math.Pi*r*r/(ra*lambda), math.Tanh(s.Length()/lambda)
			y = infinite * (y + infinite*tanh) / (infinite + y*tanh)
		}
		loads[m.SegmentParent(id)+1] += y
	}
	return numeral.Round(density*loads[0]/gm*1e9, 2)
}

// Adopt writes into a document the decor and the policy that its morphology's file
// holds, unless it has its own, so that they can be edited.
func Adopt(doc *model.Document, cell *model.Cell) {
	if cell.Decor != nil && doc.Decor.Text == "" {
		if text := acc.FormatDecor(*cell.Decor); text != "(decor)" {
			doc.Decor.Text = text
		}
	}
	if doc.CVPolicy == "" && !cell.Policy.IsZero() {
		doc.CVPolicy = cell.Policy.String()
	}
}

// Furnish gives a document whatever it lacks for Run to show something: channels,
// a current step, a detector, a probe. It reports whether it chose the channels.
func Furnish(doc *model.Document, cell *model.Cell) (channels bool) {
	at := Site(cell.Scope)
	share := 1.0 // of the current that squid channels would need
	if doc.Decor.Text == "" {
		doc.Duration = cmp.Or(doc.Duration, Duration)
	} else { // a mammalian cell has a tighter membrane, and fires more slowly
		doc.Duration, share = cmp.Or(doc.Duration, 5*Duration), 0.25
	}
	if doc.MinRadius == 0 && slices.ContainsFunc(cell.Diagnostics, func(d diag.Diagnostic) bool { return d.Code == format.CodeZeroRadius }) {
		doc.MinRadius = minRadius
	}
	if doc.CVPolicy == "" && (doc.Decor.Text == "" || cell.Format != "neuroml") { // a NeuroML model has its own divisions
		doc.CVPolicy = policy
	}
	if channels = doc.Decor.Text == ""; channels {
		doc.Method = cmp.Or(doc.Method, model.SecondOrder)
		doc.Decor.Text = fmt.Sprintf("(decor\n  (default (axial-resistivity %g (scalar 1)))\n  (paint (all) (density (mechanism \"hh\"))))", resistivity)
	}
	add := func(stem, item string) {
		if decor := edit.ParseDecor(doc.Decor.Text); decor.Err == nil {
			doc.Decor.Text = decor.Add(fmt.Sprintf("(place %s %s %s)", at, item, sexpr.Quote(edit.FreshName(stem, edit.PlacedLabels[cable.Placeable](decor)))))
		}
	}
	decor := edit.ParseDecor(doc.Decor.Text)
	if edit.PlacedLabels[cable.Clamp](decor) == nil && doc.Events == nil {
		onset := numeral.Round(doc.Duration/10, 2)
		add("clamp", fmt.Sprintf("(current-clamp (envelope-pulse %g %g %s) 0 0)", onset, numeral.Round(8*onset, 3), sexpr.Float(numeral.Round(share*stepFor(cell.Morphology, doc.MinRadius), 2))))
	}
	if edit.PlacedLabels[cable.Detector](decor) == nil {
		add("detector", fmt.Sprintf("(threshold-detector %g)", SpikeThreshold))
	}
	if !slices.ContainsFunc(doc.Probes, func(p model.Probe) bool { return p.At != "" }) {
		name := "root"
		if at == somaSite || cell.Morphology.Segment(0).Tag == 1 {
			name = "soma"
		}
		doc.Probes = edit.With(doc.Probes, model.Probe{Name: name, Kind: cable.ProbeVoltage, At: at})
	}
	return channels
}
