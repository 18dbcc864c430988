package morph_test

import (
	"fmt"

	"cablescope/core/morph"
)

func Example() {
	var tree morph.SegmentTree
	trunk, _ := tree.Append(morph.None, morph.Point{Radius: 1}, morph.Point{X: 10, Radius: 0.5}, 3)
	tree.AppendDistal(trunk, morph.Point{X: 14, Y: 3, Radius: 0.2}, 3)
	tree.AppendDistal(trunk, morph.Point{X: 14, Y: -3, Radius: 0.2}, 3)

	m := morph.New(&tree)
	fmt.Println(m.NumBranches(), "branches; branch 0 forks into", m.BranchChildren(0))
	fmt.Println(m.Distance(morph.Location{Branch: 2, Pos: 0.5}), "µm to the middle of branch 2")
	// Output:
	// 3 branches; branch 0 forks into [1 2]
	// 12.5 µm to the middle of branch 2
}

func ExampleStitchBuilder() {
	var b morph.StitchBuilder
	b.Add(morph.Stitch{ID: "soma", Prox: &morph.Point{Radius: 10}, Dist: morph.Point{X: 20, Radius: 10}, Tag: 1})
	b.Attach(morph.Stitch{ID: "dend", Dist: morph.Point{X: 10, Y: 100, Radius: 1}, Tag: 4}, "soma", 0.5)

	s := b.Build()
	fmt.Println(s.Segments("soma"), s.Segments("dend"))
	// Output: [0 1] [2]
}
