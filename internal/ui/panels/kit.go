package panels

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/complete"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/param"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
)

// A kit is the bench, with the fields and lists that several panels use.
type kit struct{ *workbench.Bench }

// docNumber makes a field for one of the document's numbers.
func (b kit) docNumber(id, name, unit string, at func(*model.Document) *float64, limits ...form.Limit) form.Field {
	return form.NumberField(id, name, unit, *at(b.Work.Doc()), func(x float64) {
		b.Work.Edit(func(d *model.Document) { *at(d) = x })
	}, limits...)
}

// docOptional is like docNumber for a positive number that is absent when it is zero.
func (b kit) docOptional(id, name, unit, placeholder string, at func(*model.Document) *float64) form.Field {
	value := at(b.Work.Doc())
	if *value == 0 {
		value = nil
	}
	return form.OptionalField(id, name, unit, value, placeholder, func(x *float64) {
		b.Work.Edit(func(d *model.Document) { *at(d) = edit.ValueOr(x, 0) })
	}, form.Positive)
}

// expressionField makes a field that passes each expression that parses to
// set, and highlights it on the cell.
func expressionField[E fmt.Stringer](b kit, f form.Field, parse func(string) (E, error), set func(E)) form.Field {
	f.Kind, f.Wide = form.Expression, true
	f.Set = func(text string) error {
		expression, err := parse(text)
		if err != nil {
			return err
		}
		if set(expression); f.Grammar != complete.Scale {
			b.Stage.Pointed = workbench.Pointed{Expression: expression.String()}
		}
		return nil
	}
	if e, ok := b.Cell.Check.Extents[f.Value]; ok {
		if f.Hint = e.Size; e.Fault != "" {
			f.Fault = errors.New(e.Fault)
		}
	}
	return f
}

func (b kit) regionField(id, name, value string, set func(label.Region)) form.Field {
	return expressionField(b, form.Field{ID: id, Label: name, Value: value, Grammar: complete.Region}, label.ParseRegion, set)
}

// locsetField makes a field that can also be filled by a click on the cell.
func (b kit) locsetField(id, name, value string, set func(label.Locset)) form.Field {
	f := expressionField(b, form.Field{ID: id, Label: name, Value: value, Grammar: complete.Locset}, label.ParseLocset, set)
	button := form.Button{ID: id + "-pick", Label: "Choose a location on the cell", Icon: "target", IconOnly: true}
	f.Action = new(b.pickButton(button, "choose the location", func(locset string) { b.Notices.Fail("edit", f.Set(locset)) }))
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
func (b kit) reveal(section, card string) {
	b.Form.SetOpen(section, true)
	b.Form.OpenCard(card)
	b.Host.Focus(card)
}

func hinted(f form.Field, hint string) form.Field {
	f.Hint = hint
	return f
}

func badge(n int) string {
	if n == 0 {
		return ""
	}
	return numeral.Fixed(float64(n), 0)
}

// paged returns the cards of a list, a page at a time if it is long.
func (b kit) paged(id string, n int, card func(i int) form.Card) []form.Block {
	return workbench.Paged(b.Form, form.Table{ID: id, Len: n, PageSize: 40}, func(i int) form.Block { return card(i) })
}

// pager returns the buttons that turn the pages of a list, or nil if it has one page.
func (b kit) pager(list form.Table) form.Buttons { return workbench.Pager(b.Form, list) }

func faultNote(err error) form.Note { return form.Note{Severity: diag.Error, Text: err.Error()} }

func (b kit) mechanismOptions(kind mech.Kind) (options []form.Option) {
	for _, info := range b.Cell.Catalogue.Mechanisms {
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

// index writes an id, or a dash for none.
func index(i int) string {
	if i < 0 {
		return "–"
	}
	return fmt.Sprint(i)
}

func (b kit) numberAt(path string) (param.Number, bool) {
	numbers := b.Cell.Numbers()
	if i := slices.IndexFunc(numbers, func(n param.Number) bool { return n.Path == path }); i >= 0 {
		return numbers[i], true
	}
	return param.Number{}, false
}

// setComponent passes text to set if it is empty, or a sound list with the given head.
func setComponent(text, head string, set func(string)) error {
	if strings.TrimSpace(text) == "" {
		set("")
		return nil
	}
	_, err := edit.ParseList(text, head)
	if err == nil {
		_, err = acc.Parse("", text)
	}
	if err == nil {
		set(text)
	}
	return err
}

func (b kit) labelNames() []string {
	return append(edit.Names(b.Work.OwnLabels().Labels), edit.Names(b.Cell.Shape.Labels)...)
}

func numericColumn(title, unit string) form.Column {
	return form.Column{Title: title, Unit: unit, Numeric: true}
}

func count(n int) string { return numeral.Fixed(float64(n), 0) }

func (b kit) probeNames() (names []string) {
	for _, p := range b.Work.Doc().Probes {
		names = append(names, p.Name)
	}
	return names
}
