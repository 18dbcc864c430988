package lems

import (
	"math"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// product and quotient are a·b and a/b, with two repairs that LEMS formulas call for.
// They work in SI units and divide them out again, so constant factors are merged. And they
// spell out x/(eˣ − 1), which is 0/0 at a round voltage, so that is given its limit.
func product(a, b *ir.Expr) *ir.Expr {
	if a.Op == ir.OpConst {
		a, b = b, a
	}
	if rest, c, ok := scaled(a); ok && b.Op == ir.OpConst {
		return ir.Mul(rest, ir.Const(c*b.Value))
	}
	return withLimit(ir.Mul(a, b))
}

func quotient(a, b *ir.Expr) *ir.Expr {
	if rest, c, ok := scaled(a); ok && b.Op == ir.OpConst && b.Value != 0 {
		return ir.Mul(rest, ir.Const(c/b.Value))
	}
	return withLimit(ir.Div(a, b))
}

// scaled splits e as rest·c.
func scaled(e *ir.Expr) (rest *ir.Expr, c float64, ok bool) {
	switch {
	case e.Op == ir.OpMul && e.Args[1].Op == ir.OpConst:
		return e.Args[0], e.Args[1].Value, true
	case e.Op == ir.OpDiv && e.Args[1].Op == ir.OpConst && e.Args[1].Value != 0:
		return e.Args[0], 1 / e.Args[1].Value, true
	}
	return nil, 0, false
}

// A factor is one of the terms that a product multiplies or divides by.
type factor struct {
	*ir.Expr
	divides bool
}

// factors takes a product apart, to the given depth.
func factors(e *ir.Expr, divides bool, depth int) []factor {
	switch {
	case depth > 0 && (e.Op == ir.OpMul || e.Op == ir.OpDiv):
		return append(factors(e.Args[0], divides, depth-1), factors(e.Args[1], divides != (e.Op == ir.OpDiv), depth-1)...)
	case depth > 0 && e.Op == ir.OpNeg:
		return append(factors(e.Args[0], divides, depth-1), factor{ir.Const(-1), false})
	}
	return []factor{{e, divides}}
}

// withLimit rewrites …·k·x/(eˣ − 1) as …·k·exprelr(x).
func withLimit(e *ir.Expr) *ir.Expr {
	all := factors(e, false, 6)
	for i, below := range all {
		x, sign := expMinusOne(below.Expr)
		if x == nil || !below.divides {
			continue
		}
		for j, above := range all {
			if above.divides {
				continue
			}
			if k := proportion(above.Expr, x); k != nil {
				all[i], all[j] = factor{ir.Exprelr(x), false}, factor{ir.Mul(k, ir.Const(sign)), false}
				return multiplied(all)
			}
		}
	}
	return e
}

func multiplied(all []factor) *ir.Expr {
	e, c := ir.One, 1.0
	for _, f := range all {
		switch {
		case f.Op == ir.OpConst && f.divides:
			c /= f.Value
		case f.Op == ir.OpConst:
			c *= f.Value
		case f.divides:
			e = ir.Div(e, f.Expr)
		default:
			e = ir.Mul(e, f.Expr)
		}
	}
	return ir.Mul(e, ir.Const(c))
}

// expMinusOne returns x and the sign for which e is ±(eˣ − 1), or nil.
func expMinusOne(e *ir.Expr) (x *ir.Expr, sign float64) {
	if e.Op != ir.OpAdd && e.Op != ir.OpSub {
		return nil, 0
	}
	a, b := e.Args[0], e.Args[1]
	switch {
	case a.Op == ir.OpExp && (e.Op == ir.OpSub && b.Is(1) || e.Op == ir.OpAdd && b.Is(-1)):
		return a.Args[0], 1
	case b.Op == ir.OpExp && e.Op == ir.OpAdd && a.Is(-1):
		return b.Args[0], 1
	case b.Op == ir.OpExp && e.Op == ir.OpSub && a.Is(1):
		return b.Args[0], -1
	}
	return nil, 0
}

// proportion returns a/x if both are lines in the voltage that cross zero together, or nil.
func proportion(a, x *ir.Expr) *ir.Expr {
	const deepest = 20
	if a.Depth > deepest || x.Depth > deepest {
		return nil
	}
	voltage := ir.Symbol{Quantity: ir.Voltage}
	slopeA, offsetA, okA := ir.Affine(a, voltage)
	slopeX, offsetX, okX := ir.Affine(x, voltage)
	if !okA || !okX || slopeA.Is(0) || slopeX.Is(0) {
		return nil
	}
	// The roots may depend on a shift or the temperature, so compare them at two arbitrary values of each.
	symbols := ir.Symbols(a, x)
	for _, seed := range []float64{0.731, 17.29} {
		at := ir.Evaluator(func(s ir.Symbol) float64 { return seed * math.Sqrt(float64(2+slices.Index(symbols, s))) })
		if rootA, rootX := at(offsetA)/at(slopeA), at(offsetX)/at(slopeX); !(math.Abs(rootA-rootX) < 1e-9) {
			return nil
		}
	}
	return ir.Div(slopeA, slopeX)
}
