// Package asc reads the text format of Neurolucida.
//
// The soma is two cylinders along y, each as long and as wide in radius as its
// outline's mean distance from its centroid. Neurites attach to its centre
// across a gap, and a branch starts at its parent's last point. Spines,
// markers and other contours are not cable.
package asc

import (
	"maps"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/repairs"
	"cablescope/internal/text"
)

// The limits on a file.
const (
	MaxPoints = 4_000_000
	MaxDepth  = 50_000 // of nested blocks, and so of branch order
)

const somaTag = 1

// A Cell is the cable in a file. Tags are as in SWC: 1 for the soma, 2 for an
// axon, 3 for a dendrite, 4 for an apical one, and 0 if the file does not say.
type Cell struct {
	Morphology  *morph.Morphology
	Lines       []int32  // for each segment, the line of its distal point
	Comments    []string // the comments at the top of the file, and its description
	Diagnostics diag.List
}

// Read reads a file in any common encoding, or gzip.
func Read(name string, data []byte) (*Cell, error) {
	source, err := text.Decode(name, data)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(source) == "" {
		return nil, diag.Errorf("file-empty", diag.Pos{File: name}, "the file is empty")
	}
	log := &repairs.Log{File: name}
	p := parser{scanner: scanner{source: source, line: 1}, log: log, skipped: map[string]*tally{}}
	if p.file(); p.err != nil {
		return nil, diag.At(diag.Pos{File: name}, p.err)
	}
	outlines, trees := p.sort()
	b := builder{log: log}
	b.somata(outlines)
	for _, tree := range trees {
		b.neurite(tree)
	}
	if err := log.Err(); err != nil {
		return nil, err
	}
	if b.tree.Len() == 0 {
		return nil, diag.Errorf("file-empty", diag.Pos{File: name}, "the file holds no cell body, axon or dendrite")
	}
	for _, what := range slices.Sorted(maps.Keys(p.skipped)) {
		t := p.skipped[what]
		log.Notef("asc-not-cable", t.line, "left out %s, the first of them here: not cable", repairs.Count(t.n, what))
	}
	return &Cell{morph.New(&b.tree), b.lines, append(p.comments, p.notes...), log.List()}, nil
}

// sort tells the soma's outlines and the neurites from the other blocks.
func (p *parser) sort() (outlines, trees []block) {
	marked := slices.ContainsFunc(p.blocks, func(b block) bool { return b.tag == somaTag && len(b.points) > 0 })
	for _, b := range p.blocks {
		name := strings.ToLower(strings.NewReplacer(" ", "", "_", "").Replace(b.name))
		switch {
		case len(b.points) == 0:
		case b.tag == somaTag:
			outlines = append(outlines, b)
		case b.tag != 0:
			trees = append(trees, b)
		case !marked && (strings.HasPrefix(name, "cellbody") || strings.HasPrefix(name, "soma")):
			p.log.Warnf("asc-soma-name", b.line, "the contour %s is not marked (CellBody); took it as the soma by its name", repairs.Brief(b.name))
			outlines = append(outlines, b)
		case b.named:
			p.leaveOut("contour", b.line)
		case b.text || len(b.points) == 1:
			p.leaveOut("caption", b.line)
		default:
			p.log.Warnf("asc-untyped-tree", b.line, "this tree is not marked as an axon or a dendrite; gave it the tag 0")
			trees = append(trees, b)
		}
	}
	return outlines, trees
}

type builder struct {
	tree  morph.SegmentTree
	lines []int32
	log   *repairs.Log
}

func (b *builder) add(parent int, prox, dist morph.Point, tag int, line int32) int {
	id, err := b.tree.Append(parent, prox, dist, tag)
	if err != nil {
		b.log.Errorf("asc-point", int(line), "%v", err)
		return morph.None
	}
	b.lines = append(b.lines, line)
	return id
}

// A body is a soma, as the sphere of one outline.
type body struct {
	morph.Point
	line int
}

func (o block) body() body {
	if len(o.points) == 1 {
		return body{o.points[0].Point, o.line}
	}
	var c morph.Point
	n := float64(len(o.points))
	for _, p := range o.points {
		c.X, c.Y, c.Z = c.X+p.X, c.Y+p.Y, c.Z+p.Z
	}
	c.X, c.Y, c.Z = c.X/n, c.Y/n, c.Z/n
	for _, p := range o.points {
		c.Radius += morph.Segment{Prox: c, Dist: p.Point}.Length()
	}
	c.Radius /= n
	return body{c, o.line}
}

// overlaps reports whether two outlines are slices of one body.
func (a body) overlaps(b body) bool {
	return math.Hypot(a.X-b.X, a.Y-b.Y) <= max(a.Radius, b.Radius) && math.Abs(a.Z-b.Z) <= 2*(a.Radius+b.Radius)
}

// somata adds each cell body. Of a stack of outlines, the widest stands for all.
func (b *builder) somata(outlines []block) {
	const mostBodies = 1000
	var bodies []body
	for _, outline := range outlines {
		next := outline.body()
		switch i := slices.IndexFunc(bodies, next.overlaps); {
		case i >= 0:
			b.log.Warnf("asc-soma-stack", next.line, "this is another outline of the cell body on line %d; used the widest of them", bodies[i].line)
			if next.Radius > bodies[i].Radius {
				bodies[i] = next
			}
		case len(bodies) == mostBodies:
			b.log.Errorf("limit", next.line, "the file holds more than the limit of %d cell bodies", mostBodies)
			return
		default:
			if bodies = append(bodies, next); len(bodies) > 1 {
				b.log.Warnf("asc-several-somata", next.line, "this is a further cell body; kept it, joined electrically to the first")
			}
		}
	}
	for i, soma := range bodies {
		for _, side := range []float64{-1, 1} {
			end := soma.Point
			end.Y += side * soma.Radius
			b.add(morph.None, soma.Point, end, somaTag, int32(soma.line))
		}
		if i == 0 {
			b.tree.MarkSphere(soma.Point)
		}
	}
	if len(bodies) == 0 {
		b.log.Warnf("asc-no-soma", 0, "the file has no cell body; the neurites are joined electrically at their first points")
	}
}

func (b *builder) neurite(tree block) {
	if len(tree.points) == 1 {
		b.log.Warnf("asc-one-point-tree", tree.line, "this tree has only one point, so it makes no segment")
	}
	ends := make([]int, len(tree.points)) // the segment that ends at each point
	for i, p := range tree.points {
		if ends[i] = morph.None; p.parent != morph.None {
			ends[i] = b.add(ends[p.parent], tree.points[p.parent].Point, p.Point, tree.tag, p.line)
		}
	}
}
