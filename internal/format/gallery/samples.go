package gallery

import "cablescope/core/morph"

// A sample is a point in the plane z = 0.
type sample struct {
	parent  int
	x, y, r float64
	tag     int
}

// A reading is a sample tree, and how its root is taken.
type reading struct {
	root    morph.RootKind
	samples []sample
}

func (r reading) build() *morph.Sampled {
	var tree morph.SampleTree
	for _, s := range r.samples {
		must(tree.Append(s.parent, morph.Sample{Point: morph.Point{X: s.x, Y: s.y, Radius: s.r}, Tag: s.tag}))
	}
	return must(tree.Build(r.root))
}

var (
	sevenSamples = []sample{
		{root, 0, 0, 3, 1}, {0, 5, -1, 1.2, 1}, {1, 10, 0.5, 1.2, 3}, {2, 15, 0, 1, 3}, {3, 18, 5, 1, 2}, {4, 23, 8, 0.7, 2}, {3, 20, -4, 0.8, 3}}
	ballAndStick = []sample{{root, 0, 0, 2, 1}, {0, 2, 0, 1, 1}, {1, 10, 0, 1, 3}}
	somaAndY     = []sample{
		{root, 0, 0, 3, 1}, {0, 5, -1, 0.8, 1}, {1, 10, 0.5, 0.5, 3}, {2, 15, 0, 0.5, 3}, {3, 18, 5, 0.3, 2}, {4, 23, 8, 0.3, 2}, {3, 20, -4, 0.3, 3}}
)

var readings = map[string]reading{
	"samples-tree":        {morph.CableRoot, sevenSamples},
	"samples-tree-sphere": {morph.SphereRoot, sevenSamples},
	"samples-sphere":      {morph.InferRoot, []sample{{root, 0, 0, 2, 1}}},
	"samples-cable":       {morph.InferRoot, []sample{{root, 0, 0, 1, 3}, {0, 10, 0, 0.5, 3}}},
	"samples-cable-bent": {morph.InferRoot, []sample{
		{root, 0, 0, 1, 1}, {0, 3, 0.2, 0.8, 1}, {1, 5, -0.1, 0.7, 2}, {2, 8, 0, 0.6, 2}, {3, 10, 0, 0.5, 3}}},
	"samples-cable-step": {morph.InferRoot, []sample{
		{root, 0, 0, 1, 1}, {0, 3, 0.2, 0.8, 1}, {1, 5, -0.1, 0.7, 2}, {2, 8, 0, 0.6, 2}, {3, 8, 0, 0.3, 3}, {4, 10, 0, 0.5, 3}}},
	"samples-y":              {morph.CableRoot, []sample{{root, 0, 0, 1, 3}, {0, 10, 0, 0.5, 3}, {1, 15, 3, 0.2, 3}, {1, 15, -3, 0.2, 3}}},
	"samples-cone-and-stick": {morph.CableRoot, ballAndStick},
	"samples-ball-and-stick": {morph.SphereRoot, ballAndStick},
	"samples-soma-y":         {morph.InferRoot, somaAndY},
	"samples-soma-y-sphere":  {morph.SphereRoot, somaAndY},
	"samples-soma-y-bridged": {morph.SphereRoot, []sample{
		{root, 0, 0, 3, 1}, {0, 3, -0.8, 0.8, 1}, {1, 5, -1, 0.8, 3}, {2, 10, 0.5, 0.5, 3},
		{3, 15, 0, 0.5, 3}, {4, 18, 5, 0.3, 2}, {5, 23, 8, 0.3, 2}, {4, 20, -4, 0.3, 3}}},
	"samples-soma-ends": {morph.CableRoot, []sample{
		{root, 0, 0, 2, 1}, {0, 6, 0, 2, 1}, {1, 6, 0, 0.5, 3}, {2, 15, 5, 0.5, 3}, {3, 20, 7, 0.3, 3}, {2, 21, -3, 0.3, 3}, {0, -5, 0, 0.5, 2}}},
}

func sampled(name, title, caption string) example {
	return example{name, title, caption, func() *morph.Morphology { return readings[name].build().Morphology() }}
}

var sampleTrees = []example{
	sampled("samples-tree", "Seven samples",
		"A segment runs to each sample from its parent, and takes that sample's tag. Sample 3 is a fork."),
	sampled("samples-tree-sphere", "Seven samples, spherical root",
		"The first sample is read as a sphere. No segment joins it to its child, which leaves a gap."),
	sampled("samples-sphere", "One sample",
		"A lone sample is a sphere. It is simulated as two cylinders that have its area, and drawn as a circle."),
	sampled("samples-cable", "Two samples",
		"Two samples with one tag are the ends of a tapered cable."),
	sampled("samples-cable-bent", "Five samples in a row",
		"Five samples make four segments on one branch."),
	sampled("samples-cable-step", "Two samples at one point",
		"Samples 3 and 4 differ only in radius. The segment between them has no length, and makes a step."),
	sampled("samples-y", "Y of four samples",
		"Sample 1 has two children, so three branches meet there."),
	sampled("samples-cone-and-stick", "Ball and stick, cable root",
		"With no spherical root, the first two samples make a cone and not a ball."),
	sampled("samples-ball-and-stick", "Ball and stick, spherical root",
		"The same three samples with a spherical root. As a sample tree, the ball is branch 0 and the stick branch 1. To be simulated, the ball becomes two cylinders, and those branches are the ones drawn."),
	sampled("samples-soma-y", "Conical soma with a Y",
		"The root has the tag of its child, so it is taken as the end of a cable, and the soma is a cone."),
	sampled("samples-soma-y-sphere", "Spherical soma with a Y",
		"The same samples with a spherical root. The dendrite starts about 2 µm from its surface."),
	sampled("samples-soma-y-bridged", "Spherical soma with a Y, bridged",
		"One more sample, at the surface of the sphere, closes the gap."),
	sampled("samples-soma-ends", "Neurites at both ends of a soma",
		"A cylindrical soma has two ends to attach to: dendrites at the distal one, and an axon hillock at the root."),
}
