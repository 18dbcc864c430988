package nmlcell_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/nmlcell"
)

// simulation is a compartment of 1,000 µm² with one gated channel, under the given inputs and outputs.
func simulation(top, network, outputs string) string {
	return `<Lems><ionChannelHH id="k" species="k" conductance="1pS"><gateHHtauInf id="n" instances="2">
		<timeCourse type="fixedTimeCourse" tau="2ms"/><steadyState type="HHSigmoidVariable" rate="1" midpoint="-60mV" scale="10mV"/></gateHHtauInf></ionChannelHH>
	<cell id="c"><morphology id="m"><segment id="0"><proximal x="0" y="0" z="0" diameter="10"/><distal x="31.830988618" y="0" z="0" diameter="10"/></segment></morphology>
	<biophysicalProperties id="b"><membraneProperties><channelDensity id="gk" ionChannel="k" condDensity="10 S_per_m2" erev="-70mV" ion="k"/>
		<spikeThresh value="-65mV"/><specificCapacitance value="1 uF_per_cm2"/><initMembPotential value="-70mV"/></membraneProperties></biophysicalProperties></cell>
	` + top + `<network id="n"><population id="p" component="c" size="1"/>` + network + `</network>
	<Simulation id="s" length="20ms" step="0.005ms" target="n">` + outputs + `</Simulation></Lems>`
}

func table(quantities ...string) string {
	return `<OutputFile id="o" fileName="results/o.dat"><OutputColumn quantity="` + strings.Join(quantities, `"/><OutputColumn quantity="`) + `"/></OutputFile>`
}

// written runs a simulation from its saved document, and returns the rows of its first file.
func written(t *testing.T, text string) (rows [][]float64) {
	t.Helper()
	doc, _, err := open(text, nmlcell.Options{})
	if err != nil {
		t.Fatal(err)
	}
	decor, _ := new(model.Session).Decor(doc, vfs.Map{})
	data, err := doc.Outputs[0].Format(simulate(t, doc), decor)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		var row []float64
		for field := range strings.FieldsSeq(line) {
			x, _ := strconv.ParseFloat(field, 64)
			row = append(row, x)
		}
		rows = append(rows, row)
	}
	return rows
}

const (
	pulse   = `<pulseGenerator id="step" delay="5ms" duration="50ms" amplitude="0.1nA"/>`
	pulsed  = `<explicitInput target="p[0]" input="step"/>`
	density = "p[0]/b/membraneProperties/gk/"
)

func TestOutputsAgreeWithTheirDefinitions(t *testing.T) {
	rows := written(t, simulation(pulse, pulsed, table("p/0/c/0/v", density+"k/n/q", density+"gDensity", density+"iDensity", density+"k/n/inf", density+"k/n/tau", "p[0]/step/i", "p[0]/iSyn")))
	if len(rows) != 4000 || rows[0][1] != -0.07 || rows[3999][1] < -0.06 {
		t.Fatalf("%d rows, from %v to %v", len(rows), rows[0], rows[len(rows)-1])
	}
	for i := 1; i < len(rows); i += 97 {
		row := rows[i]
		time, v, q := float64(i)*5e-6, row[1], row[2]
		want := []float64{time, v, q, 10 * q * q, 10 * q * q * (-0.07 - v), 1 / (1 + math.Exp((-0.06-v)/0.01)), 0.002, 0}
		if time > 0.005 {
			want[7] = 1e-10
		}
		for k, x := range want {
			if math.Abs(row[k]-x) > 1e-4*math.Abs(x)+1e-14 || !math.IsNaN(row[8]) {
				t.Fatalf("column %d: got %v, want %v and NaN", k, row, want)
			}
		}
	}
}

func TestEventFiles(t *testing.T) {
	rows := written(t, simulation(pulse+`<spikeArray id="a"><spike id="0" time="3ms"/></spikeArray>`, pulsed+`<population id="in" component="a" size="1"/>`,
		`<EventOutputFile id="e" fileName="e" format="ID_TIME"><EventSelection id="7" select="p[0]"/><EventSelection id="9" select="in[0]"/></EventOutputFile>`))
	// 0.1 nA takes 10 pF up 5 mV in a little over 0.5 ms.
	if len(rows) != 2 || rows[0][0] != 9 || rows[0][1] != 0.003 || rows[1][0] != 7 || rows[1][1] < 0.0055 || rows[1][1] > 0.00555 {
		t.Errorf("got %v", rows)
	}
}

func TestPyNNSynapses(t *testing.T) {
	decay := func(x float64) float64 { return math.Exp(-x) }
	alpha := func(x float64) float64 { return x * math.Exp(1-x) }
	for kind, shape := range map[string]func(float64) float64{"expCond": decay, "expCurr": decay, "alphaCond": alpha, "alphaCurr": alpha} {
		conducts := strings.HasSuffix(kind, "Cond")
		synapse := `<` + kind + `Synapse id="syn" tau_syn="4"` + map[bool]string{true: ` e_rev="-10"`}[conducts] + `/>`
		rows := written(t, simulation(synapse+`<spikeArray id="a"><spike id="0" time="1ms"/></spikeArray>`, `<population id="in" component="a" size="1"/>
			<projection id="j" presynapticPopulation="in" postsynapticPopulation="p" synapse="syn"><connectionWD id="0" preCellId="../in[0]" postCellId="../p[0]" weight="0.002" delay="1ms"/></projection>`,
			table("p[0]/v", "p[0]/synapses:syn:0/i")))
		row := rows[2000] // 8 ms after the event
		want := 0.002e-9 * shape(2)
		if conducts {
			want *= -10 - 1000*row[1]
		}
		if math.Abs(row[2]/want-1) > 0.003 {
			t.Errorf("%s: the current is %g A, want %g", kind, row[2], want)
		}
	}
}

func TestARefractorySourceKeepsItsRate(t *testing.T) {
	rows := written(t, simulation(`<spikeGeneratorRefPoisson id="a" averageRate="100000 Hz" minimumISI="0.006ms"/>`, `<population id="in" component="a" size="1"/>`,
		`<EventOutputFile id="e" fileName="e" format="TIME_ID"><EventSelection id="0" select="in[0]"/></EventOutputFile>`))
	least := 1.0
	for i := 1; i < len(rows); i++ {
		least = min(least, rows[i][0]-rows[i-1][0])
	}
	if len(rows) < 1930 || len(rows) > 2070 || least < 5.999e-6 || least > 6.1e-6 {
		t.Errorf("%d events, at least %g s apart", len(rows), least)
	}
}

func TestAQuantityThatDoesNotExist(t *testing.T) {
	for path, want := range map[string]string{
		"p/0/c/7/v":                              "no segment 7",
		"p[3]/v":                                 "which is not in",
		"p[0]/caConk":                            `did you mean "caConc"`,
		"p[0]/b/membraneProperties/gna/gDensity": `no density "gna"`,
		density + "k/m/q":                        `no part "m"`,
		density + "k/n/alpha":                    `no quantity "alpha"`,
		"p[0]/stop/i":                            "no such input",
	} {
		if _, _, err := open(simulation(pulse, pulsed, table(path)), nmlcell.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", path, err, want)
		}
		_, warnings, err := open(simulation(pulse, pulsed, `<Display id="d"><Line id="l" quantity="`+path+`"/></Display>`), nmlcell.Options{})
		if err != nil || !strings.Contains(warnings.Error(), want) {
			t.Errorf("%s in a display: got %v, %v", path, warnings, err)
		}
	}
}
