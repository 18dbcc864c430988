package swc

import (
	"math"
	"slices"

	"cablescope/internal/base/diaglog"
)

// repair loads the samples as Auto does.
func (t *tree) repair(f *File) {
	if t.mend(f); t.log.Err() == nil {
		t.halveDiameters(f.diameters, Auto)
		t.rootAtSoma()
		t.mergeSomas()
		t.retagPoints(f.header)
	}
}

// mend links the samples into trees. It mends each fault whose meaning is
// plain, and records an error for each that is not.
func (t *tree) mend(f *File) {
	for _, l := range f.broken {
		t.log.Errorf("swc-bad-line", l.line, "%s", l.text)
	}
	for _, l := range f.texts {
		t.log.Warnf("swc-text", l.line, "skipped %s, which is neither a sample nor a comment", l.text)
	}
	if len(f.broken) > 0 {
		return // the children of a broken sample would only add noise
	}
	if n := len(f.Records); f.blank > 0 && f.blank < int(f.Records[n-1].Line) {
		t.log.Notef("swc-blank-line", f.blank, "read on past this blank line, at which Arbor stops")
	}
	records := t.withHiddenRoot(f)
	t.load(records)
	t.dropDuplicates()
	t.link(records[0].Line)
	t.cutCycles()
	if t.log.Err() != nil {
		return
	}
	t.checkEnd(f)
	t.reportOrder()
	t.sort(none)
	t.fillValues()
}

// dropDuplicates drops a line that is repeated. Two different samples may
// share an id only if no sample names it as its parent.
func (t *tree) dropDuplicates() {
	if !t.owned {
		return // the ids rise from line to line
	}
	var named map[int]bool
	kept := 1
	for _, s := range t.samples[1:] {
		if first := t.samples[kept-1]; s.ID == first.ID {
			if named == nil {
				named = map[int]bool{}
				for _, r := range t.samples {
					named[r.Parent] = true
				}
			}
			switch {
			case s.Point == first.Point && s.Tag == first.Tag && s.Parent == first.Parent:
				t.warn("swc-duplicate-id", s, "repeats line %d; dropped the copy", first.Line)
				continue
			case named[s.ID]:
				t.refuse("swc-duplicate-id", s, "is already defined, on line %d, so its children's parent is in doubt", first.Line)
			default:
				t.warn("swc-duplicate-id", s, "is already defined, on line %d; kept both, since neither has children", first.Line)
			}
		}
		t.samples[kept] = s
		kept++
	}
	t.samples = t.samples[:kept]
}

// link finds each sample's parent. firstLine is that of the file's first sample.
func (t *tree) link(firstLine int32) {
	t.parent = make([]int32, len(t.samples))
	rooted, longest := false, 0.0
	var lost []int
	for i, s := range t.samples {
		p := t.find(s.Parent)
		switch {
		case s.Parent == -1 && !s.noParent:
			p, rooted = none, true
		case p == none || s.noParent || s.Parent == s.ID:
			p, lost = none, append(lost, i)
		default:
			if d := distance(s.Point, t.samples[p].Point); d > longest {
				longest = d
			}
		}
		t.parent[i] = p
	}
	for _, i := range lost {
		s := t.samples[i]
		first := s.Line == firstLine && !rooted
		switch {
		case s.noParent && first:
			t.warn("swc-missing-value", s, "has no parent; took it as the root")
		case s.noParent:
			t.refuse("swc-missing-value", s, "has no parent; give it one, or -1 if it is a root")
		case s.Parent == s.ID && (first || i == 0):
			t.warn("swc-self-parent", s, "is its own parent; took it as a root")
		case s.Parent == s.ID && distance(s.Point, t.samples[i-1].Point) <= longest:
			t.parent[i] = int32(i - 1)
			t.warn("swc-self-parent", s, "is its own parent; joined it to sample %d, which precedes it and lies next to it", t.samples[i-1].ID)
		case s.Parent == s.ID:
			t.refuse("swc-self-parent", s, "is its own parent; give it another, or -1 if it is a root")
		case s.Parent <= 0 || first:
			t.warn("swc-missing-parent", s, "names parent %d, which is not in the file; took it as a root", s.Parent)
		default:
			t.refuse("swc-missing-parent", s, "names parent %d, which is not in the file", s.Parent)
		}
	}
}

// cutCycles opens a soma outline that was closed on itself. In any other
// cycle there is no telling which link is wrong.
func (t *tree) cutCycles() {
	walk := make([]int32, len(t.samples)) // the walk that first reached each sample, from 1
	for start := range int32(len(t.samples)) {
		i := start
		for ; i != none && walk[i] == 0; i = t.parent[i] {
			walk[i] = start + 1
		}
		if i == none || walk[i] != start+1 {
			continue
		}
		least, length, soma := i, 0, true
		for j := i; length == 0 || j != i; j = t.parent[j] {
			least, length, soma = min(least, j), length+1, soma && t.samples[j].Tag == somaTag
		}
		if s := t.samples[least]; soma {
			t.warn("swc-cycle", s, "closes a ring of %d soma samples; opened the ring there", length)
		} else {
			t.refuse("swc-cycle", s, "is its own ancestor, by way of its parent %d and a cycle of %d samples", s.Parent, length)
		}
		t.parent[least] = none
	}
}

// reportOrder warns once if the lines or the ids do not put parents first.
func (t *tree) reportOrder() {
	var first Record
	count := 0
	for i, s := range t.samples {
		if int(t.parent[i]) > i || i > 0 && s.Line < t.samples[i-1].Line {
			if count++; count == 1 || s.Line < first.Line {
				first = s
			}
		}
	}
	if count > 0 {
		t.warn("swc-reordered", first, "is out of order (%s in all); sorted the samples so that each parent comes before its children", diaglog.Count(count, "sample"))
	}
}

// sort puts each sample after its ancestors, and otherwise keeps their order.
// The root lead, if there is one, goes first of all.
func (t *tree) sort(lead int32) {
	sorted := lead <= 0
	for i, p := range t.parent {
		sorted = sorted && int(p) < i
	}
	if sorted {
		return
	}
	n := len(t.samples)
	samples, parent, index := make([]Record, 0, n), make([]int32, 0, n), slices.Repeat([]int32{none}, n)
	var path []int32
	place := func(i int32) {
		for path = path[:0]; i != none && index[i] == none; i = t.parent[i] {
			path = append(path, i)
		}
		for _, j := range slices.Backward(path) {
			p := t.parent[j]
			if p != none {
				p = index[p]
			}
			index[j] = int32(len(samples))
			samples, parent = append(samples, t.samples[j]), append(parent, p)
		}
	}
	place(lead)
	for i := range int32(n) {
		place(i)
	}
	t.samples, t.parent, t.owned = samples, parent, true
}

// rootAtSoma makes the soma the root of each tree that has one, and puts the
// tree with the widest soma first. Of several somata in a tree it takes the widest.
func (t *tree) rootAtSoma() {
	n := len(t.samples)
	if t.samples[0].Tag == somaTag && !slices.Contains(t.parent[1:], none) {
		return
	}
	root, soma := make([]int32, n), slices.Repeat([]int32{none}, n) // soma is indexed by root
	for i, s := range t.samples {
		if root[i] = int32(i); t.parent[i] != none {
			root[i] = root[t.parent[i]]
		}
		r := root[i]
		if s.Tag == somaTag && (soma[r] == none || soma[r] != r && s.Radius > t.samples[soma[r]].Radius) {
			soma[r] = int32(i)
		}
	}
	lead, widest := int32(none), 0.0
	for r, top := range soma {
		if top == none {
			continue
		}
		for t.parent[top] != none && t.samples[t.parent[top]].Tag == somaTag {
			top = t.parent[top]
		}
		if radius := t.samples[soma[r]].Radius; lead == none || radius > widest {
			lead, widest = top, radius
		}
		if int(top) != r {
			t.warn("swc-rerooted", t.samples[top], "is soma but not a root; made it the root in place of sample %d", t.samples[r].ID)
			for child, i := int32(none), top; i != none; {
				child, i, t.parent[i] = i, t.parent[i], child
			}
		}
	}
	t.sort(lead)
}

// fillValues supplies the tags, coordinates and radii that are missing.
func (t *tree) fillValues() {
	if !slices.ContainsFunc(t.samples, func(s Record) bool { return s.missing() != "" || s.Radius < 0 }) {
		return
	}
	t.own()
	child := slices.Repeat([]int32{none}, len(t.samples))
	for i, p := range slices.Backward(t.parent) {
		if p != none {
			child[p] = int32(i)
		}
	}
	for i := range t.samples {
		s, p := &t.samples[i], t.parent[i]
		if s.noTag {
			if p != none && t.samples[p].Tag != somaTag {
				s.Tag = t.samples[p].Tag
			} else if p != none && child[i] != none {
				s.Tag = t.samples[child[i]].Tag
			}
			t.warn("swc-missing-value", *s, "has no tag; gave it the tag %d", s.Tag)
		}
		t.fillPosition(s, p, child[i])
	}
	t.fillRadii()
}

// fillPosition estimates one missing coordinate from the samples on either side.
func (t *tree) fillPosition(s *Record, neighbours ...int32) {
	filled := false
	for axis, v := range []*float64{&s.X, &s.Y, &s.Z} {
		if !math.IsNaN(*v) {
			continue
		}
		sum, count := 0.0, 0.0
		for _, i := range neighbours {
			if i == none {
				continue
			}
			if x := [...]float64{t.samples[i].X, t.samples[i].Y, t.samples[i].Z}[axis]; !math.IsNaN(x) {
				sum, count = sum+x, count+1
			}
		}
		name := columnNames[2+axis]
		switch {
		case filled || count == 0 && axis < 2:
			t.refuse("swc-missing-value", *s, "has no %s, and too little is known to estimate it", name)
			return
		case count == 0:
			*v = 0
			t.warn("swc-missing-value", *s, "has no z; took it as 0")
		default:
			*v = sum / count
			t.warn("swc-missing-value", *s, "has no %s; took %.6g from its neighbours", name, *v)
		}
		filled = true
	}
}

// fillRadii gives a sample whose radius is missing or negative (tracing tools
// write -1 for unknown) that of a neighbour in the same part of the cell. If
// most radii are unknown there is nothing to go by, and they become zero.
func (t *tree) fillRadii() {
	var unknown []int
	for i := range t.samples {
		if s := &t.samples[i]; !(s.Radius >= 0) {
			unknown, s.Radius = append(unknown, i), math.NaN()
		}
	}
	share := func(to, from int32) {
		if to == none || from == none {
			return
		}
		if a, b := &t.samples[to], t.samples[from]; math.IsNaN(a.Radius) && (a.Tag == somaTag) == (b.Tag == somaTag) {
			a.Radius = b.Radius
		}
	}
	if 2*len(unknown) <= len(t.samples) {
		for _, i := range unknown {
			share(int32(i), t.parent[i])
		}
		for i, p := range slices.Backward(t.parent) {
			share(p, int32(i))
		}
		for _, i := range unknown {
			share(int32(i), t.parent[i])
		}
	}
	for _, i := range unknown {
		if s := &t.samples[i]; math.IsNaN(s.Radius) {
			s.Radius = 0
			t.warn("swc-missing-value", *s, "has no usable radius; took it as 0")
		} else {
			t.warn("swc-missing-value", *s, "has no usable radius; took %.6g from its neighbour", s.Radius)
		}
	}
}
