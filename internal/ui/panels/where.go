package panels

import (
	"fmt"
	"math"
	"slices"

	"cablescope/core/label"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/recipe"
	"cablescope/internal/ui/form"
)

// expressions is the setting that shows, under every form, the expression that it writes.
var expressions = form.Section{ID: "expressions", Folded: true}

// withExpression gives a form's first field the button that shows its expression, and
// returns that field, if it is on show. One that no form can stand for always is.
func (b kit) withExpression(first *form.Field, expression form.Field, needed bool) []form.Block {
	shown := b.Form.IsOpen(expressions)
	if !needed {
		first.Action = &form.Button{
			ID: expression.ID + "-show", Label: "Show expressions", Icon: "code", IconOnly: true, Toggle: true, Pressed: shown,
			Do: func() { b.Form.SetOpen(expressions.ID, !shown) },
		}
	}
	if !shown && !needed {
		first.Fault = expression.Fault
		return nil
	}
	expression.Hint = ""
	return []form.Block{expression}
}

// baseOptions lists the regions that have a name, and the tags that have none.
func (b kit) baseOptions() []form.Option {
	options := []form.Option{{Value: recipe.WholeCell, Label: "The whole cell"}}
	named := map[string]bool{}
	for _, l := range slices.Concat(b.Work.OwnLabels().Labels, b.Cell.Shape.Labels) {
		if l.Kind == edit.Region && !named[l.Reference()] {
			options = append(options, form.Option{Value: l.Reference(), Label: l.Name, Group: "Labels"})
			named[l.Reference()], named[l.Text] = true, true
		}
	}
	for _, tag := range b.Cell.Shape.Tags {
		if region := label.Tag(tag).String(); !named[region] {
			options = append(options, form.Option{Value: region, Label: fmt.Sprint("Tag ", tag), Group: "Tags"})
		}
	}
	return options
}

// areaForm chooses a region: a label or a tag, narrowed to a subtree or to ranges of distance and radius.
func (b kit) areaForm(id string, region label.Region, set func(label.Region)) []form.Block {
	a := recipe.ReadArea(region)
	expression := b.regionField(id, "Region, as an expression", region.String(), set)
	save := func() {
		r, err := a.Region()
		if err == nil {
			err = expression.Set(r.String())
		}
		b.Notices.Fail("edit", err)
	}
	options := b.baseOptions()
	custom := !slices.ContainsFunc(options, func(o form.Option) bool { return o.Value == a.Base })
	if custom {
		options = append(options, form.Option{Value: a.Base, Label: "As the expression says"})
	}
	base := hinted(form.ChoiceField(id+"-base", "Region", a.Base, options, func(base string) { a.Base = base; save() }), expression.Hint)
	written := b.withExpression(&base, expression, custom)

	blocks, narrow := []form.Block{base}, form.Buttons{}
	for _, limit := range []struct {
		key, button, low, high string
		from, to               *float64
	}{
		{"distance", "Distance", "Distance from", "up to", &a.From, &a.To},
		{"radius", "Radius", "Radius from", "up to", &a.Thinnest, &a.Thickest},
	} {
		// The fields stay while they are empty, so that one can be cleared and typed again.
		fields := form.Section{ID: id + "-" + limit.key, Folded: true}
		shown := b.Form.IsOpen(fields) || *limit.from > 0 || *limit.to > 0
		narrow = append(narrow, form.Button{ID: fields.ID, Label: limit.button, Toggle: true, Pressed: shown, Do: func() {
			if b.Form.SetOpen(fields.ID, !shown); *limit.from > 0 || *limit.to > 0 {
				*limit.from, *limit.to = 0, 0
				b.Form.Discard()
				save()
			}
		}})
		bound := func(key, name string, at *float64) form.Field {
			var value *float64
			if *at > 0 {
				value = new(*at)
			}
			return form.OptionalField(fields.ID+"-"+key, name, "µm", value, "any", func(x *float64) {
				b.Form.SetOpen(fields.ID, true)
				*at = edit.ValueOr(x, 0)
				save()
			}, form.NonNegative)
		}
		if shown {
			blocks = append(blocks, bound("from", limit.low, limit.from), bound("to", limit.high, limit.to))
		}
	}
	subtree := form.Button{ID: id + "-subtree", Label: "Subtree", Toggle: true, Pressed: true, Do: func() { a.Beyond = ""; save() }}
	if a.Beyond == "" {
		subtree = b.pickButton(subtree, "choose where the subtree starts", func(at string) { a.Beyond = at; save() })
	} else {
		blocks = append(blocks, form.Facts{{Name: "Subtree from", Value: recipe.Spot(a.Beyond)}})
	}
	return slices.Concat(blocks[:1], []form.Block{append(narrow, subtree)}, blocks[1:], written)
}

// scatterForm draws locations at random on a region, by their number or their density.
func (b kit) scatterForm(id string, s recipe.Scatter, set func(label.Locset)) []form.Block {
	const most = 100_000
	save := func() {
		l, err := s.Locset()
		if b.Notices.Fail("edit", err); err == nil {
			set(l)
			b.Stage.Unpoint()
		}
	}
	blocks := b.areaForm(id+"-region", s.Region, func(r label.Region) { s.Region = r; save() })
	blocks = append(blocks, form.NumberField(id+"-count", "Number", "", float64(s.Count), func(x float64) { s.Count = int(x); save() }, form.Whole, form.Between(1, most)))
	density := form.Field{Kind: form.Number, ID: id + "-density", Label: "or density", Unit: "/µm"}
	if length := b.Cell.Check.Extents[s.Region.String()].Length; length > 0 {
		density = form.NumberField(density.ID, density.Label, density.Unit, numeral.Round(float64(s.Count)/length, 3), func(x float64) {
			s.Count = max(1, int(math.Round(x*length)))
			save()
		}, form.Positive, form.Between(0, numeral.Round(most/length, 2)))
	}
	return append(blocks, density, form.NumberField(id+"-seed", "Seed of the places", "", float64(s.Seed), func(x float64) { s.Seed = int(x); save() }, form.NonNegative, form.Whole))
}

// dendrites returns the first of the usual places for synapses that the cell has.
func (b kit) dendrites() label.Region {
	for _, name := range []string{"dend", "apic", "dendrite_group"} {
		if region := label.Named(name); b.Cell.Check.Extents[region.String()].Length > 0 {
			return region
		}
	}
	return label.All()
}

// pickButton is like [workbench.Stage.PickButton], but calls the take of the latest
// render, which sees the document as it is now.
func (b kit) pickButton(button form.Button, purpose string, take func(locset string)) form.Button {
	if p := b.Stage.Picking; p != nil && p.Id == button.ID {
		p.Take = take
	}
	return b.Stage.PickButton(button, purpose, take)
}
