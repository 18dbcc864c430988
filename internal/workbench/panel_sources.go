package workbench

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"cablescope/core/mech"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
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

func sourceID(i int) string { return fmt.Sprintf("source-%d", i) }

func (b *Bench) sourceSection() form.Section {
	return form.Section{
		ID: "sources", Title: "Own mechanisms", Folded: true, Badge: badge(len(b.doc().Mechanisms) + len(b.doc().Derived)),
		Wide: strings.HasPrefix(b.Form.Card(), "source-"), Body: b.sourceBlocks,
	}
}

func (b *Bench) sourceBlocks() []form.Block {
	doc := b.doc()
	blocks := b.paged("sources", len(doc.Mechanisms), b.sourceCard)
	for i := range doc.Derived {
		blocks = append(blocks, b.derivedCard(i))
	}
	var taken []string
	for _, info := range b.cell.catalogue.Mechanisms {
		taken = append(taken, info.Name)
	}
	for _, s := range doc.Mechanisms {
		taken = append(taken, strings.TrimSuffix(s.Name, ".mod"))
	}
	return append(blocks, form.Note{Text: "Drop .mod files or NeuroML channels on the page. They join the catalogue at once."}, form.Buttons{
		{ID: "new-source", Label: "Write NMODL", Icon: "add", Do: func() {
			name := freshName("kslow", taken)
			b.edit(func(d *model.Document) {
				d.Mechanisms = with(d.Mechanisms, model.Source{Name: name + ".mod", Text: fmt.Sprintf(newMechanism, name)})
			})
			b.Form.ShowRow("sources", len(doc.Mechanisms))
			b.reveal("sources", sourceID(len(doc.Mechanisms)))
		}},
		{ID: "derive", Label: "Derive a mechanism", Icon: "add", Do: func() {
			b.edit(func(d *model.Document) {
				d.Derived = with(d.Derived, model.Derived{Name: freshName("leak", taken), Parent: "pas"})
			})
			b.reveal("sources", fmt.Sprintf("derived-%d", len(doc.Derived)))
		}},
	})
}

func (b *Bench) sourceCard(i int) form.Card {
	source, id := b.doc().Mechanisms[i], sourceID(i)
	var compiled compiledSource
	if all := b.cell.catalogue.Sources; len(all) == len(b.doc().Mechanisms) {
		compiled = all[i]
	}
	code := form.Field{
		Kind: form.Code, ID: id + "-text", Label: "Source of " + source.Name, Bare: true, Large: true, Value: source.Text,
		Hint: "Compiles to " + strings.Join(compiled.Names, ", ") + ".",
		Set: func(text string) error {
			b.edit(func(d *model.Document) {
				d.Mechanisms = replaced(d.Mechanisms, i, func(s *model.Source) { s.Text = text })
			})
			return nil
		},
	}
	card := form.Card{
		ID: id, Title: source.Name, Detail: strings.Join(compiled.Names, ", "),
		Remove: func() { b.edit(func(d *model.Document) { d.Mechanisms = without(d.Mechanisms, i) }) },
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

func (b *Bench) derivedCard(i int) form.Card {
	derived, id := b.doc().Derived[i], fmt.Sprintf("derived-%d", i)
	set := func() {
		b.edit(func(d *model.Document) {
			d.Derived = replaced(d.Derived, i, func(old *model.Derived) { *old = derived })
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
		info, _ := b.mechanismInfo(derived.Parent)
		for _, g := range info.Globals {
			var value *float64
			if x, ok := derived.Globals[g.Name]; ok {
				value = &x
			}
			blocks = append(blocks, form.OptionalField(id+"-global-"+g.Name, g.Name, prettyUnit(g.Unit), value, form.Plain(g.Default), func(x *float64) {
				derived.Globals = withKey(derived.Globals, g.Name, x)
				set()
			}))
		}
		for _, ion := range info.Ions {
			value, renamed := derived.Ions[ion.Name]
			if !renamed {
				value = ion.Name
			}
			blocks = append(blocks, form.ChoiceField(id+"-ion-"+ion.Name, "Ion for "+ion.Name, value, form.Options(ionNames(b.doc())...), func(name string) {
				derived.Ions = withKey(derived.Ions, ion.Name, &name)
				set()
			}))
		}
		return blocks
	}
	return form.Card{ID: id, Title: derived.Name, Detail: derived.Parent, Body: body,
		Remove: func() { b.edit(func(d *model.Document) { d.Derived = without(d.Derived, i) }) }}
}

// withKey returns a copy of a map with a key set, or deleted for nil.
func withKey[V any](m map[string]V, key string, value *V) map[string]V {
	changed := map[string]V{}
	maps.Copy(changed, m)
	if delete(changed, key); value != nil {
		changed[key] = *value
	}
	return changed
}
