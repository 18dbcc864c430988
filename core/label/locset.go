package label

import "cablescope/core/diag"

// A Locset describes a multiset of locations. The zero value is the empty locset.
type Locset struct{ e *expr }

// IsZero reports whether l is the zero value, as opposed to any expression.
func (l Locset) IsZero() bool { return l.e == nil }

// String returns the text that [ParseLocset] reads.
func (l Locset) String() string { return l.arg().sub.String() }

// At returns the locset as if its text began at origin. See [Region.At].
func (l Locset) At(origin diag.Pos) Locset { return Locset{l.e.moved(origin)} }

func (l Locset) arg() arg {
	if l.e == nil {
		return arg{sub: build(locset, "locset-nil")}
	}
	return arg{sub: l.e}
}

// Root is the start of branch 0.
func Root() Locset { return Locset{build(locset, "root")} }

// Terminal is the end of every branch that has no children.
func Terminal() Locset { return Locset{build(locset, "terminal")} }

// Location is one position on one branch.
func Location(branch int, pos float64) Locset {
	return Locset{build(locset, "location", num(branch), num(pos))}
}

// NamedLocset is the locset that has a name in the dictionary.
func NamedLocset(name string) Locset { return Locset{reference(locset, name)} }

// OnBranches is the same position on every branch.
func OnBranches(pos float64) Locset { return Locset{build(locset, "on-branches", num(pos))} }

// OnComponents is, in each connected component of r, every location that lies
// the fraction pos of the way from its proximal end to its farthest point.
func OnComponents(pos float64, r Region) Locset {
	return Locset{build(locset, "on-components", num(pos), r.arg())}
}

// Uniform is numbers first to last, inclusive, of a sequence of random locations
// spread evenly over the length of r. A seed always gives the same sequence.
func Uniform(r Region, first, last, seed int) Locset {
	return Locset{build(locset, "uniform", r.arg(), num(first), num(last), num(seed))}
}

// Distal is the points of r that have no part of r distal to them.
func Distal(r Region) Locset { return Locset{build(locset, "distal", r.arg())} }

// Proximal is the points of r that have no part of r proximal to them.
func Proximal(r Region) Locset { return Locset{build(locset, "proximal", r.arg())} }

// Boundary is the proximal and distal ends of each connected component of r.
func Boundary(r Region) Locset { return Locset{build(locset, "boundary", r.arg())} }

// CompletedBoundary is the boundary of each component of r after [Complete].
func CompletedBoundary(r Region) Locset { return Locset{build(locset, "cboundary", r.arg())} }

// SegmentBoundaries is both ends of each branch and every joint between its segments.
func SegmentBoundaries() Locset { return Locset{build(locset, "segment-boundaries")} }

// ProximalTranslate moves each location by distance µm towards the root, and stops it there.
func ProximalTranslate(l Locset, distance float64) Locset {
	return Locset{build(locset, "proximal-translate", l.arg(), num(distance))}
}

// DistalTranslate moves each location by distance µm away from the root. A
// location takes every way at a fork, and stops at a terminal.
func DistalTranslate(l Locset, distance float64) Locset {
	return Locset{build(locset, "distal-translate", l.arg(), num(distance))}
}

// RestrictTo is the locations of l that lie in r.
func RestrictTo(l Locset, r Region) Locset {
	return Locset{build(locset, "restrict-to", l.arg(), r.arg())}
}

// Sum is all the locations of all the locsets, with repeats.
func Sum(parts ...Locset) Locset { return Locset{combine("sum", parts)} }

// Support is l without repeats.
func Support(l Locset) Locset { return Locset{build(locset, "support", l.arg())} }
