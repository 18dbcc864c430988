package workbench

import (
	"errors"

	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

// documentText is the document as JSON, kept because it is asked for on every render.
type documentText struct {
	of   *model.Document
	text string
}

func (b *Bench) documentSections() []form.Section {
	return []form.Section{{ID: "document", Title: "Model document", Wide: true, Body: func() []form.Block {
		if b.json.of != b.doc() {
			data, _ := b.doc().Marshal() // every number in it came from JSON or a checked field
			b.json = documentText{b.doc(), string(data)}
		}
		blocks := []form.Block{
			form.Field{Kind: form.Code, ID: "document-text", Label: "Model document", Bare: true, Large: true, Value: b.json.text, Set: b.setDocument},
		}
		if b.cell.shapeFault != nil {
			blocks = append(blocks, faultNote(b.cell.shapeFault))
		} else if faults := b.cell.check.Faults; faults != nil {
			blocks = append(blocks, faultNote(faults))
		}
		return append(blocks,
			form.Note{Text: "Every panel edits this one document. Saved, it holds its files too, and “cablescope run” accepts it."},
			form.Buttons{{ID: "document-save", Label: "Save the model", Do: b.saveModel}})
	}}}
}

func (b *Bench) setDocument(text string) error {
	doc, err := parseDocument([]byte(text))
	if err != nil {
		return err
	}
	for _, source := range append([]model.Source{doc.Labels, doc.Decor}, doc.Mechanisms...) {
		if source.File != "" {
			return errors.New("here the labels, decor and mechanisms are given as text; drop " + source.File + " on the page instead")
		}
	}
	b.edit(func(d *model.Document) { *d = *withPlainNames(doc) })
	return nil
}
