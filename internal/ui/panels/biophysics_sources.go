package panels

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/mech"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// newMechanism is where a user's own NMODL starts from.
const newMechanism = `: A potassium channel with one slow gate.
NEURON {
    SUFFIX %s
    USEION k READ ek WRITE ik
    RANGE gbar, tau
}

PARAMETER {
    gbar = 0.002 (S/cm2)
    tau = 20 (ms)
}

STATE { n }

INITIAL { n = ninf(v) }

BREAKPOINT {
    SOLVE states METHOD cnexp
    ik = gbar * n * (v - ek)
}

DERIVATIVE states { n' = (ninf(v) - n) / tau }

FUNCTION ninf(v) { ninf = 1 / (1 + exp(-(v + 35) / 10)) }
`

func (b *decorPanel) sourceSection() form.Section {
	return form.Section{
		ID: "sources", Title: "Own mechanisms", Folded: true, Badge: badge(len(b.Work.Doc().Mechanisms) + len(b.Work.Doc().Derived)),
		Wide: strings.HasPrefix(b.Form.Card(), "source-"), Body: b.sourceBlocks,
	}
}

func (b *decorPanel) sourceBlocks() []form.Block {
	doc := b.Work.Doc()
	blocks := b.paged("sources", len(doc.Mechanisms), b.sourceCard)
	for i := range doc.Derived {
		blocks = append(blocks, b.derivedCard(i))
	}
	var taken []string
	for _, info := range b.Cell.Catalogue.Mechanisms {
		taken = append(taken, info.Name)
	}
	for _, s := range doc.Mechanisms {
		taken = append(taken, strings.TrimSuffix(s.Name, ".mod"))
	}
	return append(blocks, form.Note{Text: "Drop .mod files or NeuroML channels on the page. They join the catalogue at once."}, form.Buttons{
		{ID: "new-source", Label: "Write NMODL", Icon: "add", Do: func() {
			name := edit.FreshName("kslow", taken)
			b.Work.Edit(func(d *model.Document) {
				d.Mechanisms = edit.With(d.Mechanisms, model.Source{Name: name + ".mod", Text: fmt.Sprintf(newMechanism, name)})
			})
			b.Form.ShowRow("sources", len(doc.Mechanisms))
			b.reveal("sources", ops.SourceID(len(doc.Mechanisms)))
		}},
		{ID: "derive", Label: "Derive a mechanism", Icon: "add", Do: func() {
			b.Work.Edit(func(d *model.Document) {
				d.Derived = edit.With(d.Derived, model.Derived{Name: edit.FreshName("leak", taken), Parent: "pas"})
			})
			b.reveal("sources", fmt.Sprintf("derived-%d", len(doc.Derived)))
		}},
	})
}

func (b *decorPanel) sourceCard(i int) form.Card {
	source, id := b.Work.Doc().Mechanisms[i], ops.SourceID(i)
	var compiled ops.CompiledSource
	if all := b.Cell.Catalogue.Sources; len(all) == len(b.Work.Doc().Mechanisms) {
		compiled = all[i]
	}
	code := form.Field{
		Kind: form.Code, ID: id + "-text", Label: "Source of " + source.Name, Bare: true, Large: true, Value: source.Text,
		Hint: "Compiles to " + strings.Join(compiled.Names, ", ") + ".",
		Set: func(text string) error {
			b.Work.Edit(func(d *model.Document) {
				d.Mechanisms = edit.Replaced(d.Mechanisms, i, func(s *model.Source) { s.Text = text })
			})
			return nil
		},
	}
	card := form.Card{
		ID: id, Title: source.Name, Detail: strings.Join(compiled.Names, ", "),
		Remove: func() { b.Work.Edit(func(d *model.Document) { d.Mechanisms = edit.Without(d.Mechanisms, i) }) },
		Body:   func() []form.Block { return []form.Block{code} },
	}
	switch {
	case len(compiled.Faults) > 0 && b.Form.Card() == id:
		code.Fault = compiled.Faults
	case len(compiled.Faults) > 0:
		card.Fault = compiled.Faults[0]
	case len(compiled.Names) == 0:
		code.Hint = ""
	}
	return card
}

func (b *decorPanel) derivedCard(i int) form.Card {
	derived, id := b.Work.Doc().Derived[i], fmt.Sprintf("derived-%d", i)
	set := func() {
		b.Work.Edit(func(d *model.Document) {
			d.Derived = edit.Replaced(d.Derived, i, func(old *model.Derived) { *old = derived })
		})
	}
	body := func() []form.Block {
		var parents []form.Option
		for _, kind := range []mech.Kind{mech.Density, mech.Point, mech.Junction, mech.Reversal} {
			parents = append(parents, b.mechanismOptions(kind)...)
		}
		parents = slices.DeleteFunc(parents, func(o form.Option) bool { return o.Value == derived.Name })
		blocks := []form.Block{
			nameField(id+"-name", "Name", derived.Name, nil, func(name string) { derived.Name = name; set() }),
			form.ChoiceField(id+"-parent", "Derived from", derived.Parent, parents, func(parent string) {
				derived = model.Derived{Name: derived.Name, Parent: parent}
				set()
			}),
		}
		info, _ := b.Cell.MechanismInfo(derived.Parent)
		for _, g := range info.Globals {
			var value *float64
			if x, ok := derived.Globals[g.Name]; ok {
				value = &x
			}
			blocks = append(blocks, form.OptionalField(id+"-global-"+g.Name, g.Name, ops.PrettyUnit(g.Unit), value, numeral.Plain(g.Default), func(x *float64) {
				derived.Globals = edit.WithKey(derived.Globals, g.Name, x)
				set()
			}))
		}
		for _, ion := range info.Ions {
			value, renamed := derived.Ions[ion.Name]
			if !renamed {
				value = ion.Name
			}
			blocks = append(blocks, form.ChoiceField(id+"-ion-"+ion.Name, "Ion for "+ion.Name, value, form.Options(edit.IonNames(b.Work.Doc())...), func(name string) {
				derived.Ions = edit.WithKey(derived.Ions, ion.Name, &name)
				set()
			}))
		}
		return blocks
	}
	return form.Card{ID: id, Title: derived.Name, Detail: derived.Parent, Body: body,
		Remove: func() { b.Work.Edit(func(d *model.Document) { d.Derived = edit.Without(d.Derived, i) }) }}
}
