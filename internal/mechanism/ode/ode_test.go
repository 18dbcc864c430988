package ode

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"cablescope/internal/mechanism/ir"
)

func symbols(n int) []ir.Symbol {
	list := make([]ir.Symbol, n)
	for i := range list {
		list[i] = ir.Symbol{Quantity: ir.Variable, Name: fmt.Sprint("s", i)}
	}
	return list
}

// evaluate computes the results for a step dt from the given states.
func evaluate(results []*ir.Expr, dt float64, states ...float64) []float64 {
	values := map[ir.Symbol]float64{{Quantity: ir.Dt}: dt}
	for i, s := range symbols(len(states)) {
		values[s] = states[i]
	}
	eval := ir.Evaluator(func(s ir.Symbol) float64 { return values[s] })
	numbers := make([]float64, len(results))
	for i, e := range results {
		numbers[i] = eval(e)
	}
	return numbers
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: got %v, want %v", what, got, want)
		}
	}
}

func must(t *testing.T) func([]*ir.Expr, error) []*ir.Expr {
	return func(values []*ir.Expr, err error) []*ir.Expr {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
}

func TestCnexp(t *testing.T) {
	s := symbols(1)[0]
	m := ir.Var(s)
	got := evaluate([]*ir.Expr{
		Cnexp(s, ir.Div(ir.Sub(ir.Const(0.8), m), ir.Const(2))),
		Cnexp(s, ir.Const(3)),
		Cnexp(s, ir.Neg(ir.Mul(m, m))),
	}, 0.1, 0.5)
	near(t, "gate, drift, and s′ = −s²", got, []float64{0.8 - 0.3*0.975/1.025, 0.8, 1 / 2.1}, 1e-15)
}

// randomScheme returns a connected kinetic scheme and its matrix of rates.
func randomScheme(r *rand.Rand, n int) (System, *mat.Dense) {
	q := mat.NewDense(n, n, nil)
	link := func(from, to int) {
		rate := math.Exp(6*r.Float64() - 3)
		q.Set(to, from, q.At(to, from)+rate)
		q.Set(from, from, q.At(from, from)-rate)
	}
	for i := 1; i < n; i++ {
		j := r.IntN(i)
		link(i, j)
		link(j, i)
		link(r.IntN(n), r.IntN(n))
	}
	sys := System{States: symbols(n)}
	for i := range n {
		rate := ir.Zero
		for j, s := range sys.States {
			rate = ir.Add(rate, ir.Mul(ir.Const(q.At(i, j)), ir.Var(s)))
		}
		sys.Rates = append(sys.Rates, rate)
	}
	return sys, q
}

func TestSchemesMatchDenseAlgebra(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		n := 2 + trial%13
		sys, q := randomScheme(r, n)
		start, total := make([]float64, n), ir.Const(-1)
		for i, s := range sys.States {
			start[i], total = 1/float64(n), ir.Add(total, ir.Var(s))
		}
		var m mat.Dense
		m.Apply(func(i, j int, rate float64) float64 { return map[bool]float64{true: 1}[i == j] - 0.1*rate }, q)
		var want, drift mat.VecDense
		if err := want.SolveVec(&m, mat.NewVecDense(n, start)); err != nil {
			t.Fatal(err)
		}
		near(t, "step", evaluate(must(t)(sys.BackwardEuler()), 0.1, start...), want.RawVector().Data, 1e-13)
		unconstrained := evaluate(must(t)(sys.Steady()), 0, start...)

		row := r.IntN(n)
		sys.Constraints = map[int]*ir.Expr{row: total}
		near(t, "constrained step", evaluate(must(t)(sys.BackwardEuler()), 0.1, start...), want.RawVector().Data, 1e-13)
		rest := evaluate(must(t)(sys.Steady()), 0, make([]float64, n)...)
		drift.MulVec(q, mat.NewVecDense(n, rest))
		near(t, "drift at rest", drift.RawVector().Data, make([]float64, n), 1e-12)
		near(t, "rest without the constraint", unconstrained, rest, 1e-4)

		sys.Rates[row] = total
		r.Shuffle(n, func(i, j int) { sys.Rates[i], sys.Rates[j] = sys.Rates[j], sys.Rates[i] })
		solved := must(t)(Solve(sys.States, sys.Rates, func(ir.Symbol) float64 { return 1 }))
		near(t, "shuffled equations", evaluate(solved, 0), rest, 1e-10)
	}
}

func TestNonlinearMethods(t *testing.T) {
	states := symbols(1)
	s := ir.Var(states[0])
	sys := System{States: states, Rates: []*ir.Expr{ir.Sub(ir.One, ir.Mul(s, s))}} // s = tanh(t)
	near(t, "backward", evaluate(must(t)(sys.BackwardEuler()), 0.1, 0.5), []float64{(math.Sqrt(1.24) - 1) / 0.2}, 1e-15)
	near(t, "steady", evaluate(must(t)(sys.Steady()), 0, 0.1), []float64{1}, 1e-14)
	near(t, "forward", evaluate(sys.ForwardEuler(), 0.1, 0.5), []float64{0.575}, 1e-15)
	near(t, "Runge–Kutta", evaluate(sys.RungeKutta(), 0.1, math.Tanh(1)), []float64{math.Tanh(1.1)}, 1e-6)
}

func TestChainIsSolvedWithoutFill(t *testing.T) {
	const n = 30
	sys := System{States: symbols(n)}
	k := ir.Read(ir.Voltage)
	for i, s := range sys.States {
		// The chain's order is scrambled, so the natural order would fill in.
		sys.Rates = append(sys.Rates, ir.Mul(k, ir.Sub(ir.Add(ir.Var(sys.States[(i+7)%n]), ir.Var(sys.States[(i+n-7)%n])), ir.Var(s))))
	}
	divisions, nodes := 0, ir.Nodes(must(t)(sys.BackwardEuler())...)
	for _, e := range nodes {
		if e.Op == ir.OpDiv {
			divisions++
		}
	}
	if divisions != n+1 || len(nodes) > 30*n {
		t.Errorf("%d divisions among %d nodes", divisions, len(nodes))
	}
}

func TestRefusals(t *testing.T) {
	states := symbols(2)
	a := ir.Var(states[0])
	if _, err := Solve(states, []*ir.Expr{a, ir.Sub(a, ir.One)}, func(ir.Symbol) float64 { return 1 }); !errors.Is(err, ErrSingular) {
		t.Errorf("a missing unknown gave %v", err)
	}
	dense, sum := System{States: symbols(200)}, ir.Zero
	for _, s := range dense.States {
		sum = ir.Add(sum, ir.Var(s))
	}
	for range dense.States {
		dense.Rates = append(dense.Rates, sum)
	}
	if _, err := dense.BackwardEuler(); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a large dense system gave %v", err)
	}
}
