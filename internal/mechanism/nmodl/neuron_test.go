package nmodl

import (
	"io/fs"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

func underNeuron(t *testing.T, source string, tables map[string]Table) *ir.Mechanism {
	t.Helper()
	m, err := Parse("x.mod", source, nil).Compile(Options{Neuron: true, Tables: tables})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Each is initialised at −65 mV and stepped once by 0.1 ms.
func TestNeuronsHabits(t *testing.T) {
	const solved = "BREAKPOINT { SOLVE p } "
	for source, want := range map[string]float64{
		solved + "PROCEDURE p() { s = 1 VERBATIM return 0; ENDVERBATIM s = 2 }":                                                               1,
		solved + "PROCEDURE p() { FROM k = 1 TO 9 { s = k if (v < k - 68) { VERBATIM return 0; ENDVERBATIM } } }":                             4,
		"FUNCTION f(v) { f = 7 VERBATIM if (_lv > v) { return _lf + v; } ENDVERBATIM f = 0 } INITIAL { s = f(1) }":                            -58,
		`INITIAL { s = 1 VERBATIM /* s = 2; */ printf("s = %g;", s); // s = 3;` + "\nENDVERBATIM }":                                           1,
		"NEURON { USEION ca READ cai } INITIAL { cai = 5 VERBATIM cai = _ion_cai; ENDVERBATIM s = cai }":                                      0.001,
		"VERBATIM #include <math.h>\nENDVERBATIM NEURON { POINTER q } FUNCTION unused() { VERBATIM free(&q); ENDVERBATIM } INITIAL { s = 1 }": 1,
		"INITIAL { FROM k = 1 TO 9 { s = k if (v < k - 68) { VERBATIM break; ENDVERBATIM } } s = 2*s }":                                       8,
		"LINEAR l { ~ 2*s = 6 } INITIAL { if (v < 0) { SOLVE l } if (v > 0) { s = 1 } }":                                                      3,
		"LINEAR l { if (v < 0) { FROM k = 1 TO 2 { } } ~ s = 3 } INITIAL { SOLVE l }":                                                         3,
		"NEURON { NONSPECIFIC_CURRENT i } BREAKPOINT { if (t == 0) { s = s + 6 } i = s }":                                                     6,
		"STATE { c } INITIAL { c = 2 } BREAKPOINT { SOLVE d METHOD euler } DERIVATIVE d { c' = 1  s = c }":                                    2,
		"PROCEDURE q() { s = 5 } INITIAL { s = q() + 2 }":                                                                                     2,
		"ASSIGNED { a[4] } INITIAL { FROM k = 0 TO 3 { a[k] = k*k } a[v + 66.9] = 7  s = a[v + 67] + a[1] }":                                  11,
		"INITIAL { s = -v  while (s > 1) { s = s/2 } }":                                                                                       65.0 / 128,
		"INITIAL { s = 1  if (v > 0) { while (v < 0) { s = s + 1 } } }":                                                                       1,
		"BEFORE INITIAL { s = 1 } INITIAL { s = 10*s + 2 } AFTER INITIAL { s = 10*s + 3 } BEFORE STEP { s = 10*s + 4 } BEFORE BREAKPOINT { s = 10*s + 5 }" +
			solved + "PROCEDURE p() { s = 10*s + 6 } AFTER SOLVE { s = 10*s + 7 }": 1234567,
		"BREAKPOINT { if (v > 0) { SOLVE p } } PROCEDURE p() { s = 1 } BREAKPOINT { s = 3*s }":                    3,
		"FUNCTION f(x) { f = 10*x } BREAKPOINT { SOLVE d METHOD cnexp } DERIVATIVE d { s' = 20 - f(s) }":          1, // by backward Euler
		"FUNCTION_TABLE f(v) FUNCTION_TABLE g(v, w) INITIAL { s = f(v) + 100*f(v - 100) + 1000*f(-v) + g(1, 2) }": 3.5 + 100 + 9000 + 0.25,
	} {
		t.Run(source, func(t *testing.T) {
			tables := map[string]Table{"f": {X: []float64{-80, -70, -60, 0}, Y: []float64{1, 2, 5, 9}}, "g": {Y: []float64{0.25}}}
			p := newPatch(underNeuron(t, "NEURON { SUFFIX x } STATE { s } "+source, tables), nil)
			p.step()
			p.expect(t, map[string]float64{"s": want})
		})
	}
}

func TestConductanceThroughALoopButNotAHook(t *testing.T) {
	m := underNeuron(t, `NEURON { SUFFIX x NONSPECIFIC_CURRENT i } PARAMETER { n = 2 } ASSIGNED { held }
BEFORE BREAKPOINT { held = v } BREAKPOINT { i = held  FROM k = 1 TO n { i = i*v } }`, nil)
	if current, conductance := newPatch(m, nil).step(); current != -65*65*65 || conductance < 8449.99 || conductance > 8450.01 {
		t.Errorf("the current is %g and its slope %g", current, conductance)
	}
}

func TestAScriptMaySetWhatTheCodeDoesNot(t *testing.T) {
	m := underNeuron(t, "NEURON { SUFFIX x RANGE a, mark, c GLOBAL b } ASSIGNED { a b c mark unlisted } INITIAL { c = a + b }", nil)
	got := [][]string{m.FieldNames(ir.Parameter), m.FieldNames(ir.Global), m.FieldNames(ir.Assigned)}
	if !slices.EqualFunc(got, [][]string{{"a", "mark"}, {"b"}, {"c"}}, slices.Equal) {
		t.Errorf("the parameters, globals and others are %q", got)
	}
}

func TestWhatIsLeftOutIsNoted(t *testing.T) {
	m := underNeuron(t, `NEURON { SUFFIX x } STATE { s } FUNCTION_TABLE f(v) BREAKPOINT { SOLVE k METHOD sparse }
KINETIC k { LONGITUDINAL_DIFFUSION 1 { s } ~ s -> (f(v)) }`, nil)
	if n := m.Notes; len(n) != 2 || n[0].Severity != diag.Warning || n[0].Line != 2 || n[1].Severity != diag.Error || !strings.Contains(n[1].Message, "function_tables") {
		t.Errorf("got %v", n)
	}
}

func TestAGlobalThatNEURONWouldShareIsNoted(t *testing.T) {
	for _, c := range []struct {
		scope, step, breakpoint string
		noted                   bool
	}{
		{"GLOBAL", "g = exp(v/10)", "", true},
		{"RANGE", "g = exp(v/10)", "", false},
		{"GLOBAL", "g = 3^(celsius/10)", "", false},
		{"GLOBAL", "g = exp(v/10)", "g = exp(v/10)", false},
	} {
		m := underNeuron(t, "NEURON { SUFFIX x NONSPECIFIC_CURRENT i "+c.scope+" g }\nASSIGNED { g }\n"+
			"PROCEDURE p() { "+c.step+" } BREAKPOINT { SOLVE p "+c.breakpoint+" i = g*v }", nil)
		if noted := len(m.Notes) == 1 && m.Notes[0].Line == 2 && strings.Contains(m.Notes[0].Message, "GLOBAL g"); noted != c.noted || len(m.Notes) > 1 {
			t.Errorf("%+v: got %v", c, m.Notes)
		}
	}
}

func TestIncludes(t *testing.T) {
	files := map[string]string{"a.inc": `FUNCTION f() { f = 2*g() } INCLUDE "b.inc"`, "b.inc": "FUNCTION g() { g = 4 }", "bad.inc": "\nSTATE { 3 }", "self.inc": `INCLUDE "self.inc"`}
	compile := func(name string) (*ir.Mechanism, error) {
		return Parse("x.mod", `NEURON { SUFFIX x } INCLUDE "`+name+`" STATE { s } INITIAL { s = f() }`, func(name string) (string, error) {
			if files[name] == "" {
				return "", fs.ErrNotExist
			}
			return files[name], nil
		}).Compile(Options{})
	}
	m, err := compile("a.inc")
	if err != nil {
		t.Fatal(err)
	}
	newPatch(m, nil).expect(t, map[string]float64{"s": 8})
	for name, want := range map[string]string{"bad.inc": `bad.inc:2:9: expected a name`, "self.inc": "self.inc:1:9: files include one another", "c.inc": "x.mod:1:29: the included file"} {
		if _, err := compile(name); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAScriptCallsARoutine(t *testing.T) {
	source := Parse("x.mod", "NEURON { SUFFIX x } PARAMETER { k = 2 } ASSIGNED { last } FUNCTION f(a, b) { last = a  f = k*a - b }", nil)
	r, err := source.Routine("f", Options{Neuron: true})
	if err != nil {
		t.Fatal(err)
	}
	p := &patch{values: map[ir.Symbol]float64{r.Args[0]: 5, r.Args[1]: 1, fieldSymbol("k"): 3}}
	near(t, "the value", p.value(r.Value), 14)
	p.run(r.Changes)
	near(t, "what it assigned", p.values[fieldSymbol("last")], 5)
}
