//go:build !js || full

package open

import (
	"context"
	"path"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format/load"
	"cablescope/internal/model/hoc"
	"cablescope/internal/model/hoc/nrn"
)

func init() {
	load.Hoc.Read = hoc.ReadShape
	for _, imp := range importers {
		if imp.format == load.Hoc {
			imp.open = openHoc
		}
	}
}

// visible returns the files that a script may read: those that were given with it or, if it
// was named alone, those in and below its folder. Their names start from that folder.
func (p *Pile) visible(script string) (files nrn.Files, folder string) {
	lister, canList := p.around.(vfs.Lister)
	if !canList || len(p.given) > 1 {
		return nrn.Files{Names: p.Names(), Read: p.ReadFile}, ""
	}
	folder = path.Dir(script)
	if files.Names = lister.List(folder); !slices.Contains(files.Names, path.Base(script)) {
		files.Names = append(files.Names, path.Base(script))
	}
	files.Read = func(name string) ([]byte, error) { return p.ReadFile(path.Join(folder, name)) }
	return files, folder
}

func openHoc(ctx context.Context, p *Pile, o Options, into *Opened) error {
	files, folder := p.visible(into.Entry)
	entry := into.Entry
	if folder != "" {
		entry = path.Base(entry)
	}
	r, err := hoc.Open(ctx, files, entry, hoc.Options{Choice: o.Cell, Explore: o.FirstChoice, Progress: o.Progress})
	if ctx.Err() != nil {
		return ctx.Err()
	} else if r.Bare && r.Alone && o.Cell == "" {
		return errBare
	}
	faults := diag.From(err)
	for _, list := range []diag.List{r.Notes, faults} {
		for i, d := range list {
			if slices.Contains(files.Names, d.File) {
				list[i].File = path.Join(folder, d.File)
			}
		}
	}
	into.Doc, into.Bare, into.Notes, into.Choice = r.Doc, r.Bare, r.Notes, r.Choice
	for _, c := range r.Choices {
		into.Choices = append(into.Choices, Choice(c))
	}
	for _, c := range r.Buttons {
		into.Buttons = append(into.Buttons, Choice(c))
	}
	if o.ShapeOnly && o.FirstChoice && r.Doc != nil { // the user wants the shape, to give it other channels
		into.Doc, into.Bare = hoc.ShapeOf(r.Doc), true
	} else if err != nil {
		return faults
	}
	return nil
}
