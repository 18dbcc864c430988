package import3d

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/format"
)

// Fill gives a loaded cell these sections as its morphology, with the usual labels
// and a region for each section, such as "dend[3]".
func (c *Cell) Fill(into *format.Cell) error {
	shape, err := c.Shape()
	if err != nil {
		return err
	}
	into.Morphology, into.Lines, into.Detached = shape.Morphology, shape.Lines, shape.Detached
	into.Diagnostics = append(into.Diagnostics, c.Diagnostics...)
	for i, s := range c.Sections {
		if err := into.Labels.SetRegion(s.Name(), label.Segments(shape.Segments[i]...)); err != nil {
			return err
		}
	}
	return into.LabelTags()
}

// A Shape is a cell's sections as segments.
type Shape struct {
	Morphology *morph.Morphology
	Segments   [][]int // of each section, from its 0 end
	Lines      []int32 // of each segment
	Detached   []int   // the first segment of each root after the first
}

// Shape makes a segment of each pair of points, and cuts one in two where a child attaches at its section's middle.
func (c *Cell) Shape() (*Shape, error) {
	halved := make([]bool, len(c.Sections))
	for _, s := range c.Sections {
		if s.Parent != none && s.At == 0.5 {
			halved[s.Parent] = true
		}
	}
	var tree morph.SegmentTree
	shape := &Shape{Segments: make([][]int, len(c.Sections))}
	joints := make([][3]int, len(c.Sections)) // the segments that end at 0, 0.5 and 1 of each section
	for i, s := range c.Sections {
		last := none
		if s.Parent != none {
			last = joints[s.Parent][int(2*s.At)]
		} else if i > 0 {
			shape.Detached = append(shape.Detached, tree.Len())
		}
		joints[i][0] = last
		points, lines, middle := s.Points, s.Lines, 0
		if halved[i] {
			points, lines, middle = s.withMiddle()
		}
		for k := 1; k < len(points); k++ {
			var err error
			if last, err = tree.Append(last, points[k-1], points[k], s.Tag); err != nil {
				return nil, diag.At(diag.Pos{File: c.Name, Line: int(lines[k])}, err)
			}
			if shape.Segments[i], shape.Lines = append(shape.Segments[i], last), append(shape.Lines, lines[k]); k == middle {
				joints[i][1] = last
			}
		}
		if joints[i][2] = last; i == 0 && s.Sphere {
			tree.MarkSphere(s.Points[1])
		}
	}
	shape.Morphology = morph.New(&tree)
	return shape, nil
}

// withMiddle returns the section's points with one at half its length, and the index of that one.
func (s Section) withMiddle() (points []morph.Point, lines []int32, middle int) {
	half := s.Length() / 2
	left := half
	for k := 1; k < len(s.Points); k++ {
		piece := morph.Segment{Prox: s.Points[k-1], Dist: s.Points[k]}
		length := piece.Length()
		if length > left+1e-9*half {
			return slices.Insert(slices.Clone(s.Points), k, piece.At(left/length)), slices.Insert(slices.Clone(s.Lines), k, s.Lines[k]), k
		}
		if left -= length; left <= 1e-9*half {
			return s.Points, s.Lines, k
		}
	}
	return s.Points, s.Lines, len(s.Points) - 1
}
