package workbench

import (
	"strings"

	"cablescope/internal/workbench/form"
	"cablescope/web/gallery"
)

func (b *Bench) openItems() form.Buttons {
	return form.Buttons{
		{ID: "open-files", Label: "Files or a zip…", Do: func() { b.host.Pick(false) }},
		{ID: "open-folder", Label: "A folder…", Do: func() { b.host.Pick(true) }},
		{ID: "open-text", Label: "Pasted text…", Do: func() { b.showDialog("open", "paste-text", b.pasteDialog) }},
		{ID: "open-gallery", Label: "The gallery…", Do: func() { b.showDialog("open", "dialog", b.galleryDialog) }},
		{ID: "open-new", Label: "A new cell", Do: b.newCell},
	}
}

func (b *Bench) pasteDialog() form.Dialog {
	text := b.opening.pasted
	return form.Dialog{Title: "Open pasted text", Blocks: []form.Block{
		form.Field{Kind: form.Code, ID: "paste-text", Label: "SWC, NeuroML, Neurolucida, ACC, NMODL or a model document", Large: true, Value: text,
			Set: func(text string) error {
				b.opening.pasted = text
				return nil
			}},
		form.Buttons{{ID: "paste-open", Label: "Open", Primary: true, Do: enabled(strings.TrimSpace(text) != "", func() { b.OpenText(text) })}},
	}}
}

func (b *Bench) galleryDialog() form.Dialog {
	b.opening.pictures.ask(b, picturesOp, true, func(svg map[string]string, _ error) { b.opening.svg = svg })
	var groups []form.Tiles
	for _, e := range gallery.Entries() {
		if len(groups) == 0 || groups[len(groups)-1].Heading != e.Group {
			groups = append(groups, form.Tiles{Heading: e.Group})
		}
		tile := form.Tile{ID: "example-" + e.Name, Title: e.Title, Caption: e.Caption, SVG: b.opening.svg[e.Name], Do: func() { b.OpenExample(e.Name) }}
		if e.Synthetic {
			tile.Title, tile.Badge = strings.TrimSuffix(e.Title, " (synthetic)"), "synthetic"
		}
		last := &groups[len(groups)-1]
		last.Items = append(last.Items, tile)
	}
	dialog := form.Dialog{Title: "Gallery"}
	for _, group := range groups {
		dialog.Blocks = append(dialog.Blocks, group)
	}
	return dialog
}
