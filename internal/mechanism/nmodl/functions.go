package nmodl

import (
	"math"

	"cablescope/internal/mechanism/ir"
)

// arborFunctions are the built-in functions of Arbor's dialect.
var arborFunctions = []string{
	"exp", "log", "sqrt", "sin", "cos", "tanh", "fabs", "min", "max", "exprelr", "safeinv",
	"step", "step_left", "step_right", "signum", "relu", "sigmoid",
}

var half = ir.Const(0.5)

var unaryFunctions = map[string]func(*ir.Expr) *ir.Expr{
	"exp": ir.Exp, "log": ir.Log, "sqrt": ir.Sqrt, "sin": ir.Sin, "cos": ir.Cos, "tanh": ir.Tanh,
	"fabs": ir.Abs, "abs": ir.Abs, "floor": ir.Floor, "exprelr": ir.Exprelr, "signum": signum, "atan": atan,

	"ceil":       func(x *ir.Expr) *ir.Expr { return ir.Neg(ir.Floor(ir.Neg(x))) },
	"log10":      func(x *ir.Expr) *ir.Expr { return ir.Div(ir.Log(x), ir.Const(math.Ln10)) },
	"tan":        func(x *ir.Expr) *ir.Expr { return ir.Div(ir.Sin(x), ir.Cos(x)) },
	"asin":       asin,
	"acos":       func(x *ir.Expr) *ir.Expr { return ir.Sub(ir.Const(math.Pi/2), asin(x)) },
	"sinh":       func(x *ir.Expr) *ir.Expr { return ir.Mul(half, ir.Sub(ir.Exp(x), ir.Exp(ir.Neg(x)))) },
	"cosh":       func(x *ir.Expr) *ir.Expr { return ir.Mul(half, ir.Add(ir.Exp(x), ir.Exp(ir.Neg(x)))) },
	"step":       func(x *ir.Expr) *ir.Expr { return ir.Mul(half, ir.Add(signum(x), ir.One)) },
	"step_left":  func(x *ir.Expr) *ir.Expr { return ir.Less(ir.Zero, x) },
	"step_right": func(x *ir.Expr) *ir.Expr { return ir.LessEq(ir.Zero, x) },
	"relu":       func(x *ir.Expr) *ir.Expr { return ir.Mul(half, ir.Add(x, ir.Mul(x, signum(x)))) },
	"sigmoid":    func(x *ir.Expr) *ir.Expr { return ir.Div(ir.One, ir.Add(ir.One, ir.Exp(ir.Neg(x)))) },
	"safeinv": func(x *ir.Expr) *ir.Expr {
		return ir.Select(ir.Equal(ir.Add(ir.One, x), ir.One), ir.Const(1<<52), ir.Div(ir.One, x))
	},
}

var binaryFunctions = map[string]func(a, b *ir.Expr) *ir.Expr{
	"min": ir.Min, "max": ir.Max, "fmin": ir.Min, "fmax": ir.Max, "pow": ir.Pow,
	"fmod": func(a, b *ir.Expr) *ir.Expr {
		return ir.Sub(a, ir.Mul(ir.Mul(signum(a), ir.Abs(b)), ir.Floor(ir.Abs(ir.Div(a, b)))))
	},
}

func signum(x *ir.Expr) *ir.Expr { return ir.Sub(ir.Less(ir.Zero, x), ir.Less(x, ir.Zero)) }

func asin(x *ir.Expr) *ir.Expr {
	return ir.Mul(ir.Const(2), atan(ir.Div(x, ir.Add(ir.One, ir.Sqrt(ir.Sub(ir.One, ir.Mul(x, x)))))))
}

// atan halves the angle four times, by tan(θ/2) = x/(1 + √(1 + x²)), which
// leaves |x| < 0.1, and then sums the series x − x³/3 + x⁵/5 − … to x¹⁵.
func atan(x *ir.Expr) *ir.Expr {
	x = ir.Max(ir.Const(-1e100), ir.Min(x, ir.Const(1e100)))
	for range 4 {
		x = ir.Div(x, ir.Add(ir.One, ir.Sqrt(ir.Add(ir.One, ir.Mul(x, x)))))
	}
	sum, square := ir.Zero, ir.Mul(x, x)
	for n := 15.0; n > 0; n -= 2 {
		sum = ir.Sub(ir.Const(16/n), ir.Mul(square, sum))
	}
	return ir.Mul(x, sum)
}

// ghk is the Goldman–Hodgkin–Katz current, in mA/cm² for a permeability of
// 1 cm/s: z·F·(inside·f(−u) − outside·f(u)), with u = z·F·v/(R·T) and
// f(u) = u/(eᵘ − 1).
func ghk(v, inside, outside, z *ir.Expr) *ir.Expr {
	kelvin := ir.Add(ir.Read(ir.Celsius), ir.Const(273.15))
	u := ir.Div(ir.Mul(ir.Mul(z, v), ir.Const(1e-3*elementaryCharge/boltzmann)), kelvin)
	drive := ir.Sub(ir.Mul(inside, ir.Exprelr(ir.Neg(u))), ir.Mul(outside, ir.Exprelr(u)))
	return ir.Mul(ir.Mul(z, ir.Const(1e-3*elementaryCharge*avogadro)), drive)
}
