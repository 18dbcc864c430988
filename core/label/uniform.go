package label

import (
	"math/bits"
	"slices"

	"cablescope/core/morph"
)

// uniform lays sorted random draws along the cables, taken end to end.
func (s *Scope) uniform(cables []morph.Cable, first, last, seed uint64) []morph.Location {
	if len(cables) == 0 || last < first {
		return nil
	}
	ends := make([]float64, len(cables)+1)
	for i, c := range cables {
		ends[i+1] = ends[i] + s.length(c)
	}
	draws := make([]float64, 0, last-first+1)
	for i := first; i <= last; i++ {
		word := threefry([2]uint64{i / 2}, [2]uint64{seed})[i%2]
		draws = append(draws, (float64(word)*0x1p-64+0x1p-65)*ends[len(cables)])
	}
	slices.Sort(draws)
	out := make([]morph.Location, len(draws))
	at := 0
	for i, draw := range draws {
		for at+1 < len(cables) && draw > ends[at+1] {
			at++
		}
		out[i] = proximalEnd(cables[at])
		if length := ends[at+1] - ends[at]; length > 0 {
			out[i].Pos = along(cables[at], (draw-ends[at])/length)
		}
	}
	return sorted(out)
}

// threefry is the counter-based generator Threefry-2x64 with 20 rounds
// (Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", 2011).
func threefry(counter, key [2]uint64) [2]uint64 {
	rotations := [8]int{16, 42, 12, 31, 16, 32, 24, 21}
	schedule := [3]uint64{key[0], key[1], 0x1BD11BDAA9FC1A22 ^ key[0] ^ key[1]}
	a, b := counter[0]+key[0], counter[1]+key[1]
	for round := range 20 {
		a += b
		b = bits.RotateLeft64(b, rotations[round%8]) ^ a
		if n := round/4 + 1; round%4 == 3 {
			a += schedule[n%3]
			b += schedule[(n+1)%3] + uint64(n)
		}
	}
	return [2]uint64{a, b}
}
