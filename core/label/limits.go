package label

import (
	"context"
	"strings"
)

// A short text can ask for a great deal: each (uniform …) for millions of locations, and
// each label for twice as many as the last. So the totals are limited, as well as each result.

// maxDraws is the most random locations that an expression and all the labels may draw together.
// It is known from the text, so too many are refused before any is drawn.
const maxDraws = 2_000_000

// draws counts the random locations that an expression draws, leaving out those of its labels.
func (e *expr) draws() (n float64) {
	if e.op == "uniform" && len(e.args) == 4 {
		n = max(0, e.args[2].x-e.args[1].x+1)
	}
	for _, a := range e.args {
		if a.sub != nil {
			n += a.sub.draws()
		}
	}
	return n
}

func (s *Scope) checkDraws(e *expr) error {
	if s.labelDraws < 0 {
		s.labelDraws = 0
		for _, def := range s.dict.entries() {
			s.labelDraws += def.draws()
		}
	}
	if n := s.labelDraws + s.draws; n > maxDraws {
		return e.errorf("limit", "(uniform …) is asked for %.0f random locations, counting those of every label, and the limit is %d in all", n, maxDraws)
	}
	return nil
}

// size is about how many cables, locations or entries of a table a value holds.
func (s *Scope) size(e *expr, v value) int {
	if strings.HasSuffix(e.op, "distance") || e.op == "interpolation" {
		return s.m.NumBranches()
	}
	return len(v.cables) + len(v.locations)
}

// room is the most that the labels may hold together. It grows with the cell, so that
// it never bars what a large cell needs.
func (s *Scope) room() int { return MaxLocations/2 + 32*s.m.NumSegments() }

// A stop ends one evaluation for a reason that another need not meet, so it is not remembered.
type stop struct{ error }

// charge counts a value towards the work of the evaluation, and stops that if it is too much, or is cancelled.
func (s *Scope) charge(e *expr, size int) error {
	const between = 4096 // units of work from one look at the context to the next
	before := s.work
	if s.work += 1 + size; s.work > 4*s.room() {
		return stop{e.errorf("limit", "the expression handles more than the limit of %d cables and locations in all; simplify it", 4*s.room())}
	}
	if s.ctx != nil && s.work/between != before/between {
		if err := s.ctx.Err(); err != nil {
			return stop{err}
		}
	}
	return nil
}

// hold counts the value of a label, which is kept for as long as the scope.
func (s *Scope) hold(def *expr, size int) error {
	if s.held+size > s.room() {
		return def.errorf("limit", "the labels hold more than the limit of %d cables and locations in all; remove some, or make them smaller", s.room())
	}
	s.held += size
	return nil
}

// WithContext returns a scope that shares this one's labels and their values, and whose
// evaluations end with the context's error once it is done.
func (s *Scope) WithContext(ctx context.Context) *Scope { return &Scope{s.binding, ctx} }
