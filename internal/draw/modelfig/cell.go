// Package modelfig turns models and their results into what package draw draws.
// It stands apart so that a program which draws only shapes links no simulator.
package modelfig

import (
	"context"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/vfs"
	"cablescope/internal/draw"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
)

// File draws anything that can be opened: a model with its markers, and a bare
// cell without. The diagnostics include those of reading it. See [open.Cell] for with.
func File(ctx context.Context, files vfs.Files, name string, r draw.Request, o format.Options, with ...string) (svg string, list diag.List, err error) {
	var session model.Session
	cell, opened, err := open.Cell(ctx, &session, files, name, o, with...)
	switch {
	case err != nil:
		return "", nil, err
	case opened.Bare || opened.Refusal != nil || len(with) > 0:
		svg, list, err = draw.Draw(cell, r)
	default:
		svg, list, err = Draw(&session, opened.Doc, opened.Files, name, r)
	}
	return svg, slices.Concat(cell.Diagnostics, list), err
}

// Draw is like [draw.Draw] for the cell of a model, with the model's labels and
// policy, and a marker for each thing that it places or probes. The name of the
// file that was opened is the default title.
func Draw(session *model.Session, doc *model.Document, files vfs.Files, name string, r draw.Request) (string, diag.List, error) {
	m, _, err := session.Build(doc, files)
	if err != nil {
		return "", nil, err
	}
	marks, err := Markers(m, m.Scope.Locations)
	if err != nil {
		return "", nil, err
	}
	return r.Draw(draw.Subject{Name: name, Scope: m.Scope, Policy: m.Policy, Markers: marks, Discretise: func(p cv.Policy) (*cv.Layout, error) {
		m.Policy = p
		return session.Simulator.Layout(m)
	}})
}

// maxMarkers is how many locations of one item are marked.
const maxMarkers = 2000

// Markers marks what a model places and probes, wherever locate says that is.
// Each item is named once. One that cannot be located is left out, and the
// first such fault is returned with the rest.
func Markers(m cable.Model, locate func(label.Locset) ([]morph.Location, error)) (list []figure.Marker, err error) {
	add := func(where label.Locset, at diag.Pos, marker figure.Marker) {
		if where.IsZero() {
			return
		}
		locations, fault := locate(where)
		if err == nil {
			err = diag.At(at, fault)
		}
		for _, i := range spread(len(locations), maxMarkers) {
			marker.At = locations[i]
			list, marker.Label = append(list, marker), ""
		}
	}
	for _, p := range m.Decor.Placements {
		add(p.Locset, p.At, figure.Marker{Kind: markerKind(p.Item), Label: p.Label})
	}
	for i, p := range m.Probes {
		add(p.Locset, p.At, figure.Marker{Kind: figure.Probe, Label: p.Name, Color: i + 1})
	}
	return list, err
}

func markerKind(item cable.Placeable) figure.MarkerKind {
	switch item.(type) {
	case cable.Clamp:
		return figure.Clamp
	case cable.Synapse:
		return figure.Synapse
	case cable.Junction:
		return figure.Junction
	}
	return figure.Detector
}

// spread returns at most so many indices below n, evenly spaced from the first to the last.
func spread(n, most int) []int {
	indices := make([]int, max(0, min(n, most)))
	for k := range indices {
		indices[k] = k * (n - 1) / max(len(indices)-1, 1)
	}
	return indices
}
