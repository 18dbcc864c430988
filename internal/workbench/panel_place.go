package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

func (b *Bench) placeBlocks() []form.Block {
	decor := b.ownDecor()
	placed := indices[cable.Placement](decor)
	var tools form.Buttons
	for _, kind := range []string{"Clamp", "Synapse", "Junction", "Detector", "Probe"} {
		name := strings.ToLower(kind)
		tools = append(tools, b.pickButton(form.Button{ID: "place-" + name, Label: kind}, "place a "+name, func(at string) { b.place(name, at) }))
	}
	cards := b.paged("placed", len(placed), func(n int) form.Card { return b.placeCard(placed[n]) })
	return slices.Concat(cards, b.strayEventCards(), b.junctionCards(), []form.Block{
		form.Note{Text: "Choose what to place, then click the cell."}, tools,
	})
}

// place adds an item that does something at once: a synapse gets an event,
// and a junction site is connected to one that is free.
func (b *Bench) place(kind, at string) {
	decor := b.ownDecor()
	where, err := label.ParseLocset(at)
	if err = cmp.Or(err, decor.err); err != nil {
		b.fail("edit", err)
		return
	}
	if kind == "probe" {
		b.addProbe(cable.ProbeVoltage, at)
		return
	}
	p := cable.Placement{Locset: where, Label: freshName(kind, placedLabels[cable.Placeable](decor))}
	b.edit(func(d *model.Document) {
		switch onset := form.Round(d.Duration/10, 2); kind {
		case "clamp":
			p.Item = cable.Pulse(onset, 8*onset, 0.1)
		case "detector":
			p.Item = cable.Detector{Threshold: spikeThreshold}
		case "synapse":
			p.Item = cable.Synapse{Mechanism: cable.Mechanism{Name: "expsyn"}}
			d.Events = with(d.Events, newEvents(p.Label, d.Duration))
		case "junction":
			p.Item = cable.Junction{Mechanism: cable.Mechanism{Name: "gj"}}
			sites := placedLabels[cable.Junction](decor)
			if free := slices.IndexFunc(sites, func(site string) bool { return !isConnected(d, site) }); free >= 0 {
				d.Junctions = with(d.Junctions, model.Junction{Between: [2]string{sites[free], p.Label}, Weight: new(0.01)})
			}
		}
		d.Decor = model.Source{Text: decor.add(itemSource(p))}
	})
	b.showTab("biophysics")
	b.Form.ShowRow("placed", len(decor.items))
	b.reveal("placed", itemID(len(decor.items)))
}

func isConnected(d *model.Document, site string) bool {
	return slices.ContainsFunc(d.Junctions, func(j model.Junction) bool { return slices.Contains(j.Between[:], site) })
}

// relabel makes the events, junctions and probes of a placed item follow it to
// a new label. With no new label they are removed. Those that another item
// still answers to are left alone.
func relabel(d *model.Document, from, to string) {
	if slices.Contains(placedLabels[cable.Placeable](parseDecor(d.Decor.Text)), from) {
		return
	}
	follow := func(names ...*string) (orphaned bool) {
		for _, name := range names {
			if *name == from && from != "" {
				*name, orphaned = to, to == ""
			}
		}
		return orphaned
	}
	d.Events = kept(d.Events, func(e *model.Events) bool { return !follow(&e.Target) })
	d.Junctions = kept(d.Junctions, func(j *model.Junction) bool { return !follow(&j.Between[0], &j.Between[1]) })
	d.Probes = kept(d.Probes, func(p *model.Probe) bool { return !follow(&p.Target) })
}

// kept returns copies of the items for which keep, which may change them, is true.
func kept[T any](list []T, keep func(*T) bool) (out []T) {
	for _, item := range list {
		if keep(&item) {
			out = append(out, item)
		}
	}
	return out
}

func (b *Bench) placeCard(i int) form.Card {
	decor, id := b.ownDecor(), itemID(i)
	p := decor.values[i].(cable.Placement)
	change := func(text, from, to string) {
		b.edit(func(d *model.Document) {
			d.Decor = model.Source{Text: text}
			relabel(d, from, to)
		})
	}
	set := func(item cable.Placeable) {
		p.Item = item
		b.setDecor(decor.replace(i, itemSource(p)))
	}
	kind, fields := b.placeableForm(id, p, set)
	title := kind
	if p.Label != strings.ToLower(kind) {
		title += " “" + p.Label + "”"
	}
	card := b.itemCard(i, title, p.Locset.String())
	card.Remove = func() { change(decor.remove(i), p.Label, "") }
	card.Body = func() []form.Block {
		return append([]form.Block{
			b.locsetField(id+"-locset", "Locations", p.Locset.String(), func(l label.Locset) {
				p.Locset = l
				set(p.Item)
			}),
			nameField(id+"-label", "Name", p.Label, placedLabels[cable.Placeable](decor), func(name string) {
				from := p.Label
				p.Label = name
				change(decor.replace(i, itemSource(p)), from, name)
			}),
		}, fields()...)
	}
	return card
}

func (b *Bench) placeableForm(id string, p cable.Placement, set func(cable.Placeable)) (kind string, fields func() []form.Block) {
	switch item := p.Item.(type) {
	case cable.Clamp:
		return "Clamp", func() []form.Block { return b.clampForm(id, item, set) }
	case cable.Synapse:
		return "Synapse", func() []form.Block {
			return append(b.mechanismForm(id, mech.Point, item.Mechanism, func(m cable.Mechanism) { set(cable.Synapse{Mechanism: m}) }, nil), b.eventBlocks(id, p.Label)...)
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

func (b *Bench) clampForm(id string, c cable.Clamp, set func(cable.Placeable)) []form.Block {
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
		points = append(points, form.Plain(p.Time)+" "+form.Plain(p.Amplitude))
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

func (b *Bench) junctionCards() (blocks []form.Block) {
	sites := placedLabels[cable.Junction](b.ownDecor())
	for i, j := range b.doc().Junctions {
		id := fmt.Sprintf("junction-%d", i)
		change := func(f func(*model.Junction)) {
			b.edit(func(d *model.Document) { d.Junctions = replaced(d.Junctions, i, f) })
		}
		end := func(n int, name string) form.Field {
			return form.ChoiceField(fmt.Sprintf("%s-end-%d", id, n), name, j.Between[n], form.Options(sites...), func(site string) {
				change(func(j *model.Junction) { j.Between[n] = site })
			})
		}
		blocks = append(blocks, form.Card{
			ID: id, Title: "Connection", Detail: j.Between[0] + " – " + j.Between[1],
			Remove: func() { b.edit(func(d *model.Document) { d.Junctions = without(d.Junctions, i) }) },
			Body: func() []form.Block {
				return []form.Block{end(0, "Between"), end(1, "And"), form.NumberField(id+"-weight", "Weight", "", valueOr(j.Weight, 0), func(x float64) {
					change(func(j *model.Junction) { j.Weight = &x })
				})}
			},
		})
	}
	if len(sites) > 1 {
		blocks = append(blocks, form.Buttons{{ID: "connect", Label: "Connect two junctions", Icon: "add", Do: func() {
			b.reveal("placed", fmt.Sprintf("junction-%d", len(b.doc().Junctions)))
			b.edit(func(d *model.Document) {
				d.Junctions = with(d.Junctions, model.Junction{Between: [2]string(sites[len(sites)-2:]), Weight: new(0.01)})
			})
		}}})
	}
	return blocks
}
