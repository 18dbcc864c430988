package nmlcell

import (
	"slices"
	"strconv"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/xmldoc"
)

// sectionID marks a group as an unbranched section.
const sectionID = "sao864921383"

// maxCompartments bounds the sum of numberInternalDivisions.
const maxCompartments = 1_000_000

// divisions returns the number of compartments of a group that is a section, or 0 for any other group.
func divisions(group *xmldoc.Element) (int, error) {
	const tag = "numberInternalDivisions"
	text, at := group.Attr(tag), group
	properties := group.All("property")
	if annotation := group.Child("annotation"); annotation != nil {
		properties = append(properties, annotation.All("property")...)
	}
	for _, e := range properties {
		if e.Attr("tag") == tag {
			text, at = e.Attr("value"), e
		}
	}
	switch n, err := strconv.ParseFloat(text, 64); {
	case at == group && text == "" && group.Attr("neuroLexId") == sectionID:
		return 1, nil
	case at == group && text == "":
		return 0, nil
	case err != nil || n < 1 || n > maxCompartments || n != float64(int(n)):
		return 0, at.Errorf("nml-number", "%s of %v is %.40q, and must be a whole number from 1 to %d", tag, group, text, maxCompartments)
	default:
		return int(n), nil
	}
}

// setPolicy gives the cell NEURON's compartments: each section is divided evenly, and a
// segment outside every section is one compartment.
func (c *converter) setPolicy() error {
	var ends []morph.Location
	covered := make([]bool, len(c.shape.Segments))
	count := 0
	for _, g := range c.shape.Groups {
		n, err := divisions(g.Element)
		if err != nil {
			return err
		}
		if n == 0 {
			continue
		}
		for _, run := range c.runs(g.Members, covered) {
			if count += n; count > maxCompartments {
				return g.Element.Errorf("nml-limit", "the sections have more than %d compartments, which is the limit", maxCompartments)
			}
			ends = c.divide(ends, run, n)
		}
	}
	for i, done := range covered {
		if !done {
			ends, count = c.divide(ends, []int{i}, 1), count+1
		}
	}
	if count == 1 {
		c.doc.CVPolicy = cv.Single(label.All()).String()
		return nil
	}
	slices.SortFunc(ends, morph.Location.Compare)
	var points []label.Locset
	for _, at := range slices.Compact(ends) {
		points = append(points, label.Location(at.Branch, at.Pos))
	}
	named, err := c.defineLocset("compartment_ends", label.Join(points...))
	c.doc.CVPolicy = cv.Explicit(named, label.All()).String()
	return err
}

// runs splits the members that are not yet covered into unbranched chains, and covers them.
func (c *converter) runs(members []int, covered []bool) [][]int {
	segments := c.shape.Segments
	members = slices.Clone(members)
	slices.SortFunc(members, func(a, b int) int { return segments[a].First - segments[b].First })
	var runs [][]int
	endingAt := map[int]int{}
	for _, i := range members {
		if covered[i] {
			continue
		}
		covered[i] = true
		k, ok := endingAt[segments[i].Parent]
		if ok && segments[i].Along > 0 {
			delete(endingAt, segments[i].Parent)
		} else {
			k, runs = len(runs), append(runs, nil)
		}
		runs[k], endingAt[i] = append(runs[k], i), k
	}
	return runs
}

// extent returns the length and area of a segment.
func (c *converter) extent(segment int) (length, area float64) {
	for _, piece := range c.shape.Pieces(segment) {
		s := c.shape.Tree.Segment(piece)
		length, area = length+s.Length(), area+s.Area()
	}
	return length, area
}

// divide adds the ends of n compartments of equal length along a chain of segments.
// A chain with no length has no resistance to set it apart, and so gets none.
func (c *converter) divide(ends []morph.Location, run []int, n int) []morph.Location {
	lengths, total := make([]float64, len(run)), 0.0
	for k, i := range run {
		lengths[k], _ = c.extent(i)
		total += lengths[k]
	}
	if total == 0 {
		return ends
	}
	ends = append(ends, c.shape.Locate(run[0], 0), c.shape.Locate(run[len(run)-1], 1))
	k, passed := 0, 0.0
	for j := 1; j < n; j++ {
		goal := total * float64(j) / float64(n)
		for k < len(run)-1 && passed+lengths[k] < goal {
			passed, k = passed+lengths[k], k+1
		}
		// An end that rounding has put beside a joint would leave a sliver there.
		fraction := (goal - passed) / lengths[k]
		if fraction > 1-1e-9 {
			fraction = 1
		} else if fraction < 1e-9 && k > 0 {
			ends = append(ends, c.shape.Locate(run[k-1], 1))
			continue
		}
		ends = append(ends, c.shape.Locate(run[k], fraction))
	}
	return ends
}
