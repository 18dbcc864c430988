package open

import (
	"slices"

	"cablescope/internal/format/load"
	"cablescope/internal/format/recording"
)

// Cells lists the files that are meant as a cell each, for a survey of them all:
// those that can be opened, and those in a format that can only be named.
func (p *Pile) Cells() []string {
	entries := p.Entries(Options{ShapeOnly: true})
	return slices.DeleteFunc(p.Names(), func(name string) bool {
		if p.Kind(name) == load.Hoc && (p.isScripted() || !p.mentions(name, "pt3dadd")) {
			return true
		}
		isForeign := p.Kind(name).Advice != "" && !p.Kind(name).HasMorphology() && !p.isPart(name) && p.Kind(name) != recording.Format
		return !isForeign && !slices.Contains(entries, name)
	})
}
