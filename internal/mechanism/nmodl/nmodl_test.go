package nmodl

import (
	"math"
	"slices"
	"testing"

	"cablescope/internal/mechanism/ir"
)

func TestExpressions(t *testing.T) {
	// z is a parameter, so that nothing is folded before the run.
	for source, want := range map[string]float64{
		"1 + 2*3 - 4/8": 6.5, "-z^2": -0.25, "2^3^2": 512, "2^-z": math.Sqrt(0.5), "8/2/2": 2, "1 - 2 - 3": -4,
		"1.e2 + .5 + 1E-1": 100.6, "3 (mV)*2(/mV)": 6, "+z - -z": 1,
		"z<-1 || z > 0 && z <= 0.5": 1, "!(z == 0.5)": 0, "(z != 1) + (z >= 1)": 1,
		"min(z, 1) + max(z, 1) + fabs(-z) + pow(z, 3)": 2.125, "floor(-z) + ceil(z)*10": 9, "fmod(-7*z, 2)": -1.5,
		"log10(z)": math.Log10(0.5), "tan(z)": math.Tan(0.5), "tanh(z)": math.Tanh(0.5), "sinh(z) + cosh(z)": math.Exp(0.5),
		"atan(z)": math.Atan(0.5), "atan(-1e3/z)": math.Atan(-2e3), "asin(z)": math.Pi / 6, "acos(-2*z)": math.Pi,
		"exprelr(z - z)": 1, "safeinv(z)": 2, "sigmoid(z)": 1 / (1 + math.Exp(-0.5)), "relu(z) + relu(-z)": 0.5,
		"step(z - z) + 2*step_left(z - z) + 4*step_right(z - z) + 8*signum(-z)": -3.5,
		"v + celsius + diam + area + dt":                                        57.1,
		"nrn_ghk(0*z, 1, 2, 2)":                                                 -2 * 96.48533212331001,
		"F":                                                                     9.648533212331001, "kF": 96.48533212331001, "R": 8.31446261815324, "PI": math.Pi, "K": 7,
	} {
		t.Run(source, func(t *testing.T) {
			m := compiled(t, `NEURON { SUFFIX x } PARAMETER { z = 0.5 } ASSIGNED { y }
				UNITS { (mV) = (millivolt) F = (faraday) (10000 coulomb) kF = (faraday) (kilocoulombs)
					R = (k-mole) (joule/degC) PI = (pi) (1) K = 7 (mV) }
				INITIAL { y = `+source+` }`)
			newPatch(m, nil).expect(t, map[string]float64{"y": want})
		})
	}
}

// Each program is initialised, given an event if it takes one, and stepped once.
var programs = []struct {
	name, source string
	want         map[string]float64
}{
	{"conditionals and scopes", `NEURON { SUFFIX x } ASSIGNED { a b c }
		FUNCTION sign(v) { if (v < 0) { sign = -1 } else if (v == 0) { sign = 0 } else { sign = 1 } }
		PROCEDURE shift(v) { LOCAL a  v = v + 100  a = v  b = a }
		INITIAL { a = sign(v) + 10*sign(v + 65) + 100*sign(-v)  shift(v)
			if (v < 0) { LOCAL a  a = 5  if (v > -70) { c = a } } else { c = 0/0 } }`,
		map[string]float64{"a": 99, "b": 35, "c": 5}},
	{"arrays and loops", `NEURON { SUFFIX x } DEFINE N 4 ASSIGNED { a[N] sum } LOCAL done, scratch[2]
		INITIAL { LOCAL k
			if (done == 0) { FROM i = 0 TO N-1 { a[i] = i*i } done = 1 }
			FROM i = 1 TO N BY 2 { sum = sum + a[i] }
			while (k < 3) { k = k + 1  scratch[1] = k }
			sum = sum + scratch[1] }`,
		map[string]float64{"a[3]": 9, "sum": 13}},
	{"cnexp in order", `NEURON { SUFFIX x } STATE { a b c } INITIAL { a = 1  c = 1 }
		BREAKPOINT { SOLVE s METHOD cnexp }
		DERIVATIVE s { LOCAL held  held = c  a' = (3 - a)/2  b' = a  c' = -held }`,
		map[string]float64{"a": 3 - 2*0.975/1.025, "b": 0.1 * (3 - 2*0.975/1.025), "c": 0.9}},
	{"derivimplicit", `NEURON { SUFFIX x } STATE { a b } ASSIGNED { seen } INITIAL { a = 1 }
		BREAKPOINT { SOLVE s METHOD derivimplicit }
		DERIVATIVE s { seen = a  a' = -a*a  if (v < 0) { b' = seen } else { b' = 0 } }`,
		map[string]float64{"a": (math.Sqrt(1.4) - 1) / 0.2, "seen": (math.Sqrt(1.4) - 1) / 0.2, "b": (math.Sqrt(1.4) - 1) / 2}},
	{"explicit methods", `NEURON { SUFFIX x } STATE { a START 1  b } PARAMETER { b0 = 2 }
		BREAKPOINT { SOLVE f METHOD euler  SOLVE g METHOD runge } DERIVATIVE f { a' = -a } DERIVATIVE g { b' = b }`,
		map[string]float64{"a": 0.9, "b": 2 * (1 + 0.1 + 0.01/2 + 0.001/6 + 0.0001/24)}},
	{"kinetic scheme", `NEURON { SUFFIX x } STATE { c o } ASSIGNED { net } LOCAL unused
		INITIAL { c = 1 } BREAKPOINT { SOLVE s METHOD sparse }
		KINETIC s { ~ c <-> o (3, 1)  net = f_flux - b_flux  CONSERVE c + o = 1 }`,
		map[string]float64{"o": 0.3 / 1.4, "net": 3 - 4*0.3/1.4}},
	{"steady state", `NEURON { SUFFIX x } STATE { a b c }
		INITIAL { SOLVE s STEADYSTATE sparse } BREAKPOINT { SOLVE s METHOD sparse }
		KINETIC s { ~ a <-> b (2, 1)  ~ b <-> c (2, 1)  CONSERVE a + b + c = 7 }`,
		map[string]float64{"a": 1, "b": 2, "c": 4}},
	{"binding at rest", `NEURON { SUFFIX x } STATE { a d }
		INITIAL { a = 3  SOLVE s STEADYSTATE sparse } KINETIC s { ~ 2a <-> d (1, 1)  CONSERVE a + 2*d = 3 }`,
		map[string]float64{"a": 1, "d": 1}},
	{"compartments", `NEURON { SUFFIX x USEION ca READ cao USEION ca READ ica WRITE cai } STATE { ca[2] gone } ASSIGNED { cai }
		INITIAL { gone = 1 } BREAKPOINT { SOLVE s METHOD sparse }
		KINETIC s { COMPARTMENT i, 1 + i { ca }
			~ ca[0] << (-ica)  ~ cao <-> ca[1] (1, 0)  ~ gone -> (10)  cai = ca[0] }`,
		map[string]float64{"cai": 0.025, "ca[1]": 0.1, "gone": 0.5}},
	{"linear and nonlinear", `NEURON { SUFFIX x } STATE { a b c r } PARAMETER { k = 1 }
		INITIAL { r = 1  SOLVE l  SOLVE n }
		LINEAR l { ~ k*a + k*b + c = 6  ~ k*a + k*b = 3  ~ b + c = 5 } NONLINEAR n { ~ r*r = 2 }`,
		map[string]float64{"a": 1, "b": 2, "c": 3, "r": math.Sqrt2}},
	{"solved procedure", `TITLE An old channel
		COMMENT VERBATIM { ENDCOMMENT ? another comment
		INDEPENDENT { t FROM 0 TO 1 WITH 1 (ms) }
		NEURON { THREADSAFE SUFFIX x USEION k READ ek WRITE ik RANGE g, late GLOBAL inf }
		PARAMETER { v (mV) dt (ms) celsius = 37 (degC) ek = -90 (mV) g = 2 (pS/um2) <0, 1e9> }
		STATE { n FROM 0 TO 1 <1e-4> } ASSIGNED { ik (mA/cm2) inf }
		BREAKPOINT { SOLVE states  ik = g*(v - ek) } UNITSOFF
		PROCEDURE states() { rates(v)  n = n + dt*(inf - n)  late = t  printf("%g \"\n", n) }
		PROCEDURE rates(v (mV)) { TABLE inf DEPEND celsius FROM -100 TO 100 WITH 200  inf = celsius } UNITSON`,
		map[string]float64{"n": 2, "ik": -230, "late": 0.1}},
	{"pool that starts from the ion", `NEURON { SUFFIX x USEION ca READ ica, cai WRITE cai } STATE { cai }
		BREAKPOINT { SOLVE s METHOD cnexp } DERIVATIVE s { cai' = -ica }`,
		map[string]float64{"cai": 0.026}},
	{"pool assigned after its step", `NEURON { SUFFIX x USEION ca WRITE cai } STATE { c }
		BREAKPOINT { SOLVE s METHOD cnexp  cai = 2*c } DERIVATIVE s { c' = 1 }`,
		map[string]float64{"cai": 0.2}},
	{"assigned parameter", `NEURON { SUFFIX x RANGE k } PARAMETER { k = 8 } STATE { a }
		INITIAL { if (k > 5) { k = 5 } } BREAKPOINT { SOLVE s METHOD cnexp } DERIVATIVE s { a' = k }`,
		map[string]float64{"a": 0.5, "k": 8, "k_": 5}},
	{"synapse that reads a current in Arbor", `NEURON { POINT_PROCESS x USEION ca READ ica } STATE { a } NET_RECEIVE(w) { a = ica }`,
		map[string]float64{"a": -2.5}},
	{"synapse that reads a current in NEURON", `NEURON { POINT_PROCESS x USEION ca READ ica } ASSIGNED { ica a } NET_RECEIVE(w) { a = ica }`,
		map[string]float64{"a": -0.25}},
	{"connection state", `NEURON { POINT_PROCESS x } STATE { g count }
		NET_RECEIVE(w (uS), count, last (ms)) { INITIAL { last = -4 }
			if (flag == 0) { count = count + 1  w = 2*w  state_discontinuity(g, g + w*(t - last))  last = t } }`,
		map[string]float64{"g": 24, "count": 0, "count_": 1, "last": 0}},
}

func TestPrograms(t *testing.T) {
	for _, program := range programs {
		t.Run(program.name, func(t *testing.T) {
			p := newPatch(compiled(t, program.source), nil)
			p.receive(3)
			p.step()
			p.expect(t, program.want)
		})
	}
}

func TestConductance(t *testing.T) {
	for _, c := range []struct {
		name, declarations, body string
		current, conductance     float64
	}{
		{"named voltage", "", "i = v*v", 4225, -130},
		{"Arbor holds a local fixed", "", "LOCAL g  g = v  i = g*v", 4225, -65},
		{"Arbor holds a function fixed", "FUNCTION f(x) { f = x }", "i = f(v)*v", 4225, -65},
		{"Arbor takes the first assignment", "", "if (v > 0) { i = 3*v } else { i = 4*v }", -260, 3},
		{"Arbor takes the last value", "", "LOCAL g  g = 1  i = g*v  g = 2", -65, 2},
		{"Arbor gives up at fabs", "", "i = fabs(-2)*v", -130, 0},
		{"NEURON follows every path", "ASSIGNED { v } FUNCTION f(x) { f = x }", "i = f(v)*v", 4225, -130},
		{"NEURON, shown only by the code", "FUNCTION f() { f = v }", "i = f()*v", 4225, -130},
		{"electrode", "NEURON { ELECTRODE_CURRENT j }", "j = 2*(t - v)", -130.1, 2},
		{"pump", "NEURON { USEION ca READ ica WRITE ica } ASSIGNED { ica }", "ica = 1 + ica", 0.75, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := compiled(t, "NEURON { SUFFIX x NONSPECIFIC_CURRENT i }"+c.declarations+"BREAKPOINT {"+c.body+"}")
			current, conductance := newPatch(m, nil).step()
			near(t, "the current", current, c.current)
			near(t, "the conductance", conductance, c.conductance)
		})
	}
}

func TestOnlyLinearSynapsesCoalesce(t *testing.T) {
	for _, c := range []struct {
		rate, current, event, more string
		want                       bool
	}{
		{"-g", "g*v", "g + w", "", true},
		{"-g", "g*v/(1 + exp(v))", "g + w*w", "", true},
		{"1 - g", "g*v", "g + w", "", false},
		{"-g*g", "g*v", "g + w", "", false},
		{"-g", "(g + 1)*v", "g + w", "", false},
		{"-g", "min(g, 1)*v", "g + w", "", false},
		{"-g", "g*v", "w", "", false},
		{"-g", "g*v", "g + w", "INITIAL { g = 1 }", false},
		{"-g", "g*v", "g + w", "POST_EVENT(age) { g = g + 1 }", false},
	} {
		m := compiled(t, "NEURON { POINT_PROCESS x NONSPECIFIC_CURRENT i } STATE { g } DERIVATIVE s { g' = "+c.rate+
			" } BREAKPOINT { SOLVE s METHOD cnexp i = "+c.current+" } NET_RECEIVE(w) { g = "+c.event+" }"+c.more)
		if m.Linear != c.want {
			t.Errorf("%+v: got %v", c, m.Linear)
		}
	}
}

func TestInterface(t *testing.T) {
	m := compiled(t, `: Two ions at once
		NEURON { SUFFIX both USEION a READ ai WRITE ea VALENCE -1 USEION b WRITE eb VALENCE zb RANGE p }
		CONSTANT { c = 3 } PARAMETER { p = c (mV) q = -1e-3 } ASSIGNED { never }
		BREAKPOINT { ea = p*ai  eb = zb }`)
	fields := []ir.Field{{Name: "p", Role: ir.Parameter, Default: 3, Unit: "mV"}, {Name: "q", Role: ir.Global, Default: -1e-3}}
	if m.Kind != ir.Reversal || m.About != "Two ions at once" || m.At.String() != "x.mod:2:19" ||
		!slices.Equal(m.Fields, fields) || !slices.Equal(m.Ions, []ir.Ion{{Name: "a", Charge: -1, Concentration: true}, {Name: "b"}}) {
		t.Errorf("got %+v", m)
	}
	p := newPatch(m, nil)
	near(t, "ea", p.value(m.Writes[0].Value), 0.003)
	near(t, "eb", p.value(m.Writes[1].Value), 2)
}
