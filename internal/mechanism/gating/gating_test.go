package gating

import (
	"context"
	"errors"
	"math"
	"testing"

	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/nmodl"
)

func curvesOf(t *testing.T, source string, c Conditions, voltages ...float64) []Curve {
	t.Helper()
	m, err := nmodl.Compile("test.mod", "NEURON { SUFFIX x USEION ca READ cai }\n"+source)
	if err != nil {
		t.Fatal(err)
	}
	curves, err := Curves(t.Context(), m, c, voltages)
	if err != nil {
		t.Fatal(err)
	}
	return curves
}

func TestEveryWayOfWritingAGate(t *testing.T) {
	const rates = `PARAMETER { k = 1 } FUNCTION a() { a = k*(v + 40)/(1 - exp(-(v + 40)/10)) } FUNCTION b() { b = cai*celsius }`
	for name, source := range map[string]string{
		"cnexp":    `STATE { m } BREAKPOINT { SOLVE s METHOD cnexp } DERIVATIVE s { m' = a()*(1 - m) - b()*m }`,
		"assigned": `STATE { m } ASSIGNED { x } BREAKPOINT { SOLVE s METHOD cnexp  x = a()  i = 0 } NEURON { NONSPECIFIC_CURRENT i } DERIVATIVE s { m' = x*(1 - m) - b()*m }`,
		"scheme":   `STATE { m c } BREAKPOINT { SOLVE s METHOD sparse } KINETIC s { ~ c <-> m (a(), b())  CONSERVE c + m = 1 }`,
		"formula":  `STATE { m } BREAKPOINT { SOLVE s } PROCEDURE s() { m = m + (1 - exp(-dt*(a() + b())))*(a()/(a() + b()) - m) }`,
	} {
		c := Conditions{Celsius: 20, Fields: map[string]float64{"k": 0.1}, Ions: map[string]Ion{"ca": {Inside: 0.1}}}
		got := curvesOf(t, rates+source, c, -80, -40, 0)[0]
		for i, a := range []float64{4 / math.Expm1(4), 1, -4 / math.Expm1(-4)} {
			if !(math.Abs(got.Steady[i]*(a+2)/a-1) < 1e-5 && math.Abs(got.Tau[i]*(a+2)-1) < 1e-5) || got.Coupled != (name == "scheme") {
				t.Errorf("%s: got %+v; want %g and %g ms at voltage %d", name, got, a/(a+2), 1/(a+2), i)
			}
		}
	}
}

func TestNonlinearAndRestlessStates(t *testing.T) {
	const solve = `BREAKPOINT { SOLVE s METHOD sparse } `
	got := curvesOf(t, solve+`STATE { x } INITIAL { x = 1 } DERIVATIVE s { x' = 4 - x*x }`, Conditions{}, 0)[0]
	if !(math.Abs(got.Steady[0]-2) < 1e-9 && math.Abs(got.Tau[0]-0.25) < 1e-9) {
		t.Errorf("x′ = 4 − x²: %+v", got)
	}
	bound := curvesOf(t, solve+`STATE { ab a b } INITIAL { a = 2 b = 2 } KINETIC s { ~ a + b <-> ab (1, 1) }`, Conditions{}, 0)[0]
	if !(math.Abs(bound.Steady[0]-1) < 1e-3) {
		t.Errorf("a buffer: %+v", bound)
	}
	if got := curvesOf(t, solve+`STATE { x } DERIVATIVE s { x' = 1 }`, Conditions{}, 0)[0]; !math.IsNaN(got.Steady[0]) || !math.IsNaN(got.Tau[0]) {
		t.Errorf("a clock: %+v", got)
	}
}

func TestBuiltinsHaveCurves(t *testing.T) {
	var builtin catalogue.Catalogue
	c := Conditions{Celsius: 34, Ions: map[string]Ion{"ca": {Inside: 1e-4, Outside: 2}}}
	for _, name := range builtin.Names() {
		m, _, _ := builtin.Resolve(name)
		curves, err := Curves(t.Context(), m, c, []float64{-100, -66, -40, -38, 0, 60})
		if err != nil {
			t.Fatal(err)
		}
		total := 0.0
		for _, curve := range curves {
			total += curve.Steady[2]
			for i, steady := range curve.Steady {
				if !(steady > -1e-12 && steady <= 1 && curve.Tau[i] > 0) {
					t.Errorf("%s: %+v", name, curve)
				}
			}
		}
		if name == "allen::NaV" && (len(curves) != 12 || math.Abs(total-1) > 1e-9) {
			t.Errorf("%d states of NaV sum to %g", len(curves), total)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, _, _ := new(catalogue.Catalogue).Resolve("hh")
	if _, err := Curves(ctx, m, Conditions{}, []float64{0}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
