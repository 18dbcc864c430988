package workbench

import (
	"cablescope/internal/base/diaglog"
	"cablescope/internal/ui/form"
)

// A model may come from anyone's link, and the page has one thread. These bound
// what it is given to draw, whatever a panel lists.
const (
	maxBlocks     = 150     // on one page of a section or a card
	maxOptions    = 2000    // of a choice
	maxFieldBytes = 400_000 // of text to edit
	maxNoteLength = 200_000 // of text to read
)

// Paged returns the blocks of a list, a page at a time if it is long.
func Paged(state *form.State, list form.Table, block func(i int) form.Block) (blocks []form.Block) {
	first, end := state.Page(list)
	for i := first; i < end; i++ {
		blocks = append(blocks, block(i))
	}
	if pager := Pager(state, list); pager != nil {
		blocks = append(blocks, pager)
	}
	return blocks
}

// Pager returns the buttons that turn the pages of a list, or nil if it has one page.
func Pager(state *form.State, list form.Table) form.Buttons {
	first, end := state.Page(list)
	if end-first == list.Len {
		return nil
	}
	return form.Buttons{
		{ID: list.ID + "-previous", Label: "Earlier", Do: Enabled(first > 0, func() { state.ShowRow(list.ID, first-1) })},
		{ID: list.ID + "-next", Label: "Later", Do: Enabled(end < list.Len, func() { state.ShowRow(list.ID, end) })},
	}
}

// A finisher keeps the blocks of a panel within the bounds, and puts each warning beside its item.
type finisher struct {
	state    *form.State
	warnings map[string]string // by the ID of a card or a field
}

// body returns the finished body of a section or a card.
func (f finisher) body(id string, body func() []form.Block) func() []form.Block {
	return func() []form.Block {
		blocks := body()
		return Paged(f.state, form.Table{ID: id + "-blocks", Len: len(blocks), PageSize: maxBlocks}, func(i int) form.Block { return f.block(blocks[i]) })
	}
}

func (f finisher) block(block form.Block) form.Block {
	switch b := block.(type) {
	case form.Card:
		b.Title, b.Detail, b.Body = diaglog.Clip(b.Title, 200), diaglog.Clip(b.Detail, 200), f.body(b.ID, b.Body)
		b.Warning = f.warnings[b.ID]
		return b
	case form.Note:
		b.Text = diaglog.Clip(b.Text, maxNoteLength)
		return b
	case form.Buttons:
		return b[:min(len(b), maxBlocks)]
	case form.Field:
		if len(b.Value) > maxFieldBytes {
			return form.Note{ID: b.ID, Text: b.Label + " is too long to show here. Save the model, and edit the file."}
		}
		b.Warning = f.warnings[b.ID]
		return boundedChoice(b)
	}
	return block
}

func boundedChoice(f form.Field) form.Field {
	f.Options = f.Options[:min(len(f.Options), maxOptions)]
	return f
}
