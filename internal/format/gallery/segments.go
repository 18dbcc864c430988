package gallery

import (
	"slices"

	"cablescope/core/morph"
)

// The shapes in this file and in samples.go are the worked examples of Arbor's
// documentation (https://docs.arbor-sim.org), with the same coordinates.

const (
	root = morph.None

	soma, axon, dendrite, apical = 1, 2, 3, 4
)

// A row is a segment in the plane z = 0.
type row struct {
	parent     int
	x0, y0, r0 float64
	x1, y1, r1 float64
	tag        int
}

func segments(rows ...row) func() *morph.Morphology {
	return func() *morph.Morphology {
		var tree morph.SegmentTree
		for _, r := range rows {
			must(tree.Append(r.parent, morph.Point{X: r.x0, Y: r.y0, Radius: r.r0}, morph.Point{X: r.x1, Y: r.y1, Radius: r.r1}, r.tag))
		}
		return morph.New(&tree)
	}
}

// arbour is the dendritic tree that three examples share. It follows segment
// last, and starts at the given x.
func arbour(last int, x float64) []row {
	return []row{
		{last, x, 0, 0.8, 8, 0, 0.8, dendrite},
		{last + 1, 8, 0, 0.8, 12, -0.5, 0.8, dendrite},
		{last + 2, 12, -0.5, 0.8, 20, 4, 0.4, dendrite},
		{last + 3, 20, 4, 0.4, 26, 6, 0.2, dendrite},
		{last + 2, 12, -0.5, 0.5, 19, -3, 0.5, dendrite},
		{last + 5, 19, -3, 0.5, 24, -7, 0.2, dendrite},
		{last + 5, 19, -3, 0.5, 23, -1, 0.2, dendrite},
		{last + 7, 23, -1, 0.2, 26, -2, 0.2, dendrite},
	}
}

var segmentTrees = []example{
	{"branched", "Soma, dendrites and axon",
		"Eleven segments make six branches. The soma and the axon both start at the root, so they are on different branches.",
		segments(slices.Concat(
			[]row{{root, 0, 0, 2, 4, 0, 2, soma}},
			arbour(0, 4),
			[]row{{root, 0, 0, 2, -7, 0, 0.4, axon}, {9, -7, 0, 0.4, -10, 0, 0.4, axon}})...)},
	{"detached", "Detached neurites",
		"The dendrite and the axon start clear of the soma. A gap has no length and no resistance, and does not end a branch.",
		segments(slices.Concat(
			[]row{{root, 0, 0, 2, 4, 0, 2, soma}},
			arbour(0, 5),
			[]row{{root, -2, 0, 0.4, -10, 0, 0.4, axon}})...)},
	{"stacked", "Stacked soma",
		"Four frusta shape the soma. Tags do not end a branch, so branch 0 runs on into the dendrite.",
		segments(slices.Concat(
			[]row{{root, 0, 0, 0.5, 1, 0, 1.5, soma}, {0, 1, 0, 1.5, 2, 0, 2.5, soma}, {1, 2, 0, 2.5, 3, 0, 2.5, soma}, {2, 3, 0, 2.5, 4, 0, 1.2, soma}},
			arbour(3, 4),
			[]row{{root, 0, 0, 0.4, -7, 0, 0.4, axon}, {12, -7, 0, 0.4, -10, 0, 0.4, axon}})...)},
	{"sphere", "Sphere as a cylinder",
		"A cylinder as long as it is wide has the area of the sphere inside it, here one of radius 2 µm.",
		segments(row{root, -2, 0, 2, 2, 0, 2, soma})},
	{"cable", "Tapered cable",
		"One segment, 10 µm long, whose radius falls from 1 µm to 0.5 µm.",
		segments(row{root, 0, 0, 1, 10, 0, 0.5, dendrite})},
	{"cable-bent", "Cable of four segments",
		"Four segments with three tags. With no fork among them, they are one branch.",
		segments(
			row{root, 0, 0, 1, 3, 0.2, 0.8, soma},
			row{0, 3, 0.2, 0.8, 5, -0.1, 0.7, axon},
			row{1, 5, -0.1, 0.7, 8, 0, 0.6, axon},
			row{2, 8, 0, 0.6, 10, 0, 0.5, dendrite})},
	{"cable-gap", "Cable with a gap",
		"Segment 2 starts away from the end of segment 1. The branch has the same length and area as with no gap.",
		segments(
			row{root, 0, 0, 1, 3, 0.2, 0.8, soma},
			row{0, 3, 0.2, 0.8, 5, -0.1, 0.7, axon},
			row{1, 7, -0.1, 0.7, 10, 0, 0.6, axon},
			row{2, 10, 0, 0.6, 12, 0, 0.5, dendrite})},
	{"cable-step", "Cable with a step in radius",
		"Segment 2 ends with a radius of 0.5 µm, and segment 3 starts with one of 0.3 µm.",
		segments(
			row{root, 0, 0, 1, 3, 0.2, 0.8, soma},
			row{0, 3, 0.2, 0.8, 5, -0.1, 0.7, axon},
			row{1, 5, -0.1, 0.7, 8, 0, 0.5, axon},
			row{2, 8, 0, 0.3, 10, 0, 0.5, dendrite})},
	{"y", "Y-shaped cell",
		"The smallest tree with a fork: one branch and its two children.",
		segments(
			row{root, 0, 0, 1, 10, 0, 0.5, dendrite},
			row{0, 10, 0, 0.5, 15, 3, 0.2, dendrite},
			row{0, 10, 0, 0.5, 15, -3, 0.2, dendrite})},
	{"soma-y", "Soma with one dendrite",
		"The soma has a single child, so it shares branch 0 with the stem of the dendrite.",
		segments(somaWithY...)},
	{"soma-branches", "Soma with three neurites",
		"Two dendrites leave the soma's distal end, which makes the soma a branch by itself. The axon starts at the root.",
		segments(slices.Concat(somaWithY, []row{
			{0, 2, 1, 0.6, 12, 4, 0.5, dendrite},
			{5, 12, 4, 0.5, 18, 4, 0.3, dendrite},
			{5, 12, 4, 0.5, 16, 9, 0.1, dendrite},
			{root, -3.5, 0, 1.5, -6, -0.2, 0.5, axon},
			{8, -6, -0.2, 0.5, -15, -0.1, 0.5, axon}})...)},
	{"soma-branches-joined", "Soma with three neurites, joined",
		"Each neurite is moved to the point where it is attached. To a simulation, this is the same cell as the one with gaps.",
		segments(
			row{root, -3, 0, 3, 3, 0, 3, soma},
			row{0, 3, 0, 0.6, 9, -1, 0.5, dendrite},
			row{1, 9, -1, 0.5, 14, 0, 0.5, dendrite},
			row{2, 14, 0, 0.5, 17, -4, 0.3, dendrite},
			row{2, 14, 0, 0.5, 19, 3, 0.3, dendrite},
			row{0, 3, 0, 0.6, 13, 3, 0.5, dendrite},
			row{5, 13, 3, 0.5, 19, 3, 0.3, dendrite},
			row{5, 13, 3, 0.5, 17, 8, 0.1, dendrite},
			row{root, -3, 0, 1.5, -5.5, -0.2, 0.5, axon},
			row{8, -5.5, -0.2, 0.5, -14.5, -0.1, 0.5, axon})},
}

var somaWithY = []row{
	{root, -3, 0, 3, 3, 0, 3, soma},
	{0, 4, -1, 0.6, 10, -2, 0.5, dendrite},
	{1, 10, -2, 0.5, 15, -1, 0.5, dendrite},
	{2, 15, -1, 0.5, 18, -5, 0.3, dendrite},
	{2, 15, -1, 0.5, 20, 2, 0.3, dendrite},
}

var stitches = []example{
	{"stitched-t", "Stitched T",
		"A dendrite stitched to the middle of a soma cuts it in two. Each stitch is still one labelled region.",
		func() *morph.Morphology { return stitchedT().Morphology() }},
}

func stitchedT() *morph.Stitched {
	var b morph.StitchBuilder
	must(0, b.Add(morph.Stitch{ID: "soma", Prox: &morph.Point{Radius: 10}, Dist: morph.Point{X: 20, Radius: 10}, Tag: soma}))
	must(0, b.Attach(morph.Stitch{ID: "dend", Dist: morph.Point{X: 10, Y: 100, Radius: 1}, Tag: apical}, "soma", 0.5))
	return b.Build()
}
