package lems

import (
	"math"
	"strings"
	"testing"

	"cablescope/internal/mechanism/ir"
)

func lowerAll(body string) ([]*ir.Mechanism, error) {
	return Mechanisms([]Source{{"test.nml", "<neuroml>\n" + body + "</neuroml>"}})
}

// A patch runs one mechanism by evaluating its blocks, with the cell's values held fixed.
type patch struct {
	*ir.Mechanism
	values map[ir.Symbol]float64
}

func ofCalcium(q ir.Quantity) ir.Symbol { return ir.Symbol{Quantity: q, Name: "ca"} }

// newPatch starts the last mechanism of a document at a voltage.
func newPatch(t *testing.T, body string, voltage float64) *patch {
	t.Helper()
	all, err := lowerAll(body)
	if err != nil {
		t.Fatal(err)
	}
	p := &patch{all[len(all)-1], map[ir.Symbol]float64{
		{Quantity: ir.Voltage}: voltage, {Quantity: ir.Dt}: 0.01, {Quantity: ir.Celsius}: 30, {Quantity: ir.Area}: 400 * math.Pi, {Quantity: ir.Weight}: 1,
		ofCalcium(ir.IonInside): 1e-4, ofCalcium(ir.IonOutside): 2, ofCalcium(ir.IonCharge): 2, ofCalcium(ir.IonCurrent): -0.01,
	}}
	for _, f := range p.Fields {
		p.values[ir.Symbol{Name: f.Name}] = f.Default
	}
	p.apply(p.Init)
	return p
}

func (p *patch) evaluate(e *ir.Expr) float64 {
	return ir.Evaluator(func(s ir.Symbol) float64 { return p.values[s] })(e)
}

func (p *patch) apply(b ir.Block) {
	next := make([]float64, len(b))
	for i, a := range b {
		next[i] = p.evaluate(a.Value)
	}
	for i, a := range b {
		p.values[ir.Symbol{Name: a.Field}] = next[i]
	}
}

func (p *patch) run(steps int) {
	for range steps {
		p.apply(p.Step)
		p.values[ir.Symbol{Quantity: ir.Time}] += 0.01
	}
}

func (p *patch) field(name string) float64 { return p.values[ir.Symbol{Name: name}] }

// open returns the open fraction of a channel.
func (p *patch) open() float64 {
	p.values[ir.Symbol{Name: "condDensity"}] = 1
	return p.evaluate(p.Currents[0].Conductance)
}

const (
	forward = `<forwardRate type="HHExpLinearRate" rate="0.5per_ms" midpoint="-20mV" scale="8mV"/>`
	reverse = `<reverseRate type="HHExpRate" rate="200per_s" midpoint="-0.05V" scale="-30mV"/>`
	steady  = `<steadyState type="HHSigmoidVariable" rate="1" midpoint="-30mV" scale="9mV"/>`
	course  = `<timeCourse type="fixedTimeCourse" tau="4ms"/>`
	q10     = `<q10Settings type="q10ExpTemp" q10Factor="3" experimentalTemp="20degC"/>`
)

func alpha(v float64) float64   { return 0.5 * (v + 20) / 8 / (1 - math.Exp(-(v+20)/8)) }
func beta(v float64) float64    { return 0.2 * math.Exp(-(v+50)/30) }
func ratio(v float64) float64   { return alpha(v) / (alpha(v) + beta(v)) }
func sigmoid(v float64) float64 { return 1 / (1 + math.Exp(-(v+30)/9)) }

func channel(body string) string {
	return `<ionChannel id="c" species="ca">` + body + "</ionChannel>\n"
}

func gate(kind, body string) string {
	return channel(`<gate id="m" type="` + kind + `" instances="2">` + body + `</gate>`)
}

// TestGatesRelaxExactly steps the voltage from −70 to 0 mV, and compares with the solution after 1 ms.
func TestGatesRelaxExactly(t *testing.T) {
	byRates := 1 / (alpha(0) + beta(0))
	for _, c := range []struct {
		text string
		inf  func(float64) float64
		tau  float64
	}{
		{gate("gateHHrates", forward+reverse), ratio, byRates},
		{gate("gateHHrates", q10+`<q10Settings type="q10Fixed" fixedQ10="0.5"/>`+forward+reverse), ratio, byRates / 1.5},
		{gate("gateHHratesInf", forward+reverse+steady), sigmoid, byRates},
		{gate("gateHHratesTau", q10+forward+reverse+course), ratio, 4.0 / 3},
		{gate("gateHHratesTauInf", forward+reverse+course+steady), sigmoid, 4},
		{gate("gateHHtauInf", q10+course+steady), sigmoid, 4.0 / 3},
		{gate("gateHHtauInf", strings.Replace(course, "4ms", "0ms", 1)+steady), sigmoid, 0},
		{gate("gateHHInstantaneous", steady), sigmoid, 0},
		{gate("gateFractional", q10+`<subGate id="a" fractionalConductance="0.3">`+course+steady+`</subGate><subGate id="b" fractionalConductance="0.7">`+course+steady+`</subGate>`), sigmoid, 4.0 / 3},
		{gate("own", course+steady) + `<ComponentType name="own" extends="gateHHtauInf"><Dynamics>
			<StateVariable name="x"/><DerivedVariable name="goal" select="steadyState/x"/><DerivedVariable name="slow" select="timeCourse/t"/>
			<DerivedVariable name="f" exposure="fcond" value="x^instances"/><TimeDerivative variable="x" value="goal/(2*slow) - x/(2*slow)"/>
			<OnStart><StateAssignment variable="x" value="goal"/></OnStart></Dynamics></ComponentType>`, sigmoid, 8},
	} {
		p := newPatch(t, c.text, -70)
		first := p.open()
		p.values[ir.Symbol{Quantity: ir.Voltage}] = 0
		p.run(100)
		want := c.inf(0) + (c.inf(-70)-c.inf(0))*math.Exp(-1/c.tau)
		if !near(first, math.Pow(c.inf(-70), 2)) || !near(p.open(), want*want) {
			t.Errorf("%.80s: open from %v to %v, want %v to %v", c.text, first, p.open(), math.Pow(c.inf(-70), 2), want*want)
		}
	}
}

// TestKineticSchemes has two states, so 100 backward Euler steps leave (1 + dt/τ)⁻¹⁰⁰ of the way to go.
func TestKineticSchemes(t *testing.T) {
	rate := strings.NewReplacer("forwardRate", "rate", "reverseRate", "rate").Replace
	for _, c := range []struct {
		transitions string
		inf         func(float64) float64
		tau         float64
	}{
		{`<forwardTransition from="shut" to="open">` + rate(forward) + `</forwardTransition><reverseTransition from="shut" to="open">` + rate(reverse) + `</reverseTransition>`,
			ratio, 1 / (alpha(0) + beta(0))},
		{`<tauInfTransition from="shut" to="open">` + course + steady + `</tauInfTransition>`, sigmoid, 4},
		{`<vHalfTransition from="shut" to="open" vHalf="0mV" z="2" gamma="0.7" tau="3ms" tauMin="0ms"/>`,
			func(v float64) float64 { return 1 / (1 + math.Exp(-2*v/25.3)) }, 1.5},
	} {
		p := newPatch(t, gate("gateKS", `<closedState id="shut"/><openState id="open"/>`+c.transitions), -70)
		first := p.field("m_open")
		p.values[ir.Symbol{Quantity: ir.Voltage}] = 0
		p.run(100)
		want := c.inf(0) + (c.inf(-70)-c.inf(0))*math.Pow(1+0.01/c.tau, -100)
		if !near(first, c.inf(-70)) || !near(p.open(), want*want) || !near(p.field("m_shut"), 1-want) {
			t.Errorf("%.20s: open from %v to %v, want %v to %v", c.transitions, first, p.field("m_open"), c.inf(-70), want)
		}
	}
}

func TestCustomTypesReadTheirSurroundings(t *testing.T) {
	text := gate("gateHHratesInf", q10+forward+reverse+`<steadyState type="mine" half="0.3 uM"/>`) + `
		<ComponentType name="parent" extends="baseVoltageConcDepVariable"><Parameter name="half" dimension="concentration"/>
			<Constant name="MS" value="1ms"/><DerivedParameter name="twice" value="2*half"/></ComponentType>
		<ComponentType name="mine" extends="parent"><Dynamics>
			<ConditionalDerivedVariable name="y" exposure="x"><Case value="0.5"/>
				<Case condition="V .lt. -0.06" value="caConc/twice"/><Case condition="V .lt. -0.04" value="alpha*MS*rateScale*temperature/303.15"/>
			</ConditionalDerivedVariable><DerivedVariable name="V" value="v - vShift"/></Dynamics></ComponentType>`
	for v, want := range map[float64]float64{-70: 1.0 / 6, -50: 3 * alpha(-50), 0: 0.5} {
		if p := newPatch(t, text, v); !near(p.field("m"), want) || strings.Join(p.FieldNames(ir.Parameter), " ") != "condDensity erev vShift" {
			t.Errorf("at %v mV m = %v, want %v; fields %v", v, p.field("m"), want, p.Fields)
		}
	}
}

func TestDrivingForces(t *testing.T) {
	const faraday, thermal = 96485.3, 1000 * 8.3144621 * 303.15 / (2 * 96485.3) // mV
	flux := func(u float64) float64 { return u * (1e-4 - 2*math.Exp(-u)) / (1 - math.Exp(-u)) }
	rough := 12.5 * 303.15 / 293.15
	for density, want := range map[string]float64{ // mA/cm² at −20 mV
		`channelDensity condDensity="2 mS_per_cm2" erev="50mV"`: 0.002 * -70,
		`channelDensityNernst condDensity="2 mS_per_cm2"`:       0.002 * (-20 - thermal*math.Log(2/1e-4)),
		`channelDensityGHK permeability="1e-4 cm_per_s"`:        0.1 * 1e-6 * 2 * faraday * flux(-20/thermal),
		`channelDensityGHK2 condDensity="2 mS_per_cm2"`:         0.002 * rough * flux(-20/rough) / 2,
	} {
		p := newPatch(t, channel("")+`<`+density+` id="d" ionChannel="c" ion="ca"/>`, -20)
		current := p.Currents[0]
		i, slope := p.evaluate(current.Value), p.evaluate(current.Conductance)
		p.values[ir.Symbol{Quantity: ir.Voltage}] += 1e-5
		if numerical := (p.evaluate(current.Value) - i) / 1e-5; !near(i, want) || math.Abs(slope/numerical-1) > 1e-5 || current.Ion != "ca" {
			t.Errorf("%s: %v of %q with slope %v, want %v with slope %v", density, i, current.Ion, slope, want, numerical)
		}
	}
}

// TestPoolsFillExactly holds 0.1 A/m² of calcium inward on a sphere of radius 10 µm, for 1 ms.
func TestPoolsFillExactly(t *testing.T) {
	shell := 4.0 / 3 * math.Pi * (1e-15 - 0.729e-15)
	for text, rise := range map[string]float64{ // mM/s
		`<fixedFactorConcentrationModel rho="30 mol_per_m_per_A_per_s" decayConstant="5ms"`:     3,
		`<fixedFactorConcentrationModelTraub phi="3e10 mol_per_m_per_A_per_s" beta="0.2per_ms"`: 3,
		`<decayingPoolConcentrationModel shellThickness="1um" decayConstant="5ms"`:              0.1 * 400e-12 * math.Pi / (2 * 96485.3 * shell),
	} {
		p := newPatch(t, text+` id="p" ion="ca" restingConc="5e-5mM"/>`, -65)
		p.run(100)
		goal := 5e-5 + rise*0.005
		want := goal + (1e-4-goal)*math.Exp(-0.2)
		if len(p.Writes) != 1 || p.Writes[0].To != ofCalcium(ir.IonInside) || math.Abs(p.evaluate(p.Writes[0].Value)/want-1) > 1e-6 {
			t.Errorf("%s: %v, want %v; writes %v", text, p.field("concentration"), want, p.Writes)
		}
		p.values[ofCalcium(ir.IonCurrent)] = 10
		if p.run(10); p.field("concentration") != 0 {
			t.Errorf("%s: an outward current leaves %v", text, p.field("concentration"))
		}
	}
}

func TestAStiffBufferConservesCalcium(t *testing.T) {
	p := newPatch(t, `<buffer id="p"/><ComponentType name="buffer" extends="concentrationModel"><Dynamics>
		<StateVariable name="concentration" dimension="concentration"/><StateVariable name="bound" dimension="concentration"/>
		<DerivedVariable name="flux" value="1e9*concentration*(0.1 - bound) - 1e6*bound"/>
		<TimeDerivative variable="concentration" value="-flux"/><TimeDerivative variable="bound" value="flux"/>
		<OnStart><StateAssignment variable="concentration" value="initialConcentration"/></OnStart></Dynamics></ComponentType>`, -65)
	p.run(20)
	free, bound := p.field("concentration"), p.field("bound")
	if !near(free+bound, 1e-4) || !near(1000*free*(0.1-bound), bound) {
		t.Errorf("free %v, bound %v", free, bound)
	}
}

func TestSynapsesPeakAtTheirConductance(t *testing.T) {
	for text, want := range map[string]float64{ // µS, for a weight of 2
		`expOneSynapse tauDecay="3ms"`:               0.01,
		`alphaSynapse tau="2ms"`:                     0.01,
		`expTwoSynapse tauRise="1ms" tauDecay="4ms"`: 0.01,
	} {
		p := newPatch(t, `<`+text+` id="s" gbase="5nS" erev="0mV"/>`, -65)
		p.values[ir.Symbol{Quantity: ir.Weight}] = 2
		p.apply(p.Receive)
		peak := 0.0
		for range 500 {
			peak = max(peak, p.evaluate(p.Currents[0].Value)/-65)
			p.run(1)
		}
		if p.Kind != ir.Point || math.Abs(peak/want-1) > 0.005 {
			t.Errorf("%s peaks at %v", text, peak)
		}
	}
}

func withDynamics(body string) string {
	return gate("gateHHInstantaneous", `<steadyState type="mine"/>`) + `<ComponentType name="mine"><Dynamics>` + "\n" + body + `</Dynamics></ComponentType>`
}

var refused = []struct{ text, want string }{
	{"", "test.nml: the file defines no channel"},
	{channel("") + channel("<gateHHrates/>"), "test.nml:3: channel \"c\" is defined differently here and at test.nml:2"},
	{channel(`<gateHHrate id="m"/>`), `test.nml:2: <gateHHrate> "m" needs the type "gateHHrate", which is not supported and which no ComponentType defines; did you mean "gateHHrates"?`},
	{channel(course), `<timeCourse> in <ionChannel> "c" is not supported`},
	{gate("gateHHrates", forward), `<gate> "m" has no <reverseRate>`},
	{gate("gateHHrates", forward+forward), "a second <forwardRate>"},
	{gate("gateHHInstantaneous", `<steadyState type="HHExpVariable" rate="1" scale="1mV"/>`), "<steadyState> has no midpoint"},
	{gate("gateKS", `<openState id="a"/><vHalfTransition from="a" to="b"/>`), `joins "a" to "b"`},
	{withDynamics(`<DerivedVariable name="x" value="caconc"/>`), `test.nml:4: in "caconc": nothing defines "caconc"; did you mean "caConc"?`},
	{withDynamics(`<DerivedVariable name="x" value="y"/><DerivedVariable name="y" value="x"/>`), "depends on itself"},
	{withDynamics(`<DerivedVariable name="y" value="1"/>`), `must give a value for "x"`},
	{withDynamics(`<DerivedVariable name="x" select="//a/b"/>`), "is not supported"},
	{withDynamics(`<DerivedVariable name="x" value="1"/><TimeDerivative variable="x" value="1"/>`), `"x" is not a StateVariable`},
	{withDynamics(`<Regime name="refractory"/>`), `test.nml:4: <Regime> "refractory" in <ComponentType> "mine" is not supported`},
	{gate("a", "") + `<ComponentType name="a" extends="b"/><ComponentType name="b" extends="a"/>`, "extends itself"},
	{`<include href="types.nml"/><concentrationModel id="p" type="elsewhere"/>`, "test.nml:2: a mechanism's includes are not followed"},
	{`<doubleSynapse id="s" synapse1="s" synapse2="s"/>`, "name itself"},
	{`<channelDensityNernst id="d" ionChannel="gone"/>`, `names the channel "gone", which is not defined`},
}

func TestRefusals(t *testing.T) {
	for _, c := range refused {
		if _, err := lowerAll(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.70s:\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestATypeMayBeInAnotherSource(t *testing.T) {
	use, definition, _ := strings.Cut(withDynamics(`<DerivedVariable name="x" value="1"/>`), "\n")
	all, err := Mechanisms([]Source{{"a", "<neuroml>" + use + "</neuroml>"}, {"b", "<Lems>" + definition + "</Lems>"}})
	if err != nil || len(all) != 1 {
		t.Errorf("got %v, %v", all, err)
	}
}

func FuzzMechanisms(f *testing.F) {
	for _, c := range refused {
		f.Add(c.text)
	}
	f.Add(gate("gateHHratesTauInf", q10+forward+reverse+course+steady) + `<channelDensityGHK id="d" ionChannel="c"/>`)
	f.Add(gate("gateKS", `<closedState id="a"/><openState id="b"/><tauInfTransition from="a" to="b">`+course+steady+`</tauInfTransition>`))
	f.Add(withDynamics(`<StateVariable name="x"/><StateVariable name="y"/><TimeDerivative variable="x" value="y*(v+1)/(exp(v+1)-1)"/><TimeDerivative variable="y" value="-x^2"/>
		<OnCondition test="x .gt. 1.5e0"><StateAssignment variable="x" value="H(t)"/></OnCondition>`))
	f.Fuzz(func(t *testing.T, text string) {
		all, _ := lowerAll(text)
		for _, m := range all {
			for _, s := range ir.Symbols(m.Expressions()...) {
				if _, ok := m.Field(s.Name); s.Quantity == ir.Scratch || s.Quantity == ir.Variable && !ok {
					t.Errorf("%s reads %v, which is no field", m.Name, s)
				}
			}
		}
	})
}
