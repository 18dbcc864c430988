package panels

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/recipe"
	"cablescope/internal/model/starter"
	"cablescope/internal/ui/form"
)

func (b *decorPanel) placeBlocks() []form.Block {
	decor := b.Work.OwnDecor()
	placed := edit.Indices[cable.Placement](decor)
	var tools form.Buttons
	for _, kind := range []string{"Clamp", "Synapse", "Junction", "Detector", "Probe"} {
		name := strings.ToLower(kind)
		tools = append(tools, b.Stage.PickButton(form.Button{ID: "place-" + name, Label: kind}, "place a "+name, func(at string) { b.place(name, at) }))
	}
	cards := b.paged("placed", len(placed), func(n int) form.Card { return b.placeCard(placed[n]) })
	return slices.Concat(cards, b.strayEventCards(), b.junctionCards(), []form.Block{
		form.Note{Text: "Choose what to place, then click the cell."}, tools,
		form.Buttons{{ID: "scatter", Label: "Many synapses, at random", Icon: "add", Do: b.scatterSynapses}},
	})
}

// scatterSynapses adds synapses on the dendrites, each with random input of its own.
func (b *decorPanel) scatterSynapses() {
	decor := b.Work.OwnDecor()
	// Each group has seeds of its own, or a second would sit on the first and hear the same trains.
	seed := len(decor.Items)
	where, err := recipe.Scatter{Region: b.dendrites(), Count: 20, Seed: seed}.Locset()
	if b.Notices.Fail("edit", err); err != nil {
		return
	}
	p := cable.Placement{Locset: where, Label: edit.FreshName("synapses", edit.PlacedLabels[cable.Placeable](decor)), Item: cable.Synapse{Mechanism: cable.Mechanism{Name: "expsyn"}}}
	b.Work.Edit(func(d *model.Document) {
		d.Decor = model.Source{Text: decor.Add(edit.ItemSource(p))}
		d.Events = edit.With(d.Events, model.Events{Target: p.Label, Weight: new(0.001), Poisson: newPoisson(d)})
	})
	b.Form.ShowRow("placed", len(decor.Items))
	b.reveal("placed", itemID(len(decor.Items)))
}

// place adds an item that does something at once: a synapse gets an event,
// and a junction site is connected to one that is free.
func (b *decorPanel) place(kind, at string) {
	decor := b.Work.OwnDecor()
	where, err := label.ParseLocset(at)
	if err = cmp.Or(err, decor.Err); err != nil {
		b.Notices.Fail("edit", err)
		return
	}
	if kind == "probe" {
		probeForms{b.kit}.addProbe(cable.ProbeVoltage, at)
		return
	}
	p := cable.Placement{Locset: where, Label: edit.FreshName(kind, edit.PlacedLabels[cable.Placeable](decor))}
	b.Work.Edit(func(d *model.Document) {
		switch onset := numeral.Round(d.Duration/10, 2); kind {
		case "clamp":
			p.Item = cable.Pulse(onset, 8*onset, 0.1)
		case "detector":
			p.Item = cable.Detector{Threshold: starter.SpikeThreshold}
		case "synapse":
			p.Item = cable.Synapse{Mechanism: cable.Mechanism{Name: "expsyn"}}
			d.Events = edit.With(d.Events, newEvents(p.Label, d.Duration))
		case "junction":
			p.Item = cable.Junction{Mechanism: cable.Mechanism{Name: "gj"}}
			sites := edit.PlacedLabels[cable.Junction](decor)
			if free := slices.IndexFunc(sites, func(site string) bool { return !isConnected(d, site) }); free >= 0 {
				d.Junctions = edit.With(d.Junctions, model.Junction{Between: [2]string{sites[free], p.Label}, Weight: new(0.01)})
			}
		}
		d.Decor = model.Source{Text: decor.Add(edit.ItemSource(p))}
	})
	b.Shell.ShowTab("biophysics")
	b.Form.ShowRow("placed", len(decor.Items))
	b.reveal("placed", itemID(len(decor.Items)))
}

func isConnected(d *model.Document, site string) bool {
	return slices.ContainsFunc(d.Junctions, func(j model.Junction) bool { return slices.Contains(j.Between[:], site) })
}

func (b *decorPanel) placeCard(i int) form.Card {
	decor, id := b.Work.OwnDecor(), itemID(i)
	p := decor.Values[i].(cable.Placement)
	set := func(item cable.Placeable) {
		p.Item = item
		b.Work.SetItem(i, p)
	}
	kind, fields := b.placeableForm(id, p, set)
	scatter, scattered := recipe.ReadScatter(p.Locset.String())
	if scattered {
		kind += "s"
	}
	title := kind
	if p.Label != strings.ToLower(kind) {
		title += " “" + p.Label + "”"
	}
	card := b.itemCard(i, title, p.Locset.String())
	card.Detail, card.Remove = recipe.Spot(p.Locset.String()), func() { b.Work.SetItem(i, nil) }
	card.Body = func() []form.Block {
		move := func(l label.Locset) {
			p.Locset = l
			set(p.Item)
		}
		var where []form.Block
		if scattered {
			where = b.scatterForm(id, scatter, move)
		}
		if !scattered || b.Form.IsOpen(expressions) {
			where = append(where, b.locsetField(id+"-locset", "Locations", p.Locset.String(), move))
		}
		name := nameField(id+"-label", "Name", p.Label, edit.PlacedLabels[cable.Placeable](decor), func(name string) {
			p.Label = name
			set(p.Item)
		})
		return slices.Concat(where, []form.Block{name}, fields())
	}
	return card
}

func (b *decorPanel) placeableForm(id string, p cable.Placement, set func(cable.Placeable)) (kind string, fields func() []form.Block) {
	switch item := p.Item.(type) {
	case cable.Clamp:
		return "Clamp", func() []form.Block {
			return b.waveformForm(id, p.Label, func() []form.Block { return b.clampForm(id, item, set) })
		}
	case cable.Synapse:
		return "Synapse", func() []form.Block {
			return append(b.mechanismForm(id, mech.Point, item.Mechanism, func(m cable.Mechanism) { set(cable.Synapse{Mechanism: m}) }, nil), b.eventBlocks(id, p)...)
		}
	case cable.Junction:
		return "Junction", func() []form.Block {
			return b.mechanismForm(id, mech.Junction, item.Mechanism, func(m cable.Mechanism) { set(cable.Junction{Mechanism: m}) }, nil)
		}
	}
	return "Detector", func() []form.Block {
		return []form.Block{form.NumberField(id+"-threshold", "Threshold", "mV", p.Item.(cable.Detector).Threshold, func(x float64) { set(cable.Detector{Threshold: x}) })}
	}
}

func (b *decorPanel) clampForm(id string, c cable.Clamp, set func(cable.Placeable)) []form.Block {
	setEnvelope := func(envelope []cable.EnvelopePoint) {
		c.Envelope = envelope
		set(c)
	}
	var blocks []form.Block
	if delay, duration, amplitude, ok := c.AsPulse(); ok {
		field := func(name, unit string, value *float64, limits ...form.Limit) form.Field {
			return form.NumberField(id+"-"+strings.ToLower(name), name, unit, *value, func(x float64) {
				*value = x
				setEnvelope(cable.Pulse(delay, duration, amplitude).Envelope)
			}, limits...)
		}
		blocks = append(blocks, field("Amplitude", "nA", &amplitude), field("Delay", "ms", &delay, form.NonNegative), field("Duration", "ms", &duration, form.NonNegative))
	}
	var points []string
	for _, p := range c.Envelope {
		points = append(points, numeral.Plain(p.Time)+" "+numeral.Plain(p.Amplitude))
	}
	envelope := form.Field{ID: id + "-envelope", Label: "Envelope", Value: strings.Join(points, "; "), Hint: "Corners as time (ms) and current (nA), with semicolons between."}
	envelope.Set = func(text string) error {
		corners, err := parseEnvelope(text)
		if err == nil {
			setEnvelope(corners)
		}
		return err
	}
	return append(blocks, envelope,
		form.NumberField(id+"-frequency", "Sine frequency", "kHz", c.Frequency, func(x float64) { c.Frequency = x; set(c) }, form.NonNegative),
		form.NumberField(id+"-phase", "Sine phase", "rad", c.Phase, func(x float64) { c.Phase = x; set(c) }))
}

func parseEnvelope(text string) (corners []cable.EnvelopePoint, err error) {
	for corner := range strings.SplitSeq(strings.TrimRight(text, "; "), ";") {
		numbers, err := parseNumbers(corner)
		switch n := len(corners); {
		case err != nil:
			return nil, err
		case len(numbers) != 2:
			return nil, fmt.Errorf("corner %d needs a time and a current", n+1)
		case numbers[0] < 0 || n > 0 && numbers[0] < corners[n-1].Time:
			return nil, fmt.Errorf("corner %d goes back in time", n+1)
		}
		corners = append(corners, cable.EnvelopePoint{Time: numbers[0], Amplitude: numbers[1]})
	}
	return corners, nil
}

// parseNumbers reads a list with spaces or commas between its numbers.
func parseNumbers(text string, limits ...form.Limit) (numbers []float64, err error) {
	for _, word := range strings.Fields(strings.NewReplacer(",", " ", ";", " ").Replace(text)) {
		x, err := form.ParseNumber(word, limits...)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

func (b *decorPanel) junctionCards() (blocks []form.Block) {
	sites := edit.PlacedLabels[cable.Junction](b.Work.OwnDecor())
	for i, j := range b.Work.Doc().Junctions {
		id := fmt.Sprintf("junction-%d", i)
		change := func(f func(*model.Junction)) {
			b.Work.Edit(func(d *model.Document) { d.Junctions = edit.Replaced(d.Junctions, i, f) })
		}
		end := func(n int, name string) form.Field {
			return form.ChoiceField(fmt.Sprintf("%s-end-%d", id, n), name, j.Between[n], form.Options(sites...), func(site string) {
				change(func(j *model.Junction) { j.Between[n] = site })
			})
		}
		blocks = append(blocks, form.Card{
			ID: id, Title: "Connection", Detail: j.Between[0] + " – " + j.Between[1],
			Remove: func() { b.Work.Edit(func(d *model.Document) { d.Junctions = edit.Without(d.Junctions, i) }) },
			Body: func() []form.Block {
				return []form.Block{end(0, "Between"), end(1, "And"), form.NumberField(id+"-weight", "Weight", "", edit.ValueOr(j.Weight, 0), func(x float64) {
					change(func(j *model.Junction) { j.Weight = &x })
				})}
			},
		})
	}
	if len(sites) > 1 {
		blocks = append(blocks, form.Buttons{{ID: "connect", Label: "Connect two junctions", Icon: "add", Do: func() {
			b.reveal("placed", fmt.Sprintf("junction-%d", len(b.Work.Doc().Junctions)))
			b.Work.Edit(func(d *model.Document) {
				d.Junctions = edit.With(d.Junctions, model.Junction{Between: [2]string(sites[len(sites)-2:]), Weight: new(0.01)})
			})
		}}})
	}
	return blocks
}
