package nmodl

import (
	"maps"
	"math"
	"slices"

	"cablescope/internal/ir"
	"cablescope/internal/suggest"
)

// mark stands for the variable by which an expression is being differentiated.
var mark = ir.Symbol{Quantity: ir.Scratch, Name: "'"}

var operators = map[string]func(a, b *ir.Expr) *ir.Expr{
	"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.Div, "^": ir.Pow,
	"<": ir.Less, "<=": ir.LessEq, "==": ir.Equal, "&&": ir.And, "||": ir.Or,
	">":  func(a, b *ir.Expr) *ir.Expr { return ir.Less(b, a) },
	">=": func(a, b *ir.Expr) *ir.Expr { return ir.LessEq(b, a) },
	"!=": func(a, b *ir.Expr) *ir.Expr { return ir.Not(ir.Equal(a, b)) },
}

func (t *translator) evaluate(e expression) *ir.Expr {
	t.enter(e.place())
	defer t.leave()
	switch e := e.(type) {
	case number:
		return ir.Const(e.value)
	case reference:
		c := t.cell(e)
		if c == t.marked {
			return ir.Var(mark)
		}
		return c.value
	case call:
		return t.call(e, true)
	case operation:
		if e.left != nil {
			return operators[e.text](t.evaluate(e.left), t.evaluate(e.right))
		}
		switch operand := t.evaluate(e.right); e.text {
		case "-":
			return ir.Neg(operand)
		case "!":
			t.forNeuron = true
			return ir.Not(operand)
		default:
			return operand
		}
	}
	fail(codeMeaning, e.place(), "a string can only be given to printf")
	return nil
}

// evaluateMarking gives e with the symbol mark wherever it names c itself. Both
// NEURON and Arbor differentiate the text of an expression, and so take other
// variables and the results of FUNCTIONs as fixed.
func (t *translator) evaluateMarking(c *cell, e expression) *ir.Expr {
	t.marked = c
	value := t.evaluate(e)
	t.marked = nil
	t.spend(e.place(), len(ir.Nodes(value)))
	return value
}

// unmark puts a value in place of the mark.
func unmark(e, value *ir.Expr) *ir.Expr { return substitute(mark, value)(e) }

func (t *translator) variable(name word) *variable {
	v := t.scope.find(name.text)
	if v != nil {
		// Arbor has no t, and hides the simulator's values from functions and procedures.
		if v.role == externalRole && (name.text == "t" || slices.ContainsFunc(t.calls, (*block).callable)) {
			t.forNeuron = true
		}
		return v
	}
	if name.text == "v_peer" {
		fail(codeName, name.at, "v_peer exists only in a JUNCTION_PROCESS")
	}
	for _, ion := range t.ions {
		if x := ion.name.text; slices.Contains(ionNames(x), name.text) {
			fail(codeName, name.at, "%q is not declared; add it to \"USEION %s\", after READ or WRITE", name.text, x)
		}
	}
	fail(codeName, name.at, "%q is not declared%s", name.text, suggest.Hint(name.text, t.scope.names()))
	return nil
}

func (t *translator) cell(r reference) *cell {
	v := t.variable(r.word)
	switch {
	case v.array && r.index == nil:
		fail(codeMeaning, r.at, "%q is an array and needs an index", r.text)
	case !v.array && r.index != nil:
		fail(codeMeaning, r.at, "%q is not an array", r.text)
	case !v.array:
		return v.cells[0]
	}
	i := math.Trunc(t.constant(r.index, "an array's index"))
	if !(i >= 0 && i < float64(len(v.cells))) {
		fail(codeMeaning, r.at, "%s[%g] is outside the array, whose last index is %d", r.text, i, len(v.cells)-1)
	}
	return v.cells[int(i)]
}

func (t *translator) call(c call, wantValue bool) *ir.Expr {
	b := t.routines[c.text]
	if b == nil {
		return t.callBuiltin(c)
	}
	switch {
	case !b.callable():
		fail(codeMeaning, c.at, "%q is a %s block and cannot be called; use SOLVE", c.text, b.kind)
	case wantValue && b.kind == "PROCEDURE":
		fail(codeMeaning, c.at, "%q is a PROCEDURE and has no value; make it a FUNCTION", c.text)
	}
	checkArguments(c, len(b.args))
	marked := t.marked
	t.marked = nil
	frame := t.globals.inner()
	result := &cell{}
	if b.kind == "FUNCTION" {
		result = frame.local(b.word, ir.Zero)
	}
	for i, arg := range b.args {
		frame.local(arg, checkDepth(c.at, t.evaluate(c.args[i])))
	}
	t.inline(c.at, b, frame)
	t.marked = marked
	return result.value
}

// inline runs a block in a frame that holds its arguments.
func (t *translator) inline(at pos, b *block, frame *scope) {
	if slices.Contains(t.calls, b) {
		fail(codeUnsupported, at, "%q calls itself, and recursion is not supported", b.text)
	}
	caller := t.scope
	t.scope, t.calls = frame, append(t.calls, b)
	t.run(b.body)
	t.scope, t.calls = caller, t.calls[:len(t.calls)-1]
}

func checkArguments(c call, want int) {
	if len(c.args) != want {
		plural := "s"
		if want == 1 {
			plural = ""
		}
		fail(codeMeaning, c.at, "%s takes %d argument%s, not %d", c.text, want, plural, len(c.args))
	}
}

func (t *translator) callBuiltin(c call) *ir.Expr {
	if t.spend(c.at, 10); !slices.Contains(arborFunctions, c.text) {
		t.forNeuron = true
	}
	if f := unaryFunctions[c.text]; f != nil {
		checkArguments(c, 1)
		return f(t.evaluate(c.args[0]))
	}
	if f := binaryFunctions[c.text]; f != nil {
		checkArguments(c, 2)
		return f(t.evaluate(c.args[0]), t.evaluate(c.args[1]))
	}
	switch c.text {
	case "printf", "at_time": // the second only guides variable time steps
		return ir.Zero
	case "state_discontinuity":
		checkArguments(c, 2)
		if target, ok := c.args[0].(reference); ok {
			t.assign(assignment{reference: target, value: c.args[1]})
			return ir.Zero
		}
		fail(codeMeaning, c.at, "the first argument of state_discontinuity must be a variable")
	case "nrn_ghk":
		checkArguments(c, 4)
		return ghk(t.evaluate(c.args[0]), t.evaluate(c.args[1]), t.evaluate(c.args[2]), t.evaluate(c.args[3]))
	case "net_send", "net_move", "net_event":
		fail(codeUnsupported, c.at, "%s is not supported: a mechanism cannot send events", c.text)
	case "normrand", "exprand", "scop_random", "poisrand", "set_seed":
		fail(codeUnsupported, c.at, "%s is not supported: mechanisms are deterministic", c.text)
	}
	known := slices.Collect(maps.Keys(t.routines))
	known = slices.AppendSeq(slices.AppendSeq(known, maps.Keys(unaryFunctions)), maps.Keys(binaryFunctions))
	fail(codeName, c.at, "there is no FUNCTION or PROCEDURE %q%s", c.text, suggest.Hint(c.text, known))
	return nil
}
