package ir

import (
	"math"
	"testing"
)

var x, y = Symbol{Variable, "x"}, Symbol{Variable, "y"}

func at(e *Expr, xValue float64) float64 {
	return Evaluator(func(s Symbol) float64 { return map[Symbol]float64{x: xValue, y: 1.7}[s] })(e)
}

func TestDerivativesMatchDifferences(t *testing.T) {
	a, b := Var(x), Var(y)
	for i, e := range []*Expr{
		Mul(a, Exp(Neg(a))), Div(b, Add(a, b)), Pow(a, b), Pow(b, a), Pow(a, Const(-3)), Sqrt(a), Log(Mul(a, b)),
		Cos(a), Tanh(a), Exprelr(a), Exprelr(Sub(a, Const(0.6))), Abs(Sub(a, b)), Min(a, b), Max(Mul(a, a), Zero),
		Select(Less(a, b), Mul(a, a), b), Sub(Floor(a), a), Mul(a, Sub(One, Div(One, Add(One, Div(Exp(a), Sub(b, b)))))),
	} {
		const h = 1e-6
		got, want := at(Differentiator(x)(e), 0.6), (at(e, 0.6+h)-at(e, 0.6-h))/(2*h)
		if !(math.Abs(got-want) < 1e-7*(1+math.Abs(want))) {
			t.Errorf("expression %d: derivative %g, want %g", i, got, want)
		}
	}
}

func TestAffine(t *testing.T) {
	a, b := Var(x), Var(y)
	e := Div(Sub(Exp(b), Select(Less(b, Zero), a, Mul(b, Add(a, One)))), b)
	slope, offset, ok := Affine(e, x)
	if !ok || slope.Reads(x) || offset.Reads(x) || math.Abs(at(slope, 0)*3+at(offset, 0)-at(e, 3)) > 1e-14 {
		t.Errorf("an affine expression was split wrongly")
	}
	for i, e := range []*Expr{Mul(a, a), Div(b, a), Exp(a), Select(Less(a, b), a, b)} {
		if _, _, ok := Affine(e, x); ok {
			t.Errorf("expression %d is not affine", i)
		}
	}
}

func TestInternerMergesEqualShapes(t *testing.T) {
	intern := Interner()
	one, other := Exp(Add(Var(x), Const(2))), Exp(Add(Const(2), Var(x)))
	if intern(one) != intern(other) {
		t.Error("equal shapes stayed apart")
	}
	if intern(Sub(Var(x), Var(y))) == intern(Sub(Var(y), Var(x))) {
		t.Error("different shapes were merged")
	}
}
