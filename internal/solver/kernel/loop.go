package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
)

// loop writes an OpLoop, and leaves its variables in locals for the results to
// read. Both lanes run until both have ended, but a lane that has ended keeps its values.
//
// From one pass to the next the variables are in the pool's memory, not in locals:
// wazero 1.12 can miscompile a loop that carries more vectors than there are registers.
func (em *emitter) loop(e *ir.Expr) {
	l, body, pool := e.Loop, em.compiler.newEmitter(em.Func), &em.compiler.pool
	first := len(pool.entries)
	pool.entries = append(pool.entries, slices.Repeat([]poolEntry{{value: ir.Zero}}, len(l.Next))...)
	load := func(i int) *w.Func { return em.Get(em.poolBase).Mem(w.V128Load, (first+i)*vectorSize) }
	store := func(i int, value w.Local) { em.Get(em.poolBase).Get(value).Mem(w.V128Store, (first+i)*vectorSize) }

	loaders := map[*ir.Expr]func(){}
	body.loader = func(e *ir.Expr) func() { return loaders[e] }
	for i, input := range l.Inputs {
		em.push(e.Args[i])
		if value := em.Keep(w.V128); i < len(l.Next) {
			store(i, value)
			loaders[input] = func() { load(i) }
		} else {
			body.bound[input] = value
		}
	}
	passes, running := em.Int(0).Keep(w.I32), em.Local(w.V128)
	// assign gives the variables their values all at once, in the lanes that are running.
	assign := func(values []*ir.Expr) {
		body.expect(values...)
		next := make([]w.Local, len(values))
		for i, value := range values {
			body.push(value)
			next[i] = load(i).Get(running).Op(w.V128Bitselect).Keep(w.V128)
		}
		for i, value := range next {
			store(i, value)
		}
	}
	em.Loop(func(again w.Label) {
		body.eval(l.While).eval(ir.Zero).Op(w.F64x2Ne).Tee(running).Op(w.V128AnyTrue).If(func() {
			em.Get(passes).Int(l.Limit).Op(w.I32Ne).If(func() {
				assign(l.Next)
				em.Advance(passes, 1).Br(again)
			})
			assign(slices.Repeat([]*ir.Expr{nan}, len(l.Next)))
		})
	})
	results := make([]w.Local, len(l.Next))
	for i := range results {
		results[i] = load(i).Keep(w.V128)
	}
	em.loops[e], em.pooled = results, append(em.pooled, body.pooled...)
}
