package lems

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
)

// maxNesting bounds the brackets of a formula, and the chain of variables that it refers to.
const maxNesting = 200

// maxDepth leaves room under [ir.MaxDepth] for the integration that is built on a formula.
const maxDepth = ir.MaxDepth / 4

type (
	unary  = func(*ir.Expr) *ir.Expr
	binary = func(a, b *ir.Expr) *ir.Expr
)

var half = ir.Const(0.5)

var functions = map[string]unary{
	"abs": ir.Abs, "cos": ir.Cos, "exp": ir.Exp, "floor": ir.Floor, "ln": ir.Log, "log": ir.Log,
	"sin": ir.Sin, "sqrt": ir.Sqrt, "tanh": ir.Tanh, "exprelr": ir.Exprelr,
	"ceil": func(x *ir.Expr) *ir.Expr { return ir.Neg(ir.Floor(ir.Neg(x))) },
	"tan":  func(x *ir.Expr) *ir.Expr { return ir.Div(ir.Sin(x), ir.Cos(x)) },
	"sinh": func(x *ir.Expr) *ir.Expr { return ir.Mul(ir.Sub(ir.Exp(x), ir.Exp(ir.Neg(x))), half) },
	"cosh": func(x *ir.Expr) *ir.Expr { return ir.Mul(ir.Add(ir.Exp(x), ir.Exp(ir.Neg(x))), half) },
	"H":    func(x *ir.Expr) *ir.Expr { return ir.Mul(ir.Add(ir.Less(ir.Zero, x), ir.LessEq(ir.Zero, x)), half) },
}

// operators lists the binary operators from the loosest to the tightest. Powers are tighter still.
var operators = []map[string]binary{
	{".or.": ir.Or},
	{".and.": ir.And},
	{
		".lt.": ir.Less, ".leq.": ir.LessEq, ".le.": ir.LessEq, ".eq.": ir.Equal, "<": ir.Less,
		".gt.": swapped(ir.Less), ".geq.": swapped(ir.LessEq), ".ge.": swapped(ir.LessEq), ">": swapped(ir.Less),
		".neq.": differ, ".ne.": differ,
	},
	{"+": ir.Add, "-": ir.Sub},
	{"*": product, "/": quotient},
}

func swapped(f binary) binary       { return func(a, b *ir.Expr) *ir.Expr { return f(b, a) } }
func differ(a, b *ir.Expr) *ir.Expr { return ir.Not(ir.Equal(a, b)) }

// Formula reads an expression of position, such as a density along a dendrite. value gives
// what a name stands for. The step H(x) is 1 at 0 here, as it is in NEURON.
func Formula(text string, value func(name string) (*ir.Expr, error)) (*ir.Expr, error) {
	p := parser{rest: text, value: value, step: func(x *ir.Expr) *ir.Expr { return ir.LessEq(ir.Zero, x) }}
	return p.parse()
}

// A parser turns a LEMS expression or condition into a graph as it reads it.
type parser struct {
	rest, token string
	value       func(name string) (*ir.Expr, error)
	step        unary // in place of H, if not nil
	nesting     int
	err         error
}

func (p *parser) parse() (*ir.Expr, error) {
	p.next()
	e := p.binary(0)
	if p.token != "" {
		p.failf("expected an operator, and found %q", p.token)
	}
	return e, p.err
}

func (p *parser) fail(err error) *ir.Expr {
	if p.err == nil {
		p.err = err
	}
	p.rest, p.token = "", ""
	return ir.Zero
}

func (p *parser) failf(format string, args ...any) *ir.Expr {
	return p.fail(fmt.Errorf(format, args...))
}

func (p *parser) next() {
	p.rest = strings.TrimLeft(p.rest, " \t\r\n")
	n := cmp.Or(wordedLength(p.rest), numberLength(p.rest), span(p.rest, nameCharacters))
	if n == 0 {
		_, n = utf8.DecodeRuneInString(p.rest)
	}
	p.token, p.rest = p.rest[:n], p.rest[n:]
}

const (
	digits         = "0123456789"
	lowerCase      = "abcdefghijklmnopqrstuvwxyz"
	nameCharacters = digits + lowerCase + "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"
)

// span counts the characters of a set at the start of s.
func span(s, set string) int { return len(s) - len(strings.TrimLeft(s, set)) }

// wordedLength measures an operator such as ".geq." at the start of s.
func wordedLength(s string) int {
	if word, ok := strings.CutPrefix(s, "."); ok {
		if n := span(word, lowerCase); n >= 2 && strings.HasPrefix(word[n:], ".") {
			return n + 2
		}
	}
	return 0
}

// numberLength measures an unsigned number at the start of s. In "1.eq.x" the point belongs to the operator.
func numberLength(s string) int {
	n := span(s, digits)
	if strings.HasPrefix(s[n:], ".") && wordedLength(s[n:]) == 0 {
		n += 1 + span(s[n+1:], digits)
	}
	if n == 0 || s[:n] == "." {
		return 0
	}
	if span(s[n:], "eE") == 1 {
		sign := min(1, span(s[n+1:], "+-"))
		if exponent := span(s[n+1+sign:], digits); exponent > 0 {
			n += 1 + sign + exponent
		}
	}
	return n
}

func (p *parser) accept(token string) bool {
	if p.token != token {
		return false
	}
	p.next()
	return true
}

func (p *parser) binary(level int) *ir.Expr {
	if level == len(operators) {
		return p.signed()
	}
	e := p.binary(level + 1)
	for {
		if e.Depth > maxDepth {
			return p.failf("the expression is more than %d operations deep, which is the limit", maxDepth)
		}
		apply := operators[level][p.token]
		if apply == nil {
			return e
		}
		p.next()
		e = apply(e, p.binary(level+1))
	}
}

// signed reads a power with any signs before it: −a^b is −(a^b), and a^b^c is a^(b^c).
func (p *parser) signed() *ir.Expr {
	if p.nesting++; p.nesting > maxNesting {
		return p.failf("the expression is nested more than %d deep, which is the limit", maxNesting)
	}
	defer func() { p.nesting-- }()
	switch {
	case p.accept("-"):
		return ir.Neg(p.signed())
	case p.accept("+"):
		return p.signed()
	}
	base := p.operand()
	if p.accept("^") {
		return ir.Pow(base, p.signed())
	}
	return base
}

func (p *parser) operand() *ir.Expr {
	token := p.token
	if token == "" {
		return p.failf("the expression ends where a value should follow")
	}
	p.next()
	switch c := token[0]; {
	case c == '(':
		return p.bracketed()
	case c >= '0' && c <= '9' || c == '.':
		if x, err := strconv.ParseFloat(token, 64); err == nil {
			return ir.Const(x)
		}
	case c == '_' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z':
		if p.accept("(") {
			return p.call(token)
		}
		e, err := p.value(token)
		if err != nil {
			return p.fail(err)
		}
		return e
	}
	return p.failf("expected a value, and found %q", token)
}

func (p *parser) bracketed() *ir.Expr {
	e := p.binary(0)
	if !p.accept(")") {
		return p.failf("a bracket is not closed")
	}
	return e
}

func (p *parser) call(name string) *ir.Expr {
	f := functions[name]
	switch {
	case name == "H" && p.step != nil:
		f = p.step
	case name == "random" || name == "factorial":
		return p.failf("the function %s is not supported", name)
	case f == nil:
		return p.failf("there is no function %q%s", name, suggest.Hint(name, slices.Collect(maps.Keys(functions))))
	}
	return f(p.bracketed())
}
