package kernel

// An edge joins a CV to its neighbour toward the centre of the tree.
type edge struct {
	cv, toward int32
	face       int32 // the CV whose Face is the edge's conductance
}

// levelOrder returns the centre of the tree, and every edge in order of
// distance from it.
//
// The matrix is symmetric, so any CV can be the root of the solve. The centre
// gives the fewest levels. Edges of one level are independent, which lets the
// processor overlap their divisions.
func levelOrder(parent []int32) (int32, []edge) {
	n := len(parent)
	firstChild, nextSibling := make([]int32, n), make([]int32, n) // 0 is none
	for cv := n - 1; cv > 0; cv-- {
		nextSibling[cv], firstChild[parent[cv]] = firstChild[parent[cv]], int32(cv)
	}
	edges := make([]edge, 0, n-1)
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
	root := centre(parent)
	expand(root, -1)
	for i := 0; i < len(edges); i++ {
		expand(edges[i].cv, edges[i].toward)
	}
	return root, edges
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
