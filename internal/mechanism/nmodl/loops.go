package nmodl

import (
	"cmp"
	"fmt"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// whole drops a number's fraction, as C does when it needs an integer.
func whole(x *ir.Expr) *ir.Expr { return ir.Mul(signum(x), ir.Floor(ir.Abs(x))) }

func (t *translator) loop(s loop) {
	first, last, step := whole(t.evaluate(s.first)), t.evaluate(s.last), ir.One
	if s.step != nil {
		step = whole(t.evaluate(s.step))
	}
	if step.Op == ir.OpConst && !(step.Value > 0) {
		fail(codeMeaning, s.at, "the step of a FROM loop must be at least 1")
	}
	t.scope = t.scope.inner()
	counter := t.scope.local(s.word, first)
	t.repeat(s.at, func() *ir.Expr { return ir.LessEq(counter.value, last) }, func() {
		t.run(s.body)
		t.set(s.at, counter, ir.Add(counter.value, step))
	})
	t.scope = t.scope.outer
}

// repeat runs a body for as long as a test holds. It unrolls the passes whose
// test is a constant, and leaves any others to a loop in the compiled code.
func (t *translator) repeat(at pos, test func() *ir.Expr, body func()) {
	goOn := func() *ir.Expr { return ir.Select(t.returned.value, ir.Zero, test()) }
	defer func() {
		if left := t.returned.value; !left.Is(0) {
			t.set(at, t.returned, ir.Select(ir.Equal(left, leftLoop), ir.Zero, left))
		}
	}()
	for t.spend(at, 1); ; t.spend(at, 1) {
		if more := goOn(); more.Op != ir.OpConst {
			break
		} else if more.Value == 0 {
			return
		}
		body()
	}
	t.forNeuron = true
	bounds := ir.Bounds{Limit: maxPasses}
	if t.loops > 0 {
		bounds.Limit /= 100
	}
	t.loops++
	defer func() { t.loops-- }()

	// The loop carries the cells that the body assigns. Each that is found is given
	// a symbol, which may open branches that constants had closed, and so find more.
	// A cell that is local to the body is a new one at each run.
	var carried []*cell
	var symbols []ir.Symbol
	var start, next []*ir.Expr
	for {
		earlier, _ := t.side(goOn(), body)
		_, after := t.side(goOn(), body)
		found := slices.DeleteFunc(earlier, func(c *cell) bool { return after[c] == nil || slices.Contains(carried, c) })
		if len(found) == 0 {
			for _, c := range carried {
				next = append(next, cmp.Or(after[c], c.value))
			}
			break
		}
		for _, c := range found {
			s := ir.Symbol{Quantity: ir.Scratch, Name: fmt.Sprint("loop ", t.loops, " ", len(carried))}
			carried, symbols, start = append(carried, c), append(symbols, s), append(start, c.value)
			c.value = ir.Var(s)
		}
	}
	// Both sides of a conditional are computed, and the loop might never end on the side not taken.
	while := goOn()
	for _, b := range t.branches {
		while = ir.And(b.taken, while)
	}
	t.spend(at, len(ir.Nodes(next...)))
	for i, result := range ir.Repeat(symbols, start, next, while, bounds) {
		carried[i].value = start[i]
		t.set(at, carried[i], result)
	}
}

// pick gives values[⌊index⌋], or the value at the nearer end.
func pick(values []*ir.Expr, index *ir.Expr) *ir.Expr {
	return search(values, func(i int) *ir.Expr { return ir.Less(index, ir.Const(float64(i))) })
}

// search chooses among values by bisection. below(i) says that the one wanted comes before values[i].
func search(values []*ir.Expr, below func(i int) *ir.Expr) *ir.Expr {
	var among func(from, to int) *ir.Expr
	among = func(from, to int) *ir.Expr {
		if to-from == 1 {
			return values[from]
		}
		middle := (from + to) / 2
		return ir.Select(below(middle), among(from, middle), among(middle, to))
	}
	return among(0, len(values))
}

func valuesOf(cells []*cell) []*ir.Expr {
	values := make([]*ir.Expr, len(cells))
	for i, c := range cells {
		values[i] = c.value
	}
	return values
}
