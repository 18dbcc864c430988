package acc

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

// A shape is a (morphology …) as it was written.
type shape struct {
	segments []segment
	branches []branch
}

type segment struct {
	morph.Segment
	line int32
}

type branch struct {
	id, parent  int
	first, last int // indexes of its segments
	line        int
}

// takeMorphology reads the first (morphology …) token by token, since a tree
// of nodes would take ten times the memory. It returns the source with that
// form emptied, and every other token still on its line.
func (r *reader) takeMorphology(source string) (string, error) {
	if !strings.Contains(source, "morphology") {
		return source, nil
	}
	c := cursor{source: source, line: 1}
	for previous := ""; c.next() != "morphology" || previous != "("; previous = c.token {
		if c.token == "" {
			return source, nil
		}
	}
	start := c.offset
	r.shape = new(shape)
	for c.opens("branch") {
		r.shape.readBranch(&c)
	}
	if c.err != nil {
		return "", c.err
	}
	return source[:start] + strings.Repeat("\n", strings.Count(source[start:c.offset], "\n")) + source[c.offset-1:], nil
}

func (s *shape) readBranch(c *cursor) {
	b := branch{line: c.line, id: c.integer("a branch id"), parent: c.integer("a parent branch's id"), first: len(s.segments)}
	for c.opens("segment") {
		seg := segment{line: int32(c.line)}
		seg.ID, seg.Prox, seg.Dist, seg.Tag = c.integer("a segment id"), c.point(), c.point(), c.integer("a tag")
		c.expect(")")
		if s.segments = append(s.segments, seg); len(s.segments) > MaxSegments {
			c.err = diag.Errorf("file-too-large", diag.Pos{Line: c.line}, "the morphology holds more than the limit of %d segments", MaxSegments)
		}
	}
	if b.last = len(s.segments) - 1; b.last < b.first && c.err == nil {
		c.err = diag.Errorf("acc-form", diag.Pos{Line: b.line}, "branch %d has no segments", b.id)
	}
	s.branches = append(s.branches, b)
}

// parents returns the index of each segment's parent.
func (s *shape) parents(log *diaglog.Log) []int {
	index, children := make(map[int]int, len(s.branches)), make([]int, len(s.branches))
	for i, b := range s.branches {
		if other, again := index[b.id]; again {
			log.Errorf("acc-branch", b.line, "branch %d is already defined, on line %d", b.id, s.branches[other].line)
		}
		index[b.id] = i
	}
	parents := make([]int, len(s.segments))
	for _, b := range s.branches {
		parents[b.first] = morph.None
		if p, ok := index[b.parent]; ok && b.parent != morph.None {
			parents[b.first] = s.branches[p].last
			children[p]++
		} else if b.parent != morph.None {
			log.Errorf("acc-branch", b.line, "branch %d names parent %d, which is not in the file", b.id, b.parent)
		}
		for i := b.first + 1; i <= b.last; i++ {
			parents[i] = i - 1
		}
	}
	for i, b := range s.branches {
		if children[i] == 1 {
			log.Warnf("acc-only-child", b.line, "branch %d has only one child; joined the two into one branch", b.id)
		}
	}
	return parents
}

// morphology appends the segments in order of id, each after its ancestors.
func (r *reader) morphology() error {
	const unseen, pending = -2, -3
	log, segments := &diaglog.Log{File: r.name}, r.shape.segments
	parents, order := r.shape.parents(log), make([]int, len(segments))
	if err := log.Err(); err != nil {
		return err
	}
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(segments[a].ID, segments[b].ID), a-b) })
	var tree morph.SegmentTree
	var path []int
	ids := slices.Repeat([]int{unseen}, len(segments))
	for _, i := range order {
		for path = path[:0]; i != morph.None && ids[i] == unseen; i = parents[i] {
			path, ids[i] = append(path, i), pending
		}
		parent := morph.None
		if i != morph.None {
			if parent = ids[i]; parent == pending {
				return diag.Errorf("acc-branch", diag.Pos{Line: int(segments[i].line)}, "the branch of segment %d is its own ancestor", segments[i].ID)
			}
		}
		for _, j := range slices.Backward(path) {
			s := segments[j]
			id, err := tree.Append(parent, s.Prox, s.Dist, s.Tag)
			if err != nil {
				return diag.At(diag.Pos{Line: int(s.line)}, err)
			}
			if id != s.ID && !log.Has("acc-renumbered") {
				log.Warnf("acc-renumbered", int(s.line), "segment %d became segment %d, and others may have moved too: ids must count from 0, parents first", s.ID, id)
			}
			ids[j], parent, r.Lines = id, id, append(r.Lines, s.line)
		}
	}
	r.Morphology, r.Diagnostics = morph.New(&tree), append(r.Diagnostics, log.List()...)
	return nil
}

// A cursor yields tokens. After a fault it keeps the error and yields no more.
type cursor struct {
	source string
	offset int
	line   int
	token  string // the last one read; "" at the end
	err    error
}

func (c *cursor) next() string {
	s, i := c.source, c.offset
	for comment := false; i < len(s) && (comment || s[i] <= ' ' || s[i] == ';' || strings.HasPrefix(s[i:], "\u00a0") || s[i] == 0xa0); i++ {
		if comment = comment || s[i] == ';'; s[i] == '\n' {
			c.line, comment = c.line+1, false
		}
	}
	start := i
	switch {
	case i == len(s) || c.err != nil:
	case s[i] == '(' || s[i] == ')':
		i++
	case s[i] == '"':
		for i++; i < len(s) && s[i] != '"'; i++ {
			if s[i] == '\\' {
				i++
			}
		}
		i = min(i+1, len(s))
		c.line += strings.Count(s[start:i], "\n")
	default:
		for i++; i < len(s) && s[i] > ' ' && s[i] != '(' && s[i] != ')' && s[i] != ';' && s[i] != '"' && s[i] != 0xc2; {
			i++
		}
	}
	c.offset, c.token = i, s[start:i]
	return c.token
}

func (c *cursor) fail(want string) {
	at := diag.Pos{Line: c.line}
	switch {
	case c.err != nil:
	case c.offset == len(c.source):
		c.err = diag.Errorf("file-truncated", at, "the text ends inside the morphology; the file is cut short")
	default:
		c.err = diag.Errorf("acc-form", at, "expected %s, found %s", want, diaglog.Brief(c.token))
	}
}

func (c *cursor) expect(token string) {
	if c.next() != token {
		c.fail(`"` + token + `"`)
	}
}

// opens reads either "(" and head, or the ")" that ends the enclosing list.
func (c *cursor) opens(head string) bool {
	if c.next() == ")" {
		return false
	}
	if c.token != "(" || c.next() != head {
		c.fail("(" + head + " …)")
	}
	return c.err == nil
}

func (c *cursor) number(what string) float64 {
	x, err := strconv.ParseFloat(c.next(), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		c.fail(what)
	}
	return x
}

func (c *cursor) integer(what string) int {
	x := c.number(what)
	if x != math.Trunc(x) || math.Abs(x) > math.MaxUint32 {
		c.fail(what)
	}
	if x == math.MaxUint32 {
		return morph.None // Arbor's mnpos
	}
	return int(x)
}

func (c *cursor) point() morph.Point {
	if c.next() != "(" || c.next() != "point" {
		c.fail("(point X Y Z RADIUS)")
	}
	p := morph.Point{X: c.number("an x coordinate"), Y: c.number("a y coordinate"), Z: c.number("a z coordinate"), Radius: c.number("a radius")}
	c.expect(")")
	return p
}
