// Package asc reads the text format of Neurolucida.
//
// The soma is two cylinders along y, each as long and as wide in radius as its
// outline's mean distance from its centroid. Neurites attach to its centre
// across a gap, and a branch starts at its parent's last point. Spines,
// markers and other contours are not cable.
package asc

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/text"
)

// The limits on a file.
const (
	MaxPoints = 4_000_000
	MaxDepth  = 50_000 // of nested blocks, and so of branch order
)

const somaTag = 1

// A File is a tracing, before it is made into segments: the outlines of cell
// bodies, and trees that the file does not join to them.
type File struct {
	Name        string
	Outlines    []Outline
	Trees       [][]Point // each starts at its root, and has every point after its parent
	Comments    []string  // the comments at the top of the file, and its description
	Diagnostics diag.List // from reading it
}

// An Outline is a contour round a cell body, or one point that stands for a sphere.
type Outline struct {
	Name   string
	Line   int
	Points []morph.Point
}

// A Point is one traced point of a tree.
type Point struct {
	morph.Point
	Tag    int   // as in [Cell]
	Parent int32 // an index into its tree, or [morph.None]
	Line   int32
	Starts bool // it is the first point of a branch
	Gap    bool // no cable leads to it from its parent
}

// A Cell is the cable in a file. Tags are as in SWC: 1 for the soma, 2 for an
// axon, 3 for a dendrite, 4 for an apical one, and 0 if the file does not say.
type Cell struct {
	Morphology  *morph.Morphology
	Lines       []int32  // for each segment, the line of its distal point
	Comments    []string // the comments at the top of the file, and its description
	Diagnostics diag.List
}

// Read is [Parse] followed by [File.Cell].
func Read(name string, data []byte) (*Cell, error) {
	f, err := Parse(name, data)
	if err != nil {
		return nil, err
	}
	return f.Cell()
}

// Parse reads a file in any common encoding, or gzip.
func Parse(name string, data []byte) (*File, error) {
	source, err := text.Decode(name, data)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(source) == "" {
		return nil, diag.Errorf("file-empty", diag.Pos{File: name}, "the file is empty")
	}
	p := parser{scanner: scanner{source: source, line: 1}, log: &diaglog.Log{File: name}, skipped: map[string]*tally{}}
	if p.file(); p.err != nil {
		return nil, diag.At(diag.Pos{File: name}, p.err)
	}
	f := &File{Name: name, Comments: append(p.comments, p.notes...)}
	p.sort(f)
	for _, what := range slices.Sorted(maps.Keys(p.skipped)) {
		t := p.skipped[what]
		p.log.Notef("asc-not-cable", t.line, "left out %s, the first of them here: not cable", diaglog.Count(t.n, what))
	}
	f.Diagnostics = p.log.List()
	return f, nil
}

// sort tells the soma's outlines and the neurites from the other blocks.
func (p *parser) sort(f *File) {
	marked := slices.ContainsFunc(p.blocks, func(b block) bool { return b.tag == somaTag && len(b.points) > 0 })
	for _, b := range p.blocks {
		switch {
		case len(b.points) == 0:
		case b.tag == somaTag:
			f.Outlines = append(f.Outlines, b.outline())
		case b.tag != 0:
			for i := range b.points {
				b.points[i].Tag = b.tag
			}
			f.Trees = append(f.Trees, b.points)
		case !marked && b.outline().NamesSoma():
			p.log.Warnf("asc-soma-name", b.line, "the contour %s is not marked (CellBody); took it as the soma by its name", diaglog.Brief(b.name))
			f.Outlines = append(f.Outlines, b.outline())
		case b.named:
			p.leaveOut("contour", b.line)
		case b.text || len(b.points) == 1:
			p.leaveOut("caption", b.line)
		default:
			p.log.Warnf("asc-untyped-tree", b.line, "this tree is not marked as an axon or a dendrite; gave it the tag 0")
			f.Trees = append(f.Trees, b.points)
		}
	}
}

func (b block) outline() Outline {
	o := Outline{Name: b.name, Line: b.line}
	for _, p := range b.points {
		o.Points = append(o.Points, p.Point)
	}
	return o
}

// NamesSoma reports whether the outline is called a soma or a cell body: "Soma 1"
// and "cell_body outline" are, but not "Somatosensory cortex" or "Soma layer".
func (o Outline) NamesSoma() bool {
	words := strings.FieldsFunc(strings.ToLower(o.Name), func(r rune) bool { return !unicode.IsLetter(r) })
	words = slices.DeleteFunc(words, func(word string) bool {
		return len(word) == 1 || slices.Contains([]string{"cell", "neuron", "outline", "contour", "the"}, word)
	})
	return len(words) == 1 && slices.Contains([]string{"soma", "body", "cellbody"}, words[0])
}
