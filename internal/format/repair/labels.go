package repair

import (
	"slices"
	"sort"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/format"
)

// ByNumber reports whether a text has an expression that names a segment or a branch by its id.
func ByNumber(expression string) bool {
	return slices.ContainsFunc([]string{"(segment ", "(branch ", "(cable ", "(location "}, func(form string) bool { return strings.Contains(expression, form) })
}

// Renumbers reports whether a step may change the ids of segments and branches.
func Renumbers(step format.Repair) bool {
	return slices.Contains([]string{Delete, Join, Root, Resample, DropEmpty}, step.Op)
}

// relabel makes the file's regions follow their segments to their new ids. A locset that
// is given by ids cannot follow, so it is left out, with a warning.
func relabel(c, before *format.Cell) error {
	heirs := map[int][]int{} // of each segment before the repairs
	scope, labels := label.Bind(before.Morphology, before.Labels), before.Labels.Clone()
	for _, name := range before.Labels.RegionNames() {
		region, _ := before.Labels.Region(name)
		if !ByNumber(region.String()) {
			continue
		}
		if len(heirs) == 0 {
			for id, origin := range c.Origins {
				heirs[int(origin)] = append(heirs[int(origin)], id)
			}
		}
		cables, err := scope.Cables(region)
		if err != nil {
			continue // it will say so again where it is used
		}
		var members []int
		for _, cable := range cables {
			for _, id := range covered(before.Morphology, cable) {
				members = append(members, heirs[id]...)
			}
		}
		slices.Sort(members)
		if err := labels.SetRegion(name, label.Segments(slices.Compact(members)...)); err != nil {
			return err
		}
	}
	warn := func(message string, args ...any) {
		c.Diagnostics = append(slices.Clip(c.Diagnostics), diag.Warningf("repair-labels", diag.Pos{File: c.Name}, message, args...))
	}
	for _, name := range before.Labels.LocsetNames() {
		if locset, _ := before.Labels.Locset(name); ByNumber(locset.String()) {
			labels.Delete(name)
			c.Listed = slices.DeleteFunc(slices.Clone(c.Listed), func(listed string) bool { return listed == name })
			warn("the locset %q names branches by number, which the repairs have changed; left it out", name)
		}
	}
	if c.Labels = labels; c.Decor != nil {
		warn("the repairs have changed the numbers of segments and branches; check any that the file's decor names")
	}
	return nil
}

// covered lists the segments whose middles lie in a cable.
func covered(m *morph.Morphology, c morph.Cable) []int {
	ids := m.BranchSegments(c.Branch)
	first := sort.Search(len(ids), func(i int) bool { return m.SegmentCable(ids[i]).Mid().Pos >= c.Prox })
	end := sort.Search(len(ids), func(i int) bool { return m.SegmentCable(ids[i]).Mid().Pos > c.Dist })
	return ids[first:end]
}
