package open

import (
	"path"
	"slices"
	"strings"

	"cablescope/internal/base/text"
	"cablescope/internal/format/load"
)

// mosinit is the file that ModelDB starts a model from.
const mosinit = "mosinit.hoc"

// startsModel reports whether a file makes the folder that it is in, or below, a NEURON model.
func startsModel(name string) bool {
	return path.Base(name) == mosinit || path.Ext(name) == ".hoc" && depth(name) == 0
}

func depth(name string) int { return strings.Count(name, "/") }

// modelDBEntry picks a mosinit.hoc that is at the top of its download.
func modelDBEntry(p *Pile, names []string) []string {
	for _, name := range names {
		if path.Base(name) == mosinit && !slices.ContainsFunc(p.Names(), func(other string) bool { return depth(other) < depth(name) }) {
			return []string{name}
		}
	}
	return nil
}

// isScripted reports whether the files are a NEURON model, and no mere set of shapes.
func (p *Pile) isScripted() bool {
	return len(p.ofKind(load.NMODL)) > 0 || len(modelDBEntry(p, p.ofKind(load.Hoc))) > 0
}

// hocEntries puts first the scripts that load others and are loaded by none, and those with the usual names.
func hocEntries(p *Pile, names []string) []string {
	loaded, loads := map[string]bool{}, map[string]bool{}
	for _, name := range names {
		source, _ := text.Decode(name, p.given[name])
		for i, part := range strings.Split(source, `"`) {
			if i > 0 && slices.Contains(load.Hoc.Extensions, strings.TrimPrefix(path.Ext(part), ".")) {
				loaded[path.Base(part)], loads[name] = true, true
			}
		}
	}
	rank := func(name string) (rank int) {
		base := strings.ToLower(path.Base(name))
		usual := slices.ContainsFunc([]string{"init", "main", "demo", "run", "start", "fig"}, func(word string) bool { return strings.Contains(base, word) })
		for _, unlikely := range []bool{base != mosinit, loaded[path.Base(name)], path.Ext(base) == ".ses", !loads[name], !usual} {
			if rank *= 2; unlikely {
				rank++
			}
		}
		return 100*rank + depth(name)
	}
	first := modelDBEntry(p, names)
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(first, name) })
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	return names
}
