package ir

import "math"

// Differentiator returns a function that gives ∂e/∂s. Steps and comparisons
// count as flat. The slope of a loop's result is a forward difference.
func Differentiator(s Symbol) func(*Expr) *Expr {
	nudge := Add(Mul(Abs(Var(s)), Const(1e-7)), Const(1e-12))
	nudged := Substituter(func(other Symbol) *Expr {
		if other == s {
			return Add(Var(s), nudge)
		}
		return nil
	})
	return Memo(func(e *Expr, d func(*Expr) *Expr) *Expr {
		if e.Op == OpVar && e.Symbol == s {
			return One
		}
		flat := true
		for _, a := range e.Args {
			flat = d(a).Is(0) && flat
		}
		if flat {
			return Zero
		}
		switch e.Op {
		case OpLoop:
			return One // only to say that it is not flat
		case OpResult:
			return Div(Sub(nudged(e), e), nudge)
		}
		return chainRule(e, d)
	})
}

func chainRule(e *Expr, d func(*Expr) *Expr) *Expr {
	a, b := e.Args[0], e.Args[min(1, len(e.Args)-1)]
	switch e.Op {
	case OpNeg, OpAdd, OpSub:
		return e.Map(d)
	case OpAbs:
		return Select(Less(a, Zero), Neg(d(a)), d(a))
	case OpSqrt:
		return Div(d(a), Add(e, e))
	case OpExp:
		return Mul(e, d(a))
	case OpLog:
		return Div(d(a), a)
	case OpSin:
		return Mul(Cos(a), d(a))
	case OpExprelr:
		// f′ = f·(1 − f − x)/x, which cancels near 0, where it is x/6 − 1/2.
		series := Sub(Div(a, Const(6)), Const(0.5))
		return Mul(Select(Less(Abs(a), Const(1e-4)), series, Div(Mul(e, Sub(Sub(One, e), a)), a)), d(a))
	case OpMul:
		return Add(Mul(d(a), b), Mul(a, d(b)))
	case OpDiv:
		// An infinite divisor, as in 1/(1 + k/mg) with no magnesium, leaves the quotient flat.
		return Div(Sub(d(a), Mul(e, Select(Less(Abs(b), Const(math.MaxFloat64)), d(b), Zero))), b)
	case OpMin:
		return Select(Less(b, a), d(b), d(a))
	case OpMax:
		return Select(Less(a, b), d(b), d(a))
	case OpPow:
		return Add(Mul(Mul(b, Pow(a, Sub(b, One))), d(a)), Mul(Mul(e, Log(a)), d(b)))
	case OpSelect:
		return Select(a, d(b), d(e.Args[2]))
	}
	return Zero
}

// Affine writes e as slope·s + offset, where neither part reads s. It reports
// false if the graph does not have that shape.
func Affine(e *Expr, s Symbol) (slope, offset *Expr, ok bool) {
	type line struct{ slope, offset *Expr } // both nil where the node is not affine
	l := Memo(func(e *Expr, split func(*Expr) line) line {
		if e.Op == OpVar && e.Symbol == s {
			return line{One, Zero}
		}
		var reads [3]bool
		for i, a := range e.Args {
			if split(a).slope == nil {
				return line{}
			}
			reads[min(i, 2)] = reads[min(i, 2)] || !split(a).slope.Is(0)
		}
		slopeOf := func(a *Expr) *Expr { return split(a).slope }
		offset := e.Map(func(a *Expr) *Expr { return split(a).offset })
		switch {
		case reads == [3]bool{}:
			return line{Zero, offset}
		case e.Op == OpNeg, e.Op == OpAdd, e.Op == OpSub:
			return line{e.Map(slopeOf), offset}
		case (e.Op == OpMul || e.Op == OpDiv) && !reads[1]:
			return line{Make(e.Op, slopeOf(e.Args[0]), split(e.Args[1]).offset), offset}
		case e.Op == OpMul && !reads[0]:
			return line{Mul(split(e.Args[0]).offset, slopeOf(e.Args[1])), offset}
		case e.Op == OpSelect && !reads[0]:
			return line{Select(split(e.Args[0]).offset, slopeOf(e.Args[1]), slopeOf(e.Args[2])), offset}
		}
		return line{}
	})(e)
	return l.slope, l.offset, l.slope != nil
}
