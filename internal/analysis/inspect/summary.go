package inspect

import (
	"cmp"
	"math"
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/format"
)

const somaTag = 1

// A Summary measures a set of segments.
type Summary struct {
	Segments    int     `json:"segments"`
	Length      float64 `json:"length"` // µm
	Area        float64 `json:"area"`   // µm²
	Volume      float64 `json:"volume"` // µm³
	Forks       int     `json:"forks"`
	Terminals   int     `json:"terminals"`
	MaxDistance float64 `json:"max_distance"` // µm along the cable from the root
	MaxOrder    int     `json:"max_order"`    // 0 on the soma, 1 on a stem, and one more past each fork outside the soma
}

// A TagSummary measures the segments of one tag.
type TagSummary struct {
	Tag  int    `json:"tag"`
	Name string `json:"name"` // "soma", "axon", "dend", "apic" or ""
	Summary
}

func (s *Summary) add(o Summary) {
	s.Segments, s.Forks, s.Terminals = s.Segments+o.Segments, s.Forks+o.Forks, s.Terminals+o.Terminals
	s.Length, s.Area, s.Volume = s.Length+o.Length, s.Area+o.Area, s.Volume+o.Volume
	s.MaxDistance, s.MaxOrder = max(s.MaxDistance, o.MaxDistance), max(s.MaxOrder, o.MaxOrder)
}

// Summarise measures the whole morphology, and each of its tags in order.
func Summarise(m *morph.Morphology) (total Summary, tags []TagSummary) {
	type end struct {
		distance float64
		forks    int
	}
	ends, index := make([]end, m.NumBranches()), map[int]int{}
	tags = []TagSummary{}
	for b := range ends {
		var at end
		if p := m.BranchParent(b); p != morph.None {
			at = ends[p]
		}
		var sum *TagSummary
		for _, id := range m.BranchSegments(b) {
			s := m.Segment(id)
			if sum == nil || sum.Tag != s.Tag {
				if _, ok := index[s.Tag]; !ok {
					index[s.Tag], tags = len(tags), append(tags, TagSummary{Tag: s.Tag, Name: format.TagName(s.Tag)})
				}
				sum = &tags[index[s.Tag]]
			}
			length, r0, r1, order := s.Length(), s.Prox.Radius, s.Dist.Radius, at.forks+1
			if at.distance += length; s.Tag == somaTag {
				order = 0
			}
			sum.add(Summary{Segments: 1, Length: length, Area: s.Area(), Volume: math.Pi * length * (r0*r0 + r0*r1 + r1*r1) / 3,
				MaxDistance: at.distance, MaxOrder: order})
		}
		if len(m.BranchChildren(b)) == 0 {
			sum.Terminals++
		} else if sum.Forks++; sum.Tag != somaTag {
			at.forks++
		}
		ends[b] = at
	}
	slices.SortFunc(tags, func(a, b TagSummary) int { return cmp.Compare(a.Tag, b.Tag) })
	for _, t := range tags {
		total.add(t.Summary)
	}
	return total, tags
}
