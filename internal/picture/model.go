package picture

import (
	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/open"
)

// IsModel reports whether a file is a model document, and so one for [DrawModel].
func IsModel(files load.Files, name string) bool {
	data, err := files.ReadFile(name)
	return err == nil && load.Sniff(name, data) == load.Model
}

// DrawModel is like [Draw] for the cell of a model document, with the document's
// labels and policy, and a marker for each thing that it places or probes.
func DrawModel(files load.Files, name string, r Request) (string, diag.List, error) {
	var session model.Session
	doc, notes, err := open.Loaded(&session, files, name, open.Options{})
	if err != nil {
		return "", nil, err
	}
	m, _, err := session.Build(doc, files)
	if err != nil {
		return "", nil, err
	}
	marks, err := markers(m)
	if err != nil {
		return "", nil, err
	}
	cell := &load.Cell{Name: name, Morphology: m.Scope.Morphology(), Policy: m.Policy}
	svg, warnings, err := r.draw(subject{cell, m.Scope, func(p cv.Policy) (*cv.Layout, error) {
		m.Policy = p
		return session.Simulator.Layout(m)
	}, marks})
	return svg, append(notes, warnings...), err
}

// MarkerKind returns the symbol for something that is placed on a cell.
func MarkerKind(item cable.Placeable) figure.MarkerKind {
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

func markers(m cable.Model) (list []figure.Marker, err error) {
	add := func(where label.Locset, at diag.Pos, marker figure.Marker) {
		if err != nil || where.IsZero() {
			return
		}
		locations, fault := m.Scope.Locations(where)
		if fault != nil {
			err = diag.At(at, fault)
		}
		for _, marker.At = range locations {
			list = append(list, marker)
		}
	}
	for _, p := range m.Decor.Placements {
		add(p.Locset, p.At, figure.Marker{Kind: MarkerKind(p.Item), Label: p.Label})
	}
	for i, p := range m.Probes {
		add(p.Locset, p.At, figure.Marker{Kind: figure.Probe, Label: p.Name, Color: i + 1})
	}
	return list, err
}
