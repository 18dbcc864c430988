package label

import (
	"math"
	"slices"
	"strings"

	"cablescope/core/morph"
)

func cable(branch int, prox, dist float64) morph.Cable {
	return morph.Cable{Branch: branch, Prox: prox, Dist: dist}
}

// region evaluates one region form, given the values of its arguments.
func (s *Scope) region(e *expr, in []value) ([]morph.Cable, error) {
	switch e.op {
	case "region-nil":
		return nil, nil
	case "all":
		return s.complement(nil), nil
	case "tag":
		return s.tagged(e.args[0].x), nil
	case "branch":
		b, err := s.branch(e)
		return []morph.Cable{cable(b, 0, 1)}, err
	case "cable":
		b, err := s.branch(e)
		return []morph.Cable{cable(b, e.args[1].x, e.args[2].x)}, err
	case "segment":
		if n := s.m.NumSegments(); e.args[0].x >= float64(n) {
			return nil, e.errorf("no-segment", "%v: there is no such segment: the cell has %d, numbered from 0", e, n)
		}
		return []morph.Cable{s.m.SegmentCable(int(e.args[0].x))}, nil
	case "distal-interval":
		return s.distalInterval(in[0].locations, e.extent()), nil
	case "proximal-interval":
		return s.proximalInterval(in[0].locations, e.extent()), nil
	case "difference":
		return intersect(in[0].cables, s.complement(in[1].cables)), nil
	case "complement":
		return s.complement(in[0].cables), nil
	case "complete":
		return s.complete(in[0].cables), nil
	}
	c := Comparison{below: e.op[len(e.op)-2] == 'l', strict: e.op[len(e.op)-1] == 't'}
	if strings.HasPrefix(e.op, "radius-") {
		radius := func(p morph.Point) float64 { return p.Radius }
		return s.where(in[0].cables, radius, c, e.args[1].x), nil
	}
	return s.whereZ(c, e.args[0].x), nil
}

func (e *expr) extent() float64 {
	if len(e.args) == 1 {
		return math.Inf(1)
	}
	return e.args[1].x
}

// merge sorts cables in place, and unites those that touch on one branch.
func merge(cables []morph.Cable) []morph.Cable {
	slices.SortFunc(cables, morph.Cable.Compare)
	out := cables[:0]
	for _, c := range cables {
		out = extend(out, c)
	}
	return out
}

// extend adds a cable that starts no earlier than the last of a merged list.
func extend(cables []morph.Cable, c morph.Cable) []morph.Cable {
	if n := len(cables) - 1; n >= 0 && cables[n].Branch == c.Branch && cables[n].Dist >= c.Prox {
		cables[n].Dist = max(cables[n].Dist, c.Dist)
		return cables
	}
	return append(cables, c)
}

func intersect(a, b []morph.Cable) []morph.Cable {
	var out []morph.Cable
	for len(a) > 0 && len(b) > 0 {
		x, y := a[0], b[0]
		if both := cable(x.Branch, max(x.Prox, y.Prox), min(x.Dist, y.Dist)); x.Branch == y.Branch && both.Prox <= both.Dist {
			out = append(out, both)
		}
		if distalEnd(x).Compare(distalEnd(y)) < 0 {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return out
}

func (s *Scope) complement(cables []morph.Cable) []morph.Cable {
	out := make([]morph.Cable, 0, s.m.NumBranches())
	for b := range s.m.NumBranches() {
		from := 0.0
		for ; len(cables) > 0 && cables[0].Branch == b; cables = cables[1:] {
			if cables[0].Prox > from {
				out = extend(out, cable(b, from, cables[0].Prox))
			}
			from = cables[0].Dist
		}
		if from < 1 {
			out = extend(out, cable(b, from, 1))
		}
	}
	return out
}

func (s *Scope) complete(cables []morph.Cable) []morph.Cable {
	out := slices.Clone(cables)
	covered := map[int]bool{}
	cover := func(fork int) {
		if covered[fork] {
			return
		}
		covered[fork] = true
		if fork != morph.None {
			out = append(out, cable(fork, 1, 1))
		}
		for _, child := range s.m.BranchChildren(fork) {
			out = append(out, cable(child, 0, 0))
		}
	}
	for _, c := range cables {
		if c.Prox == 0 {
			cover(s.m.BranchParent(c.Branch))
		}
		if c.Dist == 1 {
			cover(c.Branch)
		}
	}
	return merge(out)
}

// tagged finds the regions of all tags in one pass, since a file may have thousands.
func (s *Scope) tagged(tag float64) []morph.Cable {
	if s.tags == nil {
		s.tags = map[float64][]morph.Cable{}
		for b := range s.m.NumBranches() {
			for _, id := range s.m.BranchSegments(b) {
				t := float64(s.m.Segment(id).Tag)
				s.tags[t] = extend(s.tags[t], s.m.SegmentCable(id))
			}
		}
	}
	return s.tags[tag]
}

func (c Comparison) holds(x, threshold float64) bool {
	if x == threshold {
		return !c.strict
	}
	return x < threshold == c.below
}

// where returns the part of a region in which a property, linear along each
// segment, compares as given with a threshold.
func (s *Scope) where(within []morph.Cable, property func(morph.Point) float64, c Comparison, threshold float64) []morph.Cable {
	var out []morph.Cable
	for i, part := range within {
		if i > 0 && within[i-1].Branch == part.Branch {
			continue
		}
		for _, id := range s.m.BranchSegments(part.Branch) {
			segment, piece := s.m.Segment(id), s.m.SegmentCable(id)
			x0, x1 := property(segment.Prox), property(segment.Dist)
			switch in0, in1 := c.holds(x0, threshold), c.holds(x1, threshold); {
			case !in0 && !in1:
				continue
			case !in1:
				piece.Dist = along(piece, (threshold-x0)/(x1-x0))
			case !in0:
				piece.Prox = along(piece, (threshold-x0)/(x1-x0))
			}
			out = extend(out, piece)
		}
	}
	return intersect(within, out)
}

// along returns the position a fraction t of the way along a cable.
func along(c morph.Cable, t float64) float64 {
	return min(max(math.FMA(t, c.Dist, math.FMA(-t, c.Prox, c.Prox)), c.Prox), c.Dist)
}

func (s *Scope) whereZ(c Comparison, distance float64) []morph.Cable {
	if s.m.NumSegments() == 0 || c == Less && distance == 0 {
		return nil
	}
	rootZ := s.m.Segment(0).Prox.Z
	height := func(p morph.Point) float64 { return p.Z - rootZ }
	all, mirrored := s.complement(nil), Comparison{!c.below, c.strict}
	upper, lower := s.where(all, height, c, distance), s.where(all, height, mirrored, -distance)
	if c.below {
		return intersect(upper, lower)
	}
	return merge(append(upper, lower...))
}
