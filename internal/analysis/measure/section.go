// Package measure describes a neuron as an anatomist does: a soma, and neurites
// made of sections. The definitions are those of NeuroM (Blue Brain Project),
// and take no account of the cylinders that stand for a soma in a simulation.
package measure

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/core/morph"
	"cablescope/internal/format"
)

const somaTag = 1

// A Section is a run of neurite with one tag and no fork.
type Section struct {
	Parent int // the index of another section, or [morph.None] for a stem
	Tag    int
	Cable  morph.Cable // where it is on the morphology

	Children int
	Order    int // how many sections lie between it and the soma
	Strahler int // 1 at a tip, and one more where two of the greatest order meet

	Length, Area, Volume float64 // µm, µm², µm³
	Diameter             float64 // µm, the mean along its length
	PathDistance         float64 // µm, from the start of its neurite to its end
	RadialDistance       float64 // µm, in a straight line from the soma's centre to its end
	Tortuosity           float64 // its length over the distance between its ends

	// These are NaN unless it ends in two children.
	RemoteAngle float64 // degrees, between the lines from its end to theirs
	Asymmetry   float64 // |n−m|/(n+m), of the sections under each

	Start, End r3.Vec // µm
}

// A Soma is all that has tag 1. It is zero if there is none.
type Soma struct {
	Area, Volume float64 // µm², µm³
	Radius       float64 // µm, of the sphere with that area
}

// A Neuron is a cell's soma and sections. A parent precedes its children.
type Neuron struct {
	Soma     Soma
	Sections []Section
}

func vec(p morph.Point) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: p.Z} }

func volume(s morph.Segment) float64 {
	r0, r1 := s.Prox.Radius, s.Dist.Radius
	return math.Pi * s.Length() * (r0*r0 + r0*r1 + r1*r1) / 3
}

// Of measures a morphology.
func Of(m *morph.Morphology) Neuron { return OfCell(&format.Cell{Morphology: m}) }

// OfCell is like [Of], and allows for what the cell's format means by a child's first point.
func OfCell(c *format.Cell) Neuron {
	m := c.Morphology
	n := Neuron{Sections: divide(m, c.Format == "asc")}
	centre := n.Soma.measure(m)
	for i := range n.Sections {
		s := &n.Sections[i]
		s.PathDistance, s.RadialDistance = s.Length, r3.Norm(r3.Sub(s.End, centre))
		if s.Parent != morph.None {
			parent := &n.Sections[s.Parent]
			parent.Children++
			s.Order, s.PathDistance = parent.Order+1, parent.PathDistance+s.Length
		}
		switch chord := r3.Norm(r3.Sub(s.End, s.Start)); {
		case s.Length == 0:
			s.Tortuosity = 1
		case chord == 0:
			s.Tortuosity = math.NaN() // a loop
		default:
			s.Tortuosity = s.Length / chord
		}
	}
	measureForks(n.Sections)
	return n
}

// measure sizes the soma, and returns its centre, or else the cell's root.
func (soma *Soma) measure(m *morph.Morphology) (centre r3.Vec) {
	sphere, round := m.RoundSoma()
	for id := range m.NumSegments() {
		if s := m.Segment(id); s.Tag == somaTag {
			soma.Area, soma.Volume = soma.Area+s.Area(), soma.Volume+volume(s)
			centre = r3.Add(centre, r3.Scale(s.Area(), vec(s.At(0.5))))
		}
	}
	soma.Radius = math.Sqrt(soma.Area / (4 * math.Pi))
	switch r := sphere.Radius; {
	case round != nil && m.Segment(round[0]).Tag == somaTag:
		*soma = Soma{Area: 4 * math.Pi * r * r, Volume: 4 * math.Pi * r * r * r / 3, Radius: r}
		return vec(sphere)
	case soma.Area > 0:
		return r3.Scale(1/soma.Area, centre)
	case m.NumSegments() > 0:
		return vec(m.Segment(0).Prox)
	}
	return r3.Vec{}
}

// divide cuts the branches wherever their tag changes, leaves out the soma, and gives each section its size.
// With ownRadius, a child starts at its own radius, as in Neurolucida, and not at its parent's.
func divide(m *morph.Morphology, ownRadius bool) (sections []Section) {
	last := make([]int, m.NumBranches()) // the section that ends each branch, if any does
	forks := stemForks(m)
	for b := range last {
		at := morph.None
		if parent := m.BranchParent(b); parent != morph.None {
			at = last[parent]
		}
		for i, id := range m.BranchSegments(b) {
			segment, cable := m.Segment(id), m.SegmentCable(id)
			if segment.Tag == somaTag || id < m.SphereSegments() {
				at = morph.None
				continue
			}
			begin := func() {
				sections = append(sections, Section{
					Parent: at, Tag: segment.Tag, Cable: morph.Cable{Branch: b, Prox: cable.Prox, Dist: cable.Prox},
					Diameter: 2 * segment.Prox.Radius, Start: vec(segment.Prox), End: vec(segment.Prox),
				})
				at = len(sections) - 1
			}
			if fork := forks[id]; fork != nil {
				if *fork == morph.None {
					begin()
					*fork = at
				}
				at = *fork
			}
			// A child that repeats its parent's last point does so to state its own radius there.
			if p := m.SegmentParent(id); i == 0 && at != morph.None && forks[id] == nil && segment.Prox == m.Segment(p).Dist && (ownRadius || segment.Length() == 0) {
				segment.Prox.Radius = segment.Dist.Radius
			}
			if i == 0 || at == morph.None || sections[at].Tag != segment.Tag {
				begin()
			}
			sections[at].add(segment, cable.Dist)
		}
		last[b] = at
	}
	return sections
}

func (s *Section) add(segment morph.Segment, dist float64) {
	if length := segment.Length(); length > 0 {
		s.Diameter = (s.Diameter*s.Length + (segment.Prox.Radius+segment.Dist.Radius)*length) / (s.Length + length)
		s.Length += length
	}
	s.Area, s.Volume = s.Area+segment.Area(), s.Volume+volume(segment)
	s.Cable.Dist, s.End = dist, vec(segment.Dist)
}

// stemForks finds the neurites that fork at their very first point. Each looks like
// several stems that start together, away from the soma's own points, and is one
// stem with no length. The first segments of those stems share a place to keep its index.
func stemForks(m *morph.Morphology) map[int]*int {
	type start struct {
		parent int
		at     morph.Point
	}
	stems, ofSoma := map[start][]int{}, map[r3.Vec]bool{}
	for id := range m.NumSegments() {
		if s := m.Segment(id); s.Tag == somaTag {
			ofSoma[vec(s.Prox)], ofSoma[vec(s.Dist)] = true, true
		} else if p := m.SegmentParent(id); p == morph.None || m.Segment(p).Tag == somaTag {
			stems[start{p, s.Prox}] = append(stems[start{p, s.Prox}], id)
		}
	}
	forks := map[int]*int{}
	for from, ids := range stems {
		if index := morph.None; len(ids) > 1 && !ofSoma[vec(from.at)] {
			for _, id := range ids {
				forks[id] = &index
			}
		}
	}
	return forks
}

// measureForks works from the tips inwards, for what depends on a section's children.
func measureForks(sections []Section) {
	type below struct {
		size, strahler, ties int // all the sections; the greatest order of a child, and how many have it
		children             [2]int
	}
	under := make([]below, len(sections))
	for i := len(sections) - 1; i >= 0; i-- {
		s, u := &sections[i], &under[i]
		u.size++
		if s.Strahler = u.strahler; u.ties != 1 {
			s.Strahler++
		}
		s.RemoteAngle, s.Asymmetry = math.NaN(), math.NaN()
		if s.Children == 2 {
			a, b := r3.Sub(sections[u.children[0]].End, s.End), r3.Sub(sections[u.children[1]].End, s.End)
			n, m := float64(under[u.children[0]].size), float64(under[u.children[1]].size)
			s.RemoteAngle, s.Asymmetry = math.Atan2(r3.Norm(r3.Cross(a, b)), r3.Dot(a, b))*180/math.Pi, math.Abs(n-m)/(n+m)
		}
		if s.Parent == morph.None {
			continue
		}
		p := &under[s.Parent]
		p.size, p.children = p.size+u.size, [2]int{i, p.children[0]}
		if s.Strahler > p.strahler {
			p.strahler, p.ties = s.Strahler, 1
		} else if s.Strahler == p.strahler {
			p.ties++
		}
	}
}
