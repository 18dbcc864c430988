package nml

import (
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/xmldoc"
)

// MaxMembers bounds the members of all groups together. Groups that include one
// another can otherwise make a small file take any amount of memory.
const MaxMembers = 30_000_000

// A Group is a <segmentGroup>, with its includes, paths and subtrees worked out.
type Group struct {
	Element *xmldoc.Element
	Members []int // sorted indices into Morphology.Segments
}

// Group returns the group with an id, or nil.
func (m *Morphology) Group(id string) *Group { return m.groups[id] }

type grouper struct {
	*Morphology
	children [][]int // of each segment, once a subtree needs them
	spent    int
}

func (m *Morphology) readGroups() error {
	for _, e := range m.Element.All("segmentGroup") {
		if e.ID() == "" {
			return e.Errorf("nml-group", "a <segmentGroup> has no id")
		}
		if first := m.groups[e.ID()]; first != nil {
			m.warn("nml-group-repeated", e, "%v repeats the id of line %d; the two are joined", e, first.Element.Pos().Line)
			joined := *first.Element
			joined.Children = append(slices.Clip(joined.Children), e.Children...)
			first.Element = &joined
			continue
		}
		m.groups[e.ID()] = &Group{Element: e}
		m.Groups = append(m.Groups, m.groups[e.ID()])
	}
	order, err := m.includedFirst()
	if err != nil {
		return err
	}
	g := grouper{Morphology: m}
	for _, group := range order {
		if err := g.fill(group); err != nil {
			return err
		}
	}
	return nil
}

// includedFirst orders the groups so that each follows those that it includes.
func (m *Morphology) includedFirst() ([]*Group, error) {
	type visit struct {
		group *Group
		rest  []*xmldoc.Element
	}
	const open, done = 1, 2
	var order []*Group
	state := map[*Group]int{}
	for _, start := range m.Groups {
		if state[start] == done {
			continue
		}
		state[start] = open
		for stack := []visit{{start, start.Element.All("include")}}; len(stack) > 0; {
			top := &stack[len(stack)-1]
			if len(top.rest) == 0 {
				state[top.group], order, stack = done, append(order, top.group), stack[:len(stack)-1]
				continue
			}
			include := top.rest[0]
			top.rest = top.rest[1:]
			switch next := m.groups[include.Attr("segmentGroup")]; {
			case next == nil || state[next] == done:
			case state[next] == open:
				return nil, include.Errorf("nml-cycle", "%v includes itself, by way of %v", next.Element, top.group.Element)
			default:
				state[next] = open
				stack = append(stack, visit{next, next.Element.All("include")})
			}
		}
	}
	return order, nil
}

func (g *grouper) fill(group *Group) error {
	for _, e := range group.Element.Children {
		var more []int
		switch e.Name {
		case "member":
			if i, ok := g.segment(e, group); ok {
				more = []int{i}
			}
		case "include":
			if other := g.groups[e.Attr("segmentGroup")]; other != nil {
				more = other.Members
			} else {
				g.warn("nml-group-member", e, "%v includes group %s, which does not exist", group.Element, xmldoc.Quote(e.Attr("segmentGroup")))
			}
		case "path", "subTree":
			more = g.span(e, group)
		default:
			if e.Name != "inhomogeneousParameter" && !e.IsRemark() {
				return e.Unsupported(group.Element)
			}
		}
		if g.spent += len(more); g.spent > MaxMembers {
			return e.Errorf("nml-limit", "the groups have more than %d members between them, which is the limit", MaxMembers)
		}
		group.Members = append(group.Members, more...)
	}
	slices.Sort(group.Members)
	group.Members = slices.Compact(group.Members)
	return nil
}

func (g *grouper) segment(e *xmldoc.Element, group *Group) (int, bool) {
	i, ok := g.Index(e.Attr("segment"))
	if !ok {
		g.warn("nml-group-member", e, "%v names segment %s, which does not exist", group.Element, xmldoc.Quote(e.Attr("segment")))
	}
	return i, ok
}

// span returns the segments of a <path> or <subTree>. Without <to> it runs to the tips,
// and without <from> it starts at the root.
func (g *grouper) span(e *xmldoc.Element, group *Group) []int {
	ends := [2]int{morph.None, morph.None}
	for k, name := range []string{"from", "to"} {
		if end := e.Child(name); end != nil {
			var ok bool
			if ends[k], ok = g.segment(end, group); !ok {
				return nil
			}
		}
	}
	from, to := ends[0], ends[1]
	switch {
	case from == morph.None && to == morph.None:
		g.warn("nml-group-member", e, "a <%s> of %v has neither <from> nor <to>, and adds nothing", e.Name, group.Element)
		return nil
	case to == morph.None:
		return g.subtree(from)
	}
	up, down := g.ancestry(from), g.ancestry(to)
	shared := 0
	for shared < min(len(up), len(down)) && up[shared] == down[shared] {
		shared++
	}
	g.spent += 2 * shared
	if shared > 0 && (shared == len(up) || shared == len(down)) {
		// One end is an ancestor of the other, and belongs to the path.
		return append(up[shared-1:], down[shared:]...)
	}
	return append(up[shared:], down[shared:]...)
}

// ancestry lists the segments from the root to i.
func (g *grouper) ancestry(i int) []int {
	var line []int
	for ; i != morph.None; i = g.Segments[i].Parent {
		line = append(line, i)
	}
	slices.Reverse(line)
	return line
}

func (g *grouper) subtree(root int) []int {
	if g.children == nil {
		g.children = make([][]int, len(g.Segments))
		for i, s := range g.Segments {
			if s.Parent != morph.None {
				g.children[s.Parent] = append(g.children[s.Parent], i)
			}
		}
	}
	found := []int{root}
	for k := 0; k < len(found); k++ {
		found = append(found, g.children[found[k]]...)
	}
	return found
}

// A Part is a kind of neurite: its SWC tag, and the group that NeuroML reserves for it.
type Part struct {
	Tag             int
	Group, NeuroLex string
	others          []string // ids that exporters also give it
}

// Parts lists the kinds from the widest to the narrowest: where groups overlap, the later wins.
var Parts = []Part{
	{3, "dendrite_group", "GO:0030425", []string{"dend", "basal", "basal_dends", "dendrites"}},
	{4, "apical_dendrite_group", "GO:0097440", []string{"apic", "apical", "apical_dends", "apical_group", "apical_dendrite", "apical_dendrites"}},
	{2, "axon_group", "GO:0030424", []string{"axon", "axonal"}},
	{1, "soma_group", "GO:0043025", []string{"soma", "somatic"}},
}

// TagGroupPrefix starts the id of a group that carries any other tag, as in "tag_7".
const TagGroupPrefix = "tag_"

// assignTags gives each segment the SWC tag that its groups imply, or 0.
func (m *Morphology) assignTags() {
	paint := func(g *Group, tag int) {
		for _, i := range g.Members {
			m.Segments[i].tag = tag
		}
	}
	for _, part := range Parts {
		for _, g := range m.Groups {
			id := strings.ToLower(g.Element.ID())
			if id == part.Group || g.Element.Attr("neuroLexId") == part.NeuroLex || m.groups[part.Group] == nil && slices.Contains(part.others, id) {
				paint(g, part.Tag)
			}
		}
	}
	for _, g := range m.Groups {
		if digits, ok := strings.CutPrefix(g.Element.ID(), TagGroupPrefix); ok {
			if tag, err := strconv.ParseInt(strings.Replace(digits, "minus_", "-", 1), 10, 32); err == nil {
				paint(g, int(tag))
			}
		}
	}
	m.tagBySection()
}

// tagBySection tags what no group has, by the name of the NEURON section that it was exported
// from: that of its group, such as "dend_3", or its own, such as "Seg0_dend_3".
func (m *Morphology) tagBySection() {
	tag := func(i int, name string) {
		name = strings.ToLower(name)
		if rest, ok := strings.CutPrefix(name, "seg"); ok {
			_, name, _ = strings.Cut(rest, "_")
		}
		name = strings.TrimRight(name, "0123456789_")
		for _, part := range Parts {
			if m.Segments[i].tag == 0 && m.groups[part.Group] == nil && slices.Contains(part.others, name) {
				m.Segments[i].tag = part.Tag
			}
		}
	}
	for _, g := range m.Groups {
		for _, i := range g.Members {
			if m.Segments[i].tag == 0 {
				tag(i, g.Element.ID())
			}
		}
	}
	for i, s := range m.Segments {
		if s.tag == 0 {
			tag(i, s.Element.Attr("name"))
		}
	}
}

// Labels returns a region for each segment id, segment name and group. Where they share
// a spelling a group wins, and then a name.
func (m *Morphology) Labels() (*label.Dict, error) {
	var names []string
	members := map[string][]int{}
	set := func(name string, segments []int) {
		if _, ok := members[name]; !ok {
			names = append(names, name)
		}
		members[name] = segments
	}
	for _, g := range m.Groups {
		set(g.Element.ID(), g.Members)
	}
	for i, s := range m.Segments {
		if name := s.Element.Attr("name"); name != "" && m.groups[name] == nil {
			set(name, append(members[name], i))
		}
	}
	dict := new(label.Dict)
	var err error
	define := func(name string, segments ...int) {
		if err == nil {
			err = dict.SetRegion(name, label.Segments(m.Pieces(segments...)...))
		}
	}
	for _, name := range names {
		define(name, members[name]...)
	}
	for i, s := range m.Segments {
		if _, taken := members[s.Element.ID()]; !taken {
			define(s.Element.ID(), i)
		}
	}
	return dict, diag.At(m.Element.Pos(), err)
}
