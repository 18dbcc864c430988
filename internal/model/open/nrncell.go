//go:build !js || full

package open

import (
	"context"
	"encoding/json"

	"cablescope/core/diag"
	"cablescope/internal/format/load"
	"cablescope/internal/model/nrncell"
)

// Only the command line meets this format, so the smaller programs have no row for it.
func init() {
	importers = append(importers, &importer{load.NeuronCell, func(_ *Pile, names []string) []string { return names }, openNeuronCell})
}

// openNeuronCell reads what the Python package's from_neuron has found in a running NEURON.
func openNeuronCell(_ context.Context, p *Pile, _ Options, into *Opened) error {
	data, err := p.ReadFile(into.Entry)
	if err != nil {
		return err
	}
	var cell nrncell.Cell
	if err := json.Unmarshal(data, &cell); err != nil {
		return diag.Errorf("neuron-cell", diag.Pos{File: into.Entry}, "this description of a cell in NEURON is damaged: %v", err)
	}
	into.Doc, err = cell.Document()
	return err
}
