// Package nml reads and writes the morphologies of NeuroML 2 documents.
package nml

import (
	"slices"
	"strconv"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/xmldoc"
)

// A Morphology is a <morphology> element as a tree of segments.
type Morphology struct {
	Element     *xmldoc.Element
	Tree        *morph.Morphology
	Segments    []Segment // in the file's order
	Groups      []*Group  // in the file's order
	Diagnostics diag.List

	index  map[string]int // of Segments, by id
	groups map[string]*Group
}

// A Segment is a <segment>. It is one segment of the tree, or several in a row where
// children attach along it.
type Segment struct {
	Element *xmldoc.Element
	Parent  int       // an index into Segments, or morph.None
	Along   float64   // where it attaches to its parent: 0 is the parent's start, and 1 its end
	First   int       // the first of its segments in the tree
	Cuts    []float64 // where children attach along it, in order
	Sphere  bool      // it has no length, and stands for a sphere

	prox, dist morph.Point
	hasProx    bool
	tag        int
}

// IsCell reports whether e is a cell that has a morphology.
func IsCell(e *xmldoc.Element) bool { return e.Name == "cell" || e.Name == "cell2CaPools" }

// IsMorphology reports whether e is a morphology.
func IsMorphology(e *xmldoc.Element) bool { return e.Name == "morphology" }

// MorphologyOf returns the morphology that a cell holds or names.
func MorphologyOf(l *xmldoc.Library, cell *xmldoc.Element) (*xmldoc.Element, error) {
	if e := cell.Child("morphology"); e != nil {
		return e, nil
	}
	id := cell.Attr("morphology")
	if id == "" {
		return nil, cell.Errorf("nml-no-morphology", "%v has no morphology", cell)
	}
	return l.Find(cell, "morphology", id, IsMorphology)
}

// ReadMorphology builds the tree and the groups of a <morphology>.
func ReadMorphology(e *xmldoc.Element) (*Morphology, error) {
	m := &Morphology{Element: e, groups: map[string]*Group{}}
	if err := m.readSegments(); err != nil {
		return nil, err
	}
	order, err := m.parentsFirst()
	if err != nil {
		return nil, err
	}
	if err := m.readGroups(); err != nil {
		return nil, err
	}
	m.assignTags()
	if err := m.build(order); err != nil {
		return nil, err
	}
	if len(m.Segments) == 0 {
		m.warn("nml-empty", e, "%v has no segments", e)
	}
	return m, nil
}

// maxWarnings bounds the warnings about one morphology.
const maxWarnings = 100

func (m *Morphology) warn(code string, at *xmldoc.Element, format string, args ...any) {
	switch n := len(m.Diagnostics); {
	case n < maxWarnings:
		m.Diagnostics = append(m.Diagnostics, diag.Warningf(code, at.Pos(), format, args...))
	case n == maxWarnings:
		m.Diagnostics = append(m.Diagnostics, diag.Warningf(code, at.Pos(), "further warnings about this morphology are not listed"))
	}
}

// segmentKey makes "7", "07" and "+7" one id, as they are to the schema.
func segmentKey(id string) string {
	if len(id) > 1 && (id[0] == '0' || id[0] == '+') {
		if n, err := strconv.ParseInt(id, 10, 64); err == nil {
			return strconv.FormatInt(n, 10)
		}
	}
	return id
}

// Index returns the index in Segments of the segment with an id.
func (m *Morphology) Index(id string) (int, bool) {
	i, ok := m.index[segmentKey(id)]
	return i, ok
}

func (m *Morphology) readSegments() error {
	elements := m.Element.All("segment")
	m.Segments, m.index = make([]Segment, len(elements)), make(map[string]int, len(elements))
	for i, e := range elements {
		if e.ID() == "" {
			return e.Errorf("nml-segment", "a <segment> has no id")
		}
		if first, ok := m.Index(e.ID()); ok {
			return e.Errorf("nml-duplicate", "%v has the id of the segment on line %d", e, elements[first].Pos().Line)
		}
		m.index[segmentKey(e.ID())] = i
	}
	for i, e := range elements {
		if err := m.readSegment(&m.Segments[i], e); err != nil {
			return err
		}
	}
	for _, e := range m.Element.Children {
		if e.Name != "segment" && e.Name != "segmentGroup" && !e.IsRemark() {
			return e.Unsupported(m.Element)
		}
	}
	return nil
}

func (m *Morphology) readSegment(s *Segment, e *xmldoc.Element) (err error) {
	*s = Segment{Element: e, Parent: morph.None, Along: 1}
	seen := map[string]bool{}
	for _, c := range e.Children {
		switch {
		case c.IsRemark():
			continue
		case seen[c.Name]:
			return c.Errorf("nml-segment", "%v has a second <%s>", e, c.Name)
		case c.Name == "parent":
			err = m.readParent(s, c)
		case c.Name == "proximal":
			s.prox, err = readPoint(c)
		case c.Name == "distal":
			s.dist, err = readPoint(c)
		default:
			return c.Unsupported(e)
		}
		if err != nil {
			return err
		}
		seen[c.Name] = true
	}
	s.hasProx = seen["proximal"]
	switch {
	case !seen["distal"]:
		return e.Errorf("nml-segment", "%v has no <distal> point", e)
	case !s.hasProx && s.Parent == morph.None:
		return e.Errorf("nml-segment", "%v has neither a <parent> nor a <proximal> point, so it has no start", e)
	}
	return nil
}

func (m *Morphology) readParent(s *Segment, e *xmldoc.Element) (err error) {
	var ok bool
	if s.Parent, ok = m.Index(e.Attr("segment")); !ok {
		return e.Errorf("nml-parent", "%v names parent %s, which is not in the morphology", s.Element, xmldoc.Quote(e.Attr("segment")))
	}
	s.Along, err = e.Fraction("fractionAlong", 1)
	return err
}

func readPoint(e *xmldoc.Element) (morph.Point, error) {
	var v [4]float64
	for i, name := range [...]string{"x", "y", "z", "diameter"} {
		var err error
		if v[i], err = e.Number(name); err != nil {
			return morph.Point{}, err
		}
	}
	if v[3] < 0 {
		return morph.Point{}, e.Errorf("nml-number", "diameter of %v is %g, and cannot be negative", e, v[3])
	}
	return morph.Point{X: v[0], Y: v[1], Z: v[2], Radius: v[3] / 2}, nil
}

// parentsFirst returns the file's order, but for moving each parent before its children.
func (m *Morphology) parentsFirst() ([]int, error) {
	const waiting, done = 1, 2
	state := make([]byte, len(m.Segments))
	order := make([]int, 0, len(m.Segments))
	for i := range m.Segments {
		start := len(order)
		for j := i; j != morph.None && state[j] != done; j = m.Segments[j].Parent {
			if state[j] == waiting {
				e := m.Segments[j].Element
				return nil, e.Errorf("nml-cycle", "%v is its own ancestor", e)
			}
			state[j] = waiting
			order = append(order, j)
		}
		slices.Reverse(order[start:])
		for _, j := range order[start:] {
			state[j] = done
		}
	}
	return order, nil
}

// build makes the tree, cutting each segment where a child attaches along it.
func (m *Morphology) build(order []int) error {
	for _, s := range m.Segments {
		if s.Parent != morph.None && s.Along > 0 && s.Along < 1 {
			m.Segments[s.Parent].Cuts = append(m.Segments[s.Parent].Cuts, s.Along)
		}
	}
	var tree morph.SegmentTree
	tree.Grow(len(order))
	for _, i := range order {
		s := &m.Segments[i]
		slices.Sort(s.Cuts)
		s.Cuts, s.First = slices.Compact(s.Cuts), tree.Len()
		parent := m.attach(s, &tree)
		prox, dist := m.ends(s)
		for from, k := prox, 0; k <= len(s.Cuts); k++ {
			to := dist
			if k < len(s.Cuts) {
				to = between(prox, dist, s.Cuts[k])
			}
			var err error
			if parent, err = tree.Append(parent, from, to, s.tag); err != nil {
				return s.Element.Errorf("nml-segment", "%v: %v", s.Element, err)
			}
			from = to
		}
		if s.Sphere && s.First == 0 {
			tree.MarkSphere(s.dist)
		}
	}
	m.Tree = morph.New(&tree)
	return nil
}

// attach returns the segment of the tree from which s continues, and gives s its start if it has none.
func (m *Morphology) attach(s *Segment, tree *morph.SegmentTree) int {
	if s.Parent == morph.None {
		if tree.Len() > 0 {
			m.warn("nml-roots", s.Element, "%v is a further root; the trees are joined electrically at their starts", s.Element)
		}
		return morph.None
	}
	p := &m.Segments[s.Parent]
	if !s.hasProx {
		s.prox = between(p.prox, p.dist, s.Along)
	}
	if s.Along == 0 {
		return tree.Parent(p.First)
	}
	k, _ := slices.BinarySearch(p.Cuts, s.Along)
	return p.First + k
}

// ends returns the ends of a segment. One with no length is a sphere, and becomes the cylinder
// of the same area: as long as it is wide, along x. Exporters also write a point twice, or a step
// in diameter, as a segment with no length; those start at their parent's point, with its diameter.
func (m *Morphology) ends(s *Segment) (prox, dist morph.Point) {
	prox, dist = s.prox, s.dist
	s.Sphere = prox.X == dist.X && prox.Y == dist.Y && prox.Z == dist.Z && dist.Radius > 0
	if s.Sphere && s.Parent != morph.None {
		p := &m.Segments[s.Parent]
		s.Sphere = prox == dist && prox != between(p.prox, p.dist, s.Along)
	}
	if !s.Sphere {
		return prox, dist
	}
	if prox.Radius != dist.Radius {
		m.warn("nml-sphere", s.Element, "%v has no length and two diameters; it is read as a sphere of the distal one", s.Element)
	}
	prox = dist
	prox.X -= dist.Radius
	dist.X += dist.Radius
	return prox, dist
}

func between(a, b morph.Point, t float64) morph.Point {
	if t == 1 {
		return b
	}
	return morph.Segment{Prox: a, Dist: b}.At(t)
}

// Locate returns the place that lies a fraction of the way along Segments[i].
func (m *Morphology) Locate(i int, fraction float64) morph.Location {
	s := m.Segments[i]
	k, _ := slices.BinarySearch(s.Cuts, fraction)
	from, to := 0.0, 1.0
	if k > 0 {
		from = s.Cuts[k-1]
	}
	if k < len(s.Cuts) {
		to = s.Cuts[k]
	}
	c := m.Tree.SegmentCable(s.First + k)
	if fraction == to {
		return morph.Location{Branch: c.Branch, Pos: c.Dist}
	}
	return morph.Location{Branch: c.Branch, Pos: min(c.Dist, c.Prox+(c.Dist-c.Prox)*(fraction-from)/(to-from))}
}

// Pieces returns the segments of the tree that make up the given Segments.
func (m *Morphology) Pieces(segments ...int) []int {
	pieces := make([]int, 0, len(segments))
	for _, i := range segments {
		for k := range len(m.Segments[i].Cuts) + 1 {
			pieces = append(pieces, m.Segments[i].First+k)
		}
	}
	return pieces
}
