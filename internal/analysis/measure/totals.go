package measure

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/format"
)

// All names the totals of every neurite.
const All = "all"

// TagName names a kind of neurite: "axon", "dend", "apic", or else as "tag 7".
func TagName(tag int) string { return cmp.Or(format.TagName(tag), fmt.Sprintf("tag %d", tag)) }

// Totals measure all of a cell's neurites, or the sections of one tag.
type Totals struct {
	Neurites string // [All], or the tag's name
	Tag      int

	Length, Area, Volume         float64
	Stems, Sections, Forks, Tips int
	MaxOrder, MaxStrahler        int
	MaxPath, MaxRadial           float64

	Tortuosity, Asymmetry, RemoteAngle Mean
}

// A Mean gathers the values that are not NaN.
type Mean struct{ Sum, N float64 }

func (m *Mean) add(x float64) {
	if !math.IsNaN(x) {
		m.Sum, m.N = m.Sum+x, m.N+1
	}
}

// Value is NaN if there were none.
func (m Mean) Value() float64 { return m.Sum / m.N }

// Totals returns those of all neurites, and then those of each tag in order. A section
// counts under its own tag, so an axon that leaves a dendrite is axon, and one of its stems.
func (n Neuron) Totals() []Totals {
	all, byTag := Totals{Neurites: All}, map[int]*Totals{}
	for i := range n.Sections {
		s := &n.Sections[i]
		if byTag[s.Tag] == nil {
			byTag[s.Tag] = &Totals{Neurites: TagName(s.Tag), Tag: s.Tag}
		}
		all.add(s, s.Parent == morph.None)
		byTag[s.Tag].add(s, s.Parent == morph.None || n.Sections[s.Parent].Tag != s.Tag)
	}
	totals := []Totals{all}
	for _, tag := range slices.Sorted(maps.Keys(byTag)) {
		totals = append(totals, *byTag[tag])
	}
	return totals
}

func (t *Totals) add(s *Section, isStem bool) {
	t.Length, t.Area, t.Volume = t.Length+s.Length, t.Area+s.Area, t.Volume+s.Volume
	if t.Sections++; isStem {
		t.Stems++
	}
	if s.Children == 0 {
		t.Tips++
	} else if s.Children > 1 {
		t.Forks++
	}
	t.MaxOrder, t.MaxStrahler = max(t.MaxOrder, s.Order), max(t.MaxStrahler, s.Strahler)
	t.MaxPath, t.MaxRadial = max(t.MaxPath, s.PathDistance), max(t.MaxRadial, s.RadialDistance)
	t.Tortuosity.add(s.Tortuosity)
	t.Asymmetry.add(s.Asymmetry)
	t.RemoteAngle.add(s.RemoteAngle)
}
