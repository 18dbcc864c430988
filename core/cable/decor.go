// Package cable simulates Arbor's cable cell: a morphology decorated with
// electrical properties, channels, synapses, clamps and detectors.
//
// Describe a [Model] and give it to [Simulator.Run]. Fields named At are
// optional: they say where an item was written, for error messages.
package cable

import (
	"strconv"

	"cablescope/core/diag"
	"cablescope/core/label"
)

// A Decor is everything that is put on a morphology.
type Decor struct {
	Defaults   []Default // for the whole cell; a later one replaces an earlier one
	Paintings  []Painting
	Placements []Placement
}

// A Default is a [Property] or a [ReversalMethod].
type Default interface{ isDefault() }

// A Paintable is a [Property] or a [Density].
type Paintable interface{ isPaintable() }

// A Placeable is a [Synapse], [Junction], [Clamp] or [Detector].
type Placeable interface{ isPlaceable() }

// A Painting puts an item on a region.
type Painting struct {
	Region label.Region
	Item   Paintable
	At     diag.Pos
}

// A Placement puts a copy of an item at each location of a locset. Events,
// junctions and probes find the copies by Label.
type Placement struct {
	Locset label.Locset
	Item   Placeable
	Label  string
	At     diag.Pos
}

// SetDefault sets a value for the whole cell.
func (d *Decor) SetDefault(item Default) { d.Defaults = append(d.Defaults, item) }

// Paint puts an item on a region.
func (d *Decor) Paint(where label.Region, item Paintable) {
	d.Paintings = append(d.Paintings, Painting{Region: where, Item: item})
}

// Place puts an item at each location of a locset, under a label.
func (d *Decor) Place(where label.Locset, item Placeable, name string) {
	d.Placements = append(d.Placements, Placement{Locset: where, Item: item, Label: name})
}

// A Quantity is a physical property of the cell. Its value is its name in ACC.
type Quantity string

// The quantities, with their units. Voltages and concentrations are initial values.
const (
	MembranePotential        Quantity = "membrane-potential"         // mV
	Temperature              Quantity = "temperature-kelvin"         // K
	AxialResistivity         Quantity = "axial-resistivity"          // Ω·cm
	MembraneCapacitance      Quantity = "membrane-capacitance"       // F/m²
	IonInternalConcentration Quantity = "ion-internal-concentration" // mM
	IonExternalConcentration Quantity = "ion-external-concentration" // mM
	IonReversalPotential     Quantity = "ion-reversal-potential"     // mV
)

// Unit returns the unit of the quantity, or "" if there is no such quantity.
func (q Quantity) Unit() string {
	switch q {
	case MembranePotential, IonReversalPotential:
		return "mV"
	case Temperature:
		return "K"
	case AxialResistivity:
		return "Ω·cm"
	case MembraneCapacitance:
		return "F/m²"
	case IonInternalConcentration, IonExternalConcentration:
		return "mM"
	}
	return ""
}

// OfIon reports whether the quantity belongs to an ion.
func (q Quantity) OfIon() bool {
	return q == IonInternalConcentration || q == IonExternalConcentration || q == IonReversalPotential
}

// A Property gives a quantity a value.
type Property struct {
	Quantity Quantity
	Ion      string // for the quantities of an ion
	Value    float64
	Scale    label.Scale // multiplies Value, unless it is the zero Scale
	At       diag.Pos
}

// A Mechanism names an entry of the catalogue, and sets some of its parameters.
type Mechanism struct {
	Name       string // such as "hh" or "pas/e=-65"
	Parameters []Parameter
	At         diag.Pos
}

// A Parameter is a value for one of a mechanism's parameters.
type Parameter struct {
	Name  string
	Value float64
}

// A ReversalMethod computes an ion's reversal potential at every step.
type ReversalMethod struct {
	Ion       string
	Mechanism Mechanism
}

// A Density is a mechanism spread over the membrane. With Scales, it is
// Arbor's scaled mechanism.
type Density struct {
	Mechanism Mechanism
	Scales    []ParameterScale
}

// A ParameterScale multiplies a parameter by a function of position.
type ParameterScale struct {
	Name  string
	Scale label.Scale
}

// A Synapse is a point mechanism, which events can reach.
type Synapse struct{ Mechanism Mechanism }

// A Junction is one side of a gap junction.
type Junction struct{ Mechanism Mechanism }

// A Detector reports a spike when the voltage rises through a threshold.
type Detector struct {
	Threshold float64 // mV
}

// A Clamp injects a current. The envelope is piecewise linear, zero before its
// first point, and holds its last value. Unless Frequency is 0, it is
// multiplied by sin(2π·Frequency·t + Phase).
type Clamp struct {
	Envelope  []EnvelopePoint // in time order
	Frequency float64         // kHz
	Phase     float64         // rad
}

// An EnvelopePoint is a corner of a clamp's envelope.
type EnvelopePoint struct {
	Time      float64 // ms
	Amplitude float64 // nA, into the cell
}

// Pulse returns a rectangular current step. Times are in ms, and the amplitude in nA.
func Pulse(delay, duration, amplitude float64) Clamp {
	end := delay + duration
	return Clamp{Envelope: []EnvelopePoint{{delay, amplitude}, {end, amplitude}, {end, 0}}}
}

// Current returns the current, in nA, at a time in ms.
func (c Clamp) Current(t float64) float64 {
	var at [1]float64
	c.fill(at[:], 1, 1, t) // the start of the second of some steps that are t long
	return at[0]
}

// AsPulse returns the arguments of [Pulse] that give the clamp's envelope, if there are any.
func (c Clamp) AsPulse() (delay, duration, amplitude float64, ok bool) {
	e := c.Envelope
	if len(e) != 3 || e[0].Amplitude != e[1].Amplitude || e[1].Time != e[2].Time || e[2].Amplitude != 0 {
		return 0, 0, 0, false
	}
	return e[0].Time, shortestDifference(e[0].Time, e[1].Time), e[0].Amplitude, true
}

// shortestDifference returns the d with the fewest digits for which from + d
// is exactly to, so that a duration reads back as it was typed.
func shortestDifference(from, to float64) float64 {
	for digits := 1; digits < 17; digits++ {
		d, err := strconv.ParseFloat(strconv.FormatFloat(to-from, 'g', digits, 64), 64)
		if err == nil && from+d == to {
			return d
		}
	}
	return to - from
}

func (Property) isDefault()       {}
func (ReversalMethod) isDefault() {}
func (Property) isPaintable()     {}
func (Density) isPaintable()      {}
func (Synapse) isPlaceable()      {}
func (Junction) isPlaceable()     {}
func (Detector) isPlaceable()     {}
func (Clamp) isPlaceable()        {}
