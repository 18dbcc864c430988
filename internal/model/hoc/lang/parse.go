package lang

import (
	"strconv"

	"cablescope/core/diag"
)

// maxNesting bounds brackets, blocks and chains of operators, so that evaluation may recurse.
const maxNesting = 400

type parser struct {
	in      *Interpreter
	source  *Source
	token   token
	nesting int
	routine *routine
	locals  map[string]*local
}

func (p *parser) failf(format string, args ...any) {
	at := diag.Pos{File: p.source.Name, Line: p.token.line}
	if p.source.Name == "" {
		at, format, args = p.in.At(), "in the statement %.80q: "+format, append([]any{p.source.Text}, args...)
	}
	panic(&fault{err: diag.Errorf("hoc-syntax", at, format, args...)})
}

func (p *parser) unexpected(wanted string) {
	found := strconv.Quote(p.token.text)
	switch p.token.kind {
	case endOfFile:
		found = "the end of the file"
	case endOfLine:
		found = "the end of the line"
	}
	p.failf("expected %s, and found %s", wanted, found)
}

func (p *parser) is(text string) bool {
	return p.token.text == text && (p.token.kind == operator || p.token.kind == word)
}

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(strconv.Quote(text))
	}
}

func (p *parser) name() string {
	name := p.token.text
	if p.token.kind != word || keywords[name] {
		p.unexpected("a name")
	}
	p.next()
	return name
}

func (p *parser) deeper() {
	if p.nesting++; p.nesting > maxNesting {
		p.failf("this is nested more than %d deep", maxNesting)
	}
}

func (p *parser) skipNewlines() {
	for p.token.kind == endOfLine {
		p.next()
	}
}

var keywords = func() map[string]bool {
	set := map[string]bool{}
	for _, k := range []string{"if", "else", "while", "for", "forall", "forsec", "ifsec", "return", "break", "continue", "stop", "print", "read",
		"proc", "func", "obfunc", "iterator", "iterator_statement", "local", "localobj", "double", "strdef", "objref", "objectvar", "new",
		"create", "access", "connect", "insert", "uninsert", "setpointer", "begintemplate", "endtemplate", "public", "external"} {
		set[k] = true
	}
	return set
}()

// line parses the statements up to the next newline that is outside braces. It
// makes definitions as it meets them. It returns false at the end of the text.
func (p *parser) line() (statements block, more bool) {
	for p.next(); p.token.kind > endOfLine; {
		switch {
		case p.is("proc") || p.is("func") || p.is("obfunc") || p.is("iterator"):
			p.definition()
		case p.accept("begintemplate"):
			p.beginTemplate(p.name())
		case p.accept("endtemplate"):
			p.endTemplate(p.name())
		case p.is("help") && p.in.find("help") == nil:
			p.source.Line()
			return statements, true
		default:
			statements = append(statements, p.statement())
		}
	}
	return statements, p.token.kind == endOfLine
}

func (p *parser) definition() {
	r := &routine{kind: p.token.text, class: p.in.scope()}
	p.next()
	r.name = p.name()
	symbol := p.in.declare(r.name)
	if symbol.Kind != Undefined && symbol.Kind != Routine {
		p.failf("%s is already %s", r.name, symbol.Kind)
	}
	p.expect("(")
	p.expect(")")
	p.skipNewlines()
	symbol.Kind = Routine
	p.routine, p.locals = r, map[string]*local{}
	r.body = p.statement()
	symbol.routine, symbol.function, p.routine, p.locals = r, nil, nil, nil
}

func (p *parser) names(each func(name string)) {
	for each(p.name()); p.accept(","); {
		each(p.name())
	}
}

func (p *parser) statement() *statement {
	p.deeper()
	s := &statement{source: p.source, line: p.token.line}
	if p.token.kind == word && keywords[p.token.text] && !p.is("new") && !p.is("read") {
		keyword := p.token.text
		p.next()
		s.node = p.keywordStatement(keyword)
	} else if p.accept("{") {
		var b block
		for p.skipNewlines(); !p.accept("}"); p.skipNewlines() {
			if p.token.kind == endOfFile {
				p.token.line = s.line
				p.failf("this { is never closed")
			}
			b = append(b, p.statement())
		}
		s.node = b
	} else {
		s.node = p.expression()
		if p.mayBeSection(s.node) && (p.token.kind == word && !p.is("else") || p.token.kind == argument || p.is("{")) {
			s.node = &inSection{s.node, p.statement()}
		}
	}
	p.nesting--
	return s
}

func (p *parser) mayBeSection(n node) bool {
	if i, ok := n.(*indexed); ok {
		n = i.base
	}
	switch n := n.(type) {
	case *variable:
		return n.symbol.Kind == Sections || n.symbol.Kind == Undefined
	case *member:
		return true
	}
	return false
}

// body parses the statement that an if or a loop controls. It is empty if the line ends first.
func (p *parser) body() *statement {
	if p.token.kind <= endOfLine || p.is("}") {
		return &statement{block(nil), p.source, p.token.line}
	}
	return p.statement()
}

func (p *parser) keywordStatement(keyword string) node {
	switch keyword {
	case "if":
		c := &conditional{test: p.parenthesised(), then: p.body()}
		if p.accept("else") {
			c.otherwise = p.body()
		}
		return c
	case "while":
		return &loop{test: p.parenthesised(), body: p.body()}
	case "for":
		return p.forLoop()
	case "forall":
		return &sectionLoop{body: p.body()}
	case "forsec", "ifsec":
		return &sectionLoop{filter: p.postfix(), once: keyword == "ifsec", body: p.body()}
	case "return":
		if p.routine == nil {
			p.failf("return is outside any proc or func")
		} else if p.token.kind <= endOfLine || p.is("}") || p.is("else") || p.routine.kind == "proc" && p.token.kind == word {
			return &returning{}
		}
		return &returning{p.expression()}
	case "break":
		return jump(broke)
	case "continue":
		return jump(continued)
	case "stop":
		return stopping{}
	case "iterator_statement":
		return yielding{}
	case "print":
		items := printing{p.expression()}
		for p.accept(",") {
			items = append(items, p.expression())
		}
		return items
	case "local", "localobj":
		if p.routine == nil {
			p.failf("%s is outside any proc or func", keyword)
		}
		p.names(func(name string) {
			p.locals[name] = &local{p.routine.locals, keyword == "localobj"}
			p.routine.locals++
		})
		return block(nil)
	case "public", "external":
		p.names(func(name string) { p.share(name, keyword == "public") })
		return block(nil)
	case "double":
		return p.declaration(Numbers)
	case "strdef":
		return p.declaration(String)
	case "objref", "objectvar":
		return p.declaration(Objects)
	case "create":
		return p.declaration(Sections)
	case "access":
		return &access{p.postfix()}
	case "insert", "uninsert":
		return &insertion{p.name(), keyword == "uninsert"}
	case "connect":
		return p.connection()
	case "setpointer":
		pointer := p.postfix()
		p.expect(",")
		return &pointing{pointer, p.postfix()}
	}
	p.failf("%s cannot start a statement here", keyword)
	return nil
}

func (p *parser) connection() node {
	child, ok := p.postfix().(*call)
	if !ok || len(child.args) != 1 {
		p.failf("write connect child(0), parent(1)")
	}
	p.expect(",")
	return &connection{child, p.expression()}
}

func (p *parser) forLoop() node {
	if !p.accept("(") {
		head := p.postfix()
		if iterator, ok := head.(*call); ok {
			return &iteration{iterator, p.body()}
		}
		p.assigns(head)
		p.expect("=")
		c := &count{counter: head, first: p.expression()}
		p.expect(",")
		c.last, c.body = p.expression(), p.body()
		return c
	}
	l := new(loop)
	if !p.is(";") {
		l.start = p.statement()
	}
	if !p.accept(";") {
		p.assigns(l.start.node)
		s := &segmentLoop{position: l.start.node}
		if p.accept(",") {
			s.ends = p.expression()
		}
		p.expect(")")
		s.body = p.body()
		return s
	}
	if !p.is(";") {
		l.test = p.expression()
	}
	if p.expect(";"); !p.is(")") {
		l.step = p.statement()
	}
	p.expect(")")
	l.body = p.body()
	return l
}

func (p *parser) declaration(kind Kind) node {
	d := &declaration{kind: kind}
	for more := true; more; more = p.accept(",") {
		var item declared
		if p.token.kind == argument || p.locals[p.token.text] != nil {
			item.name = p.primary()
		} else {
			symbol := p.in.declare(p.name())
			if symbol.Kind != Undefined && symbol.Kind != kind && symbol.Kind != Numbers {
				p.failf("%s is already %s", symbol.Name, symbol.Kind)
			}
			symbol.Kind, item.name = kind, &variable{symbol}
		}
		item.dims = p.indexes()
		d.names = append(d.names, item)
	}
	return d
}

// assigns makes a name that is assigned to a number, as hoc does before the statement runs.
func (p *parser) assigns(target node) {
	v, ok := target.(*variable)
	if !ok {
		return
	}
	// A name that is built in here, or is the library's, may be free in the NEURON that a script was written for.
	if s := v.symbol; s.function != nil || s.Kind == Template && s.class.Inert {
		v.symbol = p.in.declare(s.Name)
	} else if s.routine != nil && s.routine.inLibrary() {
		s.Kind, s.routine = Undefined, nil
	}
	if v.symbol.Kind == Undefined {
		v.symbol.Kind = Numbers
	}
}
