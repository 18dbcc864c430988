package import3d

import (
	"math"

	"cablescope/core/swc"
	"cablescope/internal/base/diaglog"
)

// SWC returns the sections that Import3d_SWC_read makes of a file. scale is the
// size of the file's unit in µm, or 0 for 1.
func SWC(name string, f *swc.File, scale float64) (*Cell, error) {
	links, err := f.Link(scale)
	if err != nil {
		return nil, err
	}
	log := &diaglog.Log{File: name}
	t := tree{links.Samples, make([]int, len(links.Parents))}
	for i, p := range links.Parents {
		t.parent[i] = int(p)
	}
	return finish(name, t.sections(log), links.Diagnostics, log)
}

// A tree is a file's samples, in the order of their ids.
type tree struct {
	samples []swc.Record
	parent  []int
}

// anchor returns the sample that another is connected to. For a further root that is the first sample.
func (t *tree) anchor(i int) int { return max(t.parent[i], 0) }

func (t *tree) isSoma(i int) bool { return t.samples[i].Tag == somaTag }

// A joint is what a sample's children make of it.
type joint struct {
	children, somaChildren int
	continues              bool // the next sample is in the same section
}

// forksAtStart reports whether sample i branches off the first point of a neurite.
// That point is not made a section of its own: i is connected to the neurite's 0 end.
// NEURON does not do so for a neurite that starts at the file's second sample.
func (t *tree) forksAtStart(i int) bool {
	p := t.parent[i]
	return p != none && p != i-1 && !t.isSoma(p) && (p == 0 || p > 1 && t.isSoma(t.anchor(p)))
}

// joints finds where sections end. A section is a run of consecutive samples of one
// tag with no fork, except that a soma runs on past the neurites that leave it.
func (t *tree) joints() []joint {
	joints := make([]joint, len(t.samples))
	for i := 1; i < len(t.samples); i++ {
		p := t.parent[i]
		if p == none {
			continue
		}
		j := &joints[p]
		j.continues = (p == i-1 || t.forksAtStart(i)) && t.samples[i].Tag == t.samples[p].Tag
		if j.children++; t.isSoma(i) && t.isSoma(p) {
			j.somaChildren++
		}
	}
	for i := range len(t.samples) - 1 {
		if t.isSoma(i) && t.isSoma(i+1) && t.parent[i+1] == i && (i == 0 || joints[i].somaChildren == 1) {
			joints[i].continues = true
		}
	}
	return joints
}

// isThreePointSoma recognises NeuroMorpho.Org's way to write a sphere: its centre, and
// two childless samples of its radius, one radius to either side.
func (t *tree) isThreePointSoma(joints []joint) bool {
	somas := 0
	for i := range t.samples {
		if t.isSoma(i) {
			somas++
		}
	}
	if somas != 3 || !t.isSoma(0) {
		return false
	}
	centre, span := t.samples[0].Point, 0.0
	for i := 1; i <= 2; i++ {
		if !t.isSoma(i) || t.parent[i] != 0 || joints[i].children > 0 || t.samples[i].Radius != centre.Radius {
			return false
		}
		span += distance(centre, t.samples[i].Point)
	}
	return math.Abs(span/(2*centre.Radius)-1) < 0.01
}

func (t *tree) sections(log *diaglog.Log) (drafts []Section) {
	joints := t.joints()
	sphere := t.isThreePointSoma(joints)
	sectionOf := make([]int, len(t.samples))
	for first, last := 0, 0; first < len(t.samples); first = last + 1 {
		s := Section{Tag: t.samples[first].Tag, Parent: none}
		for last = first; ; last++ {
			sample := t.samples[last]
			if s.add(sample.Point, sample.Line); last > first && t.parent[last] != last-1 {
				log.Warnf("import3d-misjoined", int(sample.Line), "sample %d is joined to the sample before it, and not to its parent %d, as NEURON misreads samples in this order", sample.ID, sample.Parent)
			}
			if sectionOf[last] = len(drafts); !joints[last].continues {
				break
			}
		}
		if first == 0 && sphere {
			s.Points, s.Lines, last = s.Points[:1], s.Lines[:1], 2
		}
		if p := t.anchor(first); first > 0 {
			s.Parent = sectionOf[p]
			t.connect(&s, first, drafts[s.Parent], joints[p])
		}
		if root := t.samples[first]; first > 0 && t.parent[first] == none {
			log.Warnf("import3d-misjoined", int(root.Line), "sample %d is a further root; connected it to the first section, as NEURON does, by %.4g µm of cable that the file does not have",
				root.ID, distance(s.Points[0], root.Point))
		}
		drafts = append(drafts, s)
	}
	return drafts
}

// connect attaches the section that starts at sample first. Its link to the parent sample is
// cable, unless that sample lies inside the soma; then the link is a wire.
func (t *tree) connect(s *Section, first int, parent Section, at joint) {
	p := t.parent[first]
	leavesSoma, long := parent.Tag == somaTag && s.Tag != somaTag, len(s.Points) > 1
	var wire bool
	switch {
	case s.Parent == 0 && leavesSoma && len(parent.Points) == 1:
		s.At, wire = 0.5, long
	case p == 0:
		s.At, wire = 0, s.Tag != somaTag && at.somaChildren > 1
	case parent.Tag == somaTag && (at.continues || p == none):
		s.At, wire = 0.5, leavesSoma && long
	default:
		s.At, wire = 1, leavesSoma && long && at.somaChildren > 1
	}
	if t.forksAtStart(first) {
		s.At = 0
	}
	start := t.samples[t.anchor(first)].Point
	if leavesSoma {
		start.Radius = s.Points[0].Radius
	}
	if wire {
		s.Wire = &start
	} else {
		s.startAt(start)
	}
}
