package cable

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"cablescope/internal/mechanism/nmodl"
	"cablescope/internal/solver/kernel"
)

// lowerSeeds gives each instance of a mechanism that draws random numbers a sequence of its own.
func (l *lowering) lowerSeeds() error {
	scatter := func(use kernel.Use, instances int) {
		given := use.Values[nmodl.Seed]
		if given == nil {
			return
		}
		name := fnv.New32a()
		name.Write([]byte(use.Mechanism.Name))
		seeds := make(kernel.Values, instances)
		for i := range seeds {
			source := rand.NewPCG(math.Float64bits(given.At(i)), uint64(name.Sum32())<<32|uint64(i))
			seeds[i] = float64(1 + source.Uint64()%nmodl.MaxSeed)
		}
		use.Values[nmodl.Seed] = seeds
	}
	for _, d := range l.out.Densities {
		scatter(d.Use, len(d.CVs))
	}
	for _, p := range l.out.Points {
		scatter(p.Use, len(p.CVs))
	}
	return nil
}
