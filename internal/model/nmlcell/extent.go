package nmlcell

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/xmldoc"
)

// An extent is the part of the cell that an element applies to.
type extent struct {
	members []int // sorted indices of segments
	region  label.Region
}

func (c *converter) isWhole(x extent) bool { return len(x.members) == len(c.shape.Segments) }

// extentOf reads an element's segment or segmentGroup. With neither it is the group "all",
// which is the whole cell unless the morphology says otherwise.
func (c *converter) extentOf(e *xmldoc.Element) (extent, error) {
	if id, ok := e.Lookup("segment"); ok {
		i, err := c.segment(e, id)
		if err != nil {
			return extent{}, err
		}
		return extent{[]int{i}, label.Segments(c.shape.Pieces(i)...)}, nil
	}
	id := e.Attr("segmentGroup")
	if id == "" {
		id = "all"
	}
	if g := c.shape.Group(id); g != nil && (id != "all" || len(g.Members) > 0) {
		return extent{g.Members, label.Named(id)}, nil
	}
	if id != "all" && len(c.shape.Segments) == 1 {
		if w := diag.Warningf("nml-group", c.shape.Element.Pos(), "%v has no group %.80q; it is taken to be the one segment, as in jLEMS", c.shape.Element, id); !slices.Contains(c.warnings, w) {
			c.warnings = append(c.warnings, w)
		}
	} else if id != "all" {
		var known []string
		for _, g := range c.shape.Groups {
			known = append(known, g.Element.ID())
		}
		return extent{}, e.Errorf("nml-undefined", "%v names the group %.80q, which the morphology does not have%s", e, id, suggest.Hint(id, known))
	}
	all := make([]int, len(c.shape.Segments))
	for i := range all {
		all[i] = i
	}
	return extent{all, label.All()}, nil
}

func (c *converter) segment(e *xmldoc.Element, id string) (int, error) {
	i, ok := c.shape.Index(id)
	if !ok {
		return 0, e.Errorf("nml-undefined", "%v names segment %.80q, which the morphology does not have", e, id)
	}
	return i, nil
}

// layers settles which of several elements holds where they overlap: the later does.
type layers struct {
	extents []extent
	owner   map[int]int // of each segment
}

// add lays x over the others, and returns the index of one that it covers in part or whole, or −1.
func (l *layers) add(x extent) (covered int) {
	if l.owner == nil {
		l.owner = map[int]int{}
	}
	covered = -1
	for _, i := range x.members {
		if k, ok := l.owner[i]; ok {
			covered = k
		}
		l.owner[i] = len(l.extents)
	}
	l.extents = append(l.extents, x)
	return covered
}

// visible returns the region where layer k is on top, and whether there is any.
func (l *layers) visible(k int) (label.Region, bool) {
	var owners []int
	for _, i := range l.extents[k].members {
		owners = append(owners, l.owner[i])
	}
	slices.Sort(owners)
	owners = slices.Compact(owners)
	if len(owners) == 0 || owners[0] != k {
		return label.Region{}, false
	}
	if len(owners) == 1 {
		return l.extents[k].region, true
	}
	var above []label.Region
	for _, other := range owners[1:] {
		above = append(above, l.extents[other].region)
	}
	return label.Difference(l.extents[k].region, label.Join(above...)), true
}
