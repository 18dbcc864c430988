package randcell

import (
	"math"
	"math/rand/v2"

	"cablescope/core/morph"
)

// Arbour makes a cell of n segments that spreads through space as a large
// reconstruction does, with a fork about every run segments.
func Arbour(n, run int) *morph.Morphology {
	type tip struct {
		segment int
		at      morph.Point
		heading float64
	}
	rng := rand.New(rand.NewPCG(uint64(n), uint64(run)))
	var tree morph.SegmentTree
	tips := []tip{{segment: morph.None, at: morph.Point{Radius: 1}}}
	for tree.Len() < n {
		t := tips[0]
		tips = tips[1:]
		for i := 1 + rng.IntN(2*run-1); i > 0 && tree.Len() < n; i-- {
			t.heading += 0.5 * (rng.Float64() - 0.5)
			sin, cos := math.Sincos(t.heading)
			next := morph.Point{X: t.at.X + 3*cos, Y: t.at.Y + 3*sin, Z: t.at.Z + 4*(rng.Float64()-0.5), Radius: 0.15 + 0.3*rng.Float64()}
			id, err := tree.Append(t.segment, t.at, next, 3)
			if err != nil {
				panic(err)
			}
			t.segment, t.at = id, next
		}
		tips = append(tips, tip{t.segment, t.at, t.heading + 0.6}, tip{t.segment, t.at, t.heading - 0.6})
	}
	return morph.New(&tree)
}
