package label

import (
	"math"
	"slices"

	"cablescope/core/morph"
)

// link returns, for each cable of a region, the index of the cable that it
// continues, or None if it begins a connected component. Branches that meet at a
// fork are connected only through the end of their parent. Those that meet at the
// root are connected only through the cable (0, 0, 0), as in Arbor.
func (s *Scope) link(cables []morph.Cable) []int {
	links := make([]int, len(cables))
	for i, c := range cables {
		links[i] = morph.None
		if c.Prox > 0 {
			continue
		}
		joint := location(0, 0)
		if parent := s.m.BranchParent(c.Branch); parent != morph.None {
			joint = location(parent, 1)
		}
		if j, ok := slices.BinarySearchFunc(cables[:i], joint, compareDistal); ok {
			links[i] = j
		}
	}
	return links
}

// crossesFork reports, for each cable, whether the region goes on into a child of its branch.
func crossesFork(cables []morph.Cable, links []int) []bool {
	continued := make([]bool, len(cables))
	for _, j := range links {
		if j != morph.None && cables[j].Dist == 1 {
			continued[j] = true
		}
	}
	return continued
}

func compareDistal(c morph.Cable, l morph.Location) int   { return distalEnd(c).Compare(l) }
func compareProximal(c morph.Cable, l morph.Location) int { return proximalEnd(c).Compare(l) }

func (s *Scope) boundary(cables []morph.Cable) []morph.Location {
	links := s.link(cables)
	continued := crossesFork(cables, links)
	var out []morph.Location
	for i, c := range cables {
		if links[i] == morph.None {
			out = append(out, proximalEnd(c))
		}
		if !continued[i] {
			out = append(out, distalEnd(c))
		}
	}
	return slices.Compact(out)
}

// completedBoundary lists the points that cut each component from the rest of
// the cell. Where a component ends at a fork, the cuts are on the far side of it.
func (s *Scope) completedBoundary(cables []morph.Cable) []morph.Location {
	var out []morph.Location
	heads := map[int][]int{} // by fork, the branches on which a component begins there
	for i, j := range s.link(cables) {
		c := cables[i]
		parent, children := s.m.BranchParent(c.Branch), s.m.BranchChildren(c.Branch)
		if c.Prox > 0 {
			out = append(out, proximalEnd(c))
		} else if j == morph.None {
			heads[parent] = append(heads[parent], c.Branch)
		}
		if c.Dist < 1 || len(children) == 0 {
			out = append(out, distalEnd(c))
			continue
		}
		for _, child := range children {
			if _, ok := slices.BinarySearchFunc(cables, location(child, 0), compareProximal); !ok {
				out = append(out, location(child, 0))
			}
		}
	}
	for fork, branches := range heads {
		if fork != morph.None {
			out = append(out, location(fork, 1))
		}
		for _, child := range s.m.BranchChildren(fork) {
			if fork == morph.None || len(branches) > 1 || child != branches[0] {
				out = append(out, location(child, 0))
			}
		}
	}
	return slices.Compact(sorted(out))
}

func (s *Scope) onComponents(pos float64, cables []morph.Cable) []morph.Location {
	links := s.link(cables)
	head := make([]int, len(cables)) // the first cable of each cable's component
	depth := func(i int, l morph.Location) float64 {
		return s.m.Distance(l) - s.m.Distance(proximalEnd(cables[head[i]]))
	}
	height := make([]float64, len(cables)) // by head, the depth of the farthest point
	for i, j := range links {
		if head[i] = i; j != morph.None {
			head[i] = head[j]
		}
		height[head[i]] = max(height[head[i]], depth(i, distalEnd(cables[i])))
	}
	continued := crossesFork(cables, links)
	var out []morph.Location
	for i, c := range cables {
		near, far := depth(i, proximalEnd(c)), depth(i, distalEnd(c))
		switch target := float64(pos * height[head[i]]); {
		case pos == 0:
			if head[i] == i {
				out = append(out, proximalEnd(c))
			}
		case pos == 1:
			if far == target && !continued[i] {
				out = append(out, distalEnd(c))
			}
		case target < near || target > far:
		case near == far:
			out = append(out, proximalEnd(c))
		default:
			out = append(out, location(c.Branch, min(1, math.FMA((target-near)/(far-near), c.Dist-c.Prox, c.Prox))))
		}
	}
	return sorted(out)
}
