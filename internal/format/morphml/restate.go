package morphml

import (
	"cmp"
	"slices"
	"strconv"

	"cablescope/core/morph"
	"cablescope/internal/base/xmldoc"
)

// A segment is a <segment>, with what is needed to find where it attaches.
type segment struct {
	*xmldoc.Element
	id, parent, cable string
	prox, dist        *xmldoc.Element // as NeuroML 2 has them; either may be nil
}

// A cable is an unbranched run of segments: one of NEURON's sections.
type cable struct {
	segments []*segment
	ends     []float64 // the length of the cable up to the end of each
}

type restater struct {
	segments map[string]*segment
	cables   map[string]*cable
	declared map[string]*xmldoc.Element // each <cable>, by id
}

// restate returns a <cell> as a <morphology> of NeuroML 2. Each cable becomes a group, by its name.
func restate(cell *xmldoc.Element) (*xmldoc.Element, error) {
	r := restater{map[string]*segment{}, map[string]*cable{}, map[string]*xmldoc.Element{}}
	var segments []*segment
	for _, e := range within(cell, "segments", "segment") {
		s := &segment{e, value(e, "id"), value(e, "parent"), value(e, "cable"), restatePoint(e.Child("proximal")), restatePoint(e.Child("distal"))}
		segments, r.segments[s.id] = append(segments, s), s
	}
	for _, s := range segments {
		r.extendCable(s)
	}
	cables := within(cell, "cables", "cable")
	for _, e := range cables {
		r.declared[value(e, "id")] = e
	}
	out := cell.Derive("morphology", "id", value(cell, "name"))
	for _, s := range segments {
		e := s.Derive("segment", "id", s.id, "name", value(s.Element, "name"))
		parent, err := r.attachment(s)
		if err != nil {
			return nil, err
		}
		e.Children = slices.DeleteFunc([]*xmldoc.Element{parent, s.prox, s.dist}, func(e *xmldoc.Element) bool { return e == nil })
		out.Children = append(out.Children, e)
	}
	out.Children = append(out.Children, r.groups(cables, within(cell, "cables", "cablegroup"))...)
	return out, nil
}

func restatePoint(e *xmldoc.Element) *xmldoc.Element {
	if e == nil {
		return nil
	}
	return e.Derive(e.Name, "x", value(e, "x"), "y", value(e, "y"), "z", value(e, "z"), "diameter", value(e, "diameter"))
}

// place returns a point's position. One that is missing or at fault is the origin: package nml reports it.
func place(e *xmldoc.Element) morph.Point {
	if e != nil {
		if v, err := e.Numbers("x", "y", "z"); err == nil {
			return morph.Point{X: v[0], Y: v[1], Z: v[2]}
		}
	}
	return morph.Point{}
}

func (r *restater) start(s *segment) morph.Point {
	if parent := r.segments[s.parent]; s.prox == nil && parent != nil {
		return place(parent.dist)
	}
	return place(s.prox)
}

func (r *restater) extendCable(s *segment) {
	c, before := r.cables[s.cable], 0.0
	if c == nil {
		c = new(cable)
		r.cables[s.cable] = c
	} else {
		before = c.ends[len(c.ends)-1]
	}
	c.segments, c.ends = append(c.segments, s), append(c.ends, before+morph.Segment{Prox: r.start(s), Dist: place(s.dist)}.Length())
}

// attachment returns a segment's <parent>, or nil for a root. The first segment of a cable
// attaches where the cable says: at a fraction of the parent's whole cable.
func (r *restater) attachment(s *segment) (*xmldoc.Element, error) {
	if s.parent == "" || s.parent == "-1" {
		return nil, nil
	}
	id, along := s.parent, 1.0
	if parent := r.segments[s.parent]; parent != nil && parent.cable != s.cable {
		given := ""
		declared := r.declared[s.cable]
		if declared != nil {
			given = value(declared, "fract_along_parent", "fractAlongParent")
		}
		if start := r.start(s); given != "" {
			fraction, err := declared.Derive("cable", "id", s.cable, "fract_along_parent", given).Fraction("fract_along_parent", 1)
			if err != nil {
				return nil, err
			}
			id, along = r.cables[parent.cable].at(fraction)
		} else if start == r.start(parent) && start != place(parent.dist) {
			along = 0 // early exports from NEURON show a connection to the 0 end only so
		}
	}
	return s.Derive("parent", "segment", id, "fractionAlong", strconv.FormatFloat(along, 'g', -1, 64)), nil
}

// at returns the segment that lies a fraction of the way along the cable, and the fraction along that.
func (c *cable) at(fraction float64) (id string, along float64) {
	const rounding = 1e-6
	last := len(c.ends) - 1
	if fraction == 1 || c.ends[last] == 0 {
		return c.segments[last].id, fraction
	}
	distance, before := fraction*c.ends[last], 0.0
	k, _ := slices.BinarySearch(c.ends, distance*(1-rounding))
	if k = min(k, last); k > 0 {
		before = c.ends[k-1]
	}
	if distance > before {
		along = (distance - before) / (c.ends[k] - before)
	}
	if !(along < 1-rounding) {
		along = 1
	}
	return c.segments[k].id, along
}

// groups returns a <segmentGroup> for each cable, for each <group> that a cable says it is in, and for each <cablegroup>.
func (r *restater) groups(cables, cableGroups []*xmldoc.Element) (groups []*xmldoc.Element) {
	byName := map[string]*xmldoc.Element{}
	group := func(name string, at *xmldoc.Element) *xmldoc.Element {
		if byName[name] == nil {
			byName[name] = at.Derive("segmentGroup", "id", name)
			groups = append(groups, byName[name])
		}
		return byName[name]
	}
	nameOf := func(id string) string {
		if e := r.declared[id]; e != nil {
			return cmp.Or(value(e, "name"), "cable_"+id)
		}
		return "cable_" + id
	}
	include := func(name string, at *xmldoc.Element, id string) {
		if name != "" && name != nameOf(id) {
			g := group(name, at)
			g.Children = append(g.Children, at.Derive("include", "segmentGroup", nameOf(id)))
		}
	}
	for _, e := range cables {
		id := value(e, "id")
		if own, c := group(nameOf(id), e), r.cables[id]; c != nil && r.declared[id] == e {
			for _, s := range c.segments {
				own.Children = append(own.Children, s.Derive("member", "segment", s.id))
			}
		}
		for _, g := range e.All("group") {
			include(g.Text(), g, id)
		}
	}
	for _, e := range cableGroups {
		for _, member := range e.All("cable") {
			include(value(e, "name"), member, value(member, "id"))
		}
	}
	return groups
}
