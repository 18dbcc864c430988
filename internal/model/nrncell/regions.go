package nrncell

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/label"
)

// mostTerms is how many names a painted region may join before it gets a name of its own.
const mostTerms = 4

// names holds the labels. Those that are long, or many, go with the morphology, so
// that the document's own are the few that a user would read and edit.
type names struct {
	withShape, own label.Dict
	taken          map[string]bool
	sections       []string // the label of each section
	groups         []group  // the largest first
	unions         map[string]string
}

// A group is a set of sections with a label: an array, or a SectionList.
type group struct {
	name     string
	sections []int
}

// fresh returns a label that is not yet taken.
func (n *names) fresh(wanted string) string {
	wanted = cmp.Or(wanted, "unnamed")
	name := wanted
	for i := 2; n.taken[name]; i++ {
		name = wanted + "-" + strconv.Itoa(i)
	}
	n.taken[name] = true
	return name
}

// family returns the name of the array that a section is in.
func family(section string) string {
	for strings.HasSuffix(section, "]") && strings.Contains(section, "[") {
		section = section[:strings.LastIndex(section, "[")]
	}
	return section
}

// newNames labels each section, each array of sections, and each list. The Set
// methods of a dictionary fail only for a name that another kind has, which fresh rules out.
func newNames(sh *shape) *names {
	n := &names{taken: map[string]bool{}, unions: map[string]string{}}
	families := map[string][]int{}
	for i, s := range sh.cell.Sections {
		n.sections = append(n.sections, n.fresh(s.Name))
		_ = n.withShape.SetRegion(n.sections[i], sh.region(i))
		if f := family(s.Name); f != s.Name {
			families[f] = append(families[f], i)
		}
	}
	for _, lists := range []map[string][]int{families, sh.cell.Lists} {
		for _, name := range sorted(lists) {
			members := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(lists[name]))), func(i int) bool { return i < 0 || i >= len(n.sections) })
			if len(members) == 0 || n.taken[name] {
				continue
			}
			_ = n.withShape.SetRegion(n.fresh(name), label.Join(n.cover(members)...))
			n.groups = append(n.groups, group{name, members})
			slices.SortStableFunc(n.groups, func(a, b group) int { return len(b.sections) - len(a.sections) })
		}
	}
	return n
}

// cover returns few named regions that together are exactly the sections.
func (n *names) cover(sections []int) (parts []label.Region) {
	if len(sections) == len(n.sections) && len(sections) > 1 {
		return []label.Region{label.All()}
	}
	left := make([]bool, len(n.sections))
	for _, i := range sections {
		left[i] = true
	}
	for _, g := range n.groups {
		if len(g.sections) <= len(sections) && !slices.ContainsFunc(g.sections, func(i int) bool { return !left[i] }) {
			parts = append(parts, label.Named(g.name))
			for _, i := range g.sections {
				left[i] = false
			}
		}
	}
	for i, name := range n.sections {
		if left[i] {
			parts = append(parts, label.Named(name))
		}
	}
	return parts
}

// region returns a short expression for some sections. One that would be long is named after what it is for.
func (n *names) region(sections []int, purpose string) label.Region {
	parts := n.cover(sections)
	union := label.Join(parts...)
	if len(parts) <= mostTerms {
		return union
	}
	key := union.String()
	if n.unions[key] == "" {
		n.unions[key] = n.fresh("with-" + purpose)
		_ = n.withShape.SetRegion(n.unions[key], union)
	}
	return label.Named(n.unions[key])
}
