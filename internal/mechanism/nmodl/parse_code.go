package nmodl

import (
	"math"
	"slices"
	"strings"
)

// descend counts one level of nesting, which bounds every later recursion
// over the syntax tree.
func (p *parser) descend() {
	if p.depth++; p.depth > maxDepth {
		fail(codeLimit, p.tok.at, "the code is nested more than the limit of %d deep; split it with LOCAL variables", maxDepth)
	}
}

func (p *parser) body() (list []statement) {
	p.descend()
	p.braces(func() {
		if s := p.statement(); s != nil {
			list = append(list, s)
		}
	})
	p.depth--
	return list
}

// statement returns nil for a statement that has no effect.
func (p *parser) statement() statement {
	if p.inC {
		if s, ok := p.statementOfC(); ok {
			return s
		}
	}
	if p.tok.kind == verbatimToken {
		p.file.forNeuron = true
		return verbatim{p.take()}
	}
	switch key := (word{p.tok.text, p.tok.at}); key.text {
	case "LOCAL":
		return p.locals()
	case "if", "IF":
		return p.conditional()
	case "while", "WHILE":
		p.next()
		p.file.forNeuron = true
		return while{key, p.bracketed(), p.body()}
	case "FROM":
		return p.loop()
	case "{":
		return nested{key, p.body()}
	case "INITIAL":
		p.next()
		return nested{key, p.body()}
	case "SOLVE":
		if p.current.kind != "BREAKPOINT" {
			return p.solve()
		}
		// NEURON takes it out of BREAKPOINT, whatever conditionals it stands in.
		p.current.solves, p.file.forNeuron = append(p.current.solves, p.solve()), p.file.forNeuron || p.depth > 1
	case "~":
		return p.tilde()
	case "CONSERVE":
		p.next()
		return p.equation(key)
	case "COMPARTMENT":
		return p.compartment()
	case "WATCH":
		return p.watch()
	case "LONGITUDINAL_DIFFUSION":
		p.compartment()
		p.file.forNeuron = true
		return ignored{key, "nothing diffuses between control volumes, though diffusion between the shells of one does"}
	case "TABLE":
		p.table()
	case "CONDUCTANCE": // a hint; the conductance is found by differentiation
		p.next()
		p.name()
		if p.accept("USEION") {
			p.name()
		}
	case "UNITSON", "UNITSOFF":
		p.next()
	case "PROTECT", "MUTEXLOCK", "MUTEXUNLOCK":
		p.next()
		p.file.forNeuron = true
	default:
		return p.assignmentOrCall()
	}
	return nil
}

func (p *parser) assignmentOrCall() statement {
	if p.tok.kind != nameToken {
		p.unexpected("a statement")
	}
	name := p.take()
	if p.is("(") {
		return p.call(name)
	}
	a := assignment{derivative: p.accept("'")}
	a.reference = p.reference(name)
	a.derivative = a.derivative || p.accept("'")
	if p.is("'") {
		fail(codeUnsupported, name.at, "second derivatives are not supported: add a state for the first derivative of %s", name.text)
	}
	p.expect("=")
	a.value, p.current.assigns[name.text] = p.expression(), true
	p.current.nonlinear = p.current.nonlinear || a.derivative && degree(a.value, name.text) > 1
	return a
}

// degree gives 0 if an expression does not name a variable, 1 if it is written as linear in it, and otherwise 2.
func degree(e expression, name string) int {
	switch e := e.(type) {
	case reference:
		if e.text == name {
			return 1
		}
	case call:
		if slices.ContainsFunc(e.args, func(arg expression) bool { return degree(arg, name) > 0 }) {
			return 2
		}
	case operation:
		switch left, right := degree(e.left, name), degree(e.right, name); {
		case e.text == "+", e.text == "-", e.text == "/" && right == 0:
			return max(left, right)
		case e.text == "*":
			return min(2, left+right)
		case left+right > 0:
			return 2
		}
	}
	return 0
}

func (p *parser) locals() locals {
	l := locals{word: p.take()}
	for more := true; more; more = p.accept(",") {
		l.names = append(l.names, declaration{word: p.name(), section: "LOCAL", size: p.optionalSize()})
	}
	return l
}

func (p *parser) conditional() statement {
	c := conditional{word: p.take(), test: p.bracketed(), then: p.body()}
	switch {
	case !p.accept("else") && !p.accept("ELSE"):
	case p.is("if") || p.is("IF"):
		p.descend()
		c.otherwise = []statement{p.conditional()}
		p.depth--
	default:
		c.otherwise = p.body()
	}
	return c
}

func (p *parser) loop() statement {
	p.next()
	p.file.forNeuron = true
	l := loop{word: p.name()}
	p.expect("=")
	l.first = p.expression()
	p.expect("TO")
	l.last = p.expression()
	if p.accept("BY") {
		l.step = p.expression()
	}
	l.body = p.body()
	return l
}

func (p *parser) solve() statement {
	p.next()
	s := solve{word: p.name()}
	if s.steady = p.accept("STEADYSTATE"); s.steady || p.accept("METHOD") {
		s.method = p.name()
	}
	return s
}

// table reads "TABLE names DEPEND names FROM a TO b WITH n". Only the range
// matters, since the kernel makes its own tables.
func (p *parser) table() {
	t := &table{word: p.take()}
	p.file.forNeuron = true
	if !p.is("DEPEND") && !p.is("FROM") {
		p.names()
	}
	if p.accept("DEPEND") {
		p.names()
	}
	after := func(key string) expression {
		p.expect(key)
		return p.expression()
	}
	t.from, t.to = after("FROM"), after("TO")
	after("WITH")
	p.current.table = t
}

// watch reads "WATCH (test) flag, (test) flag".
func (p *parser) watch() statement {
	all, f := nested{word: p.take()}, &p.file
	for more := true; more; more = p.accept(",") {
		w := watch{word: all.word, index: f.watches, test: p.bracketed()}
		if w.flag = p.expression(); f.watches == maxList {
			fail(codeLimit, w.at, "the mechanism watches more than the limit of %d conditions", maxList)
		}
		all.body, f.watches = append(all.body, w), f.watches+1
	}
	f.sends, f.forNeuron = true, true
	return all
}

func (p *parser) compartment() statement {
	c := compartment{word: p.take(), volume: p.expression()}
	if counter, ok := c.volume.(reference); ok && p.accept(",") {
		c.counter, c.volume = counter.word, p.expression()
	}
	p.braces(func() {
		c.species = append(c.species, p.name())
		p.accept(",")
	})
	return c
}

func (p *parser) equation(key word) statement {
	left := p.expression()
	p.expect("=")
	return equation{key, left, p.expression()}
}

// tilde reads a reaction, an influx or an equation.
func (p *parser) tilde() statement {
	key := p.take()
	if !p.reactionFollows() {
		return p.equation(key)
	}
	r := reaction{word: key, left: p.terms()}
	if p.accept("<<") {
		if len(r.left) != 1 || r.left[0].count != 1 {
			fail(codeSyntax, key.at, "\"<<\" takes a single species on its left")
		}
		p.file.forNeuron = true
		return influx{r.left[0].reference, p.bracketed()}
	}
	reversible := p.next().text == "<->"
	r.right = p.terms()
	p.expect("(")
	r.forward = p.expression()
	if reversible {
		p.expect(",")
		r.backward = p.expression()
	}
	p.expect(")")
	return r
}

// reactionFollows looks ahead for an arrow before the next "=".
func (p *parser) reactionFollows() bool {
	ahead := p.scanner
	for t := p.tok; t.kind != endToken; t = ahead.scan() {
		switch t.text {
		case "<->", "->", "<<":
			return true
		case "=", "~", "}":
			return false
		}
	}
	return false
}

// terms reads one side of a reaction, such as "2 ca + buffer". It may be empty.
func (p *parser) terms() (list []term) {
	for p.tok.kind == nameToken || p.tok.kind == numberToken {
		count := 1.0
		if at := p.tok.at; p.tok.kind == numberToken {
			if count = p.next().value; count != math.Trunc(count) || count < 1 || count > 100 {
				fail(codeSyntax, at, "a species' coefficient must be a whole number from 1 to 100, not %g", count)
			}
		}
		list = append(list, term{p.reference(p.name()), int(count)})
		if !p.accept("+") {
			break
		}
	}
	return list
}

// precedence ranks the binary operators as C does. Unary operators and then ^
// bind more tightly.
var precedence = map[string]int{
	"||": 1, "&&": 2, "==": 3, "!=": 3, "<": 4, ">": 4, "<=": 4, ">=": 4, "+": 5, "-": 5, "*": 6, "/": 6,
}

func (p *parser) expression() expression { return p.binary(1) }

func (p *parser) binary(least int) expression {
	outer := p.depth
	left := p.unary()
	for precedence[p.tok.text] >= least {
		p.descend()
		op := p.take()
		right := p.binary(precedence[op.text] + 1)
		if p.inC && op.text == "/" && isInteger(left) && isInteger(right) {
			fail(codeUnsupported, op.at, "C divides whole numbers otherwise")
		}
		if r, ok := left.(reference); ok && r.text == "t" && precedence[op.text] < precedence["+"] {
			n, ok := right.(number)
			p.file.testsForStart = p.file.testsForStart || ok && n.value == 0
		}
		left = operation{op, left, right}
	}
	p.depth = outer
	return left
}

func (p *parser) unary() expression {
	p.descend()
	defer func() { p.depth-- }()
	if p.is("-") || p.is("+") || p.is("!") {
		return operation{p.take(), nil, p.unary()}
	}
	base := p.primary()
	if p.is("^") {
		return operation{p.take(), base, p.unary()}
	}
	return base
}

func (p *parser) primary() expression {
	switch p.tok.kind {
	case numberToken:
		t := p.next()
		if p.is("(") {
			p.optionalUnit()
			p.file.forNeuron = true
		}
		return number{t.at, t.value, !strings.ContainsAny(t.text, ".eE")}
	case stringToken:
		return text{p.next().at}
	case nameToken:
		name := p.take()
		if p.is("(") {
			return p.call(name)
		}
		return p.reference(name)
	}
	if !p.is("(") {
		p.unexpected("a number, a name or \"(\"")
	}
	return p.bracketed()
}

func (p *parser) bracketed() expression {
	p.expect("(")
	e := p.expression()
	p.expect(")")
	return e
}

func (p *parser) reference(name word) reference {
	r := reference{word: name}
	if p.accept("[") {
		r.index = p.expression()
		p.expect("]")
	}
	return r
}

func (p *parser) call(name word) call {
	c := call{word: name}
	p.file.random = p.file.random || draws[name.text] != nil
	p.file.sends = p.file.sends || name.text == "net_send" || name.text == "net_move"
	p.expect("(")
	for !p.accept(")") {
		if len(c.args) > 0 && !p.accept(",") {
			p.unexpected(`"," or ")"`)
		}
		c.args = append(c.args, p.expression())
	}
	return c
}
