package panels

import (
	"errors"

	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
)

// A documentPanel edits the whole document as JSON.
type documentPanel struct {
	kit
	of   *model.Document
	text string // of that document, kept because it is asked for on every render
}

// Sections implements [workbench.Content].
func (b *documentPanel) Sections() []form.Section {
	return []form.Section{{ID: "document", Title: "Model document", Wide: true, Body: func() []form.Block {
		if b.of != b.Work.Doc() {
			data, _ := b.Work.Doc().Marshal() // every number in it came from JSON or a checked field
			b.of, b.text = b.Work.Doc(), string(data)
		}
		blocks := []form.Block{
			form.Field{Kind: form.Code, ID: "document-text", Label: "Model document", Bare: true, Large: true, Value: b.text, Set: b.setDocument},
		}
		if b.Cell.ShapeFault != nil {
			blocks = append(blocks, faultNote(b.Cell.ShapeFault))
		} else if faults := b.Cell.Check.Faults; faults != nil {
			blocks = append(blocks, faultNote(faults))
		}
		return append(blocks,
			form.Note{Text: "Every panel edits this one document. Saved, it holds its files too, and “cablescope run” accepts it."},
			form.Buttons{{ID: "document-save", Label: "Save the model", Do: b.Saver.SaveModel}})
	}}}
}

func (b *documentPanel) setDocument(text string) error {
	doc, err := workbench.ParseDocument([]byte(text))
	if err != nil {
		return err
	}
	for _, source := range append([]model.Source{doc.Labels, doc.Decor}, doc.Mechanisms...) {
		if source.File != "" {
			return errors.New("here the labels, decor and mechanisms are given as text; drop " + source.File + " on the page instead")
		}
	}
	b.Work.Edit(func(d *model.Document) { *d = *edit.WithPlainNames(doc) })
	return nil
}
