package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/mech"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

// decorState holds the document's decor and labels, parsed for their forms.
type decorState struct {
	decorText, labelText string
	decor                decorList
	labels               labelList
	tried                [2]string // expressions that are drawn, but are no part of the model
	newIon               string
}

// A decorList is a decor's text, with what each of its items means: a
// [cable.Painting], a [cable.Placement], a [cable.Default], or nil.
type decorList struct {
	itemList
	values []any
	err    error
}

func parseDecor(text string) (d decorList) {
	if d.itemList, d.err = parseItems(text, "decor"); d.err != nil {
		return d
	}
	d.values = make([]any, len(d.items))
	for i, it := range d.items {
		part, err := acc.Parse("", "(decor "+it.Source+")")
		if err != nil {
			_, d.err = acc.Parse("", text) // for the position in the whole text
			return decorList{err: cmp.Or(d.err, err)}
		}
		switch one := part.Decor; {
		case len(one.Paintings) > 0:
			d.values[i] = one.Paintings[0]
		case len(one.Placements) > 0:
			d.values[i] = one.Placements[0]
		case len(one.Defaults) > 0:
			d.values[i] = one.Defaults[0]
		}
	}
	return d
}

// itemSource is the inverse of parsing one item.
func itemSource(value any) string {
	var one cable.Decor
	switch v := value.(type) {
	case cable.Painting:
		one.Paintings = []cable.Painting{v}
	case cable.Placement:
		one.Placements = []cable.Placement{v}
	case cable.Default:
		one.SetDefault(v)
	}
	return strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(acc.FormatDecor(one), "(decor"), ")"))
}

// indices lists the items whose values are of type T.
func indices[T any](d decorList) (list []int) {
	for i, value := range d.values {
		if _, ok := value.(T); ok {
			list = append(list, i)
		}
	}
	return list
}

// placedLabels lists, without repeats, the labels of placed items of type T.
func placedLabels[T cable.Placeable](d decorList) (labels []string) {
	for _, i := range indices[cable.Placement](d) {
		p := d.values[i].(cable.Placement)
		if _, ok := p.Item.(T); ok && !slices.Contains(labels, p.Label) {
			labels = append(labels, p.Label)
		}
	}
	return labels
}

func (b *Bench) ownDecor() decorList {
	if text := b.doc().Decor.Text; text != b.decor.decorText || b.decor.decor.text == "" {
		b.decor.decorText, b.decor.decor = text, parseDecor(text)
	}
	return b.decor.decor
}

func (b *Bench) setDecor(text string) {
	b.edit(func(d *model.Document) { d.Decor = model.Source{Text: text} })
}

func itemID(i int) string { return fmt.Sprintf("item-%d", i) }

// itemCard starts the card of item i, which is at the given expression.
func (b *Bench) itemCard(i int, title, where string) form.Card {
	decor := b.ownDecor()
	return form.Card{
		ID: itemID(i), Title: title, Detail: shortExpression(where), Fault: bare(b.faults(decorSource, decor.items[i].holds)),
		Marked: b.underPointer(where), Point: b.pointAt(where), Remove: func() { b.setDecor(decor.remove(i)) },
	}
}

// shortExpression writes a reference to a label as the name alone.
func shortExpression(text string) string {
	for _, prefix := range []string{`(region "`, `(locset "`} {
		if name, ok := strings.CutPrefix(text, prefix); ok {
			return strings.TrimSuffix(name, `")`)
		}
	}
	return text
}

// baseName returns a mechanism's name without what it derives in place.
func baseName(name string) string {
	name, _, _ = strings.Cut(name, "/")
	return name
}

func (b *Bench) mechanismInfo(name string) (mech.Info, bool) {
	all := b.cell.catalogue.Mechanisms
	for _, name := range []string{baseName(name), strings.TrimPrefix(baseName(name), "default::")} {
		if i := slices.IndexFunc(all, func(info mech.Info) bool { return info.Name == name }); i >= 0 {
			return all[i], true
		}
	}
	return mech.Info{}, false
}

func (b *Bench) mechanismOptions(kind mech.Kind) (options []form.Option) {
	for _, info := range b.cell.catalogue.Mechanisms {
		group, name, prefixed := strings.Cut(info.Name, "::")
		if !prefixed {
			group, name = "Mechanisms", info.Name
		}
		if info.Kind == kind {
			options = append(options, form.Option{Value: info.Name, Label: name, Group: strings.Replace(group, "allen", "Allen", 1)})
		}
	}
	return options
}

// mechanismForm chooses a mechanism of one kind, and sets its parameters and
// globals. It calls extra for the blocks to follow each parameter's field.
func (b *Bench) mechanismForm(id string, kind mech.Kind, m cable.Mechanism, set func(cable.Mechanism), extra func(*form.Field, mech.Field) []form.Block) []form.Block {
	info, known := b.mechanismInfo(m.Name)
	blocks := []form.Block{hinted(form.ChoiceField(id+"-mechanism", "Mechanism", baseName(m.Name), b.mechanismOptions(kind), func(name string) {
		b.Form.Discard()
		set(cable.Mechanism{Name: name})
	}), info.Description)}
	parameters := info.Parameters
	for _, p := range m.Parameters { // one that the mechanism lacks must be shown, to be cleared
		if !slices.ContainsFunc(parameters, func(f mech.Field) bool { return f.Name == p.Name }) {
			parameters = with(parameters, mech.Field{Name: p.Name})
		}
	}
	for n, p := range parameters {
		at := slices.IndexFunc(m.Parameters, func(given cable.Parameter) bool { return given.Name == p.Name })
		var value *float64
		if at >= 0 {
			value = &m.Parameters[at].Value
		}
		f := form.OptionalField(id+"-"+p.Name, p.Name, prettyUnit(p.Unit), value, form.Plain(p.Default), func(x *float64) {
			switch {
			case x == nil && at >= 0:
				m.Parameters = without(m.Parameters, at)
			case x != nil && at >= 0:
				m.Parameters = replaced(m.Parameters, at, func(given *cable.Parameter) { given.Value = *x })
			case x != nil:
				m.Parameters = with(m.Parameters, cable.Parameter{Name: p.Name, Value: *x})
			}
			set(m)
		})
		if known && n >= len(info.Parameters) {
			f.Placeholder, f.Fault = "", fmt.Errorf("%s has no such parameter; clear it", info.Name)
		}
		var more []form.Block
		if extra != nil {
			more = extra(&f, p)
		}
		blocks = append(append(blocks, f), more...)
	}
	for _, g := range info.Globals {
		blocks = append(blocks, form.OptionalField(id+"-"+g.Name, g.Name, prettyUnit(g.Unit), global(m.Name, g.Name), form.Plain(g.Default), func(x *float64) {
			m.Name = withGlobal(m.Name, g.Name, x)
			set(m)
		}))
	}
	return blocks
}

// global returns the value that a name such as "pas/e=-65" gives a global, or nil.
func global(mechanism, name string) *float64 {
	_, settings, _ := strings.Cut(mechanism, "/")
	for setting := range strings.SplitSeq(settings, ",") {
		if text, ok := strings.CutPrefix(setting, name+"="); ok {
			if x, err := form.ParseNumber(text); err == nil {
				return &x
			}
		}
	}
	return nil
}

// withGlobal returns a mechanism's name with a global set, or unset for nil.
func withGlobal(mechanism, name string, value *float64) string {
	base, suffix, _ := strings.Cut(mechanism, "/")
	settings := slices.DeleteFunc(strings.Split(suffix, ","), func(s string) bool { return s == "" || strings.HasPrefix(s, name+"=") })
	if value != nil {
		settings = append(settings, name+"="+form.Plain(*value))
	}
	return strings.TrimSuffix(base+"/"+strings.Join(settings, ","), "/")
}

// prettyUnit respells the commonest of NMODL's units.
func prettyUnit(unit string) string {
	if pretty, ok := map[string]string{"uS": "µS", "um": "µm", "degC": "°C", "1": ""}[unit]; ok {
		return pretty
	}
	return strings.ReplaceAll(unit, "cm2", "cm²")
}
