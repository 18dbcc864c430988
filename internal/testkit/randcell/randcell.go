// Package randcell makes seeded random cells and expressions for property tests.
package randcell

import (
	"math/rand/v2"

	"cablescope/core/label"
	"cablescope/core/morph"
)

// A Source is one awkward cell, and a supply of expressions that are valid on it.
type Source struct {
	*rand.Rand
	Cell *morph.Morphology
}

// New makes a cell of up to 30 segments. It may have several roots, gaps, forks of
// any degree, and segments and branches with no length.
func New(seed uint64) Source {
	s := Source{Rand: rand.New(rand.NewPCG(seed, 0))}
	var tree morph.SegmentTree
	for id := range 1 + s.IntN(30) {
		parent, prox := id-1, s.near(morph.Point{})
		if s.IntN(2) == 0 {
			parent = s.IntN(id+1) - 1
		}
		if parent != morph.None && s.IntN(6) > 0 {
			prox = tree.Segment(parent).Dist
		}
		dist := s.near(prox)
		if s.IntN(8) == 0 {
			dist.X, dist.Y, dist.Z = prox.X, prox.Y, prox.Z
		}
		if _, err := tree.Append(parent, prox, dist, 1+s.IntN(4)); err != nil {
			panic(err)
		}
	}
	s.Cell = morph.New(&tree)
	return s
}

func (s Source) near(p morph.Point) morph.Point {
	step := func() float64 { return 20*s.Float64() - 10 }
	return morph.Point{X: p.X + step(), Y: p.Y + step(), Z: p.Z + step(), Radius: 0.2 + 2*s.Float64()}
}

// Pos returns a position on a branch, often one of its ends.
func (s Source) Pos() float64 { return []float64{0, 1, s.Float64(), s.Float64()}[s.IntN(4)] }

// Location returns a location on the cell.
func (s Source) Location() morph.Location {
	return morph.Location{Branch: s.IntN(s.Cell.NumBranches()), Pos: s.Pos()}
}

func (s Source) length() float64 { return 25 * s.Float64() }

func (s Source) comparison() label.Comparison {
	return []label.Comparison{label.Less, label.LessOrEqual, label.Greater, label.GreaterOrEqual}[s.IntN(4)]
}

// choose calls one of the leaves if depth is 0, and otherwise one of the others.
func choose[T any](s Source, depth int, leaves, others []func() T) T {
	if depth == 0 {
		others = leaves
	}
	return others[s.IntN(len(others))]()
}

// Region returns a region nested at most depth deep.
func (s Source) Region(depth int) label.Region {
	type R = label.Region
	r, l := func() R { return s.Region(s.IntN(depth)) }, func() label.Locset { return s.Locset(s.IntN(depth)) }
	return choose(s, depth, []func() R{
		label.All,
		func() R { return label.Tag(1 + s.IntN(4)) },
		func() R { return label.Branch(s.Location().Branch) },
		func() R { return label.Segments(s.IntN(s.Cell.NumSegments()), s.IntN(s.Cell.NumSegments())) },
		func() R {
			at, pos := s.Location(), s.Pos()
			return label.Cable(at.Branch, min(at.Pos, pos), max(at.Pos, pos))
		},
		func() R { return label.WhereZDistance(s.comparison(), s.length()) },
	}, []func() R{
		func() R { return label.Join(r(), r()) },
		func() R { return label.Intersect(r(), r()) },
		func() R { return label.Difference(r(), r()) },
		func() R { return label.Complement(r()) },
		func() R { return label.Complete(r()) },
		func() R { return label.WhereRadius(r(), s.comparison(), 2*s.Float64()) },
		func() R { return label.DistalInterval(l(), s.length()) },
		func() R { return label.ProximalInterval(l(), s.length()) },
	})
}

// Locset returns a locset nested at most depth deep.
func (s Source) Locset(depth int) label.Locset {
	type L = label.Locset
	r, l := func() label.Region { return s.Region(s.IntN(depth)) }, func() L { return s.Locset(s.IntN(depth)) }
	return choose(s, depth, []func() L{
		label.Root, label.Terminal, label.SegmentBoundaries,
		func() L { at := s.Location(); return label.Location(at.Branch, at.Pos) },
		func() L { return label.OnBranches(s.Pos()) },
	}, []func() L{
		func() L { return label.Join(l(), l()) },
		func() L { return label.Sum(l(), l()) },
		func() L { return label.Support(l()) },
		func() L { return label.RestrictTo(l(), r()) },
		func() L { return label.OnComponents(s.Pos(), r()) },
		func() L { return label.Uniform(r(), s.IntN(3), s.IntN(9), s.IntN(1<<40)) },
		func() L { return label.Distal(r()) },
		func() L { return label.Proximal(r()) },
		func() L { return label.Boundary(r()) },
		func() L { return label.CompletedBoundary(r()) },
		func() L { return label.DistalTranslate(l(), s.length()) },
		func() L { return label.ProximalTranslate(l(), s.length()) },
	})
}

// Scale returns a scale expression nested at most depth deep.
func (s Source) Scale(depth int) label.Scale {
	type S = label.Scale
	x := func() S { return s.Scale(s.IntN(depth)) }
	return choose(s, depth, []func() S{
		label.Pi,
		func() S { return label.Scalar(s.NormFloat64() * 1e-7) },
		func() S { return label.Radius(s.Float64()) },
		func() S { return label.Diameter(s.Float64()) },
		func() S { return label.Distance(s.Float64(), s.Locset(1)) },
		func() S { return label.ProximalDistance(s.Float64(), s.Region(1)) },
		func() S { return label.DistalDistance(s.Float64(), s.Region(1)) },
		func() S { return label.Interpolation(1, s.Locset(0), 2, s.Locset(0)) },
	}, []func() S{
		func() S { return []func(a, b S) S{label.Add, label.Sub, label.Mul, label.Div}[s.IntN(4)](x(), x()) },
		func() S {
			return []func(S) S{label.Exp, label.Log, label.Step, label.StepLeft, label.StepRight}[s.IntN(5)](x())
		},
	})
}
