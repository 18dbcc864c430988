package nmodl

import (
	"cmp"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// interpret runs the C of a VERBATIM block, if it says nothing that NMODL could
// not: assignments, conditionals with braces, printing, break and return. That much of C
// has NMODL's syntax, but for its semicolons.
func (t *translator) interpret(v verbatim) {
	code := bareC(v.text)
	defer func() {
		if problem := recover(); problem != nil {
			if d, ok := problem.(diag.Diagnostic); !ok || d.Code == codeLimit {
				panic(problem)
			}
			fail(codeUnsupported, v.at, "this VERBATIM is not supported: its C is more than plain assignments and conditionals; write %s in NMODL", quote(strings.Join(strings.Fields(code), " ")))
		}
	}()
	if t.spend(v.at, len(code)/16); strings.ContainsAny(code, ":?^") { // which mean other things in NMODL
		fail(codeSyntax, v.at, "")
	}
	p := newParser("{"+code+"}", nil)
	p.inC, p.current = true, &block{assigns: map[string]bool{}}
	p.next()
	body := p.body()
	if p.tok.kind != endToken {
		p.unexpected("the end")
	}
	outer := t.scope
	t.scope = t.scopeOfC()
	t.run(body)
	t.scope = outer
}

// scopeOfC has the names that NEURON's generated code gives to the variables.
func (t *translator) scopeOfC() *scope {
	c := &scope{outer: t.globals, variables: map[string]*variable{}}
	for s := t.scope; s != t.globals; s = s.outer {
		for name, v := range s.variables {
			c.variables["_l"+name] = cmp.Or(c.variables["_l"+name], v)
		}
	}
	constant := func(name string, value *ir.Expr) { c.local(word{text: name}, value).owner.role = constantRole }
	constant("cvode_active_", ir.Zero)
	for _, ion := range t.ions {
		for _, name := range slices.Concat(ion.read, ion.write) {
			if own := t.globals.find(name.text).cells[0]; t.initialising {
				constant("_ion_"+name.text, own.initial)
			} else {
				constant("_ion_"+name.text, own.entry)
			}
		}
	}
	return c
}

// statementOfC reads the statements that NMODL lacks. It reports false before any other.
func (p *parser) statementOfC() (s statement, ok bool) {
	switch p.tok.text {
	case ";":
	case "return", "break":
		leave := call{word: p.take()}
		if !p.is(";") {
			leave.args = append(leave.args, p.expression())
		}
		s = leave
	case "extern", "printf", "fprintf", "fflush":
		for !p.is(";") && !p.is("=") && p.tok.kind != endToken {
			p.next()
		}
	default:
		return nil, false
	}
	p.expect(";")
	return s, true
}

// isInteger reports whether C would give an expression that type.
func isInteger(e expression) bool {
	switch e := e.(type) {
	case number:
		return e.integer
	case operation:
		return precedence[e.text] < precedence["+"] || isInteger(e.right) && (e.left == nil || isInteger(e.left))
	}
	return false
}

// What a translator's returned cell holds once C code has left a block, or only its innermost loop.
var leftBlock, leftLoop = ir.One, ir.Const(2)

// jump carries out C's return or break.
func (t *translator) jump(c call) {
	if c.text == "break" {
		t.set(c.at, t.returned, leftLoop)
		return
	}
	if n := len(t.calls); n > 0 && t.calls[n-1].kind == "FUNCTION" && len(c.args) == 1 {
		t.set(c.at, t.variable(word{"_l" + t.calls[n-1].text, c.at}).cells[0], t.evaluate(c.args[0]))
	}
	t.set(c.at, t.returned, leftBlock)
}

// bareC removes the comments, and the text of the strings, from C code.
func bareC(code string) string {
	var out strings.Builder
	for code != "" {
		switch {
		case strings.HasPrefix(code, "/*"):
			_, code, _ = strings.Cut(code[2:], "*/")
		case strings.HasPrefix(code, "//"):
			_, code, _ = strings.Cut(code, "\n")
		case code[0] == '"':
			end := 1
			for ; end < len(code) && code[end] != '"'; end++ {
				if code[end] == '\\' {
					end++
				}
			}
			code = code[min(end+1, len(code)):]
			out.WriteString(`""`)
		default:
			out.WriteByte(code[0])
			code = code[1:]
			continue
		}
		out.WriteByte(' ')
	}
	return out.String()
}

// checkMacros looks at the C outside the blocks. That only declares things, which
// are refused where they are used, unless a macro changes what a name means.
func (t *translator) checkMacros() {
	for _, v := range t.verbatim {
		for line := range strings.Lines(bareC(v.text)) {
			rest, directive := strings.CutPrefix(strings.TrimSpace(line), "#")
			rest, defines := strings.CutPrefix(strings.TrimSpace(rest), "define")
			rest = strings.TrimSpace(rest)
			name := rest[:nameLength(rest)]
			if directive && defines && (t.globals.find(name) != nil || t.routines[name] != nil || unaryFunctions[name] != nil) {
				fail(codeUnsupported, v.at, "this VERBATIM is not supported: it redefines %q in C", name)
			}
		}
	}
}
