package swc

import (
	"cmp"
	"math"
	"slices"

	"cablescope/core/morph"
)

// Cells divides a file that holds several cells into one for each, in the file's order.
// A cell is a tree with a soma, and the fragments whose roots are nearest to it. If no tree
// has a soma, each is a cell. A file of one cell, or one that [Auto] refuses, gives nil.
func (f *File) Cells() []*File {
	if !f.mayHaveSeveralRoots() {
		return nil
	}
	t := &tree{log: f.log.Clone()}
	if t.repair(f); t.log.Err() != nil {
		return nil
	}
	root, heads := t.roots(), t.heads()
	if len(heads) < 2 {
		return nil
	}
	cells, cellOf := make([]*File, len(heads)), map[int32]*File{} // by root
	for i, head := range heads {
		cell := *f
		cell.Records, cell.unended = nil, false
		cells[i], cellOf[head] = &cell, &cell
	}
	t.adoptFragments(root, cellOf)
	home := map[origin]*File{}
	for i, s := range t.samples {
		home[s.origin()] = cellOf[root[i]]
	}
	for repeat, twin := range t.twins {
		home[repeat] = home[twin]
	}
	for _, r := range f.Records {
		if cell := home[r.origin()]; cell != nil { // a repeated line is in none
			cell.Records = append(cell.Records, r)
		}
	}
	return slices.DeleteFunc(cells, func(cell *File) bool { return cell.Records == nil })
}

// An origin tells one record of a file from the others, whatever was mended in it.
type origin struct{ id, line int }

func (r *Record) origin() origin { return origin{r.ID, int(r.Line)} }

// mayHaveSeveralRoots spares the usual file a second reading.
func (f *File) mayHaveSeveralRoots() bool {
	for i := 1; i < len(f.Records); i++ {
		if r := &f.Records[i]; r.Parent <= 0 || r.Parent >= r.ID || r.ID <= f.Records[i-1].ID {
			return true
		}
	}
	return false
}

// roots gives the root of each sample.
func (t *tree) roots() []int32 {
	root := make([]int32, len(t.samples))
	for i, p := range t.parent {
		if root[i] = int32(i); p != none {
			root[i] = root[p]
		}
	}
	return root
}

// heads lists the root of each cell, in the file's order.
func (t *tree) heads() (heads []int32) {
	_, somas := t.somata()
	children := t.children()
	for i, p := range t.parent {
		if _, hasSoma := somas[int32(i)]; p == none && children[i] > 0 && (hasSoma || len(somas) == 0) {
			heads = append(heads, int32(i))
		}
	}
	slices.SortFunc(heads, func(a, b int32) int { return cmp.Compare(t.samples[a].Line, t.samples[b].Line) })
	return heads
}

// adoptFragments gives each root that has no cell to the cell with the nearest sample.
// With very many of both, it looks at only every so many samples.
func (t *tree) adoptFragments(root []int32, cellOf map[int32]*File) {
	const mostPairs = 200_000_000
	type landmark struct {
		morph.Point
		cell *File
	}
	var marks []landmark
	var fragments []int32
	for i, s := range t.samples {
		if cell := cellOf[root[i]]; cell != nil {
			marks = append(marks, landmark{s.Point, cell})
		} else if t.parent[i] == none {
			fragments = append(fragments, int32(i))
		}
	}
	stride := 1 + len(marks)*len(fragments)/mostPairs
	for _, fragment := range fragments {
		nearest, least := marks[0].cell, math.Inf(1)
		for k := 0; k < len(marks); k += stride {
			if d := distance(marks[k].Point, t.samples[fragment].Point); d < least {
				nearest, least = marks[k].cell, d
			}
		}
		cellOf[fragment] = nearest
	}
}
