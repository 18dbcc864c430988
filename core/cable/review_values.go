package cable

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/mechanism/ir"
)

// A mistake is a range of values that no cell has, with the slip that most often leads there.
type mistake struct {
	quantity  Quantity
	ion       string  // "" is any
	low, high float64 // inclusive
	unit      string  // that the value is probably in; "" if its sign is wrong, or if there is no telling
	meant     func(float64) float64
	wholeCell bool // only as a default: a part, such as myelin, may well have such a value
}

func times(factor float64) func(float64) float64 {
	return func(x float64) float64 { return x * factor }
}

var (
	inf  = math.Inf(1)
	tiny = math.SmallestNonzeroFloat64
)

// mistakes are tried in order.
var mistakes = []mistake{
	{quantity: Temperature, low: 0, high: 60, unit: "°C", meant: func(x float64) float64 { return x + 273.15 }},
	{quantity: Temperature, low: 60, high: 120, unit: "°F", meant: func(x float64) float64 { return (x-32)/1.8 + 273.15 }},
	{quantity: Temperature, low: 120, high: 250},
	{quantity: Temperature, low: 350, high: inf},
	{quantity: MembraneCapacitance, low: 0.3, high: inf, unit: "µF/cm²", meant: times(0.01)},
	{quantity: MembraneCapacitance, low: 4e-7, high: 4e-6, unit: "F/cm²", meant: times(1e4), wholeCell: true},
	{quantity: AxialResistivity, low: 0.3, high: 4, unit: "Ω·m", meant: times(100), wholeCell: true},
	{quantity: AxialResistivity, low: 0.03, high: 0.3, unit: "kΩ·cm", meant: times(1000), wholeCell: true},
	{quantity: AxialResistivity, low: 3e5, high: 4e6, unit: "Ω·µm", meant: times(1e-4), wholeCell: true},
	{quantity: MembranePotential, low: -0.15, high: -tiny, unit: "V", meant: times(1000)},
	{quantity: MembranePotential, low: 45, high: 100, meant: times(-1), wholeCell: true},
	{quantity: MembranePotential, low: -inf, high: -mostVoltage},
	{quantity: MembranePotential, low: mostVoltage, high: inf},
	{quantity: IonReversalPotential, ion: "na", low: 0.02, high: 0.15, unit: "V", meant: times(1000)},
	{quantity: IonReversalPotential, ion: "ca", low: 0.02, high: 0.2, unit: "V", meant: times(1000)},
	{quantity: IonReversalPotential, low: -0.15, high: -0.02, unit: "V", meant: times(1000)},
	{quantity: IonReversalPotential, ion: "na", low: -100, high: -30, meant: times(-1)},
	{quantity: IonReversalPotential, ion: "k", low: 50, high: 120, meant: times(-1)},
	{quantity: IonReversalPotential, low: -inf, high: -500},
	{quantity: IonReversalPotential, low: 500, high: inf},
	{quantity: IonInternalConcentration, ion: "ca", low: 10, high: 1000, unit: "nM", meant: times(1e-6)},
	{quantity: IonInternalConcentration, ion: "ca", low: 0.02, high: 0.5, unit: "µM", meant: times(1e-3), wholeCell: true},
	{quantity: IonInternalConcentration, ion: "k", low: 0.05, high: 0.5, unit: "M", meant: times(1000)},
	{quantity: IonExternalConcentration, ion: "na", low: 0.1, high: 0.5, unit: "M", meant: times(1000)},
	{quantity: IonInternalConcentration, low: 1500, high: inf, unit: "µM", meant: times(1e-3)},
	{quantity: IonExternalConcentration, low: 1500, high: inf, unit: "µM", meant: times(1e-3)},
}

// probably words a warning about a value: what it is, and what was probably meant.
func probably(what string, value float64, unit, otherUnit string, meant float64) string {
	is := fmt.Sprintf("%s is %s", what, strings.TrimSpace(fmt.Sprintf("%g %s", value, unit)))
	if otherUnit == "" {
		return fmt.Sprintf("%s, which has the wrong sign; you probably meant %.6g", is, meant)
	}
	return fmt.Sprintf("%s, which looks like a value in %s; for %g %[2]s, write %.6[4]g", is, otherUnit, value, meant)
}

func (r *reviewer) property(p Property, at diag.Pos, wholeCell bool) {
	if (coat{scale: p.Scale}).scaled() { // the value alone then says nothing
		return
	}
	i := slices.IndexFunc(mistakes, func(m mistake) bool {
		return m.quantity == p.Quantity && (m.ion == "" || m.ion == p.Ion) && p.Value >= m.low && p.Value <= m.high && (wholeCell || !m.wholeCell)
	})
	if i < 0 {
		return
	}
	if m := mistakes[i]; m.meant != nil {
		r.warn(codeUnlikely, at, "%s", probably(p.title(), p.Value, p.Quantity.Unit(), m.unit, m.meant(p.Value)))
	} else {
		r.warn(codeUnlikely, at, "%s is %g %s, which no living cell has; check its unit", p.title(), p.Value, p.Quantity.Unit())
	}
}

// globalValues reviews the values for the whole cell that are in force: the decor's
// last default for each, or else the global one.
func (r *reviewer) globalValues() {
	inForce := func(q Quantity, ion string, at diag.Pos) {
		p := Property{Quantity: q, Ion: ion, Value: r.properties.value(q, ion), At: at}
		for _, item := range r.Decor.Defaults {
			if d, ok := item.(Property); ok && d.Quantity == q && d.Ion == ion {
				p = d
			}
		}
		r.property(p, p.At, true)
	}
	for _, q := range []Quantity{Temperature, MembranePotential, MembraneCapacitance, AxialResistivity} {
		if q != AxialResistivity || len(r.out.Parent) > 1 {
			inForce(q, "", r.properties.At[q])
		}
	}
	for _, ion := range r.properties.Ions {
		for _, q := range []Quantity{IonReversalPotential, IonInternalConcentration, IonExternalConcentration} {
			if r.ionUsed(ion.Name) {
				inForce(q, ion.Name, ion.ReversalMethod.At)
			}
		}
	}
}

func (r *reviewer) decorValues() {
	for _, p := range r.Decor.Paintings {
		switch item := p.Item.(type) {
		case Property:
			r.property(item, p.At, false)
		case Density:
			r.parameters(item.Mechanism, item.Scales, p.At)
		}
	}
	for _, p := range r.Decor.Placements {
		switch item := p.Item.(type) {
		case Synapse:
			r.parameters(item.Mechanism, nil, p.At)
		case Junction:
			r.parameters(item.Mechanism, nil, p.At)
		case Detector:
			if t := item.Threshold; math.Abs(t) >= mostVoltage {
				r.warn(codeUnlikely, p.At, "the threshold of %s is %g mV, which no membrane reaches; spikes are usually counted at about -10 mV", p.title(), t)
			} else if t >= -0.07 && t <= -0.005 {
				r.warn(codeUnlikely, p.At, "%s", probably("the threshold of "+p.title(), t, "mV", "V", 1000*t))
			}
		case Clamp:
			if a := item.peak(); a != 0 && math.Abs(a) < 1e-7 { // less than one electron in each ms
				r.warn(codeUnlikely, p.At, "%s", probably("the current of "+p.title(), a, "nA", "A", 1e9*a))
			}
		}
	}
}

// peak returns the amplitude of the greatest magnitude.
func (c Clamp) peak() (amplitude float64) {
	for _, p := range c.Envelope {
		if math.Abs(p.Amplitude) > math.Abs(amplitude) {
			amplitude = p.Amplitude
		}
	}
	return amplitude
}

// parameters reviews the values that one use of a mechanism changes from its defaults.
func (r *reviewer) parameters(use Mechanism, scales []ParameterScale, at diag.Pos) {
	m, globals, err := r.catalogue.Resolve(use.Name)
	if err != nil {
		return
	}
	values := map[string]float64{}
	for _, f := range m.Fields {
		value := use.value(f)
		if f.Role == ir.Global {
			value = globals[f.Name]
		}
		values[f.Name] = value
		scaled := slices.ContainsFunc(scales, func(s ParameterScale) bool { return s.Name == f.Name })
		if (f.Role == ir.Parameter || f.Role == ir.Global) && value != f.Default && !scaled {
			r.parameter(m, f, fmt.Sprintf("%s of %q", f.Name, use.Name), value, at)
		}
	}
	if kindOf(m) == "exp2syn" && values["tau1"] == values["tau2"] && values["tau1"] > 0 && !r.guardsEqualTimes(use) {
		r.warn(codeUnlikely, at, "tau1 and tau2 of %q are both %g ms, and its formula divides by their difference; make tau1, the rise, a little shorter", use.Name, values["tau1"])
	}
}

// guardsEqualTimes reports whether a double exponential is NEURON's, which parts equal time constants itself.
func (r *reviewer) guardsEqualTimes(use Mechanism) bool {
	return strings.HasPrefix(use.Name, "neuron::")
}

// kindOf returns a mechanism's own name, in lower case and without its catalogue.
func kindOf(m *ir.Mechanism) string {
	return strings.ToLower(m.Name[strings.LastIndex(m.Name, ":")+1:])
}

// parameter judges a value by the unit that the mechanism declares for it, and
// by its default, which shows what the author of the mechanism had in mind.
func (r *reviewer) parameter(m *ir.Mechanism, f ir.Field, what string, value float64, at diag.Pos) {
	name, kind := strings.ToLower(f.Name), kindOf(m)
	unlikely := func(otherUnit string, meant float64) {
		r.warn(codeUnlikely, at, "%s", probably(what, value, f.Unit, otherUnit, meant))
	}
	isLeak := kind == "pas" || kind == "hh" && (name == "gl" || name == "el")
	switch unit := strings.NewReplacer("mho", "S", "siemens", "S", "²", "2", " ", "").Replace(f.Unit); {
	case unit == "ms" && f.Default > 0 && (strings.Contains(name, "tau") || strings.Contains(name, "decay")):
		isDecay := m.Kind == ir.Point && (name == "tau" || name == "tau2" || strings.Contains(name, "decay"))
		if value < 0 {
			unlikely("", -value)
		} else if dt := r.settings.Dt; isDecay && value == 0 {
			r.warn(codeUnlikely, at, "%s is 0 ms, and a time constant must be above zero; its default is %g ms", what, f.Default)
		} else if isDecay && value < dt {
			r.warn(codeCoarseStep, at, "%s is %g ms, which is over within one step of %g ms; if you meant %[2]g s, write %[4]g, and otherwise use a shorter dt", what, value, dt, 1000*value)
		}
	case unit == "S/cm2" && value < 0 && f.Default >= 0:
		unlikely("", -value)
	case unit == "S/cm2" && f.Default > 0 && (value > 25 || isLeak && value >= 0.1) && value >= 100*f.Default:
		unlikely("mS/cm²", value/1000)
	case unit == "mV" && math.Abs(f.Default) >= 10 && value*f.Default > 0 && math.Abs(value) < 0.15 && math.Abs(value) > 0.01:
		unlikely("V", 1000*value)
	case unit == "mV" && isLeak && value >= 45 && value <= 100:
		unlikely("", -value)
	}
}

// eventWeights reviews the weights that reach the synapses whose weight is a conductance in µS.
func (r *reviewer) eventWeights() {
	const most = 5 // µS; a real synapse has a few nS
	conductances := map[string]bool{}
	for _, p := range r.Decor.Placements {
		if s, ok := p.Item.(Synapse); ok {
			m, _, err := r.catalogue.Resolve(s.Mechanism.Name)
			conductances[p.Label] = cmp.Or(conductances[p.Label], err == nil && slices.Contains([]string{"expsyn", "exp2syn", "expsyn_stdp"}, kindOf(m)))
		}
	}
	for _, e := range r.Events {
		what := "the weight of the events for " + diaglog.Brief(e.Target)
		switch w := e.Weight; {
		case !conductances[e.Target]:
		case w < 0:
			r.warn(codeUnlikely, e.At, "%s is %g µS, and a conductance cannot be negative; for inhibition, write %g and set the synapse's e to about -80 mV", what, w, -w)
		case w >= most:
			r.warn(codeUnlikely, e.At, "%s", probably(what, w, "µS", "nS", w/1000))
		case w > 0 && w < 1e-7:
			r.warn(codeUnlikely, e.At, "%s", probably(what, w, "µS", "S", w*1e6))
		}
	}
}
