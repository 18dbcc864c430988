package open

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/format/load"
)

// A Use says what was done with one of a pile's files.
type Use struct {
	File string `json:"file"`
	What string `json:"what"`
	Used bool   `json:"used"`
}

// Uses accounts for every file, the used ones first. It is whole once the document's own files have been read.
func (opened *Opened) Uses() (uses []Use) {
	p := opened.Files
	for _, name := range p.Names() {
		use, kind := Use{File: name, Used: p.Used(name)}, p.Kind(name)
		switch {
		case name == opened.Entry && opened.Bare:
			use.What = "Opened as the cell"
		case name == opened.Entry:
			use.What = "Opened as the model"
		case use.Used && opened.Bare && p.isPart(name):
			use.What = "Added to the cell"
		case use.Used:
			use.What = "Read as part of the model"
		case slices.Contains(opened.Entries, name):
			use.What = "Not used; it can be opened instead"
		case kind == load.Unknown:
			use.What = "Not used; no known format"
		default:
			use.What = "Not used; nothing names this " + cmp.Or(kind.Name, "kind of") + " file"
		}
		uses = append(uses, use)
	}
	rank := func(u Use) int { return slices.Index([]bool{u.File == opened.Entry, u.Used, true}, true) }
	slices.SortStableFunc(uses, func(a, b Use) int { return rank(a) - rank(b) })
	return uses
}

// unusedNote names the files of a zip that were not read.
func (p *Pile) unusedNote() diag.List {
	const most = 8
	unused := p.Unused()
	if len(unused) == 0 {
		return nil
	}
	listed := strings.Join(unused[:min(len(unused), most)], ", ")
	if len(unused) > most {
		listed += fmt.Sprintf(" and %d more", len(unused)-most)
	}
	return diag.List{diag.Notef("file-unused", diag.Pos{File: p.zip}, "the model does not use %s", listed)}
}
