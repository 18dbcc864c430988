package experiment

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/model/settings"
)

type impedance struct{ *settings.Impedance }

// restless is the drift, in mV, above which a cell is not at rest.
const restless = 0.05

func (z impedance) frequency() float64 { return settings.Or(z.Frequency, settings.ImpedanceFrequency) }

// sites returns where the current is injected, and where the transfer impedance is read.
func (z impedance) sites(m cable.Model) (at, to morph.Location, err error) {
	if at, err = site(m, "at", z.At); err != nil {
		return at, to, err
	}
	if z.To != "" {
		to, err = site(m, "to", z.To)
		return at, to, err
	}
	cell := m.Scope.Morphology()
	for b := range cell.NumBranches() {
		if end := (morph.Location{Branch: b, Pos: 1}); cell.Distance(end) > cell.Distance(to) {
			to = end
		}
	}
	return at, to, nil
}

func (z impedance) prepare(b *bench) (o Outcome, err error) {
	err = checkPositive(setting{"frequency", z.frequency(), true}, setting{"time to settle", settings.Or(z.Settle, settings.ImpedanceSettle), false})
	if err != nil {
		return o, err
	}
	m, _, err := b.build()
	if err != nil {
		return o, err
	}
	at, to, err := z.sites(m)
	o.Markers = []figure.Marker{{Kind: figure.Clamp, Label: "injected", At: at}, {Kind: figure.Probe, Label: "recorded", At: to}}
	o.Notes = []string{
		fmt.Sprintf("At %g Hz, from %s to %s, about the resting state.", z.frequency(), describe(at), describe(to)),
		"Gating dynamics are not included: every gate stays at its resting value.",
	}
	if z.Gating {
		o.Notes[1] = "Gating dynamics are included. Ion concentrations stay at their resting values."
	}
	return o, err
}

func (z impedance) next(_ Outcome, done []Outcome) ([]Job, error) {
	return onlyJob("impedance", done), nil
}

// onlyJob is the plan of an experiment that is not divided.
func onlyJob(task string, done []Outcome) []Job {
	if len(done) > 0 {
		return nil
	}
	return []Job{{Task: task}}
}

func degrees(z complex128) float64 { return cmplx.Phase(z) * 180 / math.Pi }

func (z impedance) perform(b *bench, _ Job) (o Outcome, err error) {
	m, run, err := b.build()
	if err != nil {
		return o, err
	}
	at, to, err := z.sites(m)
	if err != nil {
		return o, err
	}
	run.Duration = settings.Or(z.Settle, settings.ImpedanceSettle)
	rest, err := b.session.Simulator.Settle(b.ctx, m, run, z.Gating)
	if err != nil {
		return o, err
	}
	from, far := rest.CV(at), rest.CV(to)
	solved := rest.Impedance(z.frequency())
	v := solved.Transfer(from)
	if size := cmplx.Abs(v[from]); math.IsNaN(size) || math.IsInf(size, 0) {
		return o, errorf("the impedance at %g Hz is not finite; does the membrane have any conductance?", z.frequency())
	}
	if rest.Drift > restless {
		o.Notes = []string{fmt.Sprintf("The cell is not at rest: its voltage moved by %.3g mV in the last %g ms. "+
			"Allow longer to settle; if it fires by itself, it has no resting impedance.", rest.Drift, run.Duration/10)}
	}
	o.Values = map[string]float64{
		"input": cmplx.Abs(v[from]), "input_phase": degrees(v[from]), "transfer": cmplx.Abs(v[far]), "transfer_phase": degrees(v[far]),
		"attenuation": cmplx.Abs(v[far] / v[from]), "resting_potential": rest.Voltage[from],
	}
	o.Field = &figure.Field{Name: fmt.Sprintf("Voltage ratio at %g Hz", z.frequency())}
	cell := m.Scope.Morphology()
	for i := range v {
		for _, c := range rest.Layout().Cables(i) {
			if c.Prox < c.Dist {
				ratio, input := cmplx.Abs(v[i]/v[from]), solved.Input(i)
				o.Field.Cables, o.Field.Values = append(o.Field.Cables, c), append(o.Field.Values, ratio)
				o.Rows = append(o.Rows, Row{Values: []float64{
					float64(c.Branch), c.Mid().Pos, cell.Distance(c.Mid()), cmplx.Abs(input), degrees(input), cmplx.Abs(v[i]), degrees(v[i]), ratio,
				}})
			}
		}
	}
	o.Series, err = spectrum(b, rest, from, far)
	return o, err
}

// spectrum gives the size of the input and transfer impedances from 0.1 Hz to 1 kHz.
func spectrum(b *bench, rest *cable.Rest, from, to int) ([]figure.Series, error) {
	frequencies, err := settings.Range{From: 0.1, To: 1000, Count: 49, Log: true}.Values()
	input, transfer := figure.Series{Name: "Input", X: frequencies}, figure.Series{Name: "Transfer", X: frequencies}
	for _, f := range frequencies {
		if err := b.ctx.Err(); err != nil {
			return nil, err
		}
		v := rest.Impedance(f).Transfer(from)
		input.Y, transfer.Y = append(input.Y, cmplx.Abs(v[from])), append(transfer.Y, cmplx.Abs(v[to]))
	}
	return []figure.Series{input, transfer}, err
}

var impedanceColumns = []Column{
	{"input", "Input impedance", "MΩ"}, {"input_phase", "Input phase", "°"},
	{"transfer", "Transfer impedance", "MΩ"}, {"transfer_phase", "Transfer phase", "°"},
	{"attenuation", "Voltage ratio", ""},
}

func (z impedance) report(r *Report, _ Outcome, outcomes []Outcome) {
	r.Columns = slices.Concat([]Column{{"branch", "Branch", ""}, {"pos", "Position", ""}, {"distance", "Distance from the root", "µm"}}, impedanceColumns)
	if len(outcomes) == 0 || outcomes[0].Values == nil {
		return
	}
	o := outcomes[0]
	r.summarise(o, slices.Concat(impedanceColumns, []Column{{"resting_potential", "Resting potential", "mV"}})...)
	r.Rows, r.Field = o.Rows, o.Field
	r.Traces = Traces{Column{"frequency", "Frequency", "Hz"}, Column{"impedance", "Impedance", "MΩ"}, o.Series}
	spectrum := r.tracePlot(2)
	spectrum.Title, spectrum.X.Log = "Impedance against frequency", true
	ratios := r.curve("distance", "attenuation")
	ratios.NoLine = true
	r.Plots = []figure.Plot{spectrum, {
		Title: fmt.Sprintf("Attenuation at %g Hz", z.frequency()), X: r.Columns[2].axis(), Y: figure.Axis{Label: "Voltage ratio"}, Series: []figure.Series{ratios},
	}}
}
