package workbench

import (
	"strings"

	"cablescope/internal/format/gallery"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

func (o *Opener) openItems() form.Buttons {
	return form.Buttons{
		{ID: "open-files", Label: "Files or a zip…", Do: func() { o.host.Pick(false) }},
		{ID: "open-folder", Label: "A folder…", Do: func() { o.host.Pick(true) }},
		{ID: "open-text", Label: "Pasted text…", Do: func() { o.shell.showDialog("open", "paste-text", o.pasteDialog) }},
		{ID: "open-address", Label: "From the web…", Do: func() { o.shell.showDialog("open", "address", o.addressDialog) }},
		{ID: "open-gallery", Label: "The gallery…", Do: func() { o.ShowGallery("open") }},
		{ID: "open-new", Label: "A new cell", Do: o.NewCell},
	}
}

func (o *Opener) pasteDialog() form.Dialog {
	text := o.pasted
	return form.Dialog{Title: "Open pasted text", Blocks: []form.Block{
		form.Field{Kind: form.Code, ID: "paste-text", Label: "SWC, NeuroML, Neurolucida, ACC, NMODL or a model document", Large: true, Value: text,
			Set: func(text string) error {
				o.pasted = text
				return nil
			}},
		form.Buttons{{ID: "paste-open", Label: "Open", Primary: true, Do: Enabled(strings.TrimSpace(text) != "", func() { o.OpenText(text) })}},
	}}
}

// ShowGallery offers the examples. The focus then returns to the button with the given ID.
func (o *Opener) ShowGallery(button string) { o.shell.showDialog(button, "dialog", o.galleryDialog) }

func (o *Opener) galleryDialog() form.Dialog {
	o.pictures.Ask(o.tasks, ops.PicturesOp, true, func(svg map[string]string, _ error) { o.svg = svg })
	var groups []form.Tiles
	for _, e := range gallery.Entries() {
		if len(groups) == 0 || groups[len(groups)-1].Heading != e.Group {
			groups = append(groups, form.Tiles{Heading: e.Group})
		}
		tile := form.Tile{ID: "example-" + e.Name, Title: e.Title, Caption: e.Caption, SVG: o.svg[e.Name], Do: func() { o.OpenExample(e.Name) }}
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
