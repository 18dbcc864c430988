package label

import (
	"math"

	"cablescope/core/diag"
	"cablescope/core/morph"
)

// A Region describes a set of cables. The zero value is the empty region.
type Region struct{ e *expr }

// IsZero reports whether r is the zero value, as opposed to any expression.
func (r Region) IsZero() bool { return r.e == nil }

// String returns the text that [ParseRegion] reads.
func (r Region) String() string { return r.arg().sub.String() }

// At returns the region as if its text began at origin, so that an error in
// evaluating it points into the larger text that it was cut from.
func (r Region) At(origin diag.Pos) Region { return Region{r.e.moved(origin)} }

func (r Region) arg() arg {
	if r.e == nil {
		return arg{sub: build(region, "region-nil")}
	}
	return arg{sub: r.e}
}

// A Place is a region or a locset.
type Place interface {
	Region | Locset
	arg() arg
}

func num[T int | float64](x T) arg { return arg{x: float64(x)} }

func reference(k kind, name string) *expr {
	e := build(k, "")
	e.name = name
	e.setKind(k)
	return e
}

// setKind settles what a reference, or a join of references, stands for.
func (e *expr) setKind(k kind) {
	e.kind = k
	switch {
	case !e.isReference() || k == either:
	case k == scale:
		e.op = "iexpr"
	default:
		e.op = k.String()
	}
}

// combine applies an operator of two or more operands. It returns a lone operand
// as it is, and the zero value's expression for none.
func combine[T interface{ arg() arg }](op string, operands []T) *expr {
	var zero T
	args := make([]arg, len(operands))
	for i, x := range operands {
		args[i] = x.arg()
	}
	switch len(args) {
	case 0:
		return zero.arg().sub
	case 1:
		return args[0].sub
	}
	return build(args[0].sub.kind, op, args...)
}

// All is the whole cell.
func All() Region { return Region{build(region, "all")} }

// Tag is the segments that have a tag.
func Tag(tag int) Region { return Region{build(region, "tag", num(tag))} }

// Branch is one whole branch.
func Branch(id int) Region { return Region{build(region, "branch", num(id))} }

// Segments is the segments with the given ids.
func Segments(ids ...int) Region {
	parts := make([]Region, len(ids))
	for i, id := range ids {
		parts[i] = Region{build(region, "segment", num(id))}
	}
	return Join(parts...)
}

// Cable is part of a branch.
func Cable(branch int, prox, dist float64) Region {
	return Region{build(region, "cable", num(branch), num(prox), num(dist))}
}

// Named is the region that has a name in the dictionary.
func Named(name string) Region { return Region{reference(region, name)} }

// DistalInterval is all that lies up to extent µm distal to a location of start.
// The extent may be infinite.
func DistalInterval(start Locset, extent float64) Region {
	return interval("distal-interval", start, extent)
}

// ProximalInterval is all that lies up to extent µm from a location of start, on
// the way to the root. The extent may be infinite.
func ProximalInterval(start Locset, extent float64) Region {
	return interval("proximal-interval", start, extent)
}

func interval(op string, start Locset, extent float64) Region {
	if math.IsInf(extent, 1) {
		return Region{build(region, op, start.arg())}
	}
	return Region{build(region, op, start.arg(), num(extent))}
}

// A Comparison relates a property of the cell to a threshold.
type Comparison struct{ below, strict bool }

// The four comparisons.
var (
	Less           = Comparison{below: true, strict: true}
	LessOrEqual    = Comparison{below: true}
	Greater        = Comparison{strict: true}
	GreaterOrEqual = Comparison{}
)

var comparisonSuffixes = map[Comparison]string{Less: "lt", LessOrEqual: "le", Greater: "gt", GreaterOrEqual: "ge"}

// WhereRadius is the part of r whose radius compares as given with a radius in µm.
func WhereRadius(r Region, c Comparison, radius float64) Region {
	return Region{build(region, "radius-"+comparisonSuffixes[c], r.arg(), num(radius))}
}

// WhereZDistance is the part of the cell whose distance from the root along z,
// in either direction, compares as given with a distance in µm.
func WhereZDistance(c Comparison, distance float64) Region {
	return Region{build(region, "z-dist-from-root-"+comparisonSuffixes[c], num(distance))}
}

// Join is the union of regions, or of locsets. In a union of locsets, a location
// appears as often as in the locset that has it most.
func Join[T Place](parts ...T) T { return T(Region{combine("join", parts)}) }

// Intersect is what the regions have in common. That may be a single point.
func Intersect(first Region, rest ...Region) Region {
	return Region{combine("intersect", append([]Region{first}, rest...))}
}

// Difference is the part of a outside b, with its end points.
func Difference(a, b Region) Region { return Region{build(region, "difference", a.arg(), b.arg())} }

// Complement is the part of the cell outside r, with its end points.
func Complement(r Region) Region { return Region{build(region, "complement", r.arg())} }

// Complete adds to r, at each fork that it touches, a cable of no length on
// every branch of the fork.
func Complete(r Region) Region { return Region{build(region, "complete", r.arg())} }

// Stitch is the region that one stitch became, or the empty region if there is no such stitch.
func Stitch(s *morph.Stitched, id string) Region { return Segments(s.Segments(id)...) }
