package model

import (
	"slices"

	"cablescope/internal/base/vfs"
	"cablescope/internal/format/repair"
)

// NamesByNumber reports whether the document's own expressions name a segment or a branch
// by its id. Those do not follow a repair that changes the ids.
func (d *Document) NamesByNumber(files vfs.Files) bool {
	_, labels, _ := d.Read(files, d.Labels, "labels") // a file that cannot be read is reported where it is used
	_, decor, _ := d.Read(files, d.Decor, "decor")
	return slices.ContainsFunc([]string{labels, decor, d.CVPolicy}, repair.ByNumber) ||
		slices.ContainsFunc(d.Probes, func(p Probe) bool { return repair.ByNumber(p.At) })
}
