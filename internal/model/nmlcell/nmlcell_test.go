package nmlcell_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/nmlcell"
)

// simulate saves a document, and runs it from that text with no other file.
func simulate(t *testing.T, doc *model.Document) *cable.Result {
	t.Helper()
	saved, err := doc.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	if doc, err = model.Parse("saved.json", saved); err != nil {
		t.Fatal(err)
	}
	result, err := new(model.Session).Run(t.Context(), doc, vfs.Map{}, model.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, doc.Decor.Text)
	}
	return result
}

func TestSquidSpikesAsTheBuiltInChannelsDo(t *testing.T) {
	doc, warnings, err := nmlcell.Open(vfs.Dir("testdata/squid"), "step.net.nml", nmlcell.Options{})
	if err != nil || len(warnings) > 0 || doc.Duration != 60 || doc.Dt != 0.01 {
		t.Fatal(doc, warnings, err)
	}
	got := simulate(t, doc)
	doc.Mechanisms, doc.Decor.Text = nil, `(decor (default (temperature-kelvin 283.15)) (default (axial-resistivity 100))
		(paint (all) (density (mechanism "hh")))
		(place (locset "soma_centre") (current-clamp (envelope-pulse 10 40 0.3) 0 0) "in") (place (locset "soma_centre") (threshold-detector -10) "out"))`
	want := simulate(t, doc)
	if got.CVCount != 6 || len(want.Spikes) < 3 || !slices.EqualFunc(got.Spikes, want.Spikes, func(a, b cable.Spike) bool { return math.Abs(a.Time-b.Time) < 0.005 }) {
		t.Errorf("%d CVs spike at %v, want 6 at %v", got.CVCount, got.Spikes, want.Spikes)
	}
}

// A cell is the parts of a document that tests vary. It is a rod of three 100 µm segments, 10 µm thick.
type cell struct{ groups, membrane, inside, top, network string }

const leak = `<channelDensity id="l" ionChannel="pas" condDensity="1 mS_per_cm2" erev="-65mV"/>`

func (c cell) text() string {
	var network string
	if c.network != "" {
		network = `<network id="n"><population id="p" component="rod" size="1"/>` + c.network + `</network>`
	}
	return `<neuroml><ionChannelPassive id="pas" conductance="10pS"/><cell id="rod"><morphology id="m">
		<segment id="0"><proximal x="0" y="0" z="0" diameter="10"/><distal x="100" y="0" z="0" diameter="10"/></segment>
		<segment id="1"><parent segment="0"/><distal x="200" y="0" z="0" diameter="10"/></segment>
		<segment id="2"><parent segment="1"/><distal x="300" y="0" z="0" diameter="10"/></segment>
		<segmentGroup id="tip"><member segment="2"/></segmentGroup>
		<segmentGroup id="far"><member segment="1"/><member segment="2"/>` + c.groups + `</segmentGroup></morphology><biophysicalProperties id="b">
		<membraneProperties>` + c.membrane + `</membraneProperties>
		<intracellularProperties>` + c.inside + `</intracellularProperties></biophysicalProperties></cell>
		` + c.top + "\n" + network + `</neuroml>`
}

func open(text string, o nmlcell.Options) (*model.Document, diag.List, error) {
	return nmlcell.Open(vfs.Map{"rod.nml": []byte(text)}, "rod.nml", o)
}

func (c cell) open(t *testing.T) (*model.Document, diag.List) {
	t.Helper()
	doc, warnings, err := open(c.text(), nmlcell.Options{Duration: 40, Dt: 0.01})
	if err != nil {
		t.Fatal(err)
	}
	return doc, warnings
}

// painted returns a mechanism's parameter, or with no parameter a quantity, on each CV that has it.
func painted(t *testing.T, doc *model.Document, name, parameter string) string {
	t.Helper()
	var s model.Session
	m, _, err := s.Build(doc, vfs.Map{})
	if err != nil {
		t.Fatal(err)
	}
	field, err := s.Simulator.ParameterField(m, name, parameter)
	if parameter == "" {
		field, err = s.Simulator.PropertyField(m, cable.Quantity(name), "")
	}
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%.4g", field.Values)
}

func TestTheLaterValueHolds(t *testing.T) {
	capacitance := func(group string, value int) string {
		return fmt.Sprintf(`<specificCapacitance segmentGroup=%q value="%d F_per_m2"/>`, group, value)
	}
	for membrane, want := range map[string]string{
		capacitance("all", 1) + capacitance("far", 2) + capacitance("tip", 3): "[1 2 3]",
		capacitance("tip", 3) + capacitance("far", 2):                         "[0.01 2 2]",
		capacitance("tip", 3) + capacitance("all", 1):                         "[1 1 1]",
	} {
		doc, _ := cell{membrane: membrane}.open(t)
		if got := painted(t, doc, string(cable.MembraneCapacitance), ""); got != want {
			t.Errorf("%s gives %s, want %s", membrane, got, want)
		}
	}
}

func TestDensities(t *testing.T) {
	varying := func(value string) string {
		return `<channelDensityNonUniform id="v" ionChannel="pas" erev="0mV"><variableParameter parameter="condDensity" segmentGroup="far">
			<inhomogeneousValue inhomogeneousParameter="x" value="1e4 * (` + value + `)"/></variableParameter></channelDensityNonUniform>`
	}
	parameter := func(body string) string {
		return `<property tag="numberInternalDivisions" value="4"/><inhomogeneousParameter id="x" variable="p" metric="Path Length from root">` + body + `</inhomogeneousParameter>`
	}
	const start, end = `<proximal translationStart="0"/>`, `<distal normalizationEnd="1"/>`
	for _, c := range []struct {
		cell
		want, warning string
	}{
		{cell{membrane: leak + `<channelDensity id="t" ionChannel="pas" segmentGroup="tip" condDensity="5 S_per_cm2" erev="0mV"/>`}, "[0.001 0.001 5]", "replaces it there"},
		{cell{membrane: `<channelPopulation id="t" ionChannel="pas" segment="1" number="3141.59265" erev="0mV"/>`}, "[0.001]", ""},
		{cell{groups: parameter(""), membrane: varying("p")}, "[125 175 225 275]", ""},
		{cell{groups: parameter(start), membrane: varying("H(p - 70) * p")}, "[0 75 125 175]", ""},
		{cell{groups: parameter(start + end), membrane: varying("p")}, "[0.125 0.375 0.625 0.875]", ""},
		{cell{groups: parameter(end), membrane: varying("sqrt(p * 300) + abs(-p) - p + p^1.5 * 0")}, "[11.18 13.23 15 16.58]", ""},
	} {
		doc, warnings := c.open(t)
		if got := painted(t, doc, "pas", "condDensity"); got != c.want || (len(warnings) == 0) != (c.warning == "") || !strings.Contains(warnings.Error(), c.warning) {
			t.Errorf("%s gives %s, want %s; warnings %v", c.membrane, got, c.want, warnings)
		}
	}
}

func last(trace cable.Trace) float64 { return trace.Values[0][len(trace.Values[0])-1] }

func TestDensitiesOnTheSameSegmentsAdd(t *testing.T) {
	doc, warnings := cell{membrane: leak + strings.Replace(leak, "-65", "-25", 1)}.open(t)
	if v := last(simulate(t, doc).Traces[0]); math.Abs(v+45) > 1e-6 || !strings.Contains(warnings.Error(), "add up") {
		t.Errorf("rests at %v; warnings %v", v, warnings)
	}
}

// TestTwoPools lets each pool fill from its own current, at 1 A/m² for every 100 mV of drive.
func TestTwoPools(t *testing.T) {
	species := `<species id="%[1]s" ion="%[1]s" concentrationModel="%[1]s_pool" initialConcentration="0mM" initialExtConcentration="2mM"/>`
	doc, _ := cell{
		membrane: `<channelDensity id="a" ionChannel="pas" ion="ca" condDensity="10 S_per_m2" erev="35mV"/>
			<channelDensity id="b" ionChannel="pas" ion="ca2" condDensity="10 S_per_m2" erev="-165mV"/>`,
		inside: fmt.Sprintf(species, "ca") + fmt.Sprintf(species, "ca2"),
		top: `<fixedFactorConcentrationModel id="ca_pool" ion="ca" restingConc="0mM" decayConstant="1ms" rho="3 mol_per_m_per_A_per_s"/><second id="ca2_pool"/>
			<ComponentType name="second" extends="concentrationModel"><Dynamics><StateVariable name="concentration" dimension="concentration"/>
			<TimeDerivative variable="concentration" value="-5 * iCa2 / surfaceArea - 1000 * concentration"/></Dynamics></ComponentType>`,
	}.open(t)
	doc.Probes = []model.Probe{{Name: "a", Kind: cable.ProbeIonInside, At: "(root)", Ion: "ca"}, {Name: "b", Kind: cable.ProbeIonInside, At: "(root)", Ion: "ca2"}}
	if traces := simulate(t, doc).Traces; math.Abs(last(traces[0])-0.003) > 1e-9 || math.Abs(last(traces[1])-0.005) > 1e-9 {
		t.Errorf("the pools hold %v and %v mM", last(traces[0]), last(traces[1]))
	}
}

// TestInputs drives a rod that follows its input at once, by 1 mV for each nA.
func TestInputs(t *testing.T) {
	const window = `delay="10ms" duration="20ms"`
	const synapse = `<expOneSynapse id="s" gbase="1nS" erev="935mV" tauDecay="10ms"/>`
	sine := func(t float64) float64 { return math.Sin(0.5 + 2*math.Pi*(t-10)/16) }
	for top, want := range map[string][3]float64{ // nA at 5, 15 and 35 ms, with a weight of 2
		`<pulseGenerator id="i" amplitude="1nA" ` + window + `/>`:                                                                                          {0, 2, 0},
		`<sineGenerator id="i" amplitude="1nA" phase="0.5" period="16ms" ` + window + `/>`:                                                                 {0, 2 * sine(15), 0},
		`<rampGenerator id="i" startAmplitude="1nA" finishAmplitude="3nA" baselineAmplitude="-1nA" ` + window + `/>`:                                       {-2, 3, -2},
		`<voltageClamp id="i" targetVoltage="-62mV" simpleSeriesResistance="1Mohm" ` + window + `/>`:                                                       {0, 2, 0},
		synapse + `<timedSynapticInput id="i" synapse="s"><spike time="10ms"/></timedSynapticInput>`:                                                       {0, 2 * math.Exp(-0.5), 2 * math.Exp(-2.5)},
		`<compoundInput id="i"><pulseGenerator amplitude="1nA" ` + window + `/><pulseGenerator amplitude="2nA" delay="0s" duration="1s"/></compoundInput>`: {4, 6, 4},
		`<late id="i"/><ComponentType name="late" extends="basePointCurrent"><Property name="weight" defaultValue="1"/><Dynamics><StateVariable name="i" dimension="current"/>
			<OnCondition test="t .gt. 0.02"><StateAssignment variable="i" value="weight * 1e-9"/></OnCondition></Dynamics></ComponentType>`: {0, 0, 2},
	} {
		doc, _ := cell{
			membrane: `<channelPopulation id="l" ionChannel="pas" number="100000" erev="-65mV"/><specificCapacitance value="1e-6 F_per_m2"/>`,
			inside:   `<resistivity value="1e-4 ohm_cm"/>`, top: top,
			network: `<inputList id="l" component="i" population="p"><inputW id="0" target="../p/0/rod" segmentId="2" fractionAlong="0.2" weight="2"/></inputList>`,
		}.open(t)
		v := simulate(t, doc).Traces[0].Values[0]
		for k, step := range []int{500, 1500, 3500} {
			if got := v[step] + 65; math.Abs(got-want[k]) > 0.01 {
				t.Errorf("%.20s: %v at step %d, want %v", top, got, step, want[k])
			}
		}
	}
}

func TestSpikeSourcesBecomeEvents(t *testing.T) {
	doc, _ := cell{membrane: leak,
		top: `<alphaSynapse id="s" gbase="1nS" erev="0mV" tau="1ms"/><spikeArray id="two"><spike time="9ms"/><spike time="3ms"/></spikeArray>
			<transientPoissonFiringSynapse id="noise" averageRate="50Hz" delay="5ms" duration="10ms" synapse="s"/>`,
		network: `<population id="in" component="two" size="4"/><explicitInput target="p[0]" input="noise"/>
			<projection id="j" presynapticPopulation="in" postsynapticPopulation="p" synapse="s">
			<connectionWD id="0" preCellId="../in[3]" postCellId="../p[0]" postSegmentId="2" weight="3" delay="2ms"/></projection>`,
	}.open(t)
	if len(doc.Events) != 2 || doc.Events[0].Poisson.Rate != 50 || *doc.Events[0].Poisson.Stop != 15 || !slices.Equal(doc.Events[1].Times, []float64{5, 11}) {
		t.Fatalf("events %+v", doc.Events)
	}
	if peak := slices.Max(simulate(t, doc).Traces[0].Values[0]); peak < -64.5 || !strings.Contains(doc.Decor.Text, `("weight" 3)`) {
		t.Errorf("peaks at %v with %s", peak, doc.Decor.Text)
	}
}

func TestSynapsesMayShareAPart(t *testing.T) {
	c := cell{membrane: leak, top: `<expOneSynapse id="s" gbase="1nS" erev="0mV" tauDecay="1ms"/><doubleSynapse id="a" synapse1="s" synapse2="s"/><doubleSynapse id="b" synapse1="s" synapse2="s"/>`}
	for _, id := range []string{"a", "b", "s"} {
		c.top += `<timedSynapticInput id="to_` + id + `" synapse="` + id + `"><spike time="1ms"/></timedSynapticInput>`
		c.network += `<explicitInput target="p[0]" input="to_` + id + `"/>`
	}
	five, _ := c.open(t)
	c.network = `<inputList component="to_s"><inputW target="p[0]" weight="5"/></inputList>`
	one, _ := c.open(t)
	if got, want := slices.Max(simulate(t, five).Traces[0].Values[0]), slices.Max(simulate(t, one).Traces[0].Values[0]); math.Abs(got-want) > 1e-6 || want < -64 {
		t.Errorf("five synapses peak at %v, and one of five times the weight at %v", got, want)
	}
}

func TestAnyGroupOfOneSegmentIsThatSegment(t *testing.T) {
	text := cell{membrane: strings.Replace(leak, "erev", `segmentGroup="soma_group" erev`, 1)}.text()
	text = text[:strings.Index(text, `<segment id="1"`)] + text[strings.Index(text, "</morphology>"):]
	doc, warnings, err := open(text, nmlcell.Options{Duration: 1})
	if err != nil || len(warnings) != 1 || painted(t, doc, "pas", "condDensity") != "[0.001]" {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func TestChoosingOneOfSeveralCells(t *testing.T) {
	text := cell{top: `<pulseGenerator id="i" delay="0s" duration="1s" amplitude="1nA"/>`,
		network: `<population id="q" component="rod"><instance id="4"/><instance id="7"/></population><explicitInput target="q[7]" input="i"/>
			<projection id="j" synapse="unknown"><connection preCellId="../p/0/rod" postCellId="../q/7/rod"/></projection>`}.text()
	if _, _, err := open(text, nmlcell.Options{}); err == nil || !strings.Contains(err.Error(), "holds 3 cells, and a model is one cell; choose one of p[0], q[4], q[7]") {
		t.Errorf("got %v", err)
	}
	choices := nmlcell.Choices(vfs.Map{"f": []byte(text)}, "f")
	for i, id := range []string{"rod", "q", choices[2].ID} {
		doc, warnings, err := open(text, nmlcell.Options{Cell: id, Duration: 1})
		if err != nil {
			t.Fatal(err)
		}
		if driven := i == 2; strings.Contains(doc.Decor.Text, "current-clamp") != driven || strings.Contains(warnings.Error(), "simulated alone") != driven {
			t.Errorf("%s: %s\n%v", id, doc.Decor.Text, warnings)
		}
	}
}

func squidFiles(t *testing.T) vfs.Map {
	t.Helper()
	files := vfs.Map{"LEMS_step.xml": []byte(`<Lems><Target component="s"/><Include file="NeuroML2CoreTypes/Cells.xml"/><Include file="step.net.nml"/>
		<Component type="Simulation" id="s" length="0.2s" step="0.02ms" target="one_cell">
		<Display><Line quantity="cells[0]/v"/><Line quantity="cells/0/squid/1/v"/><Line quantity="cells[0]/other/q"/></Display></Component></Lems>`)}
	for _, name := range []string{"step.net.nml", "squid.cell.nml", "channels/squid.channel.nml"} {
		var err error
		if files[name], err = os.ReadFile("testdata/squid/" + name); err != nil {
			t.Fatal(err)
		}
	}
	return files
}

func TestASimulationGivesTimesAndProbes(t *testing.T) {
	doc, _, err := nmlcell.Open(squidFiles(t), "LEMS_step.xml", nmlcell.Options{Dt: 0.05})
	if err != nil || doc.Duration != 200 || doc.Dt != 0.05 || len(doc.Probes) != 2 || doc.Probes[1].Name != "segment 1" {
		t.Errorf("got %+v, %v", doc, err)
	}
}

func TestSegmentsKeepTheirLines(t *testing.T) {
	doc, _, err := nmlcell.Open(squidFiles(t), "step.net.nml", nmlcell.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if c, err := new(model.Session).Cell(doc, vfs.Map{}); err != nil || c.Pos(1).String() != "squid.cell.nml:9" {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestMainPrefersTheFullestFileThatOpens(t *testing.T) {
	files := squidFiles(t)
	files["LEMS_broken.xml"] = []byte(`<Lems><Simulation target="gone"/></Lems>`)
	for _, want := range []string{"LEMS_step.xml", "step.net.nml", "squid.cell.nml", "LEMS_broken.xml", ""} {
		if got := nmlcell.Main(files, files.Names()); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		delete(files, want)
	}
}

func TestAMissingIncludeIsNamedAndCanBeAdded(t *testing.T) {
	files := squidFiles(t)
	channels := files["channels/squid.channel.nml"]
	delete(files, "channels/squid.channel.nml")
	_, _, err := nmlcell.Open(files, "step.net.nml", nmlcell.Options{})
	if list := diag.From(err); len(list) != 2 || list[0].Code != "nml-include-missing" || list[0].Error() != `squid.cell.nml:2: the included file "channels/squid.channel.nml" is missing; add it` {
		t.Errorf("got %v", err)
	}
	files["squid.channel.nml"] = channels
	if _, _, err := nmlcell.Open(files, "step.net.nml", nmlcell.Options{}); err != nil {
		t.Error(err)
	}
}

func TestChannelsThatNothingIncludesAreFoundByName(t *testing.T) {
	files := fstest.MapFS{
		"d/rod.nml":        {Data: []byte(cell{membrane: strings.Replace(leak, `"pas"`, `"Kv"`, 1)}.text())},
		"d/Kv.channel.nml": {Data: []byte(`<neuroml><ionChannel id="Kv"/></neuroml>`)},
	}
	if _, warnings, err := nmlcell.Open(files, "d/rod.nml", nmlcell.Options{Duration: 1}); err != nil || len(warnings) != 1 || warnings[0].Code != "nml-include-implied" {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func TestWhatLEMSPassesOverIsWarnedOf(t *testing.T) {
	_, warnings := cell{membrane: strings.Replace(leak, `"pas"`, `"odd"`, 1), top: `<own id="odd" conductance="1pS"/><ComponentType name="own" extends="baseIonChannel"><Dynamics>
		<DerivedVariable name="g" value="conductance / 2"/><OnCondition test="v .gt. 0"><DerivedVariable variable="g" value="0"/></OnCondition></Dynamics></ComponentType>`}.open(t)
	if len(warnings) != 1 || warnings[0].Code != "nml-no-effect" {
		t.Errorf("got %v", warnings)
	}
}

var refused = []struct {
	cell
	want string
}{
	{cell{membrane: `<channelDensityMagic id="x"/>`}, `rod.nml:7: <channelDensityMagic> "x" in <membraneProperties> is not supported`},
	{cell{membrane: strings.Replace(leak, `erev="-65mV"`, "", 1)}, `<channelDensity> "l" has no erev`},
	{cell{membrane: strings.Replace(leak, `"pas"`, `"pass"`, 1)}, `did you mean "pas"?`},
	{cell{membrane: `<specificCapacitance segmentGroup="tips" value="1 F_per_m2"/>`}, `did you mean "tip"?`},
	{cell{membrane: `<channelDensityNernst id="n" ionChannel="pas" ion="h" condDensity="1 S_per_m2"/>`}, `the ion "h"`},
	{cell{inside: `<resistivity value="0 ohm_m"/>`}, "must be positive"},
	{cell{groups: `<property tag="numberInternalDivisions" value="2.5"/>`}, "must be a whole number"},
	{cell{top: `<pulseGeneratorDL id="i"/>`, network: `<explicitInput target="p[0]" input="i"/>`}, `rod.nml:9: the input <pulseGeneratorDL> "i" is not supported`},
	{cell{network: `<explicitInput target="p[1]" input="i"/>`}, `names the cell "p[1]"`},
	{cell{network: `<extracellularProperties id="bath"/>`}, `<extracellularProperties> "bath" in <network> "n" is not supported`},
	{cell{network: `<projection id="self" synapse="s"><connection preCellId="p[0]" postCellId="p[0]"/></projection>`}, `in <projection> "self" is not supported`},
}

func TestRefusals(t *testing.T) {
	for _, c := range refused {
		if _, _, err := open(c.text(), nmlcell.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

// FuzzOpen checks that whatever opens is a document that can be saved and built.
func FuzzOpen(f *testing.F) {
	for _, c := range refused {
		f.Add(c.text())
	}
	f.Add(cell{
		groups: `<property tag="numberInternalDivisions" value="3"/><inhomogeneousParameter id="x" variable="p" metric="Path Length from root"><proximal translationStart="0"/></inhomogeneousParameter>`,
		membrane: leak + `<spikeThresh value="0mV"/><channelDensityNonUniformNernst id="v" ionChannel="pas"><variableParameter parameter="condDensity" segmentGroup="far">
			<inhomogeneousValue inhomogeneousParameter="x" value="exp(-p/2)"/></variableParameter></channelDensityNonUniformNernst>`,
		top: `<sineGenerator id="i" delay="1ms" duration="2ms" amplitude="1nA" period="1ms"/>`, network: `<explicitInput target="p[0]" input="i"/>`,
	}.text())
	f.Fuzz(func(t *testing.T, text string) {
		doc, _, err := open(text, nmlcell.Options{})
		if err != nil {
			return
		}
		if _, err = doc.Marshal(); err == nil {
			_, _, err = new(model.Session).Build(doc, vfs.Map{})
		}
		if err != nil {
			t.Error(err)
		}
	})
}
