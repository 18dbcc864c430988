// Package ir is the form that NMODL and NeuroML mechanisms share on their way
// to the kernel compiler: immutable graphs of float64 expressions, with no
// branches or side effects.
package ir

import "math"

// An Op is the operation at a node.
type Op uint8

// The operations. A comparison gives 1 or 0.
const (
	OpConst Op = iota
	OpVar
	OpNeg
	OpAbs
	OpSqrt
	OpFloor
	OpExp
	OpLog
	OpSin
	OpExprelr // x/(exp(x) − 1), which is 1 at x = 0
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpMin
	OpMax
	OpPow
	OpLess
	OpLessEq
	OpEqual
	OpSelect // the second argument if the first is not 0, else the third
	OpLoop   // runs a [Loop] on its arguments; only an OpResult reads it
	OpResult // variable number Value of its argument, an OpLoop, once that has ended
)

// MaxDepth is the deepest graph that a front end may hand on, so that every
// pass over a graph can recurse.
const MaxDepth = 2000

// An Expr is a node of a graph. Make one only with this package's functions,
// which fold constants, and never change it.
type Expr struct {
	Op     Op
	Depth  int32   // nodes on the longest path to a leaf, less one
	Value  float64 // of an OpConst
	Symbol Symbol  // of an OpVar
	Args   []*Expr
	Loop   *Loop // of an OpLoop
}

// Zero and One are the constants 0 and 1.
var Zero, One = Const(0), Const(1)

// Const returns a constant.
func Const(x float64) *Expr { return &Expr{Op: OpConst, Value: x} }

// Var returns the value of a symbol.
func Var(s Symbol) *Expr { return &Expr{Op: OpVar, Symbol: s} }

// Is reports whether e is the constant x.
func (e *Expr) Is(x float64) bool { return e.Op == OpConst && e.Value == x }

// Neg returns −a.
func Neg(a *Expr) *Expr { return Make(OpNeg, a) }

// Abs returns |a|.
func Abs(a *Expr) *Expr { return Make(OpAbs, a) }

// Sqrt returns √a.
func Sqrt(a *Expr) *Expr { return Make(OpSqrt, a) }

// Floor returns ⌊a⌋.
func Floor(a *Expr) *Expr { return Make(OpFloor, a) }

// Exp returns eᵃ.
func Exp(a *Expr) *Expr { return Make(OpExp, a) }

// Log returns the natural logarithm of a.
func Log(a *Expr) *Expr { return Make(OpLog, a) }

// Sin returns the sine of a.
func Sin(a *Expr) *Expr { return Make(OpSin, a) }

// Cos returns the cosine of a.
func Cos(a *Expr) *Expr { return Sin(Add(a, Const(math.Pi/2))) }

// Tanh returns the hyperbolic tangent of a.
func Tanh(a *Expr) *Expr { return Sub(One, Div(Const(2), Add(Exp(Add(a, a)), One))) }

// Exprelr returns a/(eᵃ − 1), continued through a = 0.
func Exprelr(a *Expr) *Expr { return Make(OpExprelr, a) }

// Add returns a + b.
func Add(a, b *Expr) *Expr { return Make(OpAdd, a, b) }

// Sub returns a − b.
func Sub(a, b *Expr) *Expr { return Make(OpSub, a, b) }

// Mul returns a·b.
func Mul(a, b *Expr) *Expr { return Make(OpMul, a, b) }

// Div returns a/b.
func Div(a, b *Expr) *Expr { return Make(OpDiv, a, b) }

// Min returns the lesser of a and b.
func Min(a, b *Expr) *Expr { return Make(OpMin, a, b) }

// Max returns the greater of a and b.
func Max(a, b *Expr) *Expr { return Make(OpMax, a, b) }

// Pow returns aᵇ. A small whole exponent becomes multiplications.
func Pow(a, b *Expr) *Expr { return Make(OpPow, a, b) }

// Less returns 1 where a < b, and 0 elsewhere.
func Less(a, b *Expr) *Expr { return Make(OpLess, a, b) }

// LessEq returns 1 where a ≤ b, and 0 elsewhere.
func LessEq(a, b *Expr) *Expr { return Make(OpLessEq, a, b) }

// Equal returns 1 where a = b, and 0 elsewhere.
func Equal(a, b *Expr) *Expr { return Make(OpEqual, a, b) }

// Select returns a where condition is not 0, and b elsewhere. A non-finite
// value on the side not taken does no harm.
func Select(condition, a, b *Expr) *Expr { return Make(OpSelect, condition, a, b) }

// Not returns 1 where a is 0, and 0 elsewhere.
func Not(a *Expr) *Expr { return Equal(a, Zero) }

// And returns 1 where neither a nor b is 0, and 0 elsewhere.
func And(a, b *Expr) *Expr { return Select(a, Select(b, One, Zero), Zero) }

// Or returns 0 where both a and b are 0, and 1 elsewhere.
func Or(a, b *Expr) *Expr { return Select(a, One, Select(b, One, Zero)) }

// IsComparison reports whether e can only be 1 or 0.
func (e *Expr) IsComparison() bool { return e.Op == OpLess || e.Op == OpLessEq || e.Op == OpEqual }

// Make applies an operation from OpNeg to OpSelect, and simplifies.
func Make(op Op, args ...*Expr) *Expr {
	var values [3]float64
	constant, depth := true, int32(0)
	for i, a := range args {
		values[i], constant, depth = a.Value, constant && a.Op == OpConst, max(depth, a.Depth)
	}
	if constant {
		return Const(apply(op, values[0], values[1], values[2]))
	}
	if simpler := simplify(op, args); simpler != nil {
		return simpler
	}
	return &Expr{Op: op, Depth: depth + 1, Args: args}
}

// simplify applies the identities of 0 and 1, or returns nil.
func simplify(op Op, args []*Expr) *Expr {
	a, b := args[0], args[min(1, len(args)-1)]
	switch {
	case op == OpNeg && a.Op == OpNeg:
		return a.Args[0]
	case op == OpAdd && a.Is(0), op == OpMul && a.Is(1):
		return b
	case (op == OpAdd || op == OpSub) && b.Is(0), (op == OpMul || op == OpDiv) && b.Is(1):
		return a
	case op == OpSub && a.Is(0), op == OpMul && a.Is(-1):
		return Neg(b)
	case op == OpMul && b.Is(-1):
		return Neg(a)
	case (op == OpMul || op == OpDiv) && a.Is(0), op == OpMul && b.Is(0):
		return Zero
	case op == OpAdd && b.Op == OpNeg:
		return Sub(a, b.Args[0])
	case op == OpAdd && a.Op == OpNeg:
		return Sub(b, a.Args[0])
	case op == OpSub && b.Op == OpNeg:
		return Add(a, b.Args[0])
	case op == OpPow && b.Is(0.5):
		return Sqrt(a)
	case op == OpPow && b.Op == OpConst && b.Value == math.Trunc(b.Value) && math.Abs(b.Value) <= 64:
		return wholePower(a, int(b.Value))
	case op == OpSelect && (b == args[2] || a.Op == OpConst && a.Value != 0):
		return b
	case op == OpSelect && a.Is(0):
		return args[2]
	case op == OpSelect && a.IsComparison() && b.Is(1) && args[2].Is(0):
		return a
	}
	return nil
}

func wholePower(a *Expr, n int) *Expr {
	switch {
	case n < 0:
		return Div(One, wholePower(a, -n))
	case n == 0:
		return One
	case n%2 == 1:
		return Mul(wholePower(a, n-1), a)
	}
	half := wholePower(a, n/2)
	return Mul(half, half)
}

// apply defines each operation on numbers.
func apply(op Op, a, b, c float64) float64 {
	switch op {
	case OpNeg:
		return -a
	case OpAbs:
		return math.Abs(a)
	case OpSqrt:
		return math.Sqrt(a)
	case OpFloor:
		return math.Floor(a)
	case OpExp:
		return math.Exp(a)
	case OpLog:
		return math.Log(a)
	case OpSin:
		return math.Sin(a)
	case OpExprelr:
		return choose(a == 0, 1, a/math.Expm1(a))
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return a * b
	case OpDiv:
		return a / b
	case OpMin:
		return choose(b < a, b, a)
	case OpMax:
		return choose(a < b, b, a)
	case OpPow:
		return math.Pow(a, b)
	case OpLess:
		return choose(a < b, 1, 0)
	case OpLessEq:
		return choose(a <= b, 1, 0)
	case OpEqual:
		return choose(a == b, 1, 0)
	}
	return choose(a != 0, b, c)
}

func choose(condition bool, a, b float64) float64 {
	if condition {
		return a
	}
	return b
}
