package panels

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
)

func newEvents(target string, duration float64) model.Events {
	return model.Events{Target: target, Times: []float64{numeral.Round(duration/20, 2)}, Weight: new(0.005)}
}

// newPoisson returns a schedule with a seed that no other of the document has.
func newPoisson(d *model.Document) *model.Poisson {
	p := &model.Poisson{Rate: 20, Independent: true}
	for _, e := range d.Events {
		if e.Poisson != nil {
			p.Seed = max(p.Seed, e.Poisson.Seed%(1<<30)+1)
		}
	}
	return p
}

// eventBlocks edits the events that reach the synapses of one placement.
func (b *decorPanel) eventBlocks(id string, p cable.Placement) (blocks []form.Block) {
	target := p.Label
	for i, e := range b.Work.Doc().Events {
		if e.Target == target {
			blocks = append(blocks, b.eventForm(i, b.Cell.Check.Extents[p.Locset.String()].Count)...)
		}
	}
	if blocks != nil {
		return blocks
	}
	return []form.Block{form.Buttons{{ID: id + "-add-events", Label: "Events", Icon: "add", Do: func() {
		b.Work.Edit(func(d *model.Document) { d.Events = edit.With(d.Events, newEvents(target, d.Duration)) })
	}}}}
}

// strayEventCards shows the events that reach no synapse, so that they can be mended.
func (b *decorPanel) strayEventCards() (blocks []form.Block) {
	synapses := edit.PlacedLabels[cable.Synapse](b.Work.OwnDecor())
	for i, e := range b.Work.Doc().Events {
		if slices.Contains(synapses, e.Target) {
			continue
		}
		id := fmt.Sprintf("events-%d", i)
		blocks = append(blocks, form.Card{
			ID: id, Title: "Events", Detail: e.Target, Fault: fmt.Errorf("no synapse is named %q", e.Target),
			Remove: func() { b.Work.Edit(func(d *model.Document) { d.Events = edit.Without(d.Events, i) }) },
			Body: func() []form.Block {
				return []form.Block{form.ChoiceField(id+"-target", "Synapse", e.Target, form.Options(synapses...), func(target string) {
					b.changeEvents(i, func(e *model.Events) { e.Target = target })
				})}
			},
		})
	}
	return blocks
}

func (b *decorPanel) changeEvents(i int, change func(*model.Events)) {
	b.Work.Edit(func(d *model.Document) { d.Events = edit.Replaced(d.Events, i, change) })
}

func (b *decorPanel) eventForm(i, synapses int) []form.Block {
	e, id := b.Work.Doc().Events[i], fmt.Sprintf("events-%d", i)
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
	// The event that a new synapse comes with is only there until it has other input.
	dropDefault := func() {
		if slices.Equal(e.Times, newEvents("", b.Work.Doc().Duration).Times) && e.Regular == nil && e.Poisson == nil {
			e.Times = nil
			b.Form.Discard()
		}
	}
	var times []string
	for _, t := range e.Times {
		times = append(times, numeral.Plain(t))
	}
	e.Weight = new(edit.ValueOr(e.Weight, 0))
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
				dropDefault()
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
			dropDefault()
			e.Poisson = newPoisson(b.Work.Doc())
		}
		set()
	}))
	if e.Poisson != nil {
		e.Poisson = new(*e.Poisson)
		blocks = append(blocks, number("rate", "Rate", "Hz", &e.Poisson.Rate, form.Positive),
			form.NumberField(id+"-seed", "Seed of the trains", "", float64(e.Poisson.Seed), func(x float64) { e.Poisson.Seed = uint64(x); set() }, form.NonNegative, form.Whole))
		independent := form.SwitchField(id+"-independent", "A train for each synapse", e.Poisson.Independent, func(on bool) { e.Poisson.Independent = on; set() })
		if blocks = append(blocks, independent); !e.Poisson.Independent && synapses > 1 {
			blocks = append(blocks, form.Note{ID: id + "-shared", Severity: diag.Warning, Text: fmt.Sprintf("One random train drives all %s synapses at the same moments.", count(synapses))})
		}
		blocks = append(blocks, span("poisson", &e.Poisson.Start, &e.Poisson.Stop)...)
	}
	return blocks
}
