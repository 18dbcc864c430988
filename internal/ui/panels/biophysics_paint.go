package panels

import (
	"cmp"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/recipe"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// limitsOf returns what a field for a quantity refuses.
func limitsOf(q edit.Quantity) []form.Limit {
	switch q.Quantity {
	case cable.Temperature, cable.AxialResistivity, cable.MembraneCapacitance:
		return []form.Limit{form.Positive}
	case cable.IonInternalConcentration, cable.IonExternalConcentration:
		return []form.Limit{form.NonNegative}
	}
	return nil
}

func (b *decorPanel) paintBlocks() []form.Block {
	decor := b.Work.OwnDecor()
	painted := edit.Indices[cable.Painting](decor)
	options := b.mechanismOptions(mech.Density)
	for _, q := range edit.Quantities {
		options = append(options, form.Option{Value: string(q.Quantity), Label: q.Title, Group: "Properties"})
	}
	return append(b.byRegion(painted), addField("paint", "Paint a mechanism or property", options, func(name string) {
		p := cable.Painting{Region: label.All(), Item: cable.Density{Mechanism: cable.Mechanism{Name: name}}}
		if q, ok := edit.QuantityOf(cable.Quantity(name)); ok {
			property := cable.Property{Quantity: q.Quantity, Value: q.Start}
			if q.OfIon() {
				property.Ion = "na"
			}
			p.Item = property
		}
		b.Work.SetDecor(decor.Add(edit.ItemSource(p)))
		now := b.Work.OwnDecor()
		b.Form.ShowRow("painted", slices.Index(inRegionOrder(now, edit.Indices[cable.Painting](now)), len(decor.Items)))
		b.reveal("painted", itemID(len(decor.Items)))
	}))
}

func regionOf(decor edit.Decor, i int) label.Region { return decor.Values[i].(cable.Painting).Region }

// inRegionOrder brings the paintings of each region together, in the order that the regions first appear.
func inRegionOrder(decor edit.Decor, painted []int) (ordered []int) {
	var regions []string
	groups := map[string][]int{}
	for _, i := range painted {
		region := regionOf(decor, i).String()
		if groups[region] == nil {
			regions = append(regions, region)
		}
		groups[region] = append(groups[region], i)
	}
	for _, region := range regions {
		ordered = append(ordered, groups[region]...)
	}
	return ordered
}

// byRegion lists the paintings under a heading for each region.
func (b *decorPanel) byRegion(painted []int) (blocks []form.Block) {
	decor := b.Work.OwnDecor()
	painted = inRegionOrder(decor, painted)
	page := form.Table{ID: "painted", Len: len(painted), PageSize: 40}
	first, end := b.Form.Page(page)
	// An open card follows its region to another page.
	if n := slices.IndexFunc(painted, func(i int) bool { return itemID(i) == b.Form.Card() }); n >= 0 && b.moved {
		b.Form.ShowRow(page.ID, n)
		first, end = b.Form.Page(page)
	}
	b.moved = false
	for n := first; n < end; n++ {
		if region := regionOf(decor, painted[n]); n == first || region.String() != regionOf(decor, painted[n-1]).String() {
			blocks = append(blocks, form.Note{Text: "On " + recipe.ReadArea(region).String()})
		}
		blocks = append(blocks, b.paintCard(painted[n]))
	}
	if pager := b.pager(page); pager != nil {
		blocks = append(blocks, pager)
	}
	return blocks
}

// densitySummary gives a mechanism's first value, and the colouring of its first gradient.
func (b *decorPanel) densitySummary(d cable.Density) (value, colour string) {
	info, _ := b.Cell.MechanismInfo(d.Mechanism.Name)
	var shown cable.Parameter
	if len(d.Scales) > 0 {
		shown.Name, colour = d.Scales[0].Name, ops.ParameterColour(d.Mechanism.Name, d.Scales[0].Name)
	}
	// A conductance says most, and failing that whatever is stated first.
	for _, f := range info.Parameters {
		if shown.Name == "" && strings.HasPrefix(f.Unit, "S/cm") {
			shown.Name = f.Name
		}
	}
	for _, p := range d.Mechanism.Parameters {
		shown.Name = cmp.Or(shown.Name, p.Name)
	}
	i := slices.IndexFunc(info.Parameters, func(f mech.Field) bool { return f.Name == shown.Name || shown.Name == "" })
	if i < 0 {
		return "", colour
	}
	f := info.Parameters[i]
	return strings.TrimSpace(numeral.Plain(numeral.Round(parameterValue(d.Mechanism, f), 3)) + " " + ops.PrettyUnit(f.Unit)), colour
}

func parameterValue(m cable.Mechanism, f mech.Field) float64 {
	if i := slices.IndexFunc(m.Parameters, func(p cable.Parameter) bool { return p.Name == f.Name }); i >= 0 {
		return m.Parameters[i].Value
	}
	return f.Default
}

func (b *decorPanel) paintCard(i int) form.Card {
	decor, id := b.Work.OwnDecor(), itemID(i)
	p := decor.Values[i].(cable.Painting)
	set := func(item cable.Paintable) {
		before, _ := p.Item.(cable.Density)
		after, _ := item.(cable.Density)
		p.Item = item
		b.Work.Edit(func(d *model.Document) {
			edit.SetItem(d, decor, i, p)
			// Arbor would give a new gradient one value on each branch.
			d.ScaleEachCV = d.ScaleEachCV || len(after.Scales) > len(before.Scales)
		})
	}
	extent := b.Cell.Check.Extents[p.Region.String()]
	title, value, colour, fields := "", "", "", func() []form.Block { return nil }
	switch item := p.Item.(type) {
	case cable.Density:
		title, fields = item.Mechanism.Name, func() []form.Block { return b.densityForm(id, item, extent, set) }
		value, colour = b.densitySummary(item)
	case cable.Property:
		title, fields = edit.PropertyTitle(item), func() []form.Block { return b.propertyForm(id, item, extent, set) }
		if value = numeral.Plain(numeral.Round(item.Value, 4)) + " " + item.Quantity.Unit(); !item.Scale.IsZero() {
			colour = ops.PropertyColour(item)
		}
	}
	card := b.itemCard(i, title, p.Region.String())
	if card.Detail = value; colour != "" {
		card.Detail = strings.TrimPrefix(value+", varies", ", ")
		// A highlight would hide the colour of the gradient that is being edited.
		if b.Form.Card() == id {
			card.Point = func(bool) { b.Stage.Unpoint() }
			if b.coloured != id {
				b.showGradient(id, colour)
			}
		}
	}
	if b.Form.Card() != id && b.coloured == id {
		b.coloured = ""
	}
	card.Body = func() []form.Block {
		b.gradients = 0
		return append(b.areaForm(id+"-region", p.Region, func(r label.Region) {
			p.Region, b.moved, b.coloured = r, true, ""
			set(p.Item)
		}), fields()...)
	}
	return card
}

// showGradient colours the cell by a value of the open card.
func (b *decorPanel) showGradient(card, colour string) {
	b.Stage.Unpoint()
	b.Stage.Colour, b.coloured = colour, card
}

func (b *decorPanel) densityForm(id string, d cable.Density, extent ops.Extent, set func(cable.Paintable)) []form.Block {
	setMechanism := func(m cable.Mechanism) {
		if edit.BaseName(m.Name) != edit.BaseName(d.Mechanism.Name) {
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
		return b.gradientForm(varying{f, parameterValue(d.Mechanism, p), scale, extent, func(scale label.Scale) {
			switch {
			case at < 0:
				d.Scales = edit.With(d.Scales, cable.ParameterScale{Name: p.Name, Scale: scale})
			case scale.IsZero():
				d.Scales = edit.Without(d.Scales, at)
			default:
				d.Scales = edit.Replaced(d.Scales, at, func(s *cable.ParameterScale) { s.Scale = scale })
			}
			set(d)
			b.showGradient(id, ops.ParameterColour(d.Mechanism.Name, p.Name))
		}})
	})
	if d.Scales == nil {
		return blocks
	}
	return append(blocks, hinted(form.SwitchField(id+"-each-cv", "Gradients vary within a branch", b.Work.Doc().ScaleEachCV, func(on bool) {
		b.Work.Edit(func(d *model.Document) { d.ScaleEachCV = on })
	}), "Otherwise each branch has one value, as in Arbor."))
}

func (b *decorPanel) propertyForm(id string, p cable.Property, extent ops.Extent, set func(cable.Paintable)) (blocks []form.Block) {
	q, _ := edit.QuantityOf(p.Quantity)
	if q.OfIon() {
		blocks = append(blocks, form.ChoiceField(id+"-ion", "Ion", p.Ion, form.Options(edit.IonNames(b.Work.Doc())...), func(ion string) {
			p.Ion = ion
			set(p)
		}))
	}
	value := form.NumberField(id+"-value", "Value", q.Unit(), p.Value, func(x float64) {
		p.Value = x
		set(p)
	}, limitsOf(q)...)
	more := b.gradientForm(varying{&value, p.Value, p.Scale, extent, func(scale label.Scale) {
		p.Scale = scale
		set(p)
		b.showGradient(id, ops.PropertyColour(p))
	}})
	return append(append(blocks, value), more...)
}
