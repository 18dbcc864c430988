package workbench

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/ui/form"
)

// Warnings shows what is doubtful about the model: beside each item, in the status line, and in a list.
type Warnings struct {
	host  Host
	form  *form.State
	work  *Work
	cell  *Cell
	runs  *Runs
	shell *Shell
}

// A Spot is the card or field that stands for an item of the model.
type Spot struct {
	Section, ID string
	Row         int // of the item in its section's list, which may have several pages
}

// A Locator is a panel that edits some items of the model.
type Locator interface {
	// Locate returns the spot of the item at a warning's position, if the panel has it.
	Locate(diag.Pos) (Spot, bool)
}

// maxWarnings is how many are shown.
const maxWarnings = 100

// list returns the warnings about the model as it is: those of a run, if it has had one, and the worker's.
func (w *Warnings) list() (list diag.List) {
	var ofRun diag.List
	if r := w.runs.Last; r != nil && r.Result != nil && w.runs.current() {
		ofRun = r.Result.Warnings
	}
	for _, d := range slices.Concat(ofRun, w.cell.Check.Warnings) {
		same := func(other diag.Diagnostic) bool { return other.Message == d.Message && other.Line == d.Line }
		if len(list) < maxWarnings && !slices.ContainsFunc(list, same) {
			list = append(list, d)
		}
	}
	return list
}

// sentence writes a warning for the page, which has its own names for the step and the quantities.
func sentence(d diag.Diagnostic) string {
	text := diaglog.Clip(form.Reword(d.Message), 600)
	if word, _, _ := strings.Cut(text, " "); slices.Contains([]string{"the", "no", "none", "a", "an"}, word) { // and not a name
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// beside returns the warnings about the items of the open panel, by the IDs of their spots.
func (w *Warnings) beside() map[string]string {
	texts := map[string]string{}
	if panel, ok := w.shell.panel().Content.(Locator); ok {
		for _, d := range w.list() {
			if spot, found := panel.Locate(d.Pos); found {
				texts[spot.ID] = strings.TrimSpace(texts[spot.ID] + " " + sentence(d))
			}
		}
	}
	return texts
}

// show returns a function that goes to a warning's item, or nil if no panel has it.
func (w *Warnings) show(d diag.Diagnostic) func() {
	for _, p := range w.shell.panels {
		panel, ok := p.Content.(Locator)
		if !ok {
			continue
		}
		if spot, found := panel.Locate(d.Pos); found {
			return func() {
				w.shell.closeDialog()
				w.shell.ShowTab(p.ID)
				w.form.SetOpen(spot.Section, true)
				w.form.ShowRow(spot.Section, spot.Row)
				w.form.OpenCard(spot.ID)
				w.host.Focus(spot.ID)
			}
		}
	}
	return nil
}

// status returns the warning for the status line, or nil. A click on it shows its item, or all the warnings.
func (w *Warnings) status() *form.Note {
	list := w.list()
	if len(list) == 0 {
		return nil
	}
	note := &form.Note{ID: "status-warning", Severity: diag.Warning, Text: sentence(list[0]), Do: w.show(list[0])}
	if len(list) > 1 {
		note.Text = fmt.Sprintf("%d warnings. %s", len(list), note.Text)
		note.Do = func() { w.shell.showDialog(note.ID, "dialog", w.dialog) }
	}
	return note
}

func (w *Warnings) dialog() form.Dialog {
	dialog := form.Dialog{Title: "Warnings"}
	for i, d := range w.list() {
		dialog.Blocks = append(dialog.Blocks, form.Note{ID: fmt.Sprintf("model-warning-%d", i), Severity: diag.Warning, Text: sentence(d), Do: w.show(d)})
	}
	return dialog
}
