package cv

import (
	"maps"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
)

// A Cell is what a policy needs to know about a cell.
type Cell struct {
	Scope *label.Scope

	// Passive gives the axial resistivity (Ω·cm) and the membrane capacitance
	// (F/m²) at a location. Only [DLambda] uses it. If it is nil, they are
	// NEURON's defaults: 35.4 Ω·cm and 0.01 F/m².
	Passive func(morph.Location) (resistivity, capacitance float64)
}

// Boundaries returns the points at which a policy cuts a cell, sorted and without repeats.
func Boundaries(p Policy, cell Cell) ([]morph.Location, error) {
	c := cutter{Cell: cell, m: cell.Scope.Morphology()}
	points, err := c.cut(p.rule())
	if err != nil {
		return nil, err
	}
	return distinct(points), nil
}

func distinct(points []morph.Location) []morph.Location {
	slices.SortFunc(points, morph.Location.Compare)
	return slices.Compact(points)
}

// A cutter applies one policy to one cell.
type cutter struct {
	Cell
	m     *morph.Morphology
	asked float64 // CVs, summed over the parts of the policy so far
}

// ask counts CVs against the limit, before any memory is taken for them.
func (c *cutter) ask(r *rule, count float64) error {
	if c.asked += count; !(c.asked <= MaxCVs) {
		return r.tooMany(c.asked)
	}
	return nil
}

// cut returns a rule's boundary points, in any order and with repeats.
func (c *cutter) cut(r *rule) ([]morph.Location, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	switch r.op {
	case "join":
		return c.join(r.parts)
	case "replace":
		return c.replace(r.parts)
	case "refine":
		return c.refine(r)
	}
	domain, err := c.Scope.Cables(r.domain)
	if err != nil {
		return nil, err
	}
	locset := label.CompletedBoundary(r.domain)
	switch {
	case r.op == "single" && c.isWholeCell(domain):
		locset = label.Terminal()
	case r.op == "explicit":
		locset = label.Sum(label.Boundary(r.domain), label.RestrictTo(r.points, r.domain))
	case r.op == "every-segment":
		locset = label.Sum(locset, label.RestrictTo(label.SegmentBoundaries(), r.domain))
	}
	points, err := c.Scope.Locations(locset)
	if err != nil {
		return nil, err
	}
	if dividesEvenly(r.op) {
		return c.divide(r, domain, points)
	}
	points = slices.Compact(points)
	// The two ends of a branch bound one CV, not two.
	return points, c.ask(r, float64(max(len(points)-len(domain), 0)))
}

func (c *cutter) isWholeCell(domain []morph.Cable) bool {
	partial := func(cable morph.Cable) bool { return cable.Prox > 0 || cable.Dist < 1 }
	return len(domain) == c.m.NumBranches() && !slices.ContainsFunc(domain, partial)
}

// divide appends the points that cut each cable into equal parts.
func (c *cutter) divide(r *rule, cables []morph.Cable, points []morph.Location) ([]morph.Location, error) {
	counts, total := make([]float64, len(cables)), 0.0
	for i, cable := range cables {
		var err error
		if counts[i], err = c.count(r, cable); err != nil {
			return nil, err
		}
		total += counts[i]
	}
	if err := c.ask(r, total); err != nil {
		return nil, err
	}
	points = slices.Grow(points, int(total)+len(cables))
	for i, cable := range cables {
		points = r.space(points, cable, counts[i])
	}
	return points, nil
}

// space appends the boundaries of count equal CVs on a cable. Each step rounds as
// Arbor's does, which decides whether the boundaries of joined policies coincide.
func (r *rule) space(points []morph.Location, cable morph.Cable, count float64) []morph.Location {
	step := (cable.Dist - cable.Prox) / count
	if r.op == "fixed-per-branch" {
		step = (cable.Dist - cable.Prox) * (1 / count)
	}
	for k := 0.0; k < count; k++ {
		pos := math.FMA(k, step, cable.Prox)
		if r.flags != NoFlags {
			pos = cable.Prox + float64((k+0.5)*step)
		}
		points = append(points, morph.Location{Branch: cable.Branch, Pos: min(pos, cable.Dist)})
	}
	if r.flags == NoFlags {
		points = append(points, morph.Location{Branch: cable.Branch, Pos: cable.Dist})
	}
	return points
}

// count returns the number of CVs that a rule wants on a cable.
func (c *cutter) count(r *rule, cable morph.Cable) (float64, error) {
	switch r.op {
	case "max-extent":
		length := c.m.Distance(morph.Location{Branch: cable.Branch, Pos: cable.Dist}) -
			c.m.Distance(morph.Location{Branch: cable.Branch, Pos: cable.Prox})
		if length <= 0 {
			return 0, nil
		}
		return math.Ceil(length * (1 / r.amount)), nil
	case "d-lambda":
		length := c.electrotonicLength(cable)
		if math.IsNaN(length) || math.IsInf(length, 0) {
			return 0, diag.Errorf("no-length-constant", r.at,
				"branch %d has no length constant: d-lambda needs a radius, resistivity and capacitance above 0", cable.Branch)
		}
		return 2*math.Floor((length/r.amount+0.9)/2) + 1, nil
	}
	return r.amount, nil
}

// electrotonicLength returns ∫dx/λ along a cable, where λ = ½·√(d/(π·f·Rₐ·cₘ))
// is the length constant at f = 100 Hz and each segment has its mean diameter
// (Hines and Carnevale, "NEURON: a tool for neuroscientists", 2001).
func (c *cutter) electrotonicLength(cable morph.Cable) float64 {
	const frequency = 100
	sum := 0.0
	for piece := range c.m.Pieces(cable) {
		length := piece.Length()
		if length == 0 {
			continue
		}
		resistivity, capacitance := 35.4, 0.01
		if c.Passive != nil {
			part := c.m.SegmentCable(piece.ID)
			part.Prox, part.Dist = max(part.Prox, cable.Prox), min(part.Dist, cable.Dist)
			resistivity, capacitance = c.Passive(part.Mid())
		}
		// With d in µm, Rₐ in Ω·cm and cₘ in F/m², the factor 1e4 gives λ in µm.
		diameter := piece.Prox.Radius + piece.Dist.Radius
		sum += length / (0.5e4 * math.Sqrt(diameter/(math.Pi*frequency*resistivity*capacitance)))
	}
	return sum
}

func (c *cutter) join(parts []Policy) ([]morph.Location, error) {
	each := make([][]morph.Location, len(parts))
	for i, part := range parts {
		var err error
		if each[i], err = c.cut(part.rule()); err != nil {
			return nil, err
		}
	}
	return slices.Concat(each...), nil
}

// replace keeps the points by branch, so that each part costs only as much as
// its own domain.
func (c *cutter) replace(parts []Policy) ([]morph.Location, error) {
	byBranch := map[int][]morph.Location{}
	for _, part := range parts {
		points, err := c.cut(part.rule())
		if err != nil {
			return nil, err
		}
		domain, err := c.Scope.Cables(part.Domain())
		if err != nil {
			return nil, err
		}
		replaced := func(l morph.Location) bool { return isInterior(l, domain) }
		for i, cable := range domain {
			if i == 0 || domain[i-1].Branch != cable.Branch {
				byBranch[cable.Branch] = slices.DeleteFunc(byBranch[cable.Branch], replaced)
			}
		}
		for _, l := range points {
			byBranch[l.Branch] = append(byBranch[l.Branch], l)
		}
	}
	return slices.Concat(slices.Collect(maps.Values(byBranch))...), nil
}

// covering returns the cable of a region that holds a location, if one does.
func covering(l morph.Location, region []morph.Cable) (morph.Cable, bool) {
	i, _ := slices.BinarySearchFunc(region, l, func(c morph.Cable, l morph.Location) int {
		return morph.Location{Branch: c.Branch, Pos: c.Dist}.Compare(l)
	})
	if i == len(region) || region[i].Branch != l.Branch || region[i].Prox > l.Pos {
		return morph.Cable{}, false
	}
	return region[i], true
}

// isInterior reports whether a region holds a location and all of its branch around it.
func isInterior(l morph.Location, region []morph.Cable) bool {
	c, ok := covering(l, region)
	return ok && (c.Prox < l.Pos || l.Pos == 0) && (l.Pos < c.Dist || l.Pos == 1)
}

func (c *cutter) refine(r *rule) ([]morph.Location, error) {
	points, err := c.cut(r.parts[0].rule())
	if err != nil {
		return nil, err
	}
	domain, err := c.Scope.Cables(r.parts[0].Domain())
	if err != nil {
		return nil, err
	}
	points = distinct(points)
	cables := slices.DeleteFunc(cutAt(c.m, slices.Clone(points)).cables, func(cable morph.Cable) bool {
		_, ok := covering(cable.Mid(), domain)
		return !ok || c.m.Length(cable) == 0
	})
	if err := c.ask(r, (r.amount-1)*float64(len(cables))); err != nil {
		return nil, err
	}
	for _, cable := range cables {
		for k := 1.0; k < r.amount; k++ {
			points = append(points, morph.Location{Branch: cable.Branch, Pos: cable.Prox + float64(k/r.amount*(cable.Dist-cable.Prox))})
		}
	}
	return points, nil
}
