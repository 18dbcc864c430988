package panels

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/analysis/experiment"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/settings"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// number makes a field that shows its default while it is empty.
func (f experimentForm) number(key, name, unit string, at **float64, otherwise any, limits ...form.Limit) form.Field {
	return form.OptionalField("experiment-"+key, name, unit, *at, fmt.Sprint(otherwise), func(x *float64) { *at = x; f.save() }, limits...)
}

// choice makes a list that also holds the present value, should the model have lost it.
func (f experimentForm) choice(key, name string, at *string, options []form.Option) form.Field {
	if !slices.ContainsFunc(options, func(o form.Option) bool { return o.Value == *at }) {
		options = edit.With(options, form.Options(*at)...)
	}
	return form.ChoiceField("experiment-"+key, name, *at, options, func(value string) { *at = value; f.save() })
}

// site makes a field for a locset that may be left empty.
func (f experimentForm) site(key, name string, at *string, otherwise string) form.Field {
	field := f.locsetField("experiment-"+key, name, *at, func(l label.Locset) { *at = l.String(); f.save() })
	parse := field.Set
	field.Placeholder, field.Set = otherwise, func(text string) error {
		if strings.TrimSpace(text) != "" {
			return parse(text)
		}
		*at = ""
		f.save()
		return nil
	}
	return field
}

func (f experimentForm) electrode(at *string) form.Field {
	return f.site("at", "Electrode", at, "where the model injects or records")
}

// values makes the fields of a range. An absent range shows the one that stands in for it.
func (f experimentForm) values(key, unit string, at *settings.Range, otherwise settings.Range) []form.Block {
	id, r := "experiment-"+key, *at
	if r.IsZero() {
		r = otherwise
	}
	if len(r.List) > 0 {
		return []form.Block{form.Field{ID: id + "-list", Label: "Values", Unit: unit, Value: r.String(), Set: func(text string) error {
			parsed, err := settings.ParseRange(text)
			if err == nil {
				*at = parsed
				f.save()
			}
			return err
		}}}
	}
	save := func() { *at = r; f.save() }
	return []form.Block{
		form.NumberField(id+"-from", "From", unit, r.From, func(x float64) { r.From = x; save() }),
		form.NumberField(id+"-to", "To", unit, r.To, func(x float64) { r.To = x; save() }),
		form.NumberField(id+"-count", "Values", "", float64(r.Count), func(x float64) { r.Count = int(x); save() }, form.Whole, form.Between(2, settings.MaxPoints)),
	}
}

func (f experimentForm) probe(at *string) form.Field {
	return f.choice("probe", "Probe", at, append([]form.Option{{Label: "The first voltage"}}, form.Options(f.probeNames()...)...))
}

func (f experimentForm) sweep() (blocks []form.Block) {
	s := f.Sweep
	var numbers []form.Option
	for _, n := range f.Cell.Numbers() {
		numbers = append(numbers, form.Option{Value: n.Path, Label: n.Label})
	}
	for i := range s.Vary {
		blocks = append(blocks, f.axis(i, numbers)...)
	}
	if len(s.Vary) == 1 {
		others := slices.DeleteFunc(slices.Clone(numbers), func(o form.Option) bool { return o.Value == s.Vary[0].Path })
		blocks = append(blocks, addField("experiment-second", "Vary a second number", others, func(path string) {
			n, _ := f.numberAt(path)
			s.Vary = append(s.Vary, axisFor(n))
			f.save()
		}))
	}
	measures := []form.Option{{Label: "Spikes, or else the peak"}}
	for _, m := range experiment.Measures("") {
		measures = append(measures, form.Option{Value: m.Key, Label: m.Label})
	}
	return append(blocks, f.probe(&s.Probe), f.choice("measure", "Plot", &s.Measure, measures))
}

func (f experimentForm) axis(i int, numbers []form.Option) []form.Block {
	axis, key := &f.Sweep.Vary[i], fmt.Sprintf("axis-%d", i)
	path := f.choice(key, []string{"Vary", "And vary"}[min(i, 1)], &axis.Path, numbers)
	path.Set = func(chosen string) error {
		if n, ok := f.numberAt(chosen); ok {
			*axis = axisFor(n)
			f.Form.Discard()
			f.save()
		}
		return nil
	}
	if i > 0 {
		path.Action = &form.Button{ID: path.ID + "-remove", Label: "Stop varying this number", Icon: "close", IconOnly: true, Do: func() {
			f.Sweep.Vary = edit.Without(f.Sweep.Vary, i)
			f.Form.Discard()
			f.save()
		}}
	}
	n, _ := f.numberAt(axis.Path)
	blocks := append([]form.Block{path}, f.values(key, ops.PrettyUnit(n.Unit), &axis.Values, settings.Range{})...)
	if len(axis.Values.List) > 0 {
		return blocks
	}
	return append(blocks, form.SwitchField(path.ID+"-log", "In equal ratios", axis.Values.Log, func(on bool) { axis.Values.Log = on; f.save() }))
}

func (f experimentForm) fi() []form.Block {
	p := f.FI
	blocks := []form.Block{f.electrode(&p.At), form.SwitchField("experiment-auto", "Choose the currents from the rheobase", p.Currents.IsZero(), func(on bool) {
		if p.Currents = (settings.Range{}); !on {
			p.Currents = settings.Range{To: 1, Count: 11}
		}
		f.save()
	})}
	if !p.Currents.IsZero() {
		blocks = append(blocks, f.values("currents", "nA", &p.Currents, settings.Range{})...)
	}
	return append(blocks,
		f.number("delay", "Rest first for", "ms", &p.Delay, settings.FIDelay, form.NonNegative),
		f.number("duration", "Each step lasts", "ms", &p.Duration, settings.FIDuration, form.Positive),
		f.number("threshold", "Detect spikes at", "mV", &p.Threshold, "as the model"))
}

func (f experimentForm) impedance() []form.Block {
	p := f.Impedance
	return []form.Block{
		f.electrode(&p.At),
		f.site("to", "Transfer to", &p.To, "the farthest tip"),
		f.number("frequency", "Frequency", "Hz", &p.Frequency, settings.ImpedanceFrequency, form.NonNegative),
		form.SwitchField("experiment-gating", "Include the gating dynamics", p.Gating, func(on bool) { p.Gating = on; f.save() }),
		f.number("settle", "Settle for", "ms", &p.Settle, settings.ImpedanceSettle, form.Positive),
	}
}

func (f experimentForm) voltageClamp() []form.Block {
	p := f.VoltageClamp
	return slices.Concat([]form.Block{
		f.electrode(&p.At),
		f.number("resistance", "Series resistance", "MΩ", &p.Resistance, settings.ClampResistance, form.Positive),
		f.number("hold", "Hold at", "mV", &p.Hold, settings.ClampHold),
	}, f.values("steps", "mV", &p.Steps, settings.ClampSteps), []form.Block{
		f.number("delay", "Hold first for", "ms", &p.Delay, settings.ClampDelay, form.NonNegative),
		f.number("duration", "Each step lasts", "ms", &p.Duration, settings.ClampDuration, form.Positive),
		f.number("tail", "Then hold for", "ms", &p.Tail, settings.ClampTail, form.NonNegative),
	})
}

func (f experimentForm) channels() []form.Block {
	p := f.Channels
	stateless := func(o form.Option) bool {
		info, _ := f.Cell.MechanismInfo(o.Value)
		return len(info.States) == 0
	}
	mechanisms := slices.DeleteFunc(slices.Concat(f.mechanismOptions(mech.Density), f.mechanismOptions(mech.Point)), stateless)
	return slices.Concat(
		[]form.Block{f.choice("mechanism", "Mechanism", &p.Mechanism, append([]form.Option{{Label: "The model's first"}}, mechanisms...))},
		f.values("voltages", "mV", &p.Voltages, settings.ChannelVoltages),
		[]form.Block{f.number("celsius", "Temperature", "°C", &p.Celsius, "as the model")})
}

func (f experimentForm) convergence() []form.Block {
	p := f.Convergence
	return []form.Block{
		form.NumberField("experiment-factor", "Divide CVs and step by", "", float64(cmp.Or(p.Factor, settings.ConvergenceFactor)),
			func(x float64) { p.Factor = int(x); f.save() }, form.Whole, form.Between(2, 100)),
		f.probe(&p.Probe),
	}
}
