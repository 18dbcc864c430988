package gallery

import "sync"

// models are the examples that have a document in the folder models.
var models = []example{
	{"pyramidal", "Pyramidal cell (synthetic)",
		"A generated cell shaped like a layer 5 pyramidal neuron, not a reconstruction. A step of current makes it fire, and the spikes travel back up its active dendrites, less well as the train goes on. The channels are those of Hay et al. (2011), at densities chosen for this example.",
		sync.OnceValue(pyramidal)},
	{"ball-and-stick", "Hodgkin–Huxley ball and stick",
		"A soma with the squid axon's channels fires a train of spikes, which fade along a passive dendrite.",
		segments(row{root, -20, 0, 10, 0, 0, 10, soma}, row{0, 0, 0, 1, 300, 0, 1, dendrite})},
	{"passive-cable", "Passive cable",
		"A step of current enters one end of a sealed cable, two length constants long. Farther along, the response is smaller and slower.",
		segments(row{root, 0, 0, 1, 1000, 0, 1, dendrite})},
	{"axon", "Spike along an axon",
		"A short pulse at one end of a Hodgkin–Huxley axon starts a spike, which travels its 2 mm at a steady speed.",
		segments(row{root, 0, 0, 1, 2000, 0, 1, axon})},
	{"synapses", "Synapses on a dendrite",
		"One excitatory input is too weak to fire the cell, and three in quick succession are enough. The same three fail when an inhibitory input comes just before.",
		segments(
			row{root, -20, 0, 10, 0, 0, 10, soma},
			row{0, 0, 0, 1.5, 100, 0, 1.2, dendrite},
			row{1, 100, 0, 0.9, 220, 60, 0.5, dendrite},
			row{1, 100, 0, 0.9, 220, -60, 0.5, dendrite})},
}
