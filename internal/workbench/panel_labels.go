package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/label"
	"cablescope/internal/model"
	"cablescope/internal/sexpr"
	"cablescope/internal/workbench/complete"
	"cablescope/internal/workbench/form"
)

// A namedLabel is one definition of a label dictionary.
type namedLabel struct {
	Name    string
	Grammar form.Grammar
	Text    string
}

var labelHeads = map[form.Grammar]string{form.Region: "region-def", form.Locset: "locset-def", form.Scale: "iexpr-def"}

func (l namedLabel) source() string {
	return fmt.Sprintf("(%s %s %s)", labelHeads[l.Grammar], sexpr.Quote(l.Name), l.Text)
}

// reference returns the expression that names the label.
func (l namedLabel) reference() string {
	return fmt.Sprintf("(%s %s)", strings.TrimSuffix(labelHeads[l.Grammar], "-def"), sexpr.Quote(l.Name))
}

// A labelList is a label dictionary's text, with a label for each item.
type labelList struct {
	itemList
	labels []namedLabel
	err    error
}

func parseLabels(text string) (l labelList) {
	if l.itemList, l.err = parseItems(text, "label-dict"); l.err != nil {
		return l
	}
	for _, it := range l.items {
		def, args := namedLabel{}, it.Args()
		for grammar, head := range labelHeads {
			if head == it.Head() && len(args) == 2 {
				def = namedLabel{args[0].Text(), grammar, args[1].Source}
			}
		}
		if def.Grammar == form.NoGrammar {
			return labelList{err: it.Errorf("syntax", "%s is not the definition of a label", it.Brief())}
		}
		l.labels = append(l.labels, def)
	}
	return l
}

func (l labelList) names() (names []string) {
	for _, def := range l.labels {
		names = append(names, def.Name)
	}
	return names
}

// mergeLabels returns a dictionary's text with those of more added that it lacks.
func mergeLabels(text string, more []namedLabel) string {
	list := parseLabels(text)
	var sources []string
	for _, def := range more {
		if !slices.Contains(list.names(), def.Name) {
			sources = append(sources, def.source())
		}
	}
	if list.err != nil || sources == nil {
		return text
	}
	return list.add(strings.Join(sources, "\n  "))
}

// parseLabel reads an expression of any of the three kinds, trying likely first.
// The error is that of the kind which the text seems meant to be.
func parseLabel(text string, likely form.Grammar) (form.Grammar, error) {
	parsers := map[form.Grammar]func() error{
		form.Region: func() error { _, err := label.ParseRegion(text); return err },
		form.Locset: func() error { _, err := label.ParseLocset(text); return err },
		form.Scale:  func() error { _, err := label.ParseScale(text); return err },
	}
	guess := cmp.Or(complete.GrammarOf(text), likely, form.Region)
	for _, grammar := range []form.Grammar{guess, form.Region, form.Locset, form.Scale} {
		if parsers[grammar]() == nil {
			return grammar, nil
		}
	}
	return guess, parsers[guess]()
}

// bareName returns the name, if the text is one in quotes.
func bareName(text string) (string, bool) {
	node, err := sexpr.Parse(text)
	return node.Text(), err == nil && node.Kind == sexpr.String
}

// ownLabels returns the document's labels.
func (b *Bench) ownLabels() labelList {
	if text := b.doc().Labels.Text; text != b.decor.labelText || b.decor.labels.text == "" {
		b.decor.labelText, b.decor.labels = text, parseLabels(text)
	}
	return b.decor.labels
}

func (b *Bench) setLabels(text string) {
	b.edit(func(d *model.Document) { d.Labels = model.Source{Text: text} })
}

// shownExpressions returns what the Labels view shows: the open label, or else the tried expressions.
func (b *Bench) shownExpressions() [2]string {
	for i, def := range b.ownLabels().labels {
		if b.Form.Card() == labelID(i) {
			return [2]string{def.reference()}
		}
	}
	return b.decor.tried
}

func labelID(i int) string { return fmt.Sprintf("label-%d", i) }

func (b *Bench) try(text string) {
	b.decor.tried = [2]string{text}
	b.Form.OpenCard("")
	b.showLabels()
}

func (b *Bench) showLabels() {
	if b.stage.colour = ""; b.stage.view != "dendrogram" {
		b.stage.view = "labels"
	}
}

func (b *Bench) labelSections() []form.Section {
	own := b.ownLabels()
	sections := []form.Section{
		{ID: "try", Title: "Try an expression", Body: b.tryBlocks},
		{ID: "own-labels", Title: "Labels of the model", Badge: badge(len(own.labels)), Body: b.ownLabelBlocks},
	}
	if n := len(b.cell.shape.Labels); n > 0 {
		sections = append(sections, form.Section{ID: "file-labels", Title: "Labels of the file", Badge: badge(n), Body: b.fileLabelBlocks})
	}
	return append(sections, form.Section{ID: "labels-as-text", Title: "As text", Folded: own.err == nil, Body: func() []form.Block {
		return []form.Block{form.Field{
			Kind: form.Code, ID: "labels-text", Label: "Label dictionary", Bare: true, Value: b.doc().Labels.Text,
			Placeholder: "(label-dict)", Fault: b.faults(labelSource, nil),
			Set: func(text string) error { return setComponent(text, "label-dict", b.setLabels) },
		}}
	}})
}

// setComponent passes text to set if it is empty, or a sound list with the given head.
func setComponent(text, head string, set func(string)) error {
	if strings.TrimSpace(text) == "" {
		set("")
		return nil
	}
	_, err := parseItems(text, head)
	if err == nil {
		_, err = acc.Parse("", text)
	}
	if err == nil {
		set(text)
	}
	return err
}

func (b *Bench) tryBlocks() []form.Block {
	tried := b.decor.tried[0]
	f := form.Field{
		Kind: form.Expression, ID: "expression", Label: "Region, locset or scale", Wide: true, Grammar: form.Label,
		Value: tried, Placeholder: "(radius-lt (all) 0.5)", Hint: "It is drawn as you type. Press ↓ for completions.",
		Set: func(text string) error {
			if strings.TrimSpace(text) == "" {
				b.try("")
				return nil
			}
			_, err := parseLabel(text, form.Region)
			if err == nil {
				b.try(text)
			}
			return err
		},
	}
	keep := form.Button{ID: "keep-label", Label: "Keep as a label", Icon: "add"}
	if s := &b.stage; tried != "" && s.shown.answered.Expressions[0] == tried {
		if f.Fault = s.fault; s.fault == nil && len(s.places) > 0 {
			f.Hint = s.places[0].Size
			keep.Do = enabled(b.ownLabels().err == nil, func() { b.keepLabel(s.places[0].Grammar, tried) })
		}
	}
	return []form.Block{f, form.Buttons{keep}}
}

func (b *Bench) keepLabel(grammar form.Grammar, text string) {
	own := b.ownLabels()
	stem := map[form.Grammar]string{form.Region: "region", form.Locset: "sites", form.Scale: "scale"}[grammar]
	source, err := expressionSource(text)
	if b.fail("edit", err); err == nil {
		b.setLabels(own.add(namedLabel{freshName(stem, b.labelNames()), grammar, source}.source()))
		b.reveal("own-labels", labelID(len(own.labels)))
		b.host.Focus(labelID(len(own.labels)) + "-name")
	}
}

func (b *Bench) labelNames() []string {
	return append(b.ownLabels().names(), labelList{labels: b.cell.shape.Labels}.names()...)
}

func (b *Bench) ownLabelBlocks() (blocks []form.Block) {
	own := b.ownLabels()
	if own.err != nil {
		return []form.Block{faultNote(own.err)}
	}
	if len(own.labels) == 0 {
		return []form.Block{form.Note{Text: "A label names an expression, so that the decor, the policy and probes can use it."}}
	}
	return b.paged("own-labels", len(own.labels), func(i int) form.Card {
		def := own.labels[i]
		return form.Card{
			ID: labelID(i), Title: def.Name, Detail: def.Text, Fault: bare(b.faults(labelSource, own.items[i].holds)),
			Marked: b.underPointer(def.reference()), Point: b.pointAt(def.reference()),
			Remove: func() { b.setLabels(own.remove(i)) },
			Body:   func() []form.Block { return b.labelForm(own, i) },
		}
	})
}

func (b *Bench) labelForm(own labelList, i int) []form.Block {
	def := own.labels[i]
	expression := form.Field{
		Kind: form.Expression, ID: labelID(i) + "-expression", Label: "Expression", Wide: true, Grammar: form.Label,
		Value: def.Text, Hint: b.cell.check.Extents[def.reference()].Size,
		Set: func(text string) (err error) {
			if def.Grammar, err = parseLabel(text, def.Grammar); err != nil {
				return err
			}
			def.Text, err = expressionSource(text)
			b.setLabels(own.replace(i, def.source()))
			b.stage.pointed = pointed{}
			b.showLabels()
			return err
		},
	}
	return []form.Block{
		nameField(labelID(i)+"-name", "Name", def.Name, b.labelNames(), func(name string) {
			def.Name = name
			b.setLabels(own.replace(i, def.source()))
		}),
		expression,
	}
}

func (b *Bench) fileLabelBlocks() []form.Block {
	labels := b.cell.shape.Labels
	return []form.Block{form.Table{
		ID: "file-label-table", Caption: "Labels of the file", Len: len(labels),
		Columns: []form.Column{{Title: "Name"}, {Title: "Extent", Numeric: true}},
		Row: func(i int) form.Row {
			reference := labels[i].reference()
			show := form.Button{ID: fmt.Sprintf("file-label-%d", i), Label: labels[i].Name, Do: func() {
				b.Form.Discard()
				b.try(reference)
			}}
			return form.Row{
				Cells:  []form.Cell{{Button: &show}, {Text: b.cell.check.Extents[reference].Size}},
				Marked: b.underPointer(reference), Point: b.pointAt(reference),
			}
		},
	}}
}
