// Package label names parts of a cell without reference to any one morphology.
//
// A [Region] describes cables, a [Locset] describes locations, and a [Scale]
// describes a number that varies over the cell. Each is an immutable expression,
// built with this package's functions or parsed from the text that its String
// method gives. A [Dict] gives names to expressions, and [Bind] applies them to
// a morphology.
//
// The functions that build expressions do not fail. A bad argument is reported
// when the expression is evaluated.
package label

import (
	"math"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/sexpr"
)

// MaxLocations is the most locations that a locset may hold.
const MaxLocations = 8_000_000

// maxTerms bounds the size of an expression when written out, which sharing
// can otherwise double at every step.
const maxTerms = 1 << 23

// A kind is the type of an expression or of an argument.
type kind byte

// The letters of a form's parameter list.
const (
	region   kind = 'R'
	locset   kind = 'L'
	scale    kind = 'S'
	either   kind = 'E' // a region or a locset: a bare name can be either, until it is looked up
	name     kind = 'q'
	number   kind = 'x'
	integer  kind = 'i'
	index    kind = 'n' // an integer that is not negative
	position kind = 'p' // from 0 to 1
	extent   kind = 'd' // a length that is not negative
)

func (k kind) String() string {
	switch k {
	case region:
		return "region"
	case locset:
		return "locset"
	case scale:
		return "scale expression"
	}
	return "region or locset"
}

// An expr is one form with its arguments.
type expr struct {
	op           string // the form's name; "" for a bare name
	kind         kind
	name         string // of the label that is referred to
	args         []arg
	at           diag.Pos
	depth, terms int32
}

// An arg is an expression, or else a number.
type arg struct {
	sub *expr
	x   float64
}

// oversize is the op that replaces an expression too large to walk safely.
const oversize = "too-large"

func build(k kind, op string, args ...arg) *expr {
	e := &expr{op: op, kind: k, args: args, depth: 1, terms: 1}
	for _, a := range args {
		if a.sub == nil {
			continue
		}
		depth := a.sub.depth + 1
		if e.absorbs(a.sub) {
			depth--
		}
		e.depth, e.terms = max(e.depth, depth), e.terms+a.sub.terms
		if e.depth > sexpr.MaxDepth || e.terms > maxTerms {
			return &expr{op: oversize, kind: k, terms: maxTerms}
		}
	}
	return e
}

// absorbs reports whether sub's operands may stand in its place among e's.
// This lets a caller build a join one operand at a time, to any length.
func (e *expr) absorbs(sub *expr) bool {
	return sub.op == e.op && (e.op == "join" || e.op == "intersect" || e.op == "sum")
}

// operands returns the arguments, with those of absorbed forms in their place.
func (e *expr) operands() []arg {
	var flat []arg
	for stack := [][]arg{e.args}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		if len(*top) == 0 {
			stack = stack[:len(stack)-1]
			continue
		}
		a := (*top)[0]
		*top = (*top)[1:]
		if a.sub != nil && e.absorbs(a.sub) {
			stack = append(stack, a.sub.args)
		} else {
			flat = append(flat, a)
		}
	}
	return flat
}

func (e *expr) isReference() bool {
	return e.op == "" || e.op == "region" || e.op == "locset" || e.op == "iexpr"
}

func (e *expr) String() string {
	var b strings.Builder
	e.write(&b)
	return b.String()
}

func (e *expr) write(b *strings.Builder) {
	if e.op == "" {
		b.WriteString(sexpr.Quote(e.name))
		return
	}
	b.WriteString("(" + e.op)
	if e.isReference() {
		b.WriteString(" " + sexpr.Quote(e.name))
	}
	for _, a := range e.operands() {
		b.WriteByte(' ')
		switch {
		case a.sub != nil:
			a.sub.write(b)
		case whole(a.x) && math.Abs(a.x) <= math.MaxInt32 || e.op == "uniform" || e.op == "tag":
			b.WriteString(strconv.FormatFloat(a.x, 'f', -1, 64))
		default:
			b.WriteString(sexpr.Float(a.x))
		}
	}
	b.WriteByte(')')
}

func whole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= 1<<53 }

// rewrite returns a copy of the expression, with change applied to every form.
func (e *expr) rewrite(change func(*expr)) *expr {
	if e == nil {
		return nil
	}
	out := *e
	out.args = e.operands()
	change(&out)
	for i, a := range out.args {
		out.args[i].sub = a.sub.rewrite(change)
	}
	return &out
}

// moved returns the expression as if its text began at origin.
func (e *expr) moved(origin diag.Pos) *expr {
	return e.rewrite(func(e *expr) {
		switch {
		case origin.Line == 0:
		case e.at.Line <= 1:
			e.at.Line, e.at.Column = origin.Line, max(e.at.Column, 1)+max(origin.Column, 1)-1
		default:
			e.at.Line += origin.Line - 1
		}
		e.at.File = origin.File
	})
}

func (e *expr) errorf(code, format string, args ...any) error {
	return diag.Errorf(code, e.at, format, args...)
}
