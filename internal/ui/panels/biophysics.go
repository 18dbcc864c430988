package panels

import (
	"fmt"
	"strings"

	"cablescope/core/cable"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// A decorPanel edits the biophysics: what is placed, what is painted, the defaults and the mechanisms.
type decorPanel struct {
	kit
	newIon string // as typed so far

	plotted   []plotted // what each plot of a gradient shows
	gradients int       // how many of them this render has used
	coloured  string    // the card whose gradient has been put on the cell
	moved     bool      // the open card has just been given another region
}

func itemID(i int) string { return fmt.Sprintf("item-%d", i) }

// itemCard starts the card of item i, which is at the given expression.
func (b *decorPanel) itemCard(i int, title, where string) form.Card {
	decor := b.Work.OwnDecor()
	return form.Card{
		ID: itemID(i), Title: title, Detail: edit.ShortExpression(where), Fault: ops.Bare(b.Cell.Faults(edit.DecorSource, decor.Items[i].Holds)),
		Marked: b.Stage.UnderPointer(where), Point: b.Stage.PointAt(where), Remove: func() { b.Work.SetDecor(decor.Remove(i)) },
	}
}

// Sections implements [workbench.Content].
func (b *decorPanel) Sections() []form.Section {
	decor := b.Work.OwnDecor()
	text := form.Section{ID: "decor-as-text", Title: "As text", Folded: decor.Err == nil, Wide: true, Body: func() []form.Block {
		return []form.Block{form.Field{
			Kind: form.Code, ID: "decor-text", Label: "Decor", Bare: true, Value: b.Work.Doc().Decor.Text,
			Placeholder: "(decor)", Fault: b.Cell.Faults(edit.DecorSource, nil),
			Set: func(text string) error { return setComponent(text, "decor", b.Work.SetDecor) },
		}}
	}}
	if decor.Err != nil {
		return []form.Section{text}
	}
	return []form.Section{
		{ID: "placed", Title: "Placed at locations", Badge: badge(len(edit.Indices[cable.Placement](decor))), Body: b.placeBlocks},
		{ID: "painted", Title: "Painted on regions", Badge: badge(len(edit.Indices[cable.Painting](decor))), Body: b.paintBlocks},
		{ID: "defaults", Title: "Defaults", Folded: true, Body: b.defaultBlocks},
		{ID: "ions", Title: "Ions", Folded: true, Badge: strings.Join(edit.IonNames(b.Work.Doc()), ", "), Body: b.ionBlocks},
		b.sourceSection(),
		text,
	}
}
