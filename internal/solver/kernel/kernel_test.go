package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"cablescope/internal/mechanism/ir"
)

func variable(name string) *ir.Expr { return ir.Var(ir.Symbol{Name: name}) }

// cell returns a model of unit CVs on a tree, with no mechanisms.
func cell(parent []int32) *Model {
	return &Model{
		Parent: parent, Face: Values{0}, Area: Values{100}, Diameter: Values{1},
		Capacitance: Values{0.01}, Voltage: Values{-65}, Celsius: Values{6.3},
	}
}

func chain(n int) []int32 {
	parent := make([]int32, n)
	for i := range parent {
		parent[i] = int32(i - 1)
	}
	return parent
}

// everywhere paints a mechanism on every CV.
func everywhere(m *Model, mechanism *ir.Mechanism, values map[string]Values) {
	d := Density{Use: Use{mechanism, values}, Cover: Values{1}}
	for i := range m.Parent {
		d.CVs = append(d.CVs, int32(i))
	}
	m.Densities = append(m.Densities, d)
}

// after returns a signal on every CV, after some steps.
func after(t *testing.T, m *Model, s Signal, steps int, dt float64, exact bool) []float64 {
	t.Helper()
	m.Signals, m.Recordings = []Signal{s}, [][]Term{nil}
	for i := range m.Parent {
		m.Recordings[0] = append(m.Recordings[0], Term{Site: int32(i), Weight: 1, Last: true})
	}
	run, err := new(Engine).Start(m, dt, exact)
	if err != nil {
		t.Fatal(err)
	}
	out, err := run.Advance(&Chunk{Steps: steps + 1, Samples: []Sample{{Step: steps}}})
	if err != nil || out.Fault != nil {
		t.Fatal(err, out)
	}
	return out.Values
}

func random(r *rand.Rand, n int, low, high float64) Values {
	values := make(Values, n)
	for i := range values {
		values[i] = low + (high-low)*r.Float64()
	}
	return values
}

// leak is a current g·(v − e). Unless it is fixed, g is a state, which keeps the matrix from being factorised.
func leak(fixed bool) *ir.Mechanism {
	m := &ir.Mechanism{Fields: []ir.Field{{Name: "g"}, {Name: "e"}, {Name: "open", Role: ir.State, Default: 1}}}
	g := ir.Mul(variable("g"), variable("open"))
	m.Currents = []ir.Current{{Value: ir.Mul(g, ir.Sub(ir.Read(ir.Voltage), variable("e"))), Conductance: g}}
	if !fixed {
		m.Step = ir.Block{{Field: "open", Value: ir.Abs(variable("open"))}}
	}
	return m
}

func TestSolveMatchesDenseSolve(t *testing.T) {
	const dt, steps = 0.1, 3
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := 1 + r.IntN(20*int(1+seed%10))
		m := cell(chain(n))
		for i := 2; i < n; i++ {
			m.Parent[i] -= int32(r.IntN(2) * r.IntN(i))
		}
		m.Face, m.Area, m.Voltage = random(r, n, 0.001, 2), random(r, n, 10, 500), random(r, n, -90, 20)
		g, e := random(r, n, 0, 0.01), random(r, n, -80, 0)
		everywhere(m, leak(seed%2 == 0), map[string]Values{"g": g, "e": e})

		a, want := mat.NewDense(n, n, nil), mat.NewVecDense(n, append([]float64(nil), m.Voltage...))
		add := func(i, j int, x float64) { a.Set(i, j, a.At(i, j)+x) }
		inertia := func(i int) float64 { return 0.01 * m.Area[i] * 1e-3 / dt } // F/m²·µm² is pF
		for i := range n {
			if add(i, i, inertia(i)+g[i]*m.Area[i]*1e-2); i > 0 {
				p := int(m.Parent[i])
				add(i, i, m.Face[i])
				add(p, p, m.Face[i])
				add(i, p, -m.Face[i])
				add(p, i, -m.Face[i])
			}
		}
		for range steps {
			b := mat.NewVecDense(n, nil)
			for i := range n {
				b.SetVec(i, inertia(i)*want.AtVec(i)+g[i]*m.Area[i]*1e-2*e[i])
			}
			if err := want.SolveVec(a, b); err != nil {
				t.Fatal(err)
			}
		}
		for i, got := range after(t, m, Signal{Kind: Voltage}, steps, dt, false) {
			if !(math.Abs(got-want.AtVec(i)) < 1e-9) {
				t.Fatalf("seed %d: CV %d is at %g mV, want %g", seed, i, got, want.AtVec(i))
			}
		}
	}
}

func TestLanesHoldEachCVAfterItsNeighbour(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 2))
		parent, leaves := chain(2000), 1
		for i := 2; i < len(parent); i++ {
			if r.IntN(10) == 0 {
				parent[i], leaves = int32(r.IntN(i-1)), leaves+1
			}
		}
		order, position := laneOrder(parent)
		joints := 0
		for cv, at := range position {
			e := order[at]
			if int(e.cv) != cv || at > 0 && position[e.toward]/lanes >= at/lanes {
				t.Fatalf("seed %d: CV %d is at %d, as %v", seed, cv, at, e)
			} else if at > 0 && position[e.toward] != at-lanes {
				joints++
			}
		}
		if idle := len(order) - len(parent); joints > leaves || idle > len(parent)/10 {
			t.Errorf("seed %d: %d joints for at most %d leaves, and %d idle places", seed, joints, leaves, idle)
		}
	}
	if order, _ := laneOrder(chain(7)); order[0].cv != 3 || len(order) != 4*lanes {
		t.Errorf("a chain does not start at its centre: %v", order)
	}
}

var result = Signal{Kind: DensityField, Symbol: ir.Symbol{Name: "result"}}

func TestEveryOperationMatchesItsDefinition(t *testing.T) {
	r, inf := rand.New(rand.NewPCG(1, 2)), math.Inf(1)
	xs := Values{0, 1, -1, 2, -2, 0.5, 1e-300, 1e-9, -1e-9, 700, -700, 709.7, 720, -800, inf, -inf, math.NaN()}
	xs = append(append(xs, random(r, 200, -40, 40)...), random(r, 100, 0.5, 1.5)...)
	ys := append(Values{0, 3, 3, -2, 0.5, 0, 1, 1, 1, 1, 1, 1, 1, 2, 1, 2, 1}, random(r, 300, -3, 3)...)
	x, y := variable("x"), variable("y")
	for name, e := range map[string]*ir.Expr{
		"exp": ir.Exp(x), "log": ir.Log(x), "sin": ir.Sin(x), "exprelr": ir.Exprelr(ir.Min(x, ir.Const(700))), "pow": ir.Pow(x, y),
		"sqrt": ir.Sqrt(x), "floor": ir.Floor(ir.Neg(x)), "bounds": ir.Sub(ir.Max(x, y), ir.Min(ir.Abs(x), y)),
		"logic": ir.Add(ir.Or(ir.Less(x, y), ir.Equal(y, ir.One)), ir.Select(y, ir.LessEq(x, ir.One), ir.Div(y, x))),
	} {
		m := cell(chain(len(xs)))
		fields := []ir.Field{{Name: "x"}, {Name: "y"}, {Name: "result", Role: ir.Assigned}}
		everywhere(m, &ir.Mechanism{Fields: fields, Init: ir.Block{{Field: "result", Value: e}}}, map[string]Values{"x": xs, "y": ys})
		for i, got := range after(t, m, result, 0, 1, true) {
			want := ir.Evaluator(func(s ir.Symbol) float64 { return map[string]float64{"x": xs[i], "y": ys[i]}[s.Name] })(e)
			if name == "exp" && xs[i] == 709.7 {
				want = math.Exp(700) * math.Exp(xs[i]-700) // math.Exp overflows early on some processors
			}
			tolerance := 2e-15 * math.Abs(want)
			if name == "pow" { // the error of the logarithm is multiplied by its size
				tolerance *= 1 + math.Abs(math.Log(math.Abs(want)))
			}
			if got != want && !(math.Abs(got-want) <= tolerance) && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Errorf("%s of %g, %g is %g, want %g", name, xs[i], ys[i], got, want)
			}
		}
	}
}

func TestTablesGiveWayWhereALineWillNotDo(t *testing.T) {
	v := ir.Read(ir.Voltage)
	smooth := ir.Exp(ir.Div(v, ir.Const(20)))
	shifted := ir.Add(v, ir.Const(40))
	r := rand.New(rand.NewPCG(3, 4))
	for name, e := range map[string]*ir.Expr{
		"smooth": smooth,
		"jump":   ir.Select(ir.Less(v, ir.Const(-40)), smooth, ir.Mul(smooth, ir.Const(1.1))),
		"kink":   ir.Max(smooth, ir.Const(math.Exp(-2))),
		"pole":   ir.Div(smooth, ir.Add(shifted, ir.Const(0.01))),
		"0/0":    ir.Div(shifted, ir.Sub(ir.One, ir.Exp(ir.Div(shifted, ir.Const(-10))))),
		"domain": ir.Select(ir.Less(ir.Zero, shifted), ir.Log(ir.Add(shifted, ir.Const(2))), smooth),
	} {
		voltages := append(random(r, 300, -300, 300), random(r, 300, -40.3, -39.7)...)
		r.Shuffle(len(voltages), reflect.Swapper(voltages))
		m := cell(chain(len(voltages)))
		m.Voltage = voltages
		everywhere(m, &ir.Mechanism{Fields: []ir.Field{{Name: "result", Role: ir.State}}, Step: ir.Block{{Field: "result", Value: e}}}, nil)
		tabled := 0
		for i, got := range after(t, m, result, 1, 1, false) {
			want := ir.Evaluator(func(ir.Symbol) float64 { return voltages[i] })(e)
			if math.Abs(got-want) > 1e-10*math.Abs(want) {
				tabled++
			}
			if !(math.Abs(got-want) <= 1e-3*math.Abs(want)) {
				t.Errorf("%s at %g mV is %g, want %g", name, voltages[i], got, want)
			}
		}
		if tabled == 0 {
			t.Errorf("%s: the table was never used", name)
		}
	}
}

func TestFaultNamesTheCVWhereItBegan(t *testing.T) {
	m := cell(chain(9))
	m.Face = Values{1}
	g := Values{0, 0, 0, 0, 0, 0, math.Inf(1), 0, 0}
	everywhere(m, leak(false), map[string]Values{"g": g})
	run, err := new(Engine).Start(m, 0.1, false)
	if err != nil {
		t.Fatal(err)
	}
	out, err := run.Advance(&Chunk{Steps: 5})
	if err != nil || out.Steps != 0 || out.Fault == nil || *out.Fault != (Fault{CV: 6, Voltage: -65}) {
		t.Errorf("got %+v, fault %+v, %v", out, out.Fault, err)
	}
}

// The loop of a step shares, inlines and reorders its exponentials, which that of the start does not.
func TestSharedExponentialsMatchTheirDefinitions(t *testing.T) {
	at := func(shift, scale float64) *ir.Expr {
		return ir.Div(ir.Add(ir.Read(ir.Voltage), ir.Const(shift)), ir.Const(scale))
	}
	rates := []*ir.Expr{
		ir.Exp(at(65, -80)), ir.Exp(at(65, -20)), ir.Exp(at(-3, 80.0/3)), ir.Exprelr(at(40, -10)), ir.Exprelr(at(40, 10)),
		ir.Exp(at(0, 18)), ir.Exprelr(at(40, 7)), ir.Log(ir.Add(ir.Exp(at(1, 20)), two)),
	}
	mechanism := &ir.Mechanism{}
	for i, e := range rates {
		name := string(rune('a' + i))
		mechanism.Fields, mechanism.Step = append(mechanism.Fields, ir.Field{Name: name, Role: ir.State}), append(mechanism.Step, ir.Assign{Field: name, Value: e})
	}
	r := rand.New(rand.NewPCG(5, 6))
	voltages := append(append(Values{-40, -999, 999}, random(r, 200, -150, 150)...), random(r, 200, -40.5, -39.5)...)
	m := cell(chain(len(voltages)))
	m.Voltage = voltages
	everywhere(m, mechanism, nil)
	m.Recordings = [][]Term{nil}
	for i, f := range mechanism.Fields {
		m.Signals = append(m.Signals, Signal{Kind: DensityField, Symbol: ir.Symbol{Name: f.Name}})
		for cv := range voltages {
			m.Recordings[0] = append(m.Recordings[0], Term{Signal: int32(i), Site: int32(cv), Weight: 1, Last: true})
		}
	}
	run, err := new(Engine).Start(m, 1, true)
	if err != nil {
		t.Fatal(err)
	}
	out, err := run.Advance(&Chunk{Steps: 2, Samples: []Sample{{Step: 1}}})
	if err != nil || len(out.Values) != len(rates)*len(voltages) {
		t.Fatal(err, out)
	}
	for i, got := range out.Values {
		rate, v := i/len(voltages), voltages[i%len(voltages)]
		if want := ir.Evaluator(func(ir.Symbol) float64 { return v })(rates[rate]); !(math.Abs(got-want) <= 2e-13*want) {
			t.Errorf("rate %d at %g mV is %g, want %g", rate, v, got, want)
		}
	}
}
