//go:build !js || full

package open

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"

	"cablescope/internal/base/vfs"
	"cablescope/internal/format/swcfile"
	"cablescope/internal/model/allen"
	"cablescope/internal/model/bluepyopt"
)

func init() { allenImporter.open, bluePyOptImporter.open = openAllen, openBluePyOpt }

func openAllen(_ context.Context, p *Pile, o Options, into *Opened) error {
	m, err := allen.Open(p, into.Entry, allen.Options{Axon: o.Cell, Morphology: func() string { return p.onlySWC(path.Dir(into.Entry)) }})
	into.Doc, into.Notes, into.NoProtocol = m.Doc, m.Notes, true
	if m.AllActive {
		into.Choice = cmp.Or(o.Cell, allen.Stub)
		into.Choices = []Choice{{allen.Stub, "With an axon stub"}, {allen.Truncated, "With its axon truncated"}}
	}
	return err
}

func openBluePyOpt(_ context.Context, p *Pile, _ Options, into *Opened) (err error) {
	into.Doc, into.Notes, err = bluepyopt.Open(p, into.Entry)
	into.NoProtocol = true
	return err
}

// onlySWC returns the one SWC file that was given or, failing that, that is in a folder. It
// passes over the file of markers that an Allen download has, and returns "" unless there is just one.
func (p *Pile) onlySWC(folder string) string {
	cells := p.ofKind(swcfile.Format)
	if lister, ok := p.around.(vfs.Lister); ok && len(cells) == 0 {
		for _, name := range lister.List(folder) {
			if path.Dir(name) == "." && strings.EqualFold(path.Ext(name), ".swc") {
				cells = append(cells, path.Join(folder, name))
			}
		}
	}
	if cells = slices.DeleteFunc(cells, func(name string) bool { return strings.Contains(path.Base(name), "marker") }); len(cells) != 1 {
		return ""
	}
	return cells[0]
}
