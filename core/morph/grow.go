package morph

import "slices"

// Grow makes room for n more segments, which saves time and memory when their
// number is known.
func (t *SegmentTree) Grow(n int) {
	t.segments, t.links = slices.Grow(t.segments, n), slices.Grow(t.links, n)
}
