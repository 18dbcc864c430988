package kernel

import (
	"container/heap"
	"slices"
)

// An edge joins a CV to its neighbour toward the centre of the tree.
type edge struct {
	cv, toward int32
	face       int32 // the CV whose Face is the edge's conductance
}

// none stands for no CV.
const none = -1

var idle = edge{none, none, none}

// lanes is how many CVs the solve takes at once, as a tier. Their divisions
// are independent, and this many keep the processor busy while each waits for its last.
const lanes = 8

// laneOrder returns the edges tier by tier, with idle in the lanes that have none. Each CV is
// in a later tier than its neighbour toward the centre, and position says where.
//
// A path stays in one lane, and at each fork follows the tallest child to a leaf. A lane that
// falls free takes the tallest path that is waiting, so that the lanes end at about the same tier.
func laneOrder(parent []int32) (order []edge, position []int32) {
	edges := levelOrder(parent)
	height, firstChild := make([]int32, len(parent)), make([]int32, len(parent)) // the index of its edge, or 0
	for i := len(edges) - 1; i > 0; i-- {
		e := edges[i]
		height[e.toward], firstChild[e.toward] = max(height[e.toward], height[e.cv]+1), int32(i)
	}
	order, position = make([]edge, 0, len(edges)+lanes*int(height[edges[0].cv]+1)), make([]int32, len(parent))
	waiting, tier := &tallestFirst{height: height}, slices.Repeat([]edge{idle}, lanes)
	tier[0] = edges[0]
	for left := len(edges); left > 0; {
		for lane, e := range tier {
			if order, tier[lane] = append(order, e), idle; e == idle {
				continue
			}
			position[e.cv], left = int32(len(order)-1), left-1
			for i := firstChild[e.cv]; i > 0 && int(i) < len(edges) && edges[i].toward == e.cv; i++ {
				if child := edges[i]; tier[lane] == idle && height[child.cv]+1 == height[e.cv] {
					tier[lane] = child
				} else {
					heap.Push(waiting, child)
				}
			}
		}
		for lane := range tier {
			if tier[lane] == idle && waiting.Len() > 0 {
				tier[lane] = heap.Pop(waiting).(edge)
			}
		}
	}
	return order, position
}

// tallestFirst is a heap of the edges where paths begin.
type tallestFirst struct {
	edges  []edge
	height []int32 // of each CV above its farthest leaf
}

func (h *tallestFirst) Len() int           { return len(h.edges) }
func (h *tallestFirst) Less(i, j int) bool { return h.height[h.edges[i].cv] > h.height[h.edges[j].cv] }
func (h *tallestFirst) Swap(i, j int)      { h.edges[i], h.edges[j] = h.edges[j], h.edges[i] }
func (h *tallestFirst) Push(e any)         { h.edges = append(h.edges, e.(edge)) }
func (h *tallestFirst) Pop() any {
	last := h.edges[len(h.edges)-1]
	h.edges = h.edges[:len(h.edges)-1]
	return last
}

// levelOrder returns every CV's edge in order of distance from the centre, whose own edge leads to none.
//
// The matrix is symmetric, so any CV can be the root of the solve. The centre gives the fewest levels.
func levelOrder(parent []int32) []edge {
	n := len(parent)
	firstChild, nextSibling := make([]int32, n), make([]int32, n) // 0 is none
	for cv := n - 1; cv > 0; cv-- {
		nextSibling[cv], firstChild[parent[cv]] = firstChild[parent[cv]], int32(cv)
	}
	edges := append(make([]edge, 0, n), edge{centre(parent), none, none})
	expand := func(cv, from int32) {
		if p := parent[cv]; p >= 0 && p != from {
			edges = append(edges, edge{p, cv, cv})
		}
		for child := firstChild[cv]; child != 0; child = nextSibling[child] {
			if child != from {
				edges = append(edges, edge{child, cv, child})
			}
		}
	}
	for i := 0; i < len(edges); i++ {
		expand(edges[i].cv, edges[i].toward)
	}
	return edges
}

// centre returns the CV whose farthest CV is nearest.
func centre(parent []int32) int32 {
	type heights struct{ first, second, tallest int32 }
	h := make([]heights, len(parent))
	for cv := len(parent) - 1; cv > 0; cv-- {
		p, height := &h[parent[cv]], h[cv].first+1
		if height > p.first {
			*p = heights{height, p.first, int32(cv)}
		} else {
			p.second = max(p.second, height)
		}
	}
	var cv, above int32
	for h[cv].first > max(above, h[cv].second)+1 {
		above, cv = max(above, h[cv].second)+1, h[cv].tallest
	}
	return cv
}
