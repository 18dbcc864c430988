package asc

import (
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

// Cell makes the segments, by the rules in the package's description.
func (f *File) Cell() (*Cell, error) {
	b := builder{log: &diaglog.Log{File: f.Name}}
	bodies, _ := bodiesOf(f.Outlines, b.log)
	b.somata(bodies)
	for _, tree := range f.Trees {
		b.neurite(tree)
	}
	if err := b.log.Err(); err != nil {
		return nil, err
	}
	if b.tree.Len() == 0 {
		return nil, diag.Errorf("file-empty", diag.Pos{File: f.Name}, "the file holds no cell body, axon or dendrite")
	}
	return &Cell{morph.New(&b.tree), b.lines, f.Comments, slices.Concat(f.Diagnostics, b.log.List())}, nil
}

// Cells divides a file that has several cell bodies into one for each, in the
// file's order. A tree goes with the body whose surface is nearest to its root.
// A file of one cell gives nil.
func (f *File) Cells() []*File {
	log := new(diaglog.Log)
	bodies, owner := bodiesOf(f.Outlines, log)
	if len(bodies) < 2 || log.Err() != nil {
		return nil
	}
	cells := make([]*File, len(bodies))
	for i := range cells {
		cells[i] = &File{Name: f.Name, Comments: f.Comments, Diagnostics: f.Diagnostics}
	}
	for i, outline := range f.Outlines {
		cells[owner[i]].Outlines = append(cells[owner[i]].Outlines, outline)
	}
	for _, tree := range f.Trees {
		nearest, least := cells[0], math.Inf(1)
		for i, soma := range bodies {
			if gap := (morph.Segment{Prox: soma.Point, Dist: tree[0].Point}).Length() - soma.Radius; gap < least {
				nearest, least = cells[i], gap
			}
		}
		nearest.Trees = append(nearest.Trees, tree)
	}
	return cells
}

type builder struct {
	tree  morph.SegmentTree
	lines []int32
	log   *diaglog.Log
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

func (o Outline) body() body {
	if len(o.Points) == 1 {
		return body{o.Points[0], o.Line}
	}
	var c morph.Point
	n := float64(len(o.Points))
	for _, p := range o.Points {
		c.X, c.Y, c.Z = c.X+p.X, c.Y+p.Y, c.Z+p.Z
	}
	c.X, c.Y, c.Z = c.X/n, c.Y/n, c.Z/n
	for _, p := range o.Points {
		c.Radius += morph.Segment{Prox: c, Dist: p}.Length()
	}
	c.Radius /= n
	return body{c, o.Line}
}

// overlaps reports whether two outlines are slices of one body.
func (a body) overlaps(b body) bool {
	return math.Hypot(a.X-b.X, a.Y-b.Y) <= max(a.Radius, b.Radius) && math.Abs(a.Z-b.Z) <= 2*(a.Radius+b.Radius)
}

// bodiesOf finds the cell bodies, and which of them each outline belongs to.
// Of a stack of outlines, the widest stands for all.
func bodiesOf(outlines []Outline, log *diaglog.Log) (bodies []body, owner []int) {
	const mostBodies = 1000
	var latest []body // the last outline of each, since a tall stack leaves its widest behind
	for _, outline := range outlines {
		next := outline.body()
		i := slices.IndexFunc(bodies, next.overlaps)
		if i < 0 {
			i = slices.IndexFunc(latest, next.overlaps)
		}
		switch {
		case i >= 0:
			log.Warnf("asc-soma-stack", next.line, "this is another outline of the cell body on line %d; used the widest of them", bodies[i].line)
			if latest[i] = next; next.Radius > bodies[i].Radius {
				bodies[i] = next
			}
		case len(bodies) == mostBodies:
			log.Errorf("limit", next.line, "the file holds more than the limit of %d cell bodies", mostBodies)
			return nil, nil
		default:
			if i, bodies, latest = len(bodies), append(bodies, next), append(latest, next); i > 0 {
				log.Warnf("asc-several-somata", next.line, "this is a further cell body; kept it, joined electrically to the first")
			}
		}
		owner = append(owner, i)
	}
	return bodies, owner
}

func (b *builder) somata(bodies []body) {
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

func (b *builder) neurite(tree []Point) {
	if len(tree) == 1 {
		b.log.Warnf("asc-one-point-tree", int(tree[0].Line), "this tree has only one point, so it makes no segment")
	}
	ends := make([]int, len(tree)) // the segment that ends at each point
	for i, p := range tree {
		switch {
		case p.Parent == morph.None:
			ends[i] = morph.None
		case p.Gap:
			ends[i] = ends[p.Parent]
		default:
			ends[i] = b.add(ends[p.Parent], tree[p.Parent].Point, p.Point, p.Tag, p.Line)
		}
	}
}
