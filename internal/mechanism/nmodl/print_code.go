package nmodl

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/internal/mechanism/ir"
)

// longestInline is the length above which a subexpression gets a line of its own.
const longestInline = 70

// A listing is the statements of one block, as they are written.
type listing struct {
	*printer
	uses       map[*ir.Expr]int
	texts      map[*ir.Expr]string // an operand: a name, a call, or something in brackets
	locals     []string
	statements []string
}

// block prints simultaneous assignments: every value is computed before any
// target changes.
func (p *printer) block(head string, targets []target, first ...string) {
	l := &listing{printer: p, uses: map[*ir.Expr]int{}, texts: map[*ir.Expr]string{}}
	intern := ir.Interner()
	var roots []*ir.Expr
	for i := range targets {
		t := &targets[i]
		t.value = intern(t.value)
		if roots = append(roots, t.value); t.conductance != nil {
			t.conductance = intern(t.conductance)
			roots = append(roots, t.conductance)
		}
	}
	for _, e := range roots {
		l.uses[e]++
	}
	for _, e := range ir.Nodes(roots...) {
		for _, a := range e.Args {
			l.uses[a]++
		}
	}
	var last []string
	for _, t := range targets {
		value := l.held(t.value)
		if t.conductance != nil {
			// The second term is zero, but its slope is where Arbor finds the conductance.
			value += fmt.Sprintf(" + %s*(v - %s)", l.held(t.conductance), l.held(ir.Read(ir.Voltage)))
		}
		last = append(last, t.name+" = "+value)
	}
	for names := range slices.Chunk(l.locals, 12) {
		first = append(first, "LOCAL "+strings.Join(names, ", "))
	}
	p.line("\n%s {", head)
	for _, statement := range slices.Concat(first, l.statements, last) {
		p.line("    %s", statement)
	}
	p.line("}")
}

// local declares a variable, and adds a statement in which %[1]s stands for it.
func (l *listing) local(format string, args ...any) string {
	name := "a" + strconv.Itoa(len(l.locals)+1)
	for l.taken[name] {
		name += "_"
	}
	l.locals = append(l.locals, name)
	l.statements = append(l.statements, fmt.Sprintf(format, append([]any{name}, args...)...))
	return name
}

// held gives e as a constant or a local variable.
func (l *listing) held(e *ir.Expr) string {
	if text := l.operand(e); e.Op != ir.OpConst && !slices.Contains(l.locals, text) {
		l.texts[e] = l.local("%s = %s", bare(text))
	}
	return l.texts[e]
}

// bare removes an operand's outer brackets.
func bare(operand string) string {
	if operand[0] == '(' {
		return operand[1 : len(operand)-1]
	}
	return operand
}

func (l *listing) operand(e *ir.Expr) string {
	text, done := l.texts[e]
	if !done {
		if text = l.compute(e); len(e.Args) > 0 && !IsName(text) && (l.uses[e] > 1 || len(text) > longestInline) {
			text = l.local("%s = %s", bare(text))
		}
		l.texts[e] = text
	}
	return text
}

var (
	infixes = map[ir.Op]string{
		ir.OpAdd: " + ", ir.OpSub: " - ", ir.OpMul: "*", ir.OpDiv: "/", ir.OpPow: "^",
		ir.OpLess: " < ", ir.OpLessEq: " <= ", ir.OpEqual: " == ",
	}
	functionNames = map[ir.Op]string{
		ir.OpAbs: "fabs", ir.OpSqrt: "sqrt", ir.OpExp: "exp", ir.OpLog: "log", ir.OpSin: "sin",
		ir.OpExprelr: "exprelr", ir.OpMin: "min", ir.OpMax: "max",
	}
)

func (l *listing) infix(e *ir.Expr) string {
	return "(" + l.operand(e.Args[0]) + infixes[e.Op] + l.operand(e.Args[1]) + ")"
}

func (l *listing) choice(condition, a, b string) string {
	return l.local("if %[2]s { %[1]s = %[3]s } else { %[1]s = %[4]s }", condition, bare(a), bare(b))
}

func (l *listing) compute(e *ir.Expr) string {
	switch {
	case e.Op == ir.OpConst:
		return l.constant(e.Value)
	case e.Op == ir.OpVar:
		return l.symbols[e.Symbol]
	case e.Op == ir.OpNeg:
		return "(-" + l.operand(e.Args[0]) + ")"
	case e.Op == ir.OpFloor:
		// Arbor has no floor. Adding and then removing 1.5·2⁵² rounds to the nearest whole number.
		x := l.held(e.Args[0])
		nearest := l.local("%s = %s - 6755399441055744.0", l.local("%s = %s + 6755399441055744.0", x))
		return l.choice("("+x+" < "+nearest+")", nearest+" - 1", nearest)
	case e.IsComparison():
		return l.choice(l.infix(e), "1", "0")
	case e.Op == ir.OpSelect && e.Args[0].IsComparison():
		return l.choice(l.infix(e.Args[0]), l.operand(e.Args[1]), l.operand(e.Args[2]))
	case e.Op == ir.OpSelect:
		return l.choice("("+l.operand(e.Args[0])+" != 0)", l.operand(e.Args[1]), l.operand(e.Args[2]))
	case infixes[e.Op] != "":
		return l.infix(e)
	}
	args := make([]string, len(e.Args))
	for i, a := range e.Args {
		args[i] = bare(l.operand(a))
	}
	return functionNames[e.Op] + "(" + strings.Join(args, ", ") + ")"
}

func (l *listing) constant(x float64) string {
	switch {
	case math.IsNaN(x):
		return "sqrt(-1)"
	case math.IsInf(x, 0):
		return "(" + formatNumber(math.Copysign(1e308, x)) + "*10)"
	case math.Signbit(x): // Arbor's vectorised code cannot negate a plain number
		return "(-" + l.local("%s = %s", formatNumber(-x)) + ")"
	}
	return formatNumber(x)
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
