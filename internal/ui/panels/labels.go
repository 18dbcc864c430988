package panels

import (
	"fmt"
	"strings"

	"cablescope/internal/model/complete"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// A labelPanel tries expressions, and names them.
type labelPanel struct{ kit }

func (b labelPanel) try(text string) {
	b.Stage.Tried = [2]string{text}
	b.Form.OpenCard("")
	b.Stage.ShowView("labels")
}

// Sections implements [workbench.Content].
func (b labelPanel) Sections() []form.Section {
	own := b.Work.OwnLabels()
	sections := []form.Section{
		{ID: "try", Title: "Try an expression", Body: b.tryBlocks},
		{ID: "own-labels", Title: "Labels of the model", Badge: badge(len(own.Labels)), Body: b.ownLabelBlocks},
	}
	if n := len(b.Cell.Shape.Labels); n > 0 {
		sections = append(sections, form.Section{ID: "file-labels", Title: "Labels of the file", Badge: badge(n), Body: b.fileLabelBlocks})
	}
	return append(sections, form.Section{ID: "labels-as-text", Title: "As text", Folded: own.Err == nil, Body: func() []form.Block {
		return []form.Block{form.Field{
			Kind: form.Code, ID: "labels-text", Label: "Label dictionary", Bare: true, Value: b.Work.Doc().Labels.Text,
			Placeholder: "(label-dict)", Fault: b.Cell.Faults(edit.LabelSource, nil),
			Set: func(text string) error { return setComponent(text, "label-dict", b.Work.SetLabels) },
		}}
	}})
}

func (b labelPanel) tryBlocks() []form.Block {
	tried := b.Stage.Tried[0]
	f := form.Field{
		Kind: form.Expression, ID: "expression", Label: "Region, locset or scale", Wide: true, Grammar: complete.Label,
		Value: tried, Placeholder: "(radius-lt (all) 0.5)", Hint: "It is drawn as you type. Press ↓ for completions.",
		Set: func(text string) error {
			if strings.TrimSpace(text) == "" {
				b.try("")
				return nil
			}
			_, err := edit.ParseLabel(text, edit.Region)
			if err == nil {
				b.try(text)
			}
			return err
		},
	}
	keep := form.Button{ID: "keep-label", Label: "Keep as a label", Icon: "add"}
	if s := b.Stage; tried != "" && s.Shown.Answered.Expressions[0] == tried {
		if f.Fault = s.Fault; s.Fault == nil && len(s.Places) > 0 {
			f.Hint = s.Places[0].Size
			keep.Do = workbench.Enabled(b.Work.OwnLabels().Err == nil, func() { b.keepLabel(s.Places[0].Kind, tried) })
		}
	}
	return []form.Block{f, form.Buttons{keep}}
}

func (b labelPanel) keepLabel(grammar edit.Kind, text string) {
	own := b.Work.OwnLabels()
	stem := map[edit.Kind]string{edit.Region: "region", edit.Locset: "sites", edit.Scale: "scale"}[grammar]
	source, err := edit.ExpressionSource(text)
	if b.Notices.Fail("edit", err); err == nil {
		b.Work.SetLabels(own.Add(edit.Label{Name: edit.FreshName(stem, b.labelNames()), Kind: grammar, Text: source}.Source()))
		b.reveal("own-labels", workbench.LabelCard(len(own.Labels)))
		b.Host.Focus(workbench.LabelCard(len(own.Labels)) + "-name")
	}
}

func (b labelPanel) ownLabelBlocks() (blocks []form.Block) {
	own := b.Work.OwnLabels()
	if own.Err != nil {
		return []form.Block{faultNote(own.Err)}
	}
	if len(own.Labels) == 0 {
		return []form.Block{form.Note{Text: "A label names an expression, so that the decor, the policy and probes can use it."}}
	}
	return b.paged("own-labels", len(own.Labels), func(i int) form.Card {
		def := own.Labels[i]
		return form.Card{
			ID: workbench.LabelCard(i), Title: def.Name, Detail: def.Text, Fault: ops.Bare(b.Cell.Faults(edit.LabelSource, own.Items[i].Holds)),
			Marked: b.Stage.UnderPointer(def.Reference()), Point: b.Stage.PointAt(def.Reference()),
			Remove: func() { b.Work.SetLabels(own.Remove(i)) },
			Body:   func() []form.Block { return b.labelForm(own, i) },
		}
	})
}

func (b labelPanel) labelForm(own edit.Labels, i int) []form.Block {
	def := own.Labels[i]
	expression := form.Field{
		Kind: form.Expression, ID: workbench.LabelCard(i) + "-expression", Label: "Expression", Wide: true, Grammar: complete.Label,
		Value: def.Text, Hint: b.Cell.Check.Extents[def.Reference()].Size,
		Set: func(text string) (err error) {
			if def.Kind, err = edit.ParseLabel(text, def.Kind); err != nil {
				return err
			}
			def.Text, err = edit.ExpressionSource(text)
			b.Work.SetLabels(own.Replace(i, def.Source()))
			b.Stage.Unpoint()
			b.Stage.ShowView("labels")
			return err
		},
	}
	return []form.Block{
		nameField(workbench.LabelCard(i)+"-name", "Name", def.Name, b.labelNames(), func(name string) {
			def.Name = name
			b.Work.SetLabels(own.Replace(i, def.Source()))
		}),
		expression,
	}
}

func (b labelPanel) fileLabelBlocks() []form.Block {
	labels := b.Cell.Shape.Labels
	return []form.Block{form.Table{
		ID: "file-label-table", Caption: "Labels of the file", Len: len(labels),
		Columns: []form.Column{{Title: "Name"}, {Title: "Extent", Numeric: true}},
		Row: func(i int) form.Row {
			reference := labels[i].Reference()
			show := form.Button{ID: fmt.Sprintf("file-label-%d", i), Label: labels[i].Name, Do: func() {
				b.Form.Discard()
				b.try(reference)
			}}
			return form.Row{
				Cells:  []form.Cell{{Button: &show}, {Text: b.Cell.Check.Extents[reference].Size}},
				Marked: b.Stage.UnderPointer(reference), Point: b.Stage.PointAt(reference),
			}
		},
	}}
}
