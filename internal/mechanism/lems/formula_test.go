package lems

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/ir"
)

// calculate works out a formula at a voltage, which it calls V.
func calculate(text string, voltage float64) (float64, error) {
	p := parser{rest: text, value: func(name string) (*ir.Expr, error) {
		switch name {
		case "V":
			return ir.Read(ir.Voltage), nil
		case "shift":
			return ir.Var(ir.Symbol{Name: name}), nil
		}
		return nil, fmt.Errorf("no %s", name)
	}}
	e, err := p.parse()
	return ir.Evaluator(func(s ir.Symbol) float64 {
		if s.Name == "shift" {
			return 5
		}
		return voltage
	})(e), err
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b))+1e-15 }

func TestFormulas(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2 * V - 8 / 4 / 2":           6,
		"-V^2":                            -9,
		"2^-V":                            0.125,
		"2^V^2":                           512,
		"V/-1.5e0 + +.5 - -1.":            -0.5,
		"V * 2 / 4 * 6":                   9,
		"exp (log(V)) + ln(1)":            3,
		"sqrt(V*V) + abs(-V)":             6,
		"ceil(V/2) + floor(V/2)":          3,
		"cosh(V)^2 - sinh(V)^2":           1,
		"tan(V) * cos(V) - sin(V) + 1":    1,
		"H(V) + H(V-3) + H(-V)":           1.5,
		"1.lt.V .and. 3.eq.V":             1,
		"V .neq. 3 .or. V .geq. 4":        0,
		"V .gt. 4 .and. 0 .or. V .leq. 3": 1,
	} {
		if got, err := calculate(text, 3); err != nil || !near(got, want) {
			t.Errorf("%s = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestBadFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "ends where a value should follow",
		"(V + 1":                       "bracket is not closed",
		"V 2":                          `expected an operator, and found "2"`,
		"V * * 2":                      `expected a value, and found "*"`,
		"epx(V)":                       `did you mean "exp"?`,
		"random(1)":                    "random is not supported",
		"W":                            "no W",
		strings.Repeat("(", 1000):      "nested more than",
		strings.Repeat("V + ", 100000): "operations deep",
	} {
		if _, err := calculate(text, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
}

func TestZeroOverZeroTakesItsLimit(t *testing.T) {
	for _, c := range []struct {
		text string
		away func(v float64) float64
	}{
		{"-0.3 * (V + 40) / (exp(-1 * (V + 40) / 4) - 1)", func(v float64) float64 { return -0.3 * (v + 40) / math.Expm1(-(v+40)/4) }},
		{"(0.1*V + 4) / (1 - exp(-V/10 - 4))", func(v float64) float64 { return -(0.1*v + 4) / math.Expm1(-v/10-4) }},
		{"2 / (3 * (-1 + exp((V + 35 + shift) / 5))) * (V + shift + 35)", func(v float64) float64 { return 2 / (3 * math.Expm1((v+40)/5)) * (v + 40) }},
	} {
		for v, want := range map[float64]float64{-70: c.away(-70), 10: c.away(10), -40: c.away(-40 + 0x1p-20)} {
			if got, err := calculate(c.text, v); err != nil || !(math.Abs(got/want-1) < 1e-6) {
				t.Errorf("%s at %v = %v, %v; want %v", c.text, v, got, err, want)
			}
		}
	}
	// These two do not vanish together, so there is nothing to repair.
	if got, _ := calculate("(V + 41) / (exp((V + 40) / 4) - 1)", -36); !near(got, 5/(math.E-1)) {
		t.Errorf("got %v", got)
	}
}

func TestQuantities(t *testing.T) {
	for _, c := range []struct {
		text, dimension string
		want            float64
		fault           string
	}{
		{"0.7s", "time", 700, ""},
		{"2 min", "time", 120000, ""},
		{"7.93E-10A", "current", 0.793, ""},
		{"-.065 V", "voltage", -65, ""},
		{"0", "voltage", 0, ""},
		{"2040.0 mS_per_cm2", "conductanceDensity", 2.04, ""},
		{"0.1 kohm_cm", "resistivity", 100, ""},
		{"1 uF_per_cm2", "specificCapacitance", 0.01, ""},
		{"5e-11mol_per_cm3", "concentration", 5e-5, ""},
		{"1 cm_per_ms", "permeability", 1000, ""},
		{"37degC", "temperature", 310.15, ""},
		{"2 fortnight", "time", 2419200000, ""},
		{"-65", "voltage", 0, "needs a unit of voltage: V, mV"},
		{"5 ms", "voltage", 0, "needs a unit of voltage"},
		{"5 ms", "none", 0, "no unit"},
		{"5 mv", "voltage", 0, `did you mean "mV"?`},
		{"1,5 mV", "voltage", 0, "not a number with a unit"},
		{"1e999 mV", "voltage", 0, "too large"},
	} {
		file, err := xmldoc.Parse("f", `<Lems><Unit symbol="fortnight" dimension="time" power="2" scale="12096"/><x value="`+c.text+`"/></Lems>`)
		if err != nil {
			t.Fatal(err)
		}
		m, err := NewModel(xmldoc.NewLibrary(file))
		if err != nil {
			t.Fatal(err)
		}
		got, err := m.Quantity(file.Root.Child("x"), "value", c.dimension)
		if got != c.want || (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%s: got %v, %v; want %v, %q", c.text, got, err, c.want, c.fault)
		}
	}
}
