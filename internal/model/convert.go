package model

import (
	"cmp"
	"math"

	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
)

// override replaces a value, if the document gives another.
func override[T any](value, with *T) {
	if with != nil {
		*value = *with
	}
}

// item returns where an item was written. For one that was not read from
// a text, such as any in the page, its path stands as the name of the file.
func (d *Document) item(path string) diag.Pos {
	return cmp.Or(d.places[path], diag.Pos{File: path})
}

func (d *Document) properties() (*cable.Properties, error) {
	p := cable.NeuronProperties()
	override(&p.MembranePotential, d.Defaults.MembranePotential)
	override(&p.Temperature, d.Defaults.Temperature)
	override(&p.AxialResistivity, d.Defaults.AxialResistivity)
	override(&p.MembraneCapacitance, d.Defaults.MembraneCapacitance)
	override(&p.CoalesceSynapses, d.CoalesceSynapses)
	p.VoltageLimit, p.ScaleEachCV = d.VoltageLimit, d.ScaleEachCV
	p.At = map[cable.Quantity]diag.Pos{
		cable.MembranePotential: d.item("defaults.membrane_potential"), cable.Temperature: d.item("defaults.temperature_kelvin"),
		cable.AxialResistivity: d.item("defaults.axial_resistivity"), cable.MembraneCapacitance: d.item("defaults.membrane_capacitance"),
	}
	if err := d.addConventions(p); err != nil {
		return nil, err
	}
	for i, given := range d.Ions {
		at := d.item(itemKey("ions", i))
		ion, known := p.Ion(given.Name)
		complete := given.Name != "" && given.Charge != nil && given.Inside != nil && given.Outside != nil &&
			(given.ReversalPotential != nil || given.ReversalMethod != "")
		if !known && d.Conventions == ConventionsNeuron {
			ion.Inside, ion.Outside, complete = 1, 1, given.Name != ""
		}
		if !known && !complete {
			return nil, diag.Errorf("model-value", at,
				`the new ion %q needs "name", "charge", "internal_concentration", "external_concentration", and "reversal_potential" or "reversal_method"`, given.Name)
		}
		ion.Name, ion.ReversalMethod = given.Name, cable.Mechanism{Name: given.ReversalMethod, At: at}
		override(&ion.Charge, given.Charge)
		override(&ion.Inside, given.Inside)
		override(&ion.Outside, given.Outside)
		override(&ion.ReversalPotential, given.ReversalPotential)
		p.AddIon(ion)
	}
	return p, nil
}

// addProtocol gives the model its policy, events, junctions and probes.
func (d *Document) addProtocol(m *cable.Model) (err error) {
	if d.CVPolicy != "" {
		if m.Policy, err = cv.Parse(d.CVPolicy); err != nil {
			return diag.At(diag.Pos{File: "cv_policy"}, err)
		}
	}
	for i, e := range d.Events {
		at, schedules := d.item(itemKey("events", i)), e.schedules()
		if e.Weight == nil {
			return diag.Errorf("model-value", at, `the events for %q need a "weight"`, e.Target)
		}
		for k, schedule := range schedules {
			m.Events = append(m.Events, cable.Events{Target: e.Target, Weight: *e.Weight, Schedule: schedule, SameConnection: k > 0, At: at})
		}
	}
	for i, j := range d.Junctions {
		at := d.item(itemKey("junctions", i))
		if j.Weight == nil {
			return diag.Errorf("model-value", at, `a junction needs a "weight"`)
		}
		m.Connections = append(m.Connections, cable.Connection{Between: j.Between, Weight: *j.Weight, At: at})
	}
	for i, p := range d.Probes {
		key := itemKey("probes", i)
		probe := cable.Probe{
			Name: p.Name, Kind: p.Kind, Target: p.Target, Ion: p.Ion, Mechanism: p.Mechanism, State: p.State,
			Interval: p.Interval, At: d.item(key),
		}
		if where := (diag.Pos{File: key + ".at", Line: 1, Column: 1}); p.At != "" {
			if probe.Locset, err = label.ParseLocset(p.At); err != nil {
				return diag.At(where, err)
			}
			probe.Locset = probe.Locset.At(where)
		}
		m.Probes = append(m.Probes, probe)
	}
	return nil
}

// stopAt converts a schedule's optional stop. Package cable takes 0 for none,
// whereas a document that says 0 asks for no events.
func stopAt(stop *float64) float64 {
	if stop == nil {
		return math.Inf(1)
	}
	return cmp.Or(*stop, math.Inf(-1))
}

func (e Events) schedules() []cable.Schedule {
	schedules := []cable.Schedule{cable.Times(e.Times)}
	if r := e.Regular; r != nil {
		schedules = append(schedules, cable.Regular{Start: r.Start, Interval: r.Interval, Stop: stopAt(r.Stop)})
	}
	if p := e.Poisson; p != nil {
		schedules = append(schedules, cable.Poisson{Start: p.Start, Rate: p.Rate, Stop: stopAt(p.Stop), Seed: p.Seed, Refractory: p.Refractory, Independent: p.Independent})
	}
	return schedules
}
