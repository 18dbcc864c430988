package nmlcell

import (
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/format/nml"
)

// references gives, for each attribute that names a component, how the file that holds one is usually named.
var references = map[string][]string{
	"ionChannel":         {".channel.nml", ".nml"},
	"concentrationModel": {".nml", ".channel.nml"},
	"component":          {".cell.nml", ".nml"},
	"synapse":            {".synapse.nml", ".nml"},
}

// adoptNeighbours adds the files that a model needs and does not include, where their names give
// them away. Many published cells leave it to a simulation file to include their channels.
func adoptNeighbours(library *xmldoc.Library) (warnings diag.List, err error) {
	if len(library.Missing) > 0 {
		return nil, nil // what is lacking is more likely in those
	}
	adopt := func(e *xmldoc.Element, name string) bool {
		found := false
		if err == nil {
			found, err = library.Adopt(e, name)
		}
		if found {
			warnings = append(warnings, diag.Warningf("nml-include-implied", e.Pos(), "%v needs %s, which nothing includes; the file of that name beside this one is used", e, name))
		}
		return found
	}
	for i := 0; i < len(library.Top); i++ {
		top := library.Top[i]
		// neuroConstruct names a variant BASE__parameters, and defines its type in the file of BASE.
		if base, _, ok := strings.Cut(top.ID(), "__"); ok && top.Name == "concentrationModel" && !definesType(library, top.Attr("type")) {
			adopt(top, base+".nml")
		}
		for queue := []*xmldoc.Element{top}; len(queue) > 0; queue = queue[1:] {
			e := queue[0]
			if !nml.IsMorphology(e) && e.Name != "ComponentType" {
				queue = append(queue, e.Children...)
			}
			for _, a := range e.Attrs {
				for _, ending := range references[a.Name] {
					if library.Has(a.Value) || adopt(e, a.Value+ending) {
						break
					}
				}
			}
		}
	}
	return warnings, err
}

func definesType(library *xmldoc.Library, name string) bool {
	return slices.ContainsFunc(library.Top, func(e *xmldoc.Element) bool { return e.Name == "ComponentType" && e.Attr("name") == name })
}
