package cv

import (
	"slices"
	"sort"

	"cablescope/core/morph"
)

// A Layout is a cell divided into CVs, which form a tree. CV 0 holds the root,
// and the rest are numbered depth first, as in Arbor. A fork where CVs end is a CV
// too, made of cables with no length.
//
// A Layout never changes, and is safe for concurrent use. The slices that it
// returns are its own, and must not be modified.
type Layout struct {
	parents    []int32
	cables     []morph.Cable // CV after CV
	firstCable []int32       // by CV, and one more for the end
	children   []int         // grouped by parent
	firstChild []int32
	onBranch   []int32 // indices of cables, branch after branch, from proximal to distal
	firstOn    []int32
}

// Discretise divides a cell at the boundaries that a policy gives.
func Discretise(p Policy, cell Cell) (*Layout, error) {
	points, err := Boundaries(p, cell)
	if err != nil {
		return nil, err
	}
	m := cell.Scope.Morphology()
	l := cutAt(m, points)
	l.children, l.firstChild = group[int](l.Len(), l.Len(), l.Parent)
	l.onBranch, l.firstOn = group[int32](len(l.cables), m.NumBranches(), func(i int) int { return l.cables[i].Branch })
	return l, nil
}

// group sorts the numbers from 0 to n−1 by key, keeping their order otherwise and
// leaving out those whose key is negative. It also returns where each key starts.
func group[T int | int32](n, keys int, key func(int) int) (members []T, first []int32) {
	first = make([]int32, keys+2)
	for i := range n {
		if k := key(i); k >= 0 {
			first[k+2]++
		}
	}
	for k := 2; k < len(first); k++ {
		first[k] += first[k-1]
	}
	members = make([]T, first[keys+1])
	for i := range n {
		if k := key(i); k >= 0 {
			members[first[k+1]] = T(i)
			first[k+1]++
		}
	}
	return members, first[:keys+1]
}

// cutAt finds the CVs between sorted, distinct points, which it overwrites. Each
// point begins a CV, which extends distally until it meets other points.
func cutAt(m *morph.Morphology, points []morph.Location) *Layout {
	if m.NumBranches() == 0 {
		return &Layout{firstCable: []int32{0}}
	}
	roots := m.BranchChildren(morph.None)
	points = slices.DeleteFunc(points, func(l morph.Location) bool { // those that separate nothing
		return l.Pos == 1 && len(m.BranchChildren(l.Branch)) == 0 || l == morph.Location{} && len(roots) == 1
	})
	_, firstPoint := group[int32](len(points), m.NumBranches(), func(i int) int { return points[i].Branch })
	l := &Layout{
		parents:    make([]int32, 0, len(points)+1),
		cables:     make([]morph.Cable, 0, len(points)+m.NumBranches()),
		firstCable: make([]int32, 1, len(points)+2),
	}
	type head struct{ point, parent int32 }
	heads := []head{{morph.None, morph.None}}
	var branches []int
	// extend takes a branch into the newest CV, from pos up to the point next if that is on it.
	extend := func(b int, pos float64, next int32) {
		cable := morph.Cable{Branch: b, Prox: pos, Dist: 1}
		if next < firstPoint[b+1] {
			cable.Dist = points[next].Pos
			heads = append(heads, head{next, int32(l.Len() - 1)})
		} else {
			branches = append(branches, m.BranchChildren(b)...)
		}
		l.cables = append(l.cables, cable)
	}
	for len(heads) > 0 {
		h := pop(&heads)
		l.parents = append(l.parents, h.parent)
		if h.point == morph.None {
			branches = append(branches, roots...)
		} else {
			extend(points[h.point].Branch, points[h.point].Pos, h.point+1)
		}
		for len(branches) > 0 {
			b := pop(&branches)
			extend(b, 0, firstPoint[b])
		}
		slices.SortFunc(l.cables[l.firstCable[l.Len()-1]:], morph.Cable.Compare)
		l.firstCable = append(l.firstCable, int32(len(l.cables)))
	}
	return l
}

func pop[T any](stack *[]T) T {
	top := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return top
}

// Len returns the number of CVs.
func (l *Layout) Len() int { return len(l.parents) }

// Parent returns the CV on the proximal side of CV i, or [morph.None] for CV 0.
// It is always less than i.
func (l *Layout) Parent(i int) int { return int(l.parents[i]) }

// Children returns the CVs on the distal side of CV i, in order.
func (l *Layout) Children(i int) []int {
	return slices.Clip(l.children[l.firstChild[i]:l.firstChild[i+1]])
}

// Cables returns the cables of CV i, sorted. It has at most one on each branch.
func (l *Layout) Cables(i int) []morph.Cable {
	return slices.Clip(l.cables[l.firstCable[i]:l.firstCable[i+1]])
}

// Find returns the CV that holds a location, which must be on the cell. On a
// boundary it is the distal CV, unless that has no length on the location's branch.
func (l *Layout) Find(at morph.Location) int {
	cables := l.upTo(at)
	last := len(cables) - 1
	if c := l.cables[cables[last]]; c.Prox == c.Dist && last > 0 {
		last--
	}
	return l.owner(cables[last])
}

// Sides returns the CVs just proximal and just distal to a location, along its
// own branch. They are the same CV unless the location is a boundary.
func (l *Layout) Sides(at morph.Location) (prox, dist int) {
	cables := l.upTo(at)
	last := len(cables) - 1
	dist = l.owner(cables[last])
	if l.cables[cables[last]].Prox == at.Pos && last > 0 {
		return l.Parent(dist), dist
	}
	return dist, dist
}

// upTo returns the indices of a branch's cables, up to the last that holds a location.
func (l *Layout) upTo(at morph.Location) []int32 {
	cables := l.onBranch[l.firstOn[at.Branch]:l.firstOn[at.Branch+1]]
	return cables[:1+sort.Search(len(cables)-1, func(i int) bool { return l.cables[cables[i+1]].Prox > at.Pos })]
}

func (l *Layout) owner(cable int32) int {
	i, _ := slices.BinarySearch(l.firstCable, cable+1)
	return i - 1
}
