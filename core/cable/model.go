package cable

import (
	"math"
	"slices"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/mech"
)

// A Model is a cell with its inputs and probes.
type Model struct {
	// Scope is the morphology with its labels, from [label.Bind]. A simulator
	// reuses its work on the geometry for as long as it is given the same Scope.
	Scope  *label.Scope
	Decor  Decor
	Policy cv.Policy

	Properties  *Properties // nil means [NeuronProperties]
	MinRadius   float64     // µm; a thinner cable is widened to this
	Events      []Events
	Connections []Connection
	Probes      []Probe
}

// Properties are the values that hold wherever the decor gives none.
type Properties struct {
	Catalogue *mech.Catalogue // nil means [mech.Builtin]

	MembranePotential   float64 // mV, initially
	Temperature         float64 // K
	AxialResistivity    float64 // Ω·cm
	MembraneCapacitance float64 // F/m²
	Ions                []Ion

	Conventions Conventions
	IonStyles   []IonStyle // only under [NeuronConventions]

	// VoltageLimit, in mV, stops a run in which any voltage is greater in
	// magnitude. Zero means no limit.
	VoltageLimit float64

	// CoalesceSynapses lets linear synapses with equal parameters on one CV share their states.
	CoalesceSynapses bool

	// ScaleEachCV takes the scale of a mechanism's parameter at the middle of
	// each CV. Otherwise it is taken, as in Arbor, at the middle of each cable
	// of the painted region, so that a whole branch may have one value.
	ScaleEachCV bool

	At map[Quantity]diag.Pos // where each global value was written
}

// An Ion is a species, with its initial values.
type Ion struct {
	Name              string
	Charge            int
	Inside, Outside   float64   // mM
	ReversalPotential float64   // mV
	ReversalMethod    Mechanism // with no name, the potential keeps its initial value
}

// NeuronProperties returns the defaults of the NEURON simulator.
func NeuronProperties() *Properties {
	return &Properties{
		MembranePotential: -65, Temperature: 279.45, AxialResistivity: 35.4, MembraneCapacitance: 0.01,
		Ions: []Ion{
			{Name: "na", Charge: 1, Inside: 10, Outside: 140, ReversalPotential: 50},
			{Name: "k", Charge: 1, Inside: 54.4, Outside: 2.5, ReversalPotential: -77},
			{Name: "ca", Charge: 2, Inside: 5e-5, Outside: 2, ReversalPotential: 12.5 * math.Log(2/5e-5)},
		},
		CoalesceSynapses: true,
	}
}

// Ion finds a species by name.
func (p *Properties) Ion(name string) (Ion, bool) {
	if i := slices.IndexFunc(p.Ions, func(ion Ion) bool { return ion.Name == name }); i >= 0 {
		return p.Ions[i], true
	}
	return Ion{}, false
}

// AddIon adds a species, in place of any with the same name.
func (p *Properties) AddIon(ion Ion) {
	p.Ions = append(slices.DeleteFunc(slices.Clone(p.Ions), func(old Ion) bool { return old.Name == ion.Name }), ion)
}

// value returns the global value of a quantity.
func (p *Properties) value(q Quantity, ionName string) float64 {
	ion, _ := p.Ion(ionName)
	switch q {
	case MembranePotential:
		return p.MembranePotential
	case Temperature:
		return p.Temperature
	case AxialResistivity:
		return p.AxialResistivity
	case MembraneCapacitance:
		return p.MembraneCapacitance
	case IonInternalConcentration:
		return ion.Inside
	case IonExternalConcentration:
		return ion.Outside
	}
	return ion.ReversalPotential
}

// Events reach every synapse that was placed with the label Target.
type Events struct {
	Target   string
	Weight   float64 // in the synapse's own unit: µS for expsyn
	Schedule Schedule

	// A synapse may keep a state for each connection to it, in the further arguments
	// of NET_RECEIVE. These events come by a new one, unless SameConnection says that
	// they share that of the last events for the Target.
	SameConnection bool

	At diag.Pos
}

// A Connection is a gap junction between two placed [Junction] sites, which acts both ways.
type Connection struct {
	Between [2]string // labels, each of one site
	Weight  float64   // multiplies the junction's current
	At      diag.Pos
}

// Settings say how long and how finely to simulate. Times are in ms.
type Settings struct {
	Duration       float64
	Dt             float64
	SampleInterval float64 // 0 means every step
	Method         Method

	// Exact evaluates every rate by its formula, where otherwise a rate that
	// depends only on voltage comes from a table.
	Exact bool

	// Progress, if set, is called some thirty times a second with the result
	// so far, which it must not change or keep.
	Progress func(*Result)

	At diag.Pos // where Dt was written
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func positive(x float64) bool { return x > 0 && finite(x) }
