package nmodl

import (
	"math"
	"testing"

	"cablescope/internal/mechanism/ir"
)

// A patch runs one instance of a mechanism, with the voltage clamped.
type patch struct {
	*ir.Mechanism
	values map[ir.Symbol]float64
}

func compiled(t testing.TB, source string) *ir.Mechanism {
	t.Helper()
	m, err := Compile("x.mod", source)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// newPatch initialises a mechanism at −65 mV and 20 °C, for steps of 0.1 ms.
func newPatch(m *ir.Mechanism, parameters map[string]float64) *patch {
	p := &patch{m, map[ir.Symbol]float64{}}
	for q, x := range map[ir.Quantity]float64{ir.Voltage: -65, ir.PeerVoltage: -60, ir.Dt: 0.1, ir.Celsius: 20, ir.Diameter: 2, ir.Area: 100, ir.SpikeAge: 0.03} {
		p.set(q, x)
	}
	for _, ion := range m.Ions {
		for q, x := range map[ir.Quantity]float64{ir.IonInside: 0.001, ir.IonOutside: 2, ir.IonReversal: 50, ir.IonCurrent: -0.25, ir.IonCharge: 2} {
			p.values[ir.Symbol{Quantity: q, Name: ion.Name}] = x
		}
	}
	for _, f := range m.Fields {
		p.values[fieldSymbol(f.Name)] = f.Default
	}
	for name, x := range parameters {
		p.values[fieldSymbol(name)] = x
	}
	p.run(m.Init)
	return p
}

func (p *patch) set(q ir.Quantity, x float64) { p.values[ir.Symbol{Quantity: q}] = x }

func (p *patch) value(e *ir.Expr) float64 {
	return ir.Evaluator(func(s ir.Symbol) float64 { return p.values[s] })(e)
}

func (p *patch) run(block ir.Block) {
	results := make([]float64, len(block))
	for i, a := range block {
		results[i] = p.value(a.Value)
	}
	for i, a := range block {
		p.values[fieldSymbol(a.Field)] = results[i]
	}
}

// step takes one step, and returns the total current and conductance at its start.
func (p *patch) step() (current, conductance float64) {
	for _, i := range p.Currents {
		current, conductance = current+p.value(i.Value), conductance+p.value(i.Conductance)
	}
	p.run(p.Update)
	p.run(p.Step)
	p.set(ir.Time, p.value(ir.Add(ir.Read(ir.Time), ir.Read(ir.Dt))))
	return current, conductance
}

func (p *patch) receive(weight float64) {
	p.set(ir.Weight, weight)
	p.run(p.Receive)
}

func (p *patch) expect(t *testing.T, want map[string]float64) {
	t.Helper()
	for name, x := range want {
		if _, ok := p.Field(name); !ok {
			t.Errorf("there is no field %q", name)
		}
		near(t, name, p.values[fieldSymbol(name)], x)
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)+1e-15) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}
