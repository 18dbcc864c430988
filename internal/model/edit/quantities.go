package edit

import (
	"math"
	"slices"

	"cablescope/core/cable"
	"cablescope/internal/model"
)

// StandardIons holds NEURON's values, which show through an empty field.
var StandardIons = []model.Ion{
	{Name: "na", Charge: new(1), Inside: new(10.0), Outside: new(140.0), ReversalPotential: new(50.0)},
	{Name: "k", Charge: new(1), Inside: new(54.4), Outside: new(2.5), ReversalPotential: new(-77.0)},
	{Name: "ca", Charge: new(2), Inside: new(5e-5), Outside: new(2.0), ReversalPotential: new(12.5 * math.Log(2/5e-5))},
}

func IonNames(doc *model.Document) (names []string) {
	for _, ion := range slices.Concat(StandardIons, doc.Ions) {
		if !slices.Contains(names, ion.Name) {
			names = append(names, ion.Name)
		}
	}
	return names
}

// GlobalValue returns what a quantity is where the decor does not set it.
func GlobalValue(d *model.Document, q Quantity, ion string) float64 {
	given := map[cable.Quantity]*float64{
		cable.MembranePotential: d.Defaults.MembranePotential, cable.Temperature: d.Defaults.Temperature,
		cable.AxialResistivity: d.Defaults.AxialResistivity, cable.MembraneCapacitance: d.Defaults.MembraneCapacitance,
	}
	value := ValueOr(given[q.Quantity], q.Start)
	for _, i := range slices.Concat(StandardIons, d.Ions) {
		if i.Name == ion {
			given = map[cable.Quantity]*float64{
				cable.IonInternalConcentration: i.Inside, cable.IonExternalConcentration: i.Outside, cable.IonReversalPotential: i.ReversalPotential,
			}
			value = ValueOr(given[q.Quantity], value)
		}
	}
	return value
}

// A Quantity is a physical property, as the forms present it.
type Quantity struct {
	cable.Quantity
	Title string
	Start float64 // NEURON's default, or for an ion sodium's
}

var Quantities = []Quantity{
	{cable.MembranePotential, "Initial voltage", -65},
	{cable.Temperature, "Temperature", 279.45},
	{cable.AxialResistivity, "Axial resistivity", 35.4},
	{cable.MembraneCapacitance, "Capacitance", 0.01},
	{cable.IonInternalConcentration, "Inside concentration", 10},
	{cable.IonExternalConcentration, "Outside concentration", 140},
	{cable.IonReversalPotential, "Reversal potential", 50},
}

func QuantityOf(q cable.Quantity) (Quantity, bool) {
	i := slices.IndexFunc(Quantities, func(known Quantity) bool { return known.Quantity == q })
	return Quantities[max(i, 0)], i >= 0
}

func PropertyTitle(p cable.Property) string {
	q, _ := QuantityOf(p.Quantity)
	if p.Ion != "" {
		return q.Title + " of " + p.Ion
	}
	return q.Title
}
