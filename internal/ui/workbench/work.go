package workbench

import (
	"errors"
	"reflect"
	"slices"

	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
)

// A Work is what the user has made, with its history.
type Work struct {
	form    *form.State
	notices *Notices
	leave   func() // drops all that the page holds about the present model

	Project Project // Doc is nil until the first has been opened
	history history

	// The document's decor and labels, parsed for their forms.
	decorText, labelText string
	parsedDecor          edit.Decor
	parsedLabels         edit.Labels
}

// Doc returns the present document, which must not be changed.
func (w *Work) Doc() *model.Document { return w.Project.Doc }

// Edit changes a shallow copy of the document, as one step that can be undone.
func (w *Work) Edit(change func(*model.Document)) {
	doc := *w.Doc()
	if change(&doc); reflect.DeepEqual(&doc, w.Doc()) {
		return
	}
	next := w.Project
	next.Doc, next.Origin.Edited = &doc, true
	w.Commit(next)
}

// Commit makes next the state of this work, as one step that can be undone.
func (w *Work) Commit(next Project) {
	w.history.record(w.Project, w.form.Editing())
	next.slot = w.Project.slot
	w.Project = next
}

// begin turns to a project that has just been opened. Undo leads back to the present one.
func (w *Work) begin(next Project) {
	if w.Project.Doc != nil {
		w.history.record(w.Project, "")
		w.leave()
	}
	w.Project = next
}

// ownSteps returns up to n of the latest earlier documents that differ from the project in nothing else.
func (w *Work) ownSteps(n int) (docs []*model.Document) {
	now := w.Project
	for _, p := range slices.Backward(w.history.past) {
		if len(docs) == n || p.slot != now.slot || p.sizeApartFrom(now) > 0 || p.Origin.Entry != now.Origin.Entry || p.Origin.Cell != now.Origin.Cell {
			break
		}
		docs = append(docs, p.Doc)
	}
	slices.Reverse(docs)
	return docs
}

// maxFormBytes is the longest decor or label dictionary that forms are made of. Each change parses all of it.
const maxFormBytes = 1_000_000

var errTooLong = errors.New("this text is too long for forms; save the model, and edit the file")

// Steps returns how many changes can be undone.
func (w *Work) Steps() int { return len(w.history.past) }

// OwnDecor returns the document's decor.
func (w *Work) OwnDecor() edit.Decor {
	if text := w.Doc().Decor.Text; len(text) > maxFormBytes {
		return edit.Decor{Err: errTooLong}
	} else if text != w.decorText || text == "" {
		w.decorText, w.parsedDecor = text, edit.ParseDecor(text)
	}
	return w.parsedDecor
}

// SetDecor replaces the text of the decor.
func (w *Work) SetDecor(text string) {
	w.Edit(func(d *model.Document) { d.Decor = model.Source{Text: text} })
}

// SetItem replaces item i of the decor, or removes it for nil. What refers to it follows.
func (w *Work) SetItem(i int, value any) {
	w.Edit(func(d *model.Document) { edit.SetItem(d, w.OwnDecor(), i, value) })
}

// OwnLabels returns the document's labels.
func (w *Work) OwnLabels() edit.Labels {
	if text := w.Doc().Labels.Text; len(text) > maxFormBytes {
		return edit.Labels{Err: errTooLong}
	} else if text != w.labelText || text == "" {
		w.labelText, w.parsedLabels = text, edit.ParseLabels(text)
	}
	return w.parsedLabels
}

// SetLabels replaces the text of the label dictionary.
func (w *Work) SetLabels(text string) {
	w.Edit(func(d *model.Document) { d.Labels = model.Source{Text: text} })
}

// Title returns what the work is called.
func (w *Work) Title() string {
	if w.Doc() == nil {
		return ""
	}
	return w.Project.title()
}
