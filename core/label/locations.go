package label

import (
	"slices"

	"cablescope/core/morph"
)

func location(branch int, pos float64) morph.Location {
	return morph.Location{Branch: branch, Pos: pos}
}

func proximalEnd(c morph.Cable) morph.Location { return location(c.Branch, c.Prox) }
func distalEnd(c morph.Cable) morph.Location   { return location(c.Branch, c.Dist) }

func sorted(locations []morph.Location) []morph.Location {
	slices.SortFunc(locations, morph.Location.Compare)
	return locations
}

// locset evaluates one locset form, given the values of its arguments.
func (s *Scope) locset(e *expr, in []value) ([]morph.Location, error) {
	var out []morph.Location
	switch e.op {
	case "root":
		if s.m.NumBranches() > 0 {
			out = append(out, location(0, 0))
		}
	case "terminal":
		for b := range s.m.NumBranches() {
			if len(s.m.BranchChildren(b)) == 0 {
				out = append(out, location(b, 1))
			}
		}
	case "location":
		b, err := s.branch(e)
		return append(out, location(b, e.args[1].x)), err
	case "on-branches":
		for b := range s.m.NumBranches() {
			out = append(out, location(b, e.args[0].x))
		}
	case "segment-boundaries":
		out = s.segmentBoundaries()
	case "on-components":
		out = s.onComponents(e.args[0].x, in[1].cables)
	case "uniform":
		if err := s.checkDraws(e); err != nil {
			return nil, stop{err}
		}
		out = s.uniform(in[0].cables, uint64(e.args[1].x), uint64(e.args[2].x), uint64(e.args[3].x))
	case "distal":
		out = s.mostDistal(in[0].cables)
	case "proximal":
		out = s.mostProximal(in[0].cables)
	case "boundary":
		out = s.boundary(in[0].cables)
	case "cboundary":
		out = s.completedBoundary(in[0].cables)
	case "proximal-translate", "distal-translate":
		return s.translate(e, in[0].locations, e.args[1].x)
	case "restrict-to":
		out = restrict(in[0].locations, in[1].cables)
	case "support":
		out = slices.Compact(slices.Clone(in[0].locations))
	}
	return out, nil
}

func (s *Scope) segmentBoundaries() []morph.Location {
	out := make([]morph.Location, 0, s.m.NumBranches()+s.m.NumSegments())
	for b := range s.m.NumBranches() {
		out = append(out, location(b, 0))
		for _, id := range s.m.BranchSegments(b) {
			out = append(out, distalEnd(s.m.SegmentCable(id)))
		}
	}
	return out
}

func restrict(locations []morph.Location, cables []morph.Cable) []morph.Location {
	var out []morph.Location
	for _, l := range locations {
		for len(cables) > 0 && distalEnd(cables[0]).Compare(l) < 0 {
			cables = cables[1:]
		}
		if len(cables) > 0 && proximalEnd(cables[0]).Compare(l) <= 0 {
			out = append(out, l)
		}
	}
	return out
}

func (s *Scope) mostDistal(cables []morph.Cable) []morph.Location {
	var out []morph.Location
	passed := make([]bool, s.m.NumBranches())
	for _, c := range slices.Backward(cables) {
		if !passed[c.Branch] {
			out = append(out, distalEnd(c))
		}
		for b := c.Branch; b != morph.None && !passed[b]; b = s.m.BranchParent(b) {
			passed[b] = true
		}
	}
	slices.Reverse(out)
	return out
}

func (s *Scope) mostProximal(cables []morph.Cable) []morph.Location {
	var out []morph.Location
	passed := make([]bool, s.m.NumBranches())
	for b := range passed {
		parent := s.m.BranchParent(b)
		passed[b] = parent != morph.None && passed[parent]
		for ; len(cables) > 0 && cables[0].Branch == b; cables = cables[1:] {
			if !passed[b] {
				out = append(out, proximalEnd(cables[0]))
			}
			passed[b] = true
		}
	}
	return out
}
