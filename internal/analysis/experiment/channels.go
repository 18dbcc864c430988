package experiment

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/mech"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/gating"
	"cablescope/internal/model/settings"
)

type channels struct{ *settings.Channels }

const zeroCelsius = 273.15 // K

func (c channels) voltages() ([]float64, error) {
	return valuesOr(c.Voltages, settings.ChannelVoltages)
}

func (c channels) prepare(*bench) (Outcome, error) {
	if celsius := settings.Or(c.Celsius, 0); celsius <= -zeroCelsius {
		return Outcome{}, errorf("the temperature is %g °C, and must be above absolute zero", celsius)
	}
	_, err := c.voltages()
	return Outcome{}, err
}

func (c channels) next(_ Outcome, done []Outcome) ([]Job, error) { return onlyJob("curves", done), nil }

// mechanism returns the chosen mechanism, with its parameters where the model first uses it.
func (c channels) mechanism(m cable.Model) (cable.Mechanism, error) {
	var used []cable.Mechanism
	for _, p := range m.Decor.Paintings {
		if d, ok := p.Item.(cable.Density); ok {
			used = append(used, d.Mechanism)
		}
	}
	for _, p := range m.Decor.Placements {
		if s, ok := p.Item.(cable.Synapse); ok {
			used = append(used, s.Mechanism)
		}
	}
	i := slices.IndexFunc(used, func(u cable.Mechanism) bool { return u.Name == c.Mechanism })
	if c.Mechanism == "" {
		i = firstGated(m.Properties.Catalogue, used)
	}
	switch {
	case i >= 0:
		return used[i], nil
	case c.Mechanism == "":
		return cable.Mechanism{}, errorf("no mechanism of the model has a state; name another, such as hh")
	}
	return cable.Mechanism{Name: c.Mechanism}, nil
}

// firstGated returns the index of the first mechanism that has a state, or −1.
// It takes one that writes a concentration, which is a pool, only if there is no other.
func firstGated(known *mech.Catalogue, used []cable.Mechanism) int {
	isPool := func(ion mech.Ion) bool {
		return slices.Contains(ion.Writes, "inside") || slices.Contains(ion.Writes, "outside")
	}
	pool := -1
	for i, u := range used {
		switch info, err := known.Info(u.Name); {
		case err != nil || len(info.States) == 0:
		case !slices.ContainsFunc(info.Ions, isPool):
			return i
		case pool < 0:
			pool = i
		}
	}
	return pool
}

// conditions returns the cell's default temperature and ions, for a patch 1 µm wide and long.
func conditions(m cable.Model) gating.Conditions {
	c := gating.Conditions{Celsius: m.Properties.Temperature - zeroCelsius, Diameter: 1, Area: math.Pi, Ions: map[string]gating.Ion{}}
	for _, ion := range m.Properties.Ions {
		c.Ions[ion.Name] = gating.Ion{Inside: ion.Inside, Outside: ion.Outside, Reversal: ion.ReversalPotential, Charge: float64(ion.Charge)}
	}
	for _, item := range m.Decor.Defaults {
		p, _ := item.(cable.Property)
		ion := c.Ions[p.Ion]
		switch p.Quantity {
		case cable.Temperature:
			c.Celsius = p.Value - zeroCelsius
		case cable.IonInternalConcentration:
			ion.Inside = p.Value
		case cable.IonExternalConcentration:
			ion.Outside = p.Value
		case cable.IonReversalPotential:
			ion.Reversal = p.Value
		}
		c.Ions[p.Ion] = ion
	}
	return c
}

// perform gives two columns and two series for each state: its steady value, and its time constant.
func (c channels) perform(b *bench, _ Job) (o Outcome, err error) {
	m, _, err := b.build()
	if err != nil {
		return o, err
	}
	chosen, err := c.mechanism(m)
	if err != nil {
		return o, err
	}
	mechanism, globals, err := (*catalogue.Catalogue)(m.Properties.Catalogue).Resolve(chosen.Name)
	if err != nil {
		return o, err
	}
	at := conditions(m)
	at.Celsius, at.Fields = settings.Or(c.Celsius, at.Celsius), map[string]float64{}
	maps.Copy(at.Fields, globals)
	for _, p := range chosen.Parameters {
		at.Fields[p.Name] = p.Value
	}
	voltages, _ := c.voltages() // prepare has checked them
	curves, err := gating.Curves(b.ctx, mechanism, at, voltages)
	if err != nil {
		return o, err
	} else if len(curves) == 0 {
		return o, errorf("%s has no state that changes with time, so it has no curves", chosen.Name)
	}
	o.Notes = []string{fmt.Sprintf("%s at %.4g °C, with the cell's default ion concentrations.", chosen.Name, at.Celsius)}
	if slices.ContainsFunc(curves, func(c gating.Curve) bool { return c.Coupled }) {
		o.Notes = append(o.Notes, "Coupled states relax with several time constants; each one's is the mean time of its own relaxation.")
	}
	for _, curve := range curves {
		o.Columns = append(o.Columns, Column{curve.State + "_steady", curve.State + " steady state", curve.Unit}, Column{curve.State + "_tau", curve.State + " time constant", "ms"})
		o.Series = append(o.Series, figure.Series{Name: curve.State, X: voltages, Y: curve.Steady}, figure.Series{Name: curve.State, X: voltages, Y: curve.Tau})
	}
	return o, nil
}

func (c channels) report(r *Report, _ Outcome, outcomes []Outcome) {
	r.Columns = []Column{{"voltage", "Voltage", "mV"}}
	if len(outcomes) == 0 || outcomes[0].Series == nil {
		return
	}
	o := outcomes[0]
	r.Columns = append(r.Columns, o.Columns...)
	r.Plots = []figure.Plot{
		{Title: "Steady state", X: r.Columns[0].axis(), Y: figure.Axis{Label: "Steady state"}},
		{Title: "Time constant", X: r.Columns[0].axis(), Y: figure.Axis{Label: "Time constant", Unit: "ms"}},
	}
	for i, s := range o.Series {
		r.Plots[i%2].Series = append(r.Plots[i%2].Series, s)
	}
	for i, v := range o.Series[0].X {
		row := Row{Values: []float64{v}}
		for _, s := range o.Series {
			row.Values = append(row.Values, s.Y[i])
		}
		r.Rows = append(r.Rows, row)
	}
}
