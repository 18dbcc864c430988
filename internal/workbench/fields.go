package workbench

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

// docNumber makes a field for one of the document's numbers.
func (b *Bench) docNumber(id, name, unit string, at func(*model.Document) *float64, limits ...form.Limit) form.Field {
	return form.NumberField(id, name, unit, *at(b.doc()), func(x float64) {
		b.edit(func(d *model.Document) { *at(d) = x })
	}, limits...)
}

// docOptional is like docNumber for a positive number that is absent when it is zero.
func (b *Bench) docOptional(id, name, unit, placeholder string, at func(*model.Document) *float64) form.Field {
	value := at(b.doc())
	if *value == 0 {
		value = nil
	}
	return form.OptionalField(id, name, unit, value, placeholder, func(x *float64) {
		b.edit(func(d *model.Document) { *at(d) = valueOr(x, 0) })
	}, form.Positive)
}

func valueOr[T any](p *T, otherwise T) T {
	if p == nil {
		return otherwise
	}
	return *p
}

// expressionField makes a field that passes each expression that parses to
// set, and highlights it on the cell.
func expressionField[E fmt.Stringer](b *Bench, f form.Field, parse func(string) (E, error), set func(E)) form.Field {
	f.Kind, f.Wide = form.Expression, true
	f.Set = func(text string) error {
		expression, err := parse(text)
		if err != nil {
			return err
		}
		if set(expression); f.Grammar != form.Scale {
			b.stage.pointed = pointed{expression: expression.String()}
		}
		return nil
	}
	if e, ok := b.cell.check.Extents[f.Value]; ok {
		if f.Hint = e.Size; e.Fault != "" {
			f.Fault = errors.New(e.Fault)
		}
	}
	return f
}

func (b *Bench) regionField(id, name, value string, set func(label.Region)) form.Field {
	return expressionField(b, form.Field{ID: id, Label: name, Value: value, Grammar: form.Region}, label.ParseRegion, set)
}

// locsetField makes a field that can also be filled by a click on the cell.
func (b *Bench) locsetField(id, name, value string, set func(label.Locset)) form.Field {
	f := expressionField(b, form.Field{ID: id, Label: name, Value: value, Grammar: form.Locset}, label.ParseLocset, set)
	button := form.Button{ID: id + "-pick", Label: "Choose a location on the cell", Icon: "target", IconOnly: true}
	f.Action = new(b.pickButton(button, "choose the location", func(locset string) { b.fail("edit", f.Set(locset)) }))
	if p := b.stage.picking; p != nil && p.id == button.ID {
		p.take = func(locset string) { b.fail("edit", f.Set(locset)) } // of the document as it is now
	}
	return f
}

// nameField makes a field for a name that must differ from the taken ones.
func nameField(id, title, value string, taken []string, set func(string)) form.Field {
	return form.Field{ID: id, Label: title, Value: value, Set: func(text string) error {
		switch text = strings.TrimSpace(text); {
		case text == "":
			return errors.New("enter a name")
		case text != value && slices.Contains(taken, text):
			return fmt.Errorf("%q is already in use", text)
		}
		set(text)
		return nil
	}}
}

// freshName returns stem, or else the first of stem2, stem3 … that is not taken.
func freshName(stem string, taken []string) string {
	name := stem
	for n := 2; slices.Contains(taken, name); n++ {
		name = fmt.Sprintf("%s%d", stem, n)
	}
	return name
}

// addField makes a list that adds whatever is chosen from it.
func addField(id, prompt string, options []form.Option, add func(string)) form.Field {
	f := form.ChoiceField(id, prompt, "", append([]form.Option{{Label: prompt + "…"}}, options...), func(value string) {
		if value != "" {
			add(value)
		}
	})
	f.Bare = true
	return f
}

// reveal opens a card that has just been added, and moves the focus to it.
func (b *Bench) reveal(section, card string) {
	b.Form.SetOpen(section, true)
	b.Form.OpenCard(card)
	b.host.Focus(card)
}

// bare drops the positions of an error that is shown at its place.
func bare(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(diag.From(err)[0].Message)
}

func hinted(f form.Field, hint string) form.Field {
	f.Hint = hint
	return f
}

func badge(n int) string {
	if n == 0 {
		return ""
	}
	return form.Fixed(float64(n), 0)
}

// paged returns the cards of a list, a page at a time if it is long.
func (b *Bench) paged(id string, n int, card func(i int) form.Card) (blocks []form.Block) {
	page := form.Table{ID: id, Len: n, PageSize: 40}
	first, end := b.Form.Page(page)
	for i := first; i < end; i++ {
		blocks = append(blocks, card(i))
	}
	if pager := b.pager(page); pager != nil {
		blocks = append(blocks, pager)
	}
	return blocks
}

// pager returns the buttons that turn the pages of a list, or nil if it has one page.
func (b *Bench) pager(list form.Table) form.Buttons {
	first, end := b.Form.Page(list)
	if end-first == list.Len {
		return nil
	}
	return form.Buttons{
		{ID: list.ID + "-previous", Label: "Earlier", Do: enabled(first > 0, func() { b.Form.ShowRow(list.ID, first-1) })},
		{ID: list.ID + "-next", Label: "Later", Do: enabled(end < list.Len, func() { b.Form.ShowRow(list.ID, end) })},
	}
}

func faultNote(err error) form.Note { return form.Note{Severity: diag.Error, Text: err.Error()} }
