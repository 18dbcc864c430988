package kernel

import (
	"math"
	"sync"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
)

// WebAssembly has no elementary functions, so the kernel carries its own, on
// both lanes at once. Each reduces its argument as in Cody and Waite, Software
// Manual for the Elementary Functions (1980), and then sums a polynomial.

// Operations that the kernel adds to those of the IR. They cannot be folded, so
// some argument of each must not be a constant.
const (
	opMulAdd ir.Op = 128 + iota // a·b + c, perhaps with one rounding
	opMulSub                    // c − a·b
	opAnd                       // of the bits
	opOr
	opToExponent   // shifts the bits left by 52
	opFromExponent // shifts them right
)

// formula returns an elementary function in simpler operations, or nil for any other node.
func formula(e *ir.Expr) *ir.Expr {
	switch e.Op {
	case ir.OpExp:
		return exp(e.Args[0])
	case ir.OpExprelr:
		return exprelr(e.Args[0])
	case ir.OpLog:
		return log(e.Args[0])
	case ir.OpSin:
		return sin(e.Args[0])
	case ir.OpPow:
		return pow(e.Args[0], e.Args[1])
	}
	return nil
}

// mathFunc returns the function for an operation, written on first use.
func (c *compiler) mathFunc(op ir.Op) *w.Func {
	if c.math[op] == nil {
		params := []w.Type{w.V128}
		if op == ir.OpPow {
			params = append(params, w.V128)
		}
		em := c.newEmitter(c.module.Func(params, w.V128))
		c.math[op] = em.Func
		em.touchPool()
		var args []*ir.Expr
		for i := range params {
			em.Get(w.Local(i))
			args = append(args, em.named())
		}
		em.eval(formula(ir.Make(op, args...)))
	}
	return c.math[op]
}

var (
	half     = ir.Const(0.5)
	two      = ir.Const(2)
	infinity = ir.Const(math.Inf(1))
	nan      = ir.Const(math.NaN())
)

// series returns the first coefficients of a power series.
func series(terms int, coefficient func(k float64) float64) []float64 {
	c := make([]float64, terms)
	for k := range c {
		c[k] = coefficient(float64(k))
	}
	return c
}

// economised shortens a polynomial for |x| ≤ reach. It cancels each highest term with the
// Chebyshev polynomial of its degree, which changes the value least (Lanczos 1956).
func economised(c []float64, terms int, reach float64) []float64 {
	for n := len(c) - 1; n >= terms; n-- {
		term := c[n]
		for k := 1; 2*k <= n; k++ {
			term *= -reach * reach * float64((n-2*k+2)*(n-2*k+1)) / float64(4*k*(n-k))
			c[n-2*k] -= term
		}
	}
	return c[:terms]
}

// polynomial returns Σ c[k]·xᵏ by Estrin's scheme, whose chain of dependent operations is short.
func polynomial(x *ir.Expr, c []float64) *ir.Expr {
	parts := make([]*ir.Expr, len(c))
	for k := range parts {
		parts[k] = ir.Const(c[k])
	}
	for ; len(parts) > 1; x = ir.Mul(x, x) {
		var joined []*ir.Expr
		for i := 0; i < len(parts); i += 2 {
			if joined = append(joined, parts[i]); i+1 < len(parts) {
				joined[i/2] = ir.Add(ir.Mul(x, parts[i+1]), parts[i])
			}
		}
		parts = joined
	}
	return parts[0]
}

// remainder returns x − n·(high + low), where high has few enough bits that n·high is exact.
func remainder(x, n *ir.Expr, high, low float64) *ir.Expr {
	return ir.Sub(ir.Sub(x, ir.Mul(n, ir.Const(high))), ir.Mul(n, ir.Const(low)))
}

const (
	ln2High = 726817.0 / (1 << 20)
	piHigh  = 3294198.0 / (1 << 20)

	// Adding 1.5·2⁵² rounds a number to a whole one, and leaves that in the low bits.
	rounder = 3 << 51

	expLeast, expGreatest = -708.3, 710.0 // at these, the formula for eˣ gives 0 and ∞
)

// expParts returns s, r and q such that eˣ = s·(2 + r·q). The power of two s is half
// of the nearest to eˣ, which itself may not be finite.
func expParts(x *ir.Expr) (s, r, q *ir.Expr) {
	x = ir.Min(ir.Max(x, ir.Const(expLeast)), ir.Const(expGreatest))
	biased := ir.Const(rounder + 1022)
	rounded := ir.Add(ir.Mul(x, ir.Const(math.Log2E)), biased)
	r = remainder(x, ir.Sub(rounded, biased), ln2High, math.Ln2-ln2High)
	return ir.Make(opToExponent, rounded), r, polynomial(r, expSeries())
}

// expSeries gives 2·(eʳ − 1)/r for |r| ≤ ln(2)/2.
var expSeries = sync.OnceValue(func() []float64 {
	return economised(series(15, func(k float64) float64 { return 2 / math.Gamma(k+2) }), 11, math.Ln2/2)
})

func exp(x *ir.Expr) *ir.Expr {
	s, r, q := expParts(x)
	return ir.Mul(ir.Add(ir.Mul(r, q), two), s)
}

func exprelr(x *ir.Expr) *ir.Expr {
	x = ir.Add(x, ir.Const(math.Sqrt2*1e-100)) // which changes only 0, where the quotient is 0/0
	s, r, q := expParts(x)
	return ir.Div(x, ir.Add(ir.Mul(ir.Mul(r, q), s), ir.Sub(ir.Add(s, s), ir.One)))
}

// log uses x = 2ᵉ·m with m near 1, and ln m = 2·atanh((m − 1)/(m + 1)).
func log(x *ir.Expr) *ir.Expr {
	e := ir.Sub(ir.Make(opOr, ir.Make(opFromExponent, x), ir.Const(1<<52)), ir.Const(1<<52+1023))
	m := ir.Make(opOr, ir.Make(opAnd, x, ir.Const(math.Float64frombits(1<<52-1))), ir.One)
	large := ir.Less(ir.Const(math.Sqrt2), m)
	e, m = ir.Add(e, large), ir.Select(large, ir.Mul(m, half), m)
	s := ir.Div(ir.Sub(m, ir.One), ir.Add(m, ir.One))
	value := ir.Add(ir.Mul(e, ir.Const(math.Ln2)), ir.Mul(s, polynomial(ir.Mul(s, s), series(11, func(k float64) float64 { return 2 / (2*k + 1) }))))
	return ir.Select(ir.Less(ir.Zero, x), ir.Select(ir.Less(x, infinity), value, x), ir.Select(ir.Not(x), ir.Neg(infinity), nan))
}

// alternating returns (−1)ⁿ for a whole n.
func alternating(n *ir.Expr) *ir.Expr {
	odd := ir.Sub(n, ir.Mul(two, ir.Floor(ir.Mul(n, half))))
	return ir.Sub(ir.One, ir.Mul(two, odd))
}

func sin(x *ir.Expr) *ir.Expr {
	n := ir.Floor(ir.Add(ir.Mul(x, ir.Const(1/math.Pi)), half))
	r := remainder(x, n, piHigh, math.Pi-piHigh)
	taylor := series(11, func(k float64) float64 { return math.Pow(-1, k) / math.Gamma(2*k+2) })
	return ir.Mul(alternating(n), ir.Mul(r, polynomial(ir.Mul(r, r), taylor)))
}

func pow(x, y *ir.Expr) *ir.Expr {
	sign := ir.Select(ir.Less(x, ir.Zero), ir.Select(ir.Equal(ir.Floor(y), y), alternating(y), nan), ir.One)
	return ir.Select(ir.Not(y), ir.One, ir.Mul(sign, ir.Exp(ir.Mul(y, ir.Log(ir.Abs(x))))))
}
