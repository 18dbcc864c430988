package nrn

import (
	"slices"

	"cablescope/internal/model/hoc/lang"
)

// A sectionList may hold a section more than once.
type sectionList struct{ members []lang.Section }

// Sections implements [lang.SectionSet]. No method changes a slice that it has returned.
func (l *sectionList) Sections() []lang.Section { return l.members }

func (w *World) enlist(l *sectionList, sections ...*section) lang.Value {
	w.Allocate(len(sections), 32)
	for _, s := range sections {
		l.members = append(l.members, s)
	}
	return lang.Num(1)
}

// drop removes the members that pass a test, and those that were deleted. It returns how many passed.
func (w *World) drop(l *sectionList, test func(lang.Section) bool) lang.Value {
	w.Spend(len(l.members) / 4)
	live := slices.DeleteFunc(slices.Clone(l.members), lang.Section.Deleted)
	before := len(live)
	l.members = slices.DeleteFunc(live, test)
	return lang.Num(before - len(l.members))
}

func (w *World) defineSectionClasses() {
	w.Define(&lang.Class{
		Name: "SectionList",
		New:  func(*lang.Call) any { return new(sectionList) },
		Methods: methods(map[string]func(*sectionList, *lang.Call) lang.Value{
			"append":    func(l *sectionList, _ *lang.Call) lang.Value { return w.enlist(l, w.accessed()) },
			"children":  func(l *sectionList, _ *lang.Call) lang.Value { return w.enlist(l, w.accessed().children...) },
			"subtree":   func(l *sectionList, _ *lang.Call) lang.Value { return w.enlist(l, w.accessed().subtree()...) },
			"wholetree": func(l *sectionList, _ *lang.Call) lang.Value { return w.enlist(l, w.accessed().root().subtree()...) },
			"allroots": func(l *sectionList, _ *lang.Call) lang.Value {
				return w.enlist(l, slices.DeleteFunc(w.all(), func(s *section) bool { return s.parent != nil })...)
			},
			"remove": func(l *sectionList, c *lang.Call) lang.Value {
				if !c.Has(0) {
					target := w.Section()
					return w.drop(l, func(s lang.Section) bool {
						found := s == target
						if found {
							target = nil
						}
						return found
					})
				}
				unwanted := map[lang.Section]bool{}
				for _, s := range lang.Native[*sectionList](c, 0, "SectionList").members {
					w.Spend(1)
					unwanted[s] = true
				}
				return w.drop(l, func(s lang.Section) bool { return unwanted[s] })
			},
			"unique": func(l *sectionList, _ *lang.Call) lang.Value {
				seen := map[lang.Section]int{}
				return w.drop(l, func(s lang.Section) bool { seen[s]++; return seen[s] > 1 })
			},
			"contains": func(l *sectionList, _ *lang.Call) lang.Value {
				w.Spend(len(l.members) / 16)
				return lang.Bool(slices.Contains(l.members, w.Section()))
			},
			"size": func(l *sectionList, _ *lang.Call) lang.Value {
				w.drop(l, lang.Section.Deleted)
				return lang.Num(len(l.members))
			},
			"printnames": func(*sectionList, *lang.Call) lang.Value { return lang.Num(1) },
		}),
	})
	w.defineSectionRef()
	w.defineRangeVarPlot()
}

// trueParent passes over the parents to whose own attached end a section is connected.
func (s *section) trueParent() *section {
	for s.parent != nil && s.parent.along(s.parentX) == 0 {
		s = s.parent
	}
	return s.parent
}

func (w *World) defineSectionRef() {
	w.Define(&lang.Class{
		Name: "SectionRef",
		New:  func(*lang.Call) any { return w.accessed() },
		Field: func(o *lang.Object, name string, indexes []int) (lang.Value, bool) {
			s := o.Native.(*section)
			found := s
			switch name {
			case "sec":
			case "parent":
				found = s.parent
			case "trueparent":
				found = s.trueParent()
			case "root":
				found = s.root()
			case "child":
				found = s.children[w.CheckIndex("child", append(indexes, 0)[0], len(s.children))]
			default:
				return lang.Value{}, false
			}
			if s.deleted {
				w.Failf("the section of %s was deleted", o)
			} else if found == nil {
				w.Failf("%s has no parent", s.Name())
			}
			return lang.Value{Ref: found}, true
		},
		Methods: methods(map[string]func(*section, *lang.Call) lang.Value{
			"nchild":         func(s *section, _ *lang.Call) lang.Value { return lang.Num(len(s.children)) },
			"has_parent":     func(s *section, _ *lang.Call) lang.Value { return lang.Bool(s.parent != nil) },
			"has_trueparent": func(s *section, _ *lang.Call) lang.Value { return lang.Bool(s.trueParent() != nil) },
			"exists":         func(s *section, _ *lang.Call) lang.Value { return lang.Bool(!s.deleted) },
			"is_cas":         func(s *section, _ *lang.Call) lang.Value { return lang.Bool(s == w.accessed()) },
		}),
	})
}

// A rangePath is a RangeVarPlot. Scripts use one to find the sections between two places.
type rangePath struct{ from, to node }

// sections lists those on the path, in order.
func (p *rangePath) sections(w *World) []*section {
	if p.from.section == nil || p.to.section == nil {
		return nil
	}
	lineage := func(s *section) (all []*section) {
		for ; s != nil; s = s.parent {
			w.Spend(1)
			all = append(all, s)
		}
		return all
	}
	up, down := lineage(p.from.section), lineage(p.to.section)
	var meeting []*section
	for len(up) > 0 && len(down) > 0 && up[len(up)-1] == down[len(down)-1] {
		meeting, up, down = up[len(up)-1:], up[:len(up)-1], down[:len(down)-1]
	}
	if len(up) > 0 && len(down) > 0 && meeting != nil && up[len(up)-1].joint() == down[len(down)-1].joint() {
		if x := up[len(up)-1].joint().x; x == 0 || x == 1 { // the path only touches the common parent's end
			meeting = nil
		}
	}
	down = slices.Clone(down)
	slices.Reverse(down)
	return slices.Concat(up, meeting, down)
}

func (w *World) defineRangeVarPlot() {
	w.Define(&lang.Class{
		Name: "RangeVarPlot", Inert: true,
		New: func(*lang.Call) any { return new(rangePath) },
		Methods: methods(map[string]func(*rangePath, *lang.Call) lang.Value{
			"begin": func(p *rangePath, c *lang.Call) lang.Value { p.from = w.nodeAt(c, 0); return lang.Num(1) },
			"end":   func(p *rangePath, c *lang.Call) lang.Value { p.to = w.nodeAt(c, 0); return lang.Num(1) },
			"list": func(p *rangePath, c *lang.Call) lang.Value {
				return w.enlist(lang.Native[*sectionList](c, 0, "SectionList"), p.sections(w)...)
			},
		}),
	})
}
