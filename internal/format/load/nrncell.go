package load

import (
	"strings"

	"cablescope/internal/format"
)

// NeuronCell is what the Python package's from_neuron sends to the command line.
var NeuronCell = &format.Format{Name: "NEURON cell", What: "a description of a cell in NEURON", Advice: "make a model of it with cablescope pack", Recognise: func(h format.Head) bool {
	return strings.HasPrefix(h.Body, `{"format": "neuron-cell"`)
}}
