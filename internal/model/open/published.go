package open

import (
	"path"
	"slices"

	"cablescope/internal/format/load"
)

// The importers of other projects' JSON. Their open functions are in the full program.
var (
	allenImporter     = &importer{format: load.Allen, entries: allenEntries}
	bluePyOptImporter = &importer{format: load.BluePyOpt, entries: func(_ *Pile, names []string) []string { return names }}
)

// allenEntries leaves out a manifest whose fit is there, since both give the same model.
func allenEntries(p *Pile, names []string) []string {
	isFit := func(name string) bool { return p.mentions(name, `"genome"`) }
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !isFit(name) && slices.ContainsFunc(names, func(other string) bool { return path.Dir(other) == path.Dir(name) && isFit(other) })
	})
}
