package import3d

import (
	"math"
	"slices"

	"cablescope/core/asc"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

// SomaName is a name by which NEURON knows an outline for a cell body's.
const SomaName = "CellBody"

// maxSomas bounds the search for each tree's soma.
const maxSomas = 1000

// ASC returns the sections that Import3d_Neurolucida3 makes of a file.
func ASC(f *asc.File) (*Cell, error) {
	log := &diaglog.Log{File: f.Name}
	somas := somasOf(f.Outlines, log)
	if err := log.Err(); err != nil {
		return nil, err
	}
	var drafts []Section
	for i, soma := range somas {
		if drafts = append(drafts, soma.Section); i > 0 {
			log.Warnf("asc-several-somata", int(soma.Lines[0]), "this is a further cell body, which NEURON leaves apart; kept it, joined electrically to the first")
		}
	}
	if len(somas) == 0 {
		log.Warnf("asc-no-soma", 0, "the cell has no soma, so NEURON leaves its neurites apart; they are joined electrically at their first points")
	}
	for _, tree := range f.Trees {
		sectionOf := make([]int, len(tree))
		for i, p := range tree {
			if p.Starts || p.Parent == none {
				s := Section{Tag: p.Tag, Parent: none}
				s.add(p.Point, p.Line)
				if p.Parent != none {
					s.Parent, s.At = sectionOf[p.Parent], 1
					// A branch starts at its parent's last point, but with a diameter of its own.
					if start := tree[p.Parent].Point; !samePlace(start, p.Point) && !p.Gap {
						start.Radius = p.Radius
						s.startAt(start)
					}
				} else if len(somas) > 0 {
					s.Parent, s.At = somaOf(p.Point, somas), 0.5
					s.Wire = &somas[s.Parent].centre
				}
				drafts = append(drafts, s)
			} else {
				drafts[len(drafts)-1].add(p.Point, p.Line)
			}
			sectionOf[i] = len(drafts) - 1
		}
	}
	return finish(f.Name, drafts, f.Diagnostics, log)
}

// SomaArea returns the area in µm² of the somas that [ASC] would make, or 0 if it would make none.
func SomaArea(f *asc.File) (area float64) {
	for _, soma := range somasOf(f.Outlines, new(diaglog.Log)) {
		area += soma.Area()
	}
	return area
}

// A soma is the section of one outline, or of a stack of them.
type soma struct {
	Section
	centre morph.Point
	reach  box // a tree that starts in it belongs to this soma
}

// somasOf makes the somas. Outlines in a row that overlap, seen along z, are one stack.
func somasOf(outlines []asc.Outline, log *diaglog.Log) (somas []soma) {
	var stacks [][]asc.Outline
	var before box
	for _, o := range outlines {
		if !slices.Contains([]string{SomaName, "Cell Body", "Soma"}, o.Name) {
			log.Warnf("import3d-soma", o.Line, `left out this cell body, as NEURON does: it knows one only by the name "CellBody", "Cell Body" or "Soma", and this is %s`, diaglog.Brief(o.Name))
			continue
		} else if len(o.Points) < 3 {
			log.Warnf("import3d-soma", o.Line, "left out this cell body, as NEURON does: its outline has fewer than three points")
			continue
		}
		bounds := boxOf(o.Points)
		if len(stacks) == 0 || !bounds.meets(before) {
			stacks = append(stacks, nil)
		}
		if len(stacks) > maxSomas {
			log.Errorf("limit", o.Line, "the file holds more than the limit of %d cell bodies", maxSomas)
			return nil
		}
		stacks[len(stacks)-1], before = append(stacks[len(stacks)-1], o), bounds
	}
	for _, stack := range stacks {
		if len(stack) > 1 {
			somas = append(somas, stacked(stack, log))
		} else if s, ok := revolved(stack[0]); ok {
			somas = append(somas, s)
		} else {
			log.Errorf("import3d-soma", stack[0].Line, `NEURON cannot make a soma of this outline, which has no width when seen along z; the mode "arbor" can`)
		}
	}
	return somas
}

// somaOf returns the first soma that a tree's root lies in, or else the nearest.
func somaOf(root morph.Point, somas []soma) (nearest int) {
	for i, s := range somas {
		if s.reach.meets(box{root.X, root.Y, root.X, root.Y}) {
			return i
		}
		if distance(root, s.centre) < distance(root, somas[nearest].centre) {
			nearest = i
		}
	}
	return nearest
}

// A box is an extent in x and y.
type box struct{ left, low, right, high float64 }

func boxOf(points []morph.Point) box {
	b := box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		b = box{min(b.left, p.X), min(b.low, p.Y), max(b.right, p.X), max(b.high, p.Y)}
	}
	return b
}

func (a box) meets(b box) bool {
	return a.left <= b.right && b.left <= a.right && a.low <= b.high && b.low <= a.high
}
