package swc

import (
	"cmp"
	"math"
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

const none = morph.None

// A tree is a file's samples, linked by index. Once it is checked
// or repaired, every sample comes after its parent.
type tree struct {
	samples []Record
	owned   bool // whether samples is a copy, and may be changed
	parent  []int32
	log     *diaglog.Log
	twins   map[origin]origin // for each repeat that was dropped, the sample that was kept
}

// own must precede any change to the samples.
func (t *tree) own() {
	if !t.owned {
		t.samples, t.owned = slices.Clone(t.samples), true
	}
}

// load takes the records in order of id.
func (t *tree) load(records []Record) {
	t.samples = records
	sorted := true
	for i := 1; i < len(records) && sorted; i++ {
		sorted = records[i-1].ID < records[i].ID
	}
	if !sorted {
		t.own()
		slices.SortFunc(t.samples, func(a, b Record) int { return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.Line, b.Line)) })
	}
}

// find returns the index of the sample with an id, while they are in order of id.
func (t *tree) find(id int) int32 {
	if i := id - t.samples[0].ID; i >= 0 && i < len(t.samples) && t.samples[i].ID == id {
		return int32(i)
	}
	if i, ok := slices.BinarySearchFunc(t.samples, id, func(r Record, id int) int { return cmp.Compare(r.ID, id) }); ok {
		return int32(i)
	}
	return none
}

// children counts the children of each sample.
func (t *tree) children() []int32 {
	counts := make([]int32, len(t.samples))
	for _, p := range t.parent {
		if p != none {
			counts[p]++
		}
	}
	return counts
}

func (t *tree) refuse(code string, s Record, format string, args ...any) {
	t.log.Errorf(code, int(s.Line), "sample %d "+format, append([]any{s.ID}, args...)...)
}

func (t *tree) warn(code string, s Record, format string, args ...any) {
	t.log.Warnf(code, int(s.Line), "sample %d "+format, append([]any{s.ID}, args...)...)
}

func distance(a, b morph.Point) float64 {
	x, y, z := a.X-b.X, a.Y-b.Y, a.Z-b.Z
	return math.Sqrt(x*x + y*y + z*z)
}

// missing names the first value that a record lacks, or returns "".
func (r *Record) missing() string {
	if !r.noTag && !r.noParent && !math.IsNaN(r.X+r.Y+r.Z+r.Radius) {
		return ""
	}
	for i, lacks := range [...]bool{false, r.noTag, math.IsNaN(r.X), math.IsNaN(r.Y), math.IsNaN(r.Z), math.IsNaN(r.Radius), r.noParent} {
		if lacks {
			return columnNames[i]
		}
	}
	return ""
}

// check loads the samples as the strict modes do: up to the first blank line,
// with unique ids, and each parent present and less than its child.
func (t *tree) check(f *File, mode Mode) {
	records := t.beforeBlank(f, mode)
	if len(records) == 0 {
		return
	}
	t.load(records)
	t.parent = make([]int32, len(t.samples))
	for i, s := range t.samples {
		t.parent[i] = t.find(s.Parent)
		switch what := s.missing(); {
		case what != "":
			t.refuse("swc-missing-value", s, "has no %s", what)
		case s.Radius < 0:
			t.refuse("swc-negative-radius", s, "has the negative radius %g", s.Radius)
		}
		switch {
		case i > 0 && s.ID == t.samples[i-1].ID:
			t.refuse("swc-duplicate-id", s, "is already defined, on line %d", t.samples[i-1].Line)
		case s.Parent >= s.ID:
			t.refuse("swc-parent-order", s, "names parent %d; a parent's id must be less than its child's", s.Parent)
		case s.Parent == -1 && i > 0 && !s.noParent:
			t.refuse("swc-several-roots", s, "is a second root; the mode %q reads only one tree", mode)
		case s.Parent != -1 && t.parent[i] == none:
			t.refuse("swc-missing-parent", s, "names parent %d, which is not in the file", s.Parent)
		}
	}
	if t.log.Err() == nil && len(records) == len(f.Records) {
		t.checkEnd(f)
	}
}

// beforeBlank returns the records that a strict mode reads.
func (t *tree) beforeBlank(f *File, mode Mode) []Record {
	end := cmp.Or(f.blank, math.MaxInt32)
	for _, l := range f.broken {
		if l.line < end {
			t.log.Errorf("swc-bad-line", l.line, "%s", l.text)
		}
	}
	for _, l := range f.texts {
		if l.line < end {
			t.log.Errorf("swc-text", l.line, "%s is neither a sample nor a comment", l.text)
		}
	}
	n, _ := slices.BinarySearchFunc(f.Records, end, func(r Record, line int) int { return cmp.Compare(int(r.Line), line) })
	switch rest := diaglog.Count(len(f.Records)-n, "sample"); {
	case n == 0 && t.log.Err() == nil:
		t.log.Errorf("swc-blank-line", f.blank, "the mode %q ends at this blank line, before the file's %s", mode, rest)
	case n < len(f.Records):
		t.log.Warnf("swc-blank-line", f.blank, `the mode %q ends at this blank line and leaves out %s after it; the mode "auto" reads on`, mode, rest)
	}
	return f.Records[:n]
}

// checkEnd catches a file cut off inside its last number, which would leave a
// valid sample with the wrong parent: 41 for 4144.
func (t *tree) checkEnd(f *File) {
	n := len(f.Records)
	if !f.unended || n < 2 {
		return
	}
	last, before := f.Records[n-1], f.Records[n-2]
	p, digits := t.find(last.Parent), before.ID/10
	for digits > last.Parent && digits > 0 {
		digits /= 10
	}
	if p == none || digits == 0 || digits != last.Parent {
		return
	}
	if parent := t.samples[p]; distance(last.Point, parent.Point) > 5*max(distance(last.Point, before.Point), parent.Radius) {
		t.refuse("file-truncated", last, "names the distant parent %d, which seems to be %d cut short; if the file is whole, end this line with a line break", last.Parent, before.ID)
	}
}

// SampleTree returns the records as a tree of samples, in order of id. It
// applies the checks of the strict modes.
func (f *File) SampleTree() (*morph.SampleTree, error) {
	t := &tree{log: f.log.Clone()}
	t.check(f, Arbor)
	if err := t.log.Err(); err != nil {
		return nil, err
	}
	samples := new(morph.SampleTree)
	for i, s := range t.samples {
		if _, err := samples.Append(int(t.parent[i]), morph.Sample{Point: s.Point, Tag: s.Tag}); err != nil {
			t.refuse("swc-bad-line", s, "cannot be used: %v", err)
			return nil, t.log.Err()
		}
	}
	return samples, nil
}
