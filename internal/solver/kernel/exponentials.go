package kernel

import (
	"cmp"
	"math"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// A channel's rates are mostly exponentials of lines in the voltage, and their
// slopes are often equal, opposite, or whole multiples of one another. Since
// e^(n·a·v + b) = eᵇ·(e^(a·v))ⁿ, one exponential then serves for several.

// These keep every factor finite for voltages up to ±1,000 mV, and the error to a few dozen roundings.
const (
	steepestShared = 0.4 // per mV
	greatestOffset = 40
	greatestPower  = 8
)

// A line is slope·v + offset, where both are numbers.
type line struct {
	slope, offset float64
	ok            bool
}

func lineOf(e *ir.Expr, recurse func(*ir.Expr) line) line {
	switch e.Op {
	case ir.OpConst:
		return line{0, e.Value, true}
	case ir.OpVar:
		return line{1, 0, e.Symbol == symVoltage}
	case ir.OpNeg, ir.OpAdd, ir.OpSub, ir.OpMul:
	default:
		return line{}
	}
	a, b := recurse(e.Args[0]), recurse(e.Args[len(e.Args)-1])
	switch e.Op {
	case ir.OpNeg:
		return line{-a.slope, -a.offset, a.ok}
	case ir.OpAdd:
		return line{a.slope + b.slope, a.offset + b.offset, a.ok && b.ok}
	case ir.OpSub:
		return line{a.slope - b.slope, a.offset - b.offset, a.ok && b.ok}
	}
	return line{a.slope*b.offset + a.offset*b.slope, a.offset * b.offset, a.ok && b.ok && a.slope*b.slope == 0}
}

// A family is the exponentials whose slopes are whole multiples of one.
type family struct {
	slope   float64
	members int
	powers  map[int]*ir.Expr
}

// multiple returns how many times the family's slope goes into another, or 0 if that is not a small whole number.
func (f *family) multiple(slope float64) int {
	if n := math.Round(slope / f.slope); math.Abs(n) <= greatestPower && math.Abs(slope-n*f.slope) <= 1e-15*math.Abs(slope) {
		return int(n)
	}
	return 0
}

// power returns e^(n·slope·v).
func (f *family) power(n int) *ir.Expr {
	if f.powers[n] == nil {
		if n == -1 {
			f.powers[n] = ir.Div(ir.One, f.powers[1])
		} else {
			f.powers[n] = ir.Mul(f.power(n/2), f.power(n-n/2))
		}
	}
	return f.powers[n]
}

// sharedExponentials returns a function that rewrites the roots to take fewer exponentials.
// It leaves alone any that is subtracted from a constant or has one subtracted, since
// a rate x/(eˣ − 1) relies on both its parts being zero together.
func (s *sweep) sharedExponentials(roots []*ir.Expr) func(*ir.Expr) *ir.Expr {
	lines, operations := ir.Memo(lineOf), s.operations(roots)
	cancels := map[*ir.Expr]bool{}
	for _, e := range operations {
		for i, a := range e.Args {
			if a.Op == ir.OpExp && (e.Op == ir.OpSub || e.Op == ir.OpAdd && e.Args[1-i].Value < 0) {
				cancels[a] = true
			}
		}
	}
	candidates := slices.DeleteFunc(operations, func(e *ir.Expr) bool {
		if e.Op != ir.OpExp && e.Op != ir.OpExprelr || cancels[e] {
			return true
		}
		l := lines(e.Args[0])
		return !(l.ok && l.slope != 0 && math.Abs(l.slope) <= steepestShared && math.Abs(l.offset) <= greatestOffset)
	})
	slope := func(e *ir.Expr) float64 { return lines(e.Args[0]).slope }
	slices.SortStableFunc(candidates, func(a, b *ir.Expr) int { return cmp.Compare(math.Abs(slope(a)), math.Abs(slope(b))) })
	var families []*family
	familyOf := map[*ir.Expr]*family{}
	for _, e := range candidates {
		i := slices.IndexFunc(families, func(f *family) bool { return f.multiple(slope(e)) != 0 })
		if i < 0 {
			base := ir.Exp(ir.Mul(s.variable(symVoltage), ir.Const(slope(e))))
			i, families = len(families), append(families, &family{slope: slope(e), powers: map[int]*ir.Expr{1: base}})
		}
		familyOf[e] = families[i]
		families[i].members++
	}
	return ir.Memo(func(e *ir.Expr, rewrite func(*ir.Expr) *ir.Expr) *ir.Expr {
		f := familyOf[e]
		if s.leaf(e) {
			return e
		} else if f == nil || f.members == 1 {
			return e.Map(rewrite)
		}
		x := e.Args[0]
		value := ir.Mul(f.power(f.multiple(slope(e))), ir.Const(math.Exp(lines(x).offset)))
		if e.Op == ir.OpExp {
			return value
		}
		// Near 0, where the difference cancels, x/(eˣ − 1) = 1 − x/2 + x²/12 − x⁴/720 + …
		square := ir.Mul(x, x)
		near := ir.Sub(polynomial(square, []float64{1, 1.0 / 12, -1.0 / 720}), ir.Mul(x, half))
		return ir.Select(ir.Less(square, ir.Const(1e-3)), near, ir.Div(x, ir.Sub(value, ir.One)))
	})
}
