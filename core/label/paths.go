package label

import (
	"math"
	"slices"

	"cablescope/core/morph"
)

// maxSteps bounds the branches that one translation may pass, summed over its
// locations. Only a huge comb of forks comes near it.
const maxSteps = 200_000_000

// length measures a cable as the difference of two distances from the root. That
// rounds as Arbor does, which decides the side of a fork that an exact tie falls on.
func (s *Scope) length(c morph.Cable) float64 {
	return max(s.m.Distance(distalEnd(c))-s.m.Distance(proximalEnd(c)), 0)
}

// forward moves distally along one branch. If it runs off the end, it stops
// there and returns the distance left; otherwise that is −1.
func (s *Scope) forward(from morph.Location, distance float64) (pos, left float64) {
	length := s.length(cable(from.Branch, 0, 1))
	if from.Pos < 1 {
		if pos := distance/length + from.Pos; pos <= 1 {
			return pos, -1
		}
	}
	return 1, max(math.FMA(from.Pos-1, length, distance), 0)
}

// backward is as forward, but moves proximally.
func (s *Scope) backward(from morph.Location, distance float64) (pos, left float64) {
	length := s.length(cable(from.Branch, 0, 1))
	if distance == 0 {
		return from.Pos, -1
	}
	if pos := from.Pos - distance/length; pos >= 0 {
		return pos, -1
	}
	return 0, max(distance-float64(from.Pos*length), 0)
}

// distalInterval sweeps the branches from the root, so its cost does not depend
// on how much the intervals overlap.
func (s *Scope) distalInterval(starts []morph.Location, extent float64) []morph.Cable {
	var out []morph.Cable
	beyond := filled(s.m.NumBranches(), -1) // the most distance left at each branch's distal end
	reach := func(from morph.Location, distance float64) {
		pos, left := s.forward(from, distance)
		out = extend(out, cable(from.Branch, from.Pos, pos))
		beyond[from.Branch] = max(beyond[from.Branch], left)
	}
	for b := range beyond {
		if parent := s.m.BranchParent(b); parent != morph.None && beyond[parent] >= 0 {
			reach(location(b, 0), beyond[parent])
		}
		for ; len(starts) > 0 && starts[0].Branch == b; starts = starts[1:] {
			reach(starts[0], extent)
		}
	}
	return out
}

// proximalInterval sweeps the branches from the terminals.
func (s *Scope) proximalInterval(starts []morph.Location, extent float64) []morph.Cable {
	var out []morph.Cable
	arriving := filled(s.m.NumBranches(), -1) // the most distance left at each branch's distal end
	reach := func(from morph.Location, distance float64) {
		pos, left := s.backward(from, distance)
		out = append(out, cable(from.Branch, pos, from.Pos))
		if parent := s.m.BranchParent(from.Branch); parent != morph.None {
			arriving[parent] = max(arriving[parent], left)
		}
	}
	for _, start := range starts {
		reach(start, extent)
	}
	for b := len(arriving) - 1; b >= 0; b-- {
		if arriving[b] >= 0 {
			reach(location(b, 1), arriving[b])
		}
	}
	return merge(out)
}

// translate moves each location until its distance is spent or the tree ends.
func (s *Scope) translate(e *expr, starts []morph.Location, distance float64) ([]morph.Location, error) {
	type move struct {
		from     morph.Location
		distance float64
	}
	var (
		out   []morph.Location
		moves []move
		steps int
	)
	distally := e.op == "distal-translate"
	for _, start := range starts {
		for moves = append(moves, move{start, distance}); len(moves) > 0; steps++ {
			next := moves[len(moves)-1]
			moves = moves[:len(moves)-1]
			b, waiting := next.from.Branch, len(moves)
			var pos, left float64
			if distally {
				if pos, left = s.forward(next.from, next.distance); left >= 0 {
					for _, child := range s.m.BranchChildren(b) {
						moves = append(moves, move{location(child, 0), left})
					}
				}
			} else if pos, left = s.backward(next.from, next.distance); left >= 0 && s.m.BranchParent(b) != morph.None {
				moves = append(moves, move{location(s.m.BranchParent(b), 1), left})
			}
			if len(moves) == waiting {
				out = append(out, location(b, pos))
			}
		}
		if len(out) > MaxLocations {
			return nil, e.tooManyLocations()
		}
		if steps > maxSteps {
			return nil, e.errorf("limit", "(%s …) passes more than the limit of %d branches in all", e.op, maxSteps)
		}
	}
	return sorted(out), nil
}

func filled(n int, x float64) []float64 { return slices.Repeat([]float64{x}, n) }

// nowhere is the distance to a point that does not exist.
var nowhere = math.Inf(1)
