package workbench

import (
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

// A quantity is a physical property, as the forms present it.
type quantity struct {
	cable.Quantity
	title  string
	start  float64 // NEURON's default, or for an ion sodium's
	limits []form.Limit
}

var quantities = []quantity{
	{cable.MembranePotential, "Initial voltage", -65, nil},
	{cable.Temperature, "Temperature", 279.45, []form.Limit{form.Positive}},
	{cable.AxialResistivity, "Axial resistivity", 35.4, []form.Limit{form.Positive}},
	{cable.MembraneCapacitance, "Capacitance", 0.01, []form.Limit{form.Positive}},
	{cable.IonInternalConcentration, "Inside concentration", 10, []form.Limit{form.NonNegative}},
	{cable.IonExternalConcentration, "Outside concentration", 140, []form.Limit{form.NonNegative}},
	{cable.IonReversalPotential, "Reversal potential", 50, nil},
}

func quantityOf(q cable.Quantity) (quantity, bool) {
	i := slices.IndexFunc(quantities, func(known quantity) bool { return known.Quantity == q })
	return quantities[max(i, 0)], i >= 0
}

func propertyTitle(p cable.Property) string {
	q, _ := quantityOf(p.Quantity)
	if p.Ion != "" {
		return q.title + " of " + p.Ion
	}
	return q.title
}

func (b *Bench) decorSections() []form.Section {
	decor := b.ownDecor()
	text := form.Section{ID: "decor-as-text", Title: "As text", Folded: decor.err == nil, Wide: true, Body: func() []form.Block {
		return []form.Block{form.Field{
			Kind: form.Code, ID: "decor-text", Label: "Decor", Bare: true, Value: b.doc().Decor.Text,
			Placeholder: "(decor)", Fault: b.faults(decorSource, nil),
			Set: func(text string) error { return setComponent(text, "decor", b.setDecor) },
		}}
	}}
	if decor.err != nil {
		return []form.Section{text}
	}
	return []form.Section{
		{ID: "placed", Title: "Placed at locations", Badge: badge(len(indices[cable.Placement](decor))), Body: b.placeBlocks},
		{ID: "painted", Title: "Painted on regions", Badge: badge(len(indices[cable.Painting](decor))), Body: b.paintBlocks},
		{ID: "defaults", Title: "Defaults", Folded: true, Body: b.defaultBlocks},
		{ID: "ions", Title: "Ions", Folded: true, Badge: strings.Join(ionNames(b.doc()), ", "), Body: b.ionBlocks},
		b.sourceSection(),
		text,
	}
}

func (b *Bench) paintBlocks() []form.Block {
	decor := b.ownDecor()
	painted := indices[cable.Painting](decor)
	options := b.mechanismOptions(mech.Density)
	for _, q := range quantities {
		options = append(options, form.Option{Value: string(q.Quantity), Label: q.title, Group: "Properties"})
	}
	cards := b.paged("painted", len(painted), func(n int) form.Card { return b.paintCard(painted[n]) })
	return append(cards, addField("paint", "Paint a mechanism or property", options, func(name string) {
		p := cable.Painting{Region: label.All(), Item: cable.Density{Mechanism: cable.Mechanism{Name: name}}}
		if q, ok := quantityOf(cable.Quantity(name)); ok {
			property := cable.Property{Quantity: q.Quantity, Value: q.start}
			if q.OfIon() {
				property.Ion = "na"
			}
			p.Item = property
		}
		b.setDecor(decor.add(itemSource(p)))
		b.Form.ShowRow("painted", len(painted))
		b.reveal("painted", itemID(len(decor.items)))
	}))
}

func (b *Bench) paintCard(i int) form.Card {
	decor, id := b.ownDecor(), itemID(i)
	p := decor.values[i].(cable.Painting)
	set := func(item cable.Paintable) {
		p.Item = item
		b.setDecor(decor.replace(i, itemSource(p)))
	}
	title, fields := "", func() []form.Block { return nil }
	switch item := p.Item.(type) {
	case cable.Density:
		title, fields = item.Mechanism.Name, func() []form.Block { return b.densityForm(id, item, set) }
	case cable.Property:
		title, fields = propertyTitle(item), func() []form.Block { return b.propertyForm(id, item, set) }
	}
	card := b.itemCard(i, title, p.Region.String())
	card.Body = func() []form.Block {
		return append([]form.Block{b.regionField(id+"-region", "Region", p.Region.String(), func(r label.Region) {
			p.Region = r
			set(p.Item)
		})}, fields()...)
	}
	return card
}

func (b *Bench) densityForm(id string, d cable.Density, set func(cable.Paintable)) []form.Block {
	setMechanism := func(m cable.Mechanism) {
		if baseName(m.Name) != baseName(d.Mechanism.Name) {
			d.Scales = nil
		}
		d.Mechanism = m
		set(d)
	}
	blocks := b.mechanismForm(id, mech.Density, d.Mechanism, setMechanism, func(f *form.Field, p mech.Field) []form.Block {
		at := slices.IndexFunc(d.Scales, func(s cable.ParameterScale) bool { return s.Name == p.Name })
		var scale label.Scale
		if at >= 0 {
			scale = d.Scales[at].Scale
		}
		return b.scaleForm(f, scale, func(scale label.Scale) {
			switch {
			case at < 0:
				d.Scales = with(d.Scales, cable.ParameterScale{Name: p.Name, Scale: scale})
			case scale.IsZero():
				d.Scales = without(d.Scales, at)
			default:
				d.Scales = replaced(d.Scales, at, func(s *cable.ParameterScale) { s.Scale = scale })
			}
			set(d)
			b.stage.colour = parameterColour(d.Mechanism.Name, p.Name)
		})
	})
	if d.Scales == nil {
		return blocks
	}
	return append(blocks, hinted(form.SwitchField(id+"-each-cv", "Evaluate every scale at each CV", b.doc().ScaleEachCV, func(on bool) {
		b.edit(func(d *model.Document) { d.ScaleEachCV = on })
	}), "Otherwise once on each branch, as in Arbor."))
}

func (b *Bench) propertyForm(id string, p cable.Property, set func(cable.Paintable)) (blocks []form.Block) {
	q, _ := quantityOf(p.Quantity)
	if q.OfIon() {
		blocks = append(blocks, form.ChoiceField(id+"-ion", "Ion", p.Ion, form.Options(ionNames(b.doc())...), func(ion string) {
			p.Ion = ion
			set(p)
		}))
	}
	value := form.NumberField(id+"-value", "Value", q.Unit(), p.Value, func(x float64) {
		p.Value = x
		set(p)
	}, q.limits...)
	more := b.scaleForm(&value, p.Scale, func(scale label.Scale) {
		p.Scale = scale
		set(p)
		b.stage.colour = propertyColour(p)
	})
	return append(append(blocks, value), more...)
}

// scaleForm gives a value's field a button that makes it vary over the cell,
// and returns the field for the scale, if there is one.
func (b *Bench) scaleForm(value *form.Field, scale label.Scale, set func(label.Scale)) []form.Block {
	value.Action = &form.Button{
		ID: value.ID + "-vary", Label: "Vary " + value.Label + " over the cell", Icon: "ramp", IconOnly: true, Toggle: true, Pressed: !scale.IsZero(),
		Do: func() {
			b.Form.Discard()
			if !scale.IsZero() {
				set(label.Scale{})
			} else if start, err := label.ParseScale("(exp (distance -0.002 (root)))"); err == nil {
				set(start)
			}
		},
	}
	if scale.IsZero() {
		return nil
	}
	f := form.Field{ID: value.ID + "-scale", Label: value.Label + " is multiplied by", Value: scale.String(), Grammar: form.Scale}
	return []form.Block{expressionField(b, f, label.ParseScale, set)}
}
