// Package format says what a format is, and what a morphology file gives whatever
// its format. Package load holds the table of formats.
package format

import (
	"slices"

	"cablescope/core/asc"
	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/core/swc"
)

// A Cell is a morphology with all that its file says about it.
type Cell struct {
	Name        string // of the file that holds the morphology
	Format      string // the ID of its [Format], or "stitches"
	Morphology  *morph.Morphology
	Labels      *label.Dict // never nil
	Listed      []string    // the labels worth showing to people, which leaves out NeuroML's one for each segment
	Diagnostics diag.List
	Metadata    []string // comments and notes, a line each
	Lines       []int32  // the source line of each segment
	Detached    []int    // the first segment of each tree that the file does not join to the root

	Repaired []string // what each step of its repairs did
	Origins  []int32  // for each segment, the one that it came from before those steps; nil with no steps
	Retagged bool     // a step set a tag, so a writer should not choose another

	ID  string   // what Options.Cell chose
	IDs []string // what it can choose

	Decor      *cable.Decor // of a whole ACC cell, or nil
	Policy     cv.Policy
	Biophysics bool // the NeuroML file has channels and the like, which are not read here

	// What the file holds, to interpret in other modes: samples, outlines and trees, or neither.
	SWC     *swc.File
	ASC     *asc.File
	Options Options
}

// The codes of the warnings about sizes.
const (
	CodeZeroRadius = "zero-radius"
	CodeUnits      = "implausible-units"
)

// Transform returns the morphology with f applied to every point.
func Transform(m *morph.Morphology, f func(morph.Point) morph.Point) (*morph.Morphology, error) {
	var tree morph.SegmentTree
	for id := range m.NumSegments() {
		s := m.Segment(id)
		if _, err := tree.Append(m.SegmentParent(id), f(s.Prox), f(s.Dist), s.Tag); err != nil {
			return nil, err
		}
		if centre, ok := m.Sphere(); ok && id == m.SphereSegments()-1 {
			tree.MarkSphere(f(centre))
		}
	}
	return morph.New(&tree), nil
}

// Pos returns where the file defines a segment.
func (c *Cell) Pos(segment int) diag.Pos {
	at := diag.Pos{File: c.Name}
	if segment >= 0 && segment < len(c.Lines) {
		at.Line = int(c.Lines[segment])
	}
	return at
}

// Median returns a middling value of f, over at most about a thousand segments.
func Median(m *morph.Morphology, f func(morph.Segment) float64) float64 {
	return MedianOf(m.NumSegments(), func(id int) float64 { return f(m.Segment(id)) })
}

// MedianOf is [Median] for any n items.
func MedianOf(n int, f func(i int) float64) float64 {
	var values []float64
	for i := 0; i < n; i += n/1000 + 1 {
		values = append(values, f(i))
	}
	if slices.Sort(values); len(values) == 0 {
		return 0
	}
	return values[len(values)/2]
}
