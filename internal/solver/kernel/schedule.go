package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// The hosts emit instructions in the order they are given, and a processor looks only some
// sixty operations ahead. One exp, or one row of a kinetic scheme, fills that with operations
// that wait for each other. So the loop that runs at every step is given them interleaved.

// mostInlined is how many elementary functions one loop has written out. Any more are calls.
const mostInlined = 64

// inlined returns a function that writes out the elementary functions in an expression.
func (em *emitter) inlined() func(*ir.Expr) *ir.Expr {
	count := 0
	return ir.Memo(func(e *ir.Expr, inline func(*ir.Expr) *ir.Expr) *ir.Expr {
		if em.leaf(e) {
			return e
		}
		if e = e.Map(inline); transcendental(e) && e.Op != ir.OpPow && count < mostInlined {
			count++
			return formula(e)
		}
		return e
	})
}

// fused returns a function that joins each product to the sum that is its only use under the roots.
func (em *emitter) fused(roots []*ir.Expr) func(*ir.Expr) *ir.Expr {
	uses := map[*ir.Expr]int{}
	for _, e := range roots {
		uses[e]++
	}
	for _, e := range em.operations(roots) {
		for _, a := range e.Args {
			uses[a]++
		}
	}
	lone := func(e *ir.Expr) bool { return e.Op == ir.OpMul && uses[e] == 1 && !em.leaf(e) }
	return ir.Memo(func(e *ir.Expr, fuse func(*ir.Expr) *ir.Expr) *ir.Expr {
		join := func(op ir.Op, product, other *ir.Expr) *ir.Expr {
			return ir.Make(op, fuse(product.Args[0]), fuse(product.Args[1]), fuse(other))
		}
		switch {
		case em.leaf(e):
			return e
		case e.Op == ir.OpAdd && lone(e.Args[1]) && (!lone(e.Args[0]) || e.Args[1].Depth > e.Args[0].Depth):
			return join(opMulAdd, e.Args[1], e.Args[0])
		case e.Op == ir.OpAdd && lone(e.Args[0]):
			return join(opMulAdd, e.Args[0], e.Args[1])
		case e.Op == ir.OpSub && lone(e.Args[1]):
			return join(opMulSub, e.Args[1], e.Args[0])
		}
		return e.Map(fuse)
	})
}

// operations lists the nodes that must be computed for the roots, each after its arguments.
func (em *emitter) operations(roots []*ir.Expr) (order []*ir.Expr) {
	visit := ir.Memo(func(e *ir.Expr, visit func(*ir.Expr) bool) bool {
		if !em.leaf(e) {
			for _, a := range e.Args {
				visit(a)
			}
			order = append(order, e)
		}
		return true
	})
	for _, e := range roots {
		visit(e)
	}
	return order
}

// The processor that the order suits.
const (
	issueWidth = 3   // operations that start in a cycle
	registers  = 16  // for results that are waiting to be used
	lookAhead  = 200 // how far down the depth-first order to look for one that is ready
)

// latency is the cycles from the start of an operation until its result can be used.
func latency(op ir.Op) int {
	if op == ir.OpDiv || op == ir.OpSqrt {
		return 13
	}
	return 4
}

// schedule returns the operations in an order that keeps the processor busy. It is a list
// scheduler that prefers the depth-first order, which needs few registers. It takes a later
// operation only to fill a wait, and only while there is a register for the result.
func (em *emitter) schedule(roots []*ir.Expr) []*ir.Expr {
	type task struct {
		*ir.Expr
		args, users       []*task
		unissued, readyAt int // how many arguments are still to start, and the cycle when the last is done
		unread            int // users still to start
	}
	var waiting []*task
	tasks := map[*ir.Expr]*task{}
	for _, e := range em.operations(roots) {
		t := &task{Expr: e}
		for _, arg := range e.Args {
			if a := tasks[arg]; a != nil && !slices.Contains(t.args, a) {
				t.args, a.users = append(t.args, a), append(a.users, t)
				t.unissued++
				a.unread++
			}
		}
		tasks[e], waiting = t, append(waiting, t)
	}
	growth := func(t *task) int {
		n := min(t.unread, 1)
		for _, a := range t.args {
			if a.unread == 1 {
				n--
			}
		}
		return n
	}
	var order []*ir.Expr
	for slot, live := 0, 0; len(waiting) > 0; slot++ {
		cycle := slot / issueWidth
		window := waiting[:min(len(waiting), lookAhead)]
		i := slices.IndexFunc(window, func(t *task) bool {
			return t.unissued == 0 && t.readyAt <= cycle && (t == window[0] || live+growth(t) <= max(live, registers))
		})
		if i < 0 {
			slot = (cycle+1)*issueWidth - 1
			continue
		}
		t := waiting[i]
		copy(waiting[1:], waiting[:i])
		order, waiting, live = append(order, t.Expr), waiting[1:], live+growth(t)
		for _, a := range t.args {
			a.unread--
		}
		for _, user := range t.users {
			user.unissued--
			user.readyAt = max(user.readyAt, cycle+latency(t.Op))
		}
	}
	return order
}
