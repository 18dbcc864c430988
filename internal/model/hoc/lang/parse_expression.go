package lang

import (
	"slices"
	"strconv"
)

var binaryOperators = map[string]struct {
	op         opcode
	precedence int
}{
	"||": {opOr, 1}, "&&": {opAnd, 2},
	"==": {opEqual, 3}, "!=": {opUnequal, 3}, "<": {opLess, 3}, "<=": {opAtMost, 3}, ">": {opGreater, 3}, ">=": {opAtLeast, 3},
	"+": {opAdd, 4}, "-": {opSubtract, 4}, "*": {opMultiply, 5}, "/": {opDivide, 5}, "%": {opModulo, 5}, "^": {opPower, 7},
}

const unaryPrecedence = 6

func (p *parser) expression() node { return p.binary(1) }

func (p *parser) parenthesised() node {
	p.expect("(")
	inner := p.expression()
	p.expect(")")
	return inner
}

func (p *parser) binary(least int) node {
	before := p.nesting
	p.deeper()
	left := p.operand()
	for p.token.kind == operator {
		o := binaryOperators[p.token.text]
		if o.precedence < least {
			break
		}
		p.next()
		p.deeper()
		if o.op != opPower { // which alone groups to the right
			o.precedence++
		}
		left = &binary{o.op, left, p.binary(o.precedence)}
	}
	p.nesting = before
	return left
}

func (p *parser) operand() node {
	switch {
	case p.is("-") || p.is("!") || p.is("+"):
		op := p.token.text[0]
		p.next()
		return &unary{op, p.binary(unaryPrecedence)}
	case p.accept("&"):
		of := p.postfix()
		p.assigns(of)
		return &address{of}
	}
	target := p.postfix()
	if p.token.kind != operator || !slices.Contains([]string{"=", "+=", "-=", "*=", "/="}, p.token.text) {
		return target
	}
	op := p.token.text[0]
	p.next()
	p.assigns(target)
	return &assignment{op, target, p.expression()}
}

func (p *parser) indexes() (all []node) {
	for p.accept("[") {
		all = append(all, p.expression())
		p.expect("]")
	}
	return all
}

func (p *parser) postfix() node {
	defer func(before int) { p.nesting = before }(p.nesting)
	n := p.primary()
	switch n.(type) {
	case *variable, *local, *parameter, *instance:
	default:
		return n
	}
	for ; ; p.deeper() {
		_, called := n.(*call)
		_, isLocal := n.(*local)
		_, isParameter := n.(*parameter)
		switch {
		case p.is("["):
			n = &indexed{n, p.indexes()}
		case p.accept("."):
			if p.token.kind != word {
				p.unexpected("a name after the dot")
			}
			n = &member{n, p.token.text}
			p.next()
		case !called && !isLocal && !isParameter && p.accept("("):
			if n = p.call(n); p.is(":") {
				return p.taper(n.(*call))
			}
			p.expect(")")
		default:
			return n
		}
	}
}

// call parses arguments up to the closing bracket.
func (p *parser) call(callee node) *call {
	c := &call{callee: callee}
	for more := !p.is(")"); more; more = p.accept(",") {
		c.args = append(c.args, p.expression())
	}
	return c
}

func (p *parser) taper(c *call) node {
	t := &taper{target: c.callee, from: c.args[0]}
	p.expect(":")
	t.to = p.expression()
	p.expect(")")
	p.expect("=")
	t.first = p.expression()
	p.expect(":")
	t.last = p.expression()
	return t
}

func (p *parser) primary() node {
	switch t := p.token; {
	case t.kind == numberToken:
		p.next()
		return number(t.value)
	case t.kind == quoted:
		p.next()
		return &text{&t.text}
	case t.kind == argument:
		n := p.parameter(t.text)
		p.next()
		return n
	case p.is("("):
		return &unary{'+', p.parenthesised()}
	case p.accept("read"):
		into := p.parenthesised()
		p.assigns(into)
		return &reading{into}
	case p.accept("new"):
		class := p.in.classSymbol(p.name())
		p.expect("(")
		n := &instance{class, p.call(nil).args}
		p.expect(")")
		return n
	case t.kind != word || keywords[t.text]:
		p.unexpected("a value")
	}
	name := p.name()
	if l := p.locals[name]; l != nil {
		return l
	}
	return &variable{p.in.resolve(name)}
}

func (p *parser) parameter(spelling string) node {
	kind, rest := "", spelling
	if len(rest) > 1 && (rest[0] == 's' || rest[0] == 'o' || rest[0] == '&') {
		kind, rest = rest[:1], rest[1:]
	}
	if p.routine == nil {
		p.failf("$%s is outside any proc or func", spelling)
	}
	if n, err := strconv.Atoi(rest); err == nil {
		return &parameter{kind, number(n)}
	} else if rest != "i" || p.locals["i"] == nil {
		p.failf("$%s is no argument; write a number after the $, or i if that is a local", spelling)
	}
	return &parameter{kind, p.locals["i"]}
}
