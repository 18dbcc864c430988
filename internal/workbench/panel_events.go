package workbench

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

func newEvents(target string, duration float64) model.Events {
	return model.Events{Target: target, Times: []float64{form.Round(duration/20, 2)}, Weight: new(0.005)}
}

// eventBlocks edits the events that reach one synapse.
func (b *Bench) eventBlocks(id, target string) (blocks []form.Block) {
	for i, e := range b.doc().Events {
		if e.Target == target {
			blocks = append(blocks, b.eventForm(i)...)
		}
	}
	if blocks != nil {
		return blocks
	}
	return []form.Block{form.Buttons{{ID: id + "-add-events", Label: "Events", Icon: "add", Do: func() {
		b.edit(func(d *model.Document) { d.Events = with(d.Events, newEvents(target, d.Duration)) })
	}}}}
}

// strayEventCards shows the events that reach no synapse, so that they can be mended.
func (b *Bench) strayEventCards() (blocks []form.Block) {
	synapses := placedLabels[cable.Synapse](b.ownDecor())
	for i, e := range b.doc().Events {
		if slices.Contains(synapses, e.Target) {
			continue
		}
		id := fmt.Sprintf("events-%d", i)
		blocks = append(blocks, form.Card{
			ID: id, Title: "Events", Detail: e.Target, Fault: fmt.Errorf("no synapse is named %q", e.Target),
			Remove: func() { b.edit(func(d *model.Document) { d.Events = without(d.Events, i) }) },
			Body: func() []form.Block {
				return []form.Block{form.ChoiceField(id+"-target", "Synapse", e.Target, form.Options(synapses...), func(target string) {
					b.changeEvents(i, func(e *model.Events) { e.Target = target })
				})}
			},
		})
	}
	return blocks
}

func (b *Bench) changeEvents(i int, change func(*model.Events)) {
	b.edit(func(d *model.Document) { d.Events = replaced(d.Events, i, change) })
}

func (b *Bench) eventForm(i int) []form.Block {
	e, id := b.doc().Events[i], fmt.Sprintf("events-%d", i)
	set := func() { b.changeEvents(i, func(old *model.Events) { *old = e }) }
	number := func(key, name, unit string, at *float64, limits ...form.Limit) form.Field {
		return form.NumberField(id+"-"+key, name, unit, *at, func(x float64) { *at = x; set() }, limits...)
	}
	span := func(key string, start *float64, stop **float64) []form.Block {
		return []form.Block{
			number(key+"-start", "From", "ms", start, form.NonNegative),
			form.OptionalField(id+"-"+key+"-stop", "Until", "ms", *stop, "the end", func(x *float64) { *stop = x; set() }, form.NonNegative),
		}
	}
	var times []string
	for _, t := range e.Times {
		times = append(times, form.Plain(t))
	}
	e.Weight = new(valueOr(e.Weight, 0))
	blocks := []form.Block{
		number("weight", "Event weight", "µS", e.Weight),
		form.Field{ID: id + "-times", Label: "Event times", Unit: "ms", Value: strings.Join(times, ", "), Placeholder: "none", Set: func(text string) (err error) {
			if e.Times, err = parseNumbers(text, form.NonNegative); err == nil {
				set()
			}
			return err
		}},
		form.SwitchField(id+"-regular", "Regular events", e.Regular != nil, func(on bool) {
			if e.Regular = nil; on {
				e.Regular = &model.Regular{Interval: 10}
			}
			set()
		}),
	}
	if e.Regular != nil {
		e.Regular = new(*e.Regular)
		blocks = append(blocks, number("interval", "Every", "ms", &e.Regular.Interval, form.Positive))
		blocks = append(blocks, span("regular", &e.Regular.Start, &e.Regular.Stop)...)
	}
	blocks = append(blocks, form.SwitchField(id+"-poisson", "Poisson events", e.Poisson != nil, func(on bool) {
		if e.Poisson = nil; on {
			e.Poisson = &model.Poisson{Rate: 50}
		}
		set()
	}))
	if e.Poisson != nil {
		e.Poisson = new(*e.Poisson)
		blocks = append(blocks, number("rate", "Rate", "Hz", &e.Poisson.Rate, form.Positive),
			form.NumberField(id+"-seed", "Seed", "", float64(e.Poisson.Seed), func(x float64) { e.Poisson.Seed = uint64(x); set() }, form.NonNegative, form.Whole))
		blocks = append(blocks, span("poisson", &e.Poisson.Start, &e.Poisson.Stop)...)
	}
	return blocks
}
