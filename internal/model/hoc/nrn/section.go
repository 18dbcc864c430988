package nrn

import (
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/model/hoc/lang"
	"cablescope/internal/model/nrncell"
)

// A section is an unbranched cable. Its segments are in order of x, and its
// 3-D points start at the end that is attached to its parent.
type section struct {
	name    string
	owner   *lang.Object
	id      int
	deleted bool

	parent   *section
	parentX  float64
	flipped  bool       // its 1 end is the attached one
	children []*section // by place, and the newest first

	nseg     int
	length   float64 // µm
	ra       float64 // Ω·cm
	rall     float64
	inserted []*insertion // the first is the bare membrane
	points   []*point

	shape   []point3d
	logical *[3]float64 // pt3dstyle: the point that is drawn at the parent
	halves  []half      // of the segments from the attached end; nil when out of date
}

// An insertion is a mechanism in a section.
type insertion struct {
	*mechanism
	values []float64 // each segment's slots in turn
	style  ionStyle  // of an ion
	at     diag.Pos
}

func (in *insertion) segment(i int) []float64 {
	n := len(in.defaults)
	return in.values[i*n : (i+1)*n]
}

func (s *section) Name() string {
	if s.owner != nil {
		return s.owner.String() + "." + s.name
	}
	return s.name
}

func (s *section) Owner() *lang.Object { return s.owner }
func (s *section) Deleted() bool       { return s.deleted }
func (s *section) Nseg() int           { return s.nseg }

// segmentAt returns the index of the segment that holds x.
func (s *section) segmentAt(x float64) int {
	return s.inward(min(int(s.along(x)*float64(s.nseg)), s.nseg-1))
}

// along converts between x and the fraction of the length from the attached end.
func (s *section) along(x float64) float64 {
	if s.flipped {
		return 1 - x
	}
	return x
}

// inward converts between a segment's index in order of x and its index from the attached end.
func (s *section) inward(i int) int {
	if s.flipped {
		return s.nseg - 1 - i
	}
	return i
}

func (s *section) centre(segment int) float64 { return (float64(segment) + 0.5) / float64(s.nseg) }

// snap returns the position of the node that stands for x.
func (s *section) snap(x float64) float64 {
	if x == 0 || x == 1 {
		return x
	}
	return s.centre(s.segmentAt(x))
}

func (s *section) find(m *mechanism) *insertion {
	for _, in := range s.inserted {
		if in.mechanism == m {
			return in
		}
	}
	return nil
}

// bare returns the slots of a segment's bare membrane.
func (s *section) bare(segment int) []float64 { return s.inserted[0].segment(segment) }

func (s *section) root() *section {
	for s.parent != nil {
		s = s.parent
	}
	return s
}

// subtree lists a section and all beyond it, level by level.
func (s *section) subtree() []*section {
	all := []*section{s}
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].children...)
	}
	return all
}

func (s *section) disconnect() {
	if p := s.parent; p != nil {
		p.children, s.parent = slices.DeleteFunc(p.children, func(c *section) bool { return c == s }), nil
	}
}

func (h host) Create(name string, owner *lang.Object) lang.Section {
	h.Allocate(1, 600)
	h.created++
	s := &section{name: name, owner: owner, id: h.created, nseg: 1, length: 100, ra: 35.4, rall: 1, parentX: 1}
	h.insert(s, h.membrane)
	h.sections = append(h.sections, s)
	return s
}

func (h host) Delete(of lang.Section) {
	s := of.(*section)
	h.Spend(len(s.children))
	s.disconnect()
	for _, child := range s.children {
		child.parent = nil
	}
	for _, p := range s.points {
		p.section = nil
	}
	s.deleted, s.children, s.points = true, nil, nil
	h.deleted++
}

func (h host) Connect(of lang.Section, end float64, to lang.Section, x float64) {
	child, parent := of.(*section), to.(*section)
	if end != 0 && end != 1 {
		h.Failf("a section is connected by its 0 end or its 1 end, and not at %g", end)
	}
	child.disconnect()
	for s := parent; s != nil; s = s.parent {
		if h.Spend(1); s == child {
			h.Failf("connecting %s to %s makes a loop", child.Name(), parent.Name())
		}
	}
	h.Spend(len(parent.children) / 8)
	child.parent, child.parentX, child.flipped, child.halves = parent, x, end == 1, nil
	before := slices.IndexFunc(parent.children, func(c *section) bool { return parent.along(x) <= parent.along(c.parentX) })
	if before < 0 {
		before = len(parent.children)
	}
	parent.children = slices.Insert(parent.children, before, child)
	h.changed()
}

// divide changes nseg. Each new segment takes its values from the old one that holds its centre.
func (w *World) divide(s *section, nseg int) {
	if nseg < 1 || nseg > nrncell.MaxNseg {
		w.Failf("nseg must be from 1 to %d, and is %d", nrncell.MaxNseg, nseg)
	} else if nseg == s.nseg {
		return
	}
	for _, in := range s.inserted {
		w.Allocate(nseg, 8*len(in.defaults)+32)
		values := make([]float64, 0, nseg*len(in.defaults))
		for i := range nseg {
			values = append(values, in.segment(int((float64(i)+0.5)/float64(nseg)*float64(s.nseg)))...)
		}
		in.values = values
	}
	s.nseg, s.halves = nseg, nil
	for _, p := range s.points {
		p.x = s.snap(p.x)
	}
	w.changed()
}

// A sectionVariable is L, Ra or another number that a section has once.
type sectionVariable struct {
	w   *World
	get func(*section) float64
	set func(*section, float64)
}

func (v *sectionVariable) Get(s lang.Section, _ float64, _ int) float64 { return v.get(s.(*section)) }

func (v *sectionVariable) Update(s lang.Section, _ float64, _ int, change func(float64) float64) {
	old := v.get(s.(*section))
	if x := change(old); x != old {
		v.set(s.(*section), x)
		v.w.changed()
	}
}

func (v *sectionVariable) Taper(lang.Section, int, float64, float64, float64, float64) {
	v.w.Failf("this has one value for the whole section, and cannot be tapered")
}

// A node is an end of a section, or the centre of one of its segments.
type node struct {
	*section
	x float64
}

// nodeAt returns the node at an argument's position in the accessed section.
func (w *World) nodeAt(c *lang.Call, i int) node {
	s := w.accessed()
	return node{s, s.snap(w.CheckPosition(c.Num(i)))}
}

// depth returns the path length in µm from the attached end of the node's section.
func (n node) depth() float64 { return n.along(n.x) * n.length }

// joint returns the node that a section is attached to.
func (s *section) joint() node { return node{s.parent, s.parent.snap(s.parentX)} }

// unconnected is what distance() gives between two cells.
const unconnected = 1e20

// distance returns the path length between two nodes in µm.
func (w *World) distance(a, b node) (sum float64) {
	level := func(s *section) (n int) {
		for ; s.parent != nil; s = s.parent {
			n++
		}
		return n
	}
	la, lb := level(a.section), level(b.section)
	for w.Spend((la + lb) / 8); a.section != b.section; la-- {
		if la < lb {
			a, b, la, lb = b, a, lb, la
		}
		if a.parent == nil {
			return unconnected
		}
		sum, a = sum+a.depth(), a.joint()
	}
	return sum + math.Abs(a.depth()-b.depth())
}

func (w *World) defineTopology() {
	for name, v := range map[string]*sectionVariable{
		"nseg":       {w, func(s *section) float64 { return float64(s.nseg) }, func(s *section, x float64) { w.divide(s, int(max(-1, min(x, 1e9)))) }},
		"L":          {w, func(s *section) float64 { return s.length }, w.stretch},
		"Ra":         {w, func(s *section) float64 { return s.ra }, func(s *section, x float64) { s.ra = x }},
		"rallbranch": {w, func(s *section) float64 { return s.rall }, func(s *section, x float64) { s.rall = x }},
	} {
		w.Range(name, v)
	}
	w.Func("distance", number(func(c *lang.Call) float64 {
		switch {
		case !c.Has(0):
			w.origin = node{w.accessed(), 0}
		case c.Has(1) && c.Num(0) == 0:
			w.origin = w.nodeAt(c, 1)
		default:
			to := w.nodeAt(c, len(c.Args)-1)
			if w.origin.section == nil || w.origin.deleted {
				w.origin = node{to.root(), 0}
			}
			return w.distance(node{w.origin.section, w.origin.snap(w.origin.x)}, to)
		}
		return 0
	}))
	w.Func("delete_section", do(func(*lang.Call) { host{w}.Delete(w.accessed()) }))
	w.Func("disconnect", do(func(*lang.Call) { w.accessed().disconnect() }))
	w.Func("secname", func(*lang.Call) lang.Value { return lang.Str(w.accessed().Name()) })
	w.Func("sectionname", do(func(c *lang.Call) { c.SetStr(0, w.accessed().Name()) }))
	w.Func("section_owner", func(*lang.Call) lang.Value { return lang.Obj(w.accessed().owner) })
	w.Func("parent_connection", number(func(*lang.Call) float64 { return w.accessed().parentX }))
	w.Func("section_orientation", func(*lang.Call) lang.Value { return lang.Bool(w.accessed().flipped) })
	w.Func("this_section", number(func(*lang.Call) int { return w.accessed().id }))
	w.Func("parent_section", number(func(*lang.Call) int {
		if p := w.accessed().parent; p != nil {
			return p.id
		}
		return 0
	}))
	w.Func("pop_section", do(func(*lang.Call) { w.Pop() }))
	w.Func("push_section", do(func(c *lang.Call) {
		for _, s := range w.all() {
			if c.IsStr(0) && s.Name() == c.Str(0) || c.IsNum(0) && s.id == c.Int(0) {
				w.Push(s)
				return
			}
		}
		w.Failf("push_section() finds no such section")
	}))
	w.constant(1, "topology", "psection")
}
