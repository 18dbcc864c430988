package nmodl

import (
	"maps"
	"math"
	"slices"

	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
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
		cells, index := t.elements(e)
		if len(cells) > 1 {
			inside := ir.And(ir.LessEq(ir.Zero, index), ir.Less(index, ir.Const(float64(len(cells)))))
			return ir.Select(inside, pick(valuesOf(cells), index), ir.Const(math.NaN()))
		} else if cells[0] == t.marked {
			return ir.Var(mark)
		}
		return cells[0].value
	case call:
		return t.call(e)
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
	if v != nil && v.foreign != "" {
		fail(codeUnsupported, name.at, "the %s %s is not supported: %s", v.foreign, name.text, foreignReasons[v.foreign])
	}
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

// elements gives the cells that a reference may name, and the index among them.
// There is more than one only if the index is not known until the run.
func (t *translator) elements(r reference) ([]*cell, *ir.Expr) {
	v := t.variable(r.word)
	switch {
	case v.array && r.index == nil:
		fail(codeMeaning, r.at, "%q is an array and needs an index", r.text)
	case !v.array && r.index != nil:
		fail(codeMeaning, r.at, "%q is not an array", r.text)
	case !v.array:
		return v.cells, ir.Zero
	}
	index := whole(t.evaluate(r.index))
	if index.Op != ir.OpConst {
		t.spend(r.at, len(v.cells))
		return v.cells, index
	}
	if i := index.Value; !(i >= 0 && i < float64(len(v.cells))) {
		fail(codeMeaning, r.at, "%s[%g] is outside the array, whose last index is %d", r.text, i, len(v.cells)-1)
	}
	return v.cells[int(index.Value):][:1], ir.Zero
}

// cell finds a state of an equation.
func (t *translator) cell(r reference) *cell {
	cells, _ := t.elements(r)
	if len(cells) > 1 || t.loops > 0 {
		fail(codeUnsupported, r.at, "the equations must be known when the mechanism is compiled: in their indices and loops, use only numbers, DEFINE and CONSTANT")
	}
	return cells[0]
}

func (t *translator) call(c call) *ir.Expr {
	b := t.routines[c.text]
	if b == nil {
		return t.callBuiltin(c)
	} else if !b.callable() {
		fail(codeMeaning, c.at, "%q is a %s block and cannot be called; use SOLVE", c.text, b.kind)
	}
	checkArguments(c, len(b.args))
	marked := t.marked
	t.marked = nil
	var args []*ir.Expr
	for _, arg := range c.args {
		args = append(args, checkDepth(c.at, t.evaluate(arg)))
	}
	value := t.invoke(c.at, b, args)
	t.marked = marked
	return value
}

// invoke gives the value of a FUNCTION. That of a PROCEDURE is 0, as in NEURON.
func (t *translator) invoke(at pos, b *block, args []*ir.Expr) *ir.Expr {
	if b.kind == "FUNCTION_TABLE" {
		return t.lookUp(b, args)
	}
	frame, result := t.globals.inner(), &cell{value: ir.Zero}
	if b.kind == "FUNCTION" {
		result = frame.local(b.word, ir.Zero)
	}
	if b.table != nil && len(args) == 1 {
		args[0] = t.hold(b, args[0])
	}
	for i, arg := range b.args {
		frame.local(arg, args[i])
	}
	t.inline(at, b, frame)
	return result.value
}

// inline runs a block in a frame that holds its arguments.
func (t *translator) inline(at pos, b *block, frame *scope) {
	if slices.Contains(t.calls, b) {
		fail(codeUnsupported, at, "%q calls itself, and recursion is not supported", b.text)
	}
	t.calls = append(t.calls, b)
	t.runFrame(frame, b.body)
	t.calls = t.calls[:len(t.calls)-1]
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
		if c.text == "exp" && t.Neuron {
			return ir.Exp(ir.Min(t.evaluate(c.args[0]), ir.Const(700)))
		}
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
	case "net_send", "net_move":
		t.sendOrMove(c)
		return ir.Zero
	case "net_event": // a lone cell has no one to tell
		return ir.Zero
	case "return", "break":
		t.jump(c)
		return ir.Zero
	case "set_seed":
		return ir.Zero
	case "poisrand":
		fail(codeUnsupported, c.at, "poisrand is not supported; use scop_random, exprand or normrand")
	}
	if d := draws[c.text]; d != nil && t.random {
		return t.draw(c, d)
	}
	known := slices.Collect(maps.Keys(t.routines))
	known = slices.AppendSeq(slices.AppendSeq(known, maps.Keys(unaryFunctions)), maps.Keys(binaryFunctions))
	fail(codeName, c.at, "there is no FUNCTION or PROCEDURE %q%s", c.text, suggest.Hint(c.text, known))
	return nil
}
