package catalogue

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/nmodl"
)

const (
	leak = `NEURON { SUFFIX pas USEION k READ ek WRITE ik USEION na RANGE g } PARAMETER { g = 1  shift = 0 }
		BREAKPOINT { ik = g*(v - ek - shift) }`
	pair = `NEURON { SUFFIX pair USEION k WRITE ek USEION na WRITE ena } PARAMETER { gap = 100 }
		BREAKPOINT { ek = -70  ena = ek + gap }`
)

func with(t *testing.T, sources ...string) *Catalogue {
	t.Helper()
	c := new(Catalogue)
	for _, source := range sources {
		if _, err := c.Add("my.mod", source, nil); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

func resolve(t *testing.T, c *Catalogue, name string) (*ir.Mechanism, map[string]float64) {
	t.Helper()
	m, globals, err := c.Resolve(name)
	if err != nil {
		t.Fatal(err)
	}
	return m, globals
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil && want != "" || err != nil && err.Error() != want {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

// TestBuiltinGatesStartAtRest checks each source's INITIAL against its equations.
func TestBuiltinGatesStartAtRest(t *testing.T) {
	c := new(Catalogue)
	if len(c.Names()) != 50 {
		t.Errorf("the catalogue holds %q", c.Names())
	}
	for _, name := range c.Names() {
		m, _ := resolve(t, c, name)
		if !strings.HasSuffix(name, m.Name) || m.About == "" {
			t.Errorf("%s is called %q and described as %q", name, m.Name, m.About)
		}
		if len(m.Writes) > 0 || name == "allen::NaV" { // a pool starts where it is told to, and NaV as published
			continue
		}
		for v := -120.0; v <= 60; v += 2 {
			values := map[ir.Symbol]float64{{Quantity: ir.Voltage}: v, {Quantity: ir.Celsius}: 30, {Quantity: ir.IonInside, Name: "ca"}: 4e-4}
			evaluate := func(e *ir.Expr) float64 { return ir.Evaluator(func(s ir.Symbol) float64 { return values[s] })(e) }
			for _, f := range m.Fields {
				values[ir.Symbol{Name: f.Name}] = f.Default
			}
			for _, a := range m.Init {
				values[ir.Symbol{Name: a.Field}] = evaluate(a.Value)
			}
			for _, a := range m.Derivatives {
				if state, rate := values[ir.Symbol{Name: a.Field}], evaluate(a.Value); !(math.Abs(rate) < 1e-12 && state >= 0 && state <= 1) {
					t.Errorf("%s at %g mV: %s = %g changes at %g", name, v, a.Field, state, rate)
				}
			}
		}
	}
}

func TestDerivationsStack(t *testing.T) {
	c := with(t, leak)
	expectError(t, c.Derive("swapped", "pas/shift=2", nil, map[string]string{"k": "na", "na": "k"}), "")
	m, globals := resolve(t, c, "swapped/ na = cl /shift=3")
	if m.Currents[0].Ion != "cl" || m.Ions[1].Name != "k" || globals["shift"] != 3 {
		t.Errorf("got %+v with %v", m, globals)
	}
	if _, globals := resolve(t, c, "swapped"); globals["shift"] != 2 {
		t.Errorf("the parent changed to %v", globals)
	}
	origin, err := c.Trace("swapped/na=cl")
	if err != nil || origin.Name != "pas" || origin.Builtin || origin.Ions["k"] != "cl" || origin.Mechanism.Currents[0].Ion != "k" {
		t.Errorf("got %+v, %v", origin, err)
	}
}

func TestCataloguesShareCompiledMechanisms(t *testing.T) {
	for _, names := range [][2]string{{"hh", "default::hh"}, {"nernst/ca", "nernst/R=8,x=ca"}, {"nernst", "nernst/ca/x"}, {"pas", "pas/shift=1"}} {
		a, _ := resolve(t, with(t, leak), names[0])
		b, _ := resolve(t, with(t, leak), names[1])
		if a != b {
			t.Errorf("%q would be compiled twice", names)
		}
	}
}

func TestAdd(t *testing.T) {
	c := with(t, leak, leak)
	if names := c.Names(); names[0] != "pas" || !slices.Contains(names, "default::pas") || len(names) != 51 {
		t.Errorf("got %q", names)
	}
	if m, _ := resolve(t, new(Catalogue), "pas"); len(m.Ions) != 0 {
		t.Error("an added mechanism reached another catalogue")
	}
	_, err := c.Add("other.mod", "\ufeff: a comment\r\nNEURON { SUFFIX pas }", nil)
	expectError(t, err, `other.mod:2:17: the mechanism "pas" is already defined at my.mod:1:17; rename one of them`)
	expectError(t, c.Derive("pair", "hh", nil, nil), "")
	_, err = c.Add("pair.mod", pair, nil)
	expectError(t, err, `pair.mod:1:17: the mechanism "pair" has the name of a derived one; rename one of them`)

	names, err := c.Add("shunt.nml", ` <neuroml><ionChannel id="shunt" type="ionChannelPassive" conductance="10pS"/></neuroml>`, nil)
	if err != nil || !slices.Equal(names, []string{"shunt"}) {
		t.Errorf("NeuroML gave %q, %v", names, err)
	}
}

func TestBadNames(t *testing.T) {
	for name, want := range map[string]string{
		"BBP::NaTa":       `no mechanism "BBP::NaTa"; did you mean "BBP::NaTa_t"?`,
		"bbp::Ih":         `no mechanism "bbp::Ih"; did you mean "BBP::Ih"?`,
		"Ih":              `no mechanism "Ih"; did you mean "BBP::Ih" or "allen::Ih"?`,
		"NaV":             `no mechanism "NaV"; did you mean "allen::NaV"?`,
		"ExpSyn/e=1":      `no mechanism "ExpSyn"; did you mean "expsyn"?`,
		"cagk2":           `no mechanism "cagk2"; add its NMODL or NeuroML source to the model's mechanisms`,
		"pas/g=1":         `"g" is a parameter of "pas", not a global; set it with the mechanism, as in (mechanism "pas" ("g" 0.001))`,
		"pas/E=1":         `"pas" has no global "E"; did you mean "e"?`,
		"pas/e=low":       `the global "e" of "pas" must be a finite number, not "low"`,
		"pas/e=NaN":       `the global "e" of "pas" must be a finite number, not NaN`,
		"pas/e=1,e=2":     `"pas/e=1,e=2" sets "e" twice`,
		"pas/":            `"pas/" has a setting with no name; write NAME/GLOBAL=NUMBER,ION=ION`,
		"hh/ca":           `"ca" alone would rename the only ion of "hh", which has 2; write GLOBAL=NUMBER or ION=ION`,
		"hh/na=k":         `two ions of "hh" would both be named "k"`,
		"nernst/x=":       `the ion "x" of "nernst" needs a new name`,
		"nernst/x=ca,R=8": "",
	} {
		_, _, err := new(Catalogue).Resolve(name)
		expectError(t, err, want)
	}
	c := new(Catalogue)
	expectError(t, c.Derive("hh", "pas", nil, nil), `there is already a mechanism "hh"; give the derived one another name`)
	expectError(t, c.Derive("a/b", "pas", nil, nil), `"a/b" cannot name a derived mechanism: a name is not empty and has no slash`)
	expectError(t, c.Derive("a", "hh", nil, map[string]string{"Na": "li"}), `"hh" uses no ion "Na"; did you mean "na"?`)
}

func TestReversalMethods(t *testing.T) {
	const both = `"pair" writes the reversal potentials of both k and na, so it must be the method of both`
	c := with(t, pair)
	for _, test := range []struct {
		methods map[string]string
		want    string
	}{
		{map[string]string{"ca": "nernst/ca", "k": "pair", "na": "pair/gap=100"}, ""},
		{map[string]string{"ca": "hh"}, `"hh" is a density mechanism, so it cannot be the reversal potential method of ca; use one such as "nernst/ca"`},
		{map[string]string{"ca": "nernst"}, `"nernst" writes the reversal potential of x, not of ca; use "nernst/x=ca"`},
		{map[string]string{"k": "pair"}, both},
		{map[string]string{"k": "pair", "na": "nernst/na"}, both},
		{map[string]string{"k": "pair", "na": "pair/gap=90"}, both},
	} {
		expectError(t, c.CheckReversals(test.methods), test.want)
	}
}

// BenchmarkCompile times the translation of a simple channel and of the largest one.
func BenchmarkCompile(b *testing.B) {
	for _, name := range []string{"default/hh", "allen/NaV"} {
		source := string(must(embedded.ReadFile("sources/" + name + ".mod")))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(nmodl.Compile(name, source))
			}
		})
	}
}
