package kernel

import (
	"math"

	"cablescope/internal/ir"
	w "cablescope/internal/wasmbin"
)

// WebAssembly has no elementary functions, so the kernel carries its own, on
// both lanes at once. Each reduces its argument as in Cody and Waite, Software
// Manual for the Elementary Functions (1980), and then sums a Taylor series.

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
		em.Get(0)
		x := em.named()
		switch op {
		case ir.OpExp:
			em.eval(em.exp(x))
		case ir.OpExprelr:
			em.eval(em.exprelr(x))
		case ir.OpLog:
			em.eval(em.log(x))
		case ir.OpSin:
			em.eval(em.sin(x))
		case ir.OpPow:
			em.Get(1)
			em.eval(pow(x, em.named()))
		}
	}
	return c.math[op]
}

var (
	half     = ir.Const(0.5)
	two      = ir.Const(2)
	infinity = ir.Const(math.Inf(1))
	nan      = ir.Const(math.NaN())
)

// polynomial returns Σ coefficient(k)·xᵏ for k below terms, by Estrin's
// scheme, whose chain of dependent operations is short.
func polynomial(x *ir.Expr, terms int, coefficient func(k float64) float64) *ir.Expr {
	parts := make([]*ir.Expr, terms)
	for k := range parts {
		parts[k] = ir.Const(coefficient(float64(k)))
	}
	for ; len(parts) > 1; x = ir.Mul(x, x) {
		var joined []*ir.Expr
		for i := 0; i < len(parts); i += 2 {
			if joined = append(joined, parts[i]); i+1 < len(parts) {
				joined[i/2] = ir.Add(parts[i], ir.Mul(parts[i+1], x))
			}
		}
		parts = joined
	}
	return parts[0]
}

// reduce writes x as n·period + r, with n whole and |r| ≤ period/2. The period
// is high + low, where high has few enough bits that n·high is exact.
func (em *emitter) reduce(x *ir.Expr, high, low float64) (n, r *ir.Expr) {
	n = em.hold(ir.Floor(ir.Add(ir.Mul(x, ir.Const(1/(high+low))), half)))
	return n, em.hold(ir.Sub(ir.Sub(x, ir.Mul(n, ir.Const(high))), ir.Mul(n, ir.Const(low))))
}

const (
	ln2High = 726817.0 / (1 << 20)
	piHigh  = 3294198.0 / (1 << 20)

	expLeast, expGreatest = -707.0, 709.78 // beyond these, eˣ is taken as 0 and ∞
)

// expParts returns s and p such that eˣ = 2·s·(1 + p), for x within the limits.
func (em *emitter) expParts(x *ir.Expr) (s, p *ir.Expr) {
	n, r := em.reduce(em.hold(ir.Min(ir.Max(x, ir.Const(expLeast)), ir.Const(expGreatest))), ln2High, math.Ln2-ln2High)
	// Adding 2⁵² puts a whole number in the low bits, and the shift makes it an exponent.
	em.eval(ir.Add(n, ir.Const(1<<52+1022))).Int(52).Op(w.I64x2Shl)
	return em.named(), ir.Mul(r, polynomial(r, 13, func(k float64) float64 { return 1 / math.Gamma(k+2) }))
}

func (em *emitter) exp(x *ir.Expr) *ir.Expr {
	s, p := em.expParts(x)
	value := ir.Mul(ir.Mul(ir.Add(ir.One, p), s), two)
	return ir.Select(ir.Less(x, ir.Const(expLeast)), ir.Zero, ir.Select(ir.Less(ir.Const(expGreatest), x), infinity, value))
}

func (em *emitter) exprelr(x *ir.Expr) *ir.Expr {
	s, p := em.expParts(x)
	expm1 := ir.Mul(ir.Add(ir.Mul(s, p), ir.Sub(s, half)), two)
	return ir.Select(ir.Less(ir.Abs(x), ir.Const(1e-17)), ir.One, ir.Div(x, expm1))
}

// log uses x = 2ᵉ·m with m near 1, and ln m = 2·atanh((m − 1)/(m + 1)).
func (em *emitter) log(x *ir.Expr) *ir.Expr {
	em.eval(x).Int(52).Op(w.I64x2ShrU)
	em.eval(ir.Const(1 << 52)).Op(w.V128Or)
	e := ir.Sub(em.named(), ir.Const(1<<52+1023))
	em.eval(x).eval(ir.Const(math.Float64frombits(1<<52 - 1))).Op(w.V128And)
	em.eval(ir.One).Op(w.V128Or)
	m := em.named()
	large := ir.Less(ir.Const(math.Sqrt2), m)
	e, m = ir.Add(e, large), ir.Select(large, ir.Mul(m, half), m)
	s := ir.Div(ir.Sub(m, ir.One), ir.Add(m, ir.One))
	value := ir.Add(ir.Mul(e, ir.Const(math.Ln2)), ir.Mul(s, polynomial(ir.Mul(s, s), 11, func(k float64) float64 { return 2 / (2*k + 1) })))
	return ir.Select(ir.Less(ir.Zero, x), ir.Select(ir.Less(x, infinity), value, x), ir.Select(ir.Not(x), ir.Neg(infinity), nan))
}

// alternating returns (−1)ⁿ for a whole n.
func alternating(n *ir.Expr) *ir.Expr {
	odd := ir.Sub(n, ir.Mul(two, ir.Floor(ir.Mul(n, half))))
	return ir.Sub(ir.One, ir.Mul(two, odd))
}

func (em *emitter) sin(x *ir.Expr) *ir.Expr {
	n, r := em.reduce(x, piHigh, math.Pi-piHigh)
	series := polynomial(ir.Mul(r, r), 11, func(k float64) float64 { return math.Pow(-1, k) / math.Gamma(2*k+2) })
	return ir.Mul(alternating(n), ir.Mul(r, series))
}

func pow(x, y *ir.Expr) *ir.Expr {
	sign := ir.Select(ir.Less(x, ir.Zero), ir.Select(ir.Equal(ir.Floor(y), y), alternating(y), nan), ir.One)
	return ir.Select(ir.Not(y), ir.One, ir.Mul(sign, ir.Exp(ir.Mul(y, ir.Log(ir.Abs(x))))))
}
