package morph

import (
	"fmt"
	"slices"
)

// A Sample is a point of a reconstruction, with its tag.
type Sample struct {
	Point
	Tag int
}

// A SampleTree is a list of samples, each but the first with a parent that
// precedes it. A segment runs to each sample from its parent, and takes the
// sample's tag. The zero value is empty.
type SampleTree struct {
	samples []Sample
	parents []int
}

// Append adds a sample and returns its id. The parent of the first is [None].
func (t *SampleTree) Append(parent int, s Sample) (int, error) {
	id := t.Len()
	if parent == None && id > 0 {
		return None, errorf("bad-parent", "sample %d has no parent, but only the first sample can be the root", id)
	}
	if parent < None || parent >= id {
		return None, errorf("bad-parent", "sample %d names parent %d, which does not come before it", id, parent)
	}
	if err := checkPoints(s.Point); err != nil {
		return None, within(fmt.Sprintf("sample %d", id), err)
	}
	t.samples, t.parents = append(t.samples, s), append(t.parents, parent)
	return id, nil
}

// Extend adds a sample whose parent is the last one added.
func (t *SampleTree) Extend(s Sample) (int, error) { return t.Append(t.Len()-1, s) }

// Len returns the number of samples.
func (t *SampleTree) Len() int { return len(t.samples) }

// Sample returns the sample with the given id.
func (t *SampleTree) Sample(id int) Sample { return t.samples[id] }

// Parent returns the id of a sample's parent, or [None].
func (t *SampleTree) Parent(id int) int { return t.parents[id] }

// A RootKind says how the first sample of a [SampleTree] is read.
type RootKind int

// The kinds of root.
const (
	InferRoot  RootKind = iota // a sphere, unless one of its children has the same tag
	SphereRoot                 // the centre and radius of a sphere
	CableRoot                  // the proximal end of its children's segments
)

// Sampled is a sample tree divided into branches. A spherical root is a branch
// of its own, so these branches are not always those of [Sampled.Morphology].
type Sampled struct {
	morphology *Morphology
	spherical  bool
	branches   []sampleBranch
	roots      []int
}

type sampleBranch struct {
	parent            int
	samples, children []int
}

// Build divides the tree into branches, numbered in the order of their first segments.
//
// No segment joins a spherical root to its children: their branches begin at
// the child, which must therefore have a child of its own.
func (t *SampleTree) Build(root RootKind) (*Sampled, error) {
	if t.Len() == 0 {
		return &Sampled{morphology: New(nil)}, nil
	}
	s := &Sampled{spherical: root != CableRoot}
	degree := make([]int, t.Len())
	for id := 1; id < t.Len(); id++ {
		degree[t.parents[id]]++
		if root == InferRoot && t.parents[id] == 0 && t.samples[id].Tag == t.samples[0].Tag {
			s.spherical = false
		}
	}
	// For each sample, the segment and the branch that end there.
	segment, branch := slices.Repeat([]int{None}, t.Len()), slices.Repeat([]int{None}, t.Len())
	var tree SegmentTree
	if s.spherical {
		var err error
		if segment[0], err = tree.AppendSphere(None, t.samples[0].Point, t.samples[0].Tag); err != nil {
			return nil, err
		}
		branch[0] = s.addBranch(None, 0)
	} else if t.Len() == 1 {
		return nil, errorf("lone-sample", "a tree of one sample has no segment, so its root must be a sphere")
	}
	for id := 1; id < t.Len(); id++ {
		p := t.parents[id]
		segment[id], branch[id] = segment[p], branch[p]
		if s.spherical && p == 0 {
			if degree[id] == 0 {
				return nil, errorf("lone-sample", "sample %d is attached to the spherical root and has no child, so it makes no segment", id)
			}
			continue
		}
		if p == 0 || degree[p] > 1 || s.spherical && t.parents[p] == 0 {
			branch[id] = s.addBranch(branch[p], p)
		}
		s.branches[branch[id]].samples = append(s.branches[branch[id]].samples, id)
		segment[id] = tree.add(segment[p], t.samples[p].Point, t.samples[id].Point, t.samples[id].Tag)
	}
	s.morphology = New(&tree)
	return s, nil
}

func (s *Sampled) addBranch(parent, firstSample int) int {
	id := len(s.branches)
	s.branches = append(s.branches, sampleBranch{parent: parent, samples: []int{firstSample}})
	if parent == None {
		s.roots = append(s.roots, id)
	} else {
		s.branches[parent].children = append(s.branches[parent].children, id)
	}
	return id
}

// Morphology returns the cell to draw and simulate. A spherical root has become
// the two cylinders of [SegmentTree.AppendSphere], with its children between them.
func (s *Sampled) Morphology() *Morphology { return s.morphology }

// SphericalRoot reports whether branch 0 is a sphere.
func (s *Sampled) SphericalRoot() bool { return s.spherical }

// NumBranches returns the number of branches.
func (s *Sampled) NumBranches() int { return len(s.branches) }

// BranchParent returns the parent of a branch, or [None].
func (s *Sampled) BranchParent(b int) int { return s.branches[b].parent }

// BranchChildren returns the children of a branch, or for [None] the branches at the root.
func (s *Sampled) BranchChildren(b int) []int {
	if b == None {
		return slices.Clone(s.roots)
	}
	return slices.Clone(s.branches[b].children)
}

// BranchSamples returns the ids of a branch's samples, from proximal to distal.
func (s *Sampled) BranchSamples(b int) []int { return slices.Clone(s.branches[b].samples) }
