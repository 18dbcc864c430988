package label

import (
	"math"
	"slices"

	"cablescope/core/morph"
)

// sources are the sorted cables that distances are measured from. A location
// counts as a cable of no length.
type sources struct {
	m      *morph.Morphology
	cables []morph.Cable
}

func newSources(m *morph.Morphology, v value) sources {
	cables := v.cables
	for _, l := range v.locations {
		cables = extend(cables, cable(l.Branch, l.Pos, l.Pos))
	}
	return sources{m, cables}
}

// onBranch returns the distances from l to the nearest source on its own branch,
// on the proximal side and on the distal. It also tells if l is strictly inside one.
func (s sources) onBranch(l morph.Location) (behind, ahead float64, inside bool) {
	behind, ahead = nowhere, nowhere
	i, _ := slices.BinarySearchFunc(s.cables, l, compareDistal)
	for _, c := range s.cables[max(i-1, 0):min(i+2, len(s.cables))] {
		if c.Branch != l.Branch {
			continue
		}
		if c.Dist <= l.Pos {
			behind = s.m.Length(cable(l.Branch, c.Dist, l.Pos))
		}
		if c.Prox >= l.Pos {
			ahead = min(ahead, s.m.Length(cable(l.Branch, l.Pos, c.Prox)))
		}
		inside = inside || c.Prox < l.Pos && l.Pos < c.Dist
	}
	return behind, ahead, inside
}

// measure returns the function for one of the three distance forms. It gives
// nowhere inside a source, or if no source lies in the direction searched.
//
// Two sweeps find the distance from each fork to the nearest source beyond it
// and before it. Forks are indexed by their parent branch plus one, so that the
// root is fork 0.
func (s sources) measure(op string) func(morph.Location) float64 {
	n := s.m.NumBranches()
	beyond, before := filled(n+1, nowhere), filled(n+1, nowhere)
	if op != "distal-distance" {
		for b := n - 1; b >= 0; b-- {
			_, ahead, _ := s.onBranch(location(b, 0))
			fork := s.m.BranchParent(b) + 1
			beyond[fork] = min(beyond[fork], ahead, s.m.BranchLength(b)+beyond[b+1])
		}
	}
	if op == "distance" {
		copy(before, beyond) // a path may turn at a fork into any of its branches
	}
	for _, b := range s.m.BranchChildren(morph.None) {
		if behind, _, _ := s.onBranch(location(b, 0)); behind == 0 {
			before[0] = 0 // the root is proximal to every branch
		}
	}
	for b := range n {
		behind, _, _ := s.onBranch(location(b, 1))
		before[b+1] = min(before[b+1], behind, s.m.BranchLength(b)+before[s.m.BranchParent(b)+1])
	}
	return func(l morph.Location) float64 {
		behind, ahead, inside := s.onBranch(l)
		length, fork := s.m.BranchLength(l.Branch), s.m.BranchParent(l.Branch)+1
		behind = min(behind, l.Pos*length+before[fork])
		ahead = min(ahead, (1-l.Pos)*length+beyond[l.Branch+1])
		switch {
		case inside:
			return nowhere
		case op == "distal-distance":
			return behind
		case op == "distance":
			return math.Min(behind, ahead)
		case fork == 0 && l.Pos == 0:
			return beyond[0]
		}
		return ahead
	}
}
