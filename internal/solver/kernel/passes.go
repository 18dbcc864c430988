package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
)

// These functions run a [sweep] over a unit's blocks.

// blockRange is the parameters of a pass: the first block, and endOfBlocks.
var blockRange = []w.Type{w.I32, w.I32}

const endOfBlocks w.Local = 1

// passFunc writes f(first, end), which runs a pass over a range of blocks.
func (c *compiler) passFunc(u *unitCode, p *pass) *w.Func {
	s := c.newSweep(u, c.module.Func(blockRange))
	s.busy = u.isClass && u.table == nil && p == u.passes[mainPass]
	body := func() { s.write(p, c.factorised) }
	if !s.busy {
		s.overPairs(body)
		return s.Func
	}
	s.overGroups(p, func(offset int, rest func()) {
		s.take(s.fetch(offset))
		s.at(offset, body)
		rest()
	}, func() {})
	return s.Func
}

// mostInTurn is the most pairs that a loop takes in one turn.
const mostInTurn = 4

// pairsInTurn is more than one for a short pass, such as a passive dendrite's, which would spend much
// of its time on the loop itself. Under wazero that is so for longer ones, since each turn checks its pointers.
func (s *sweep) pairsInTurn(p *pass) int {
	operations, room := s.operations(p.roots()), 200
	if hostIsRelaxed() {
		room = 64
	}
	if slices.ContainsFunc(operations, func(e *ir.Expr) bool { return e.Op == ir.OpLoop }) {
		return 1
	}
	return max(1, min(mostInTurn, room/(1+len(operations))))
}

// overGroups writes a loop over the blocks that takes several in each turn. step writes the code for
// the block at an offset, and calls rest where the loop is to go on. Where it does not, the loop ends.
// carry begins each turn but the first. The result holds the first block that was not done.
func (s *sweep) overGroups(p *pass, step func(offset int, rest func()), carry func()) (reached w.Local) {
	size := s.blockSize() * s.pairsInTurn(p)
	reached = s.Get(s.block).Keep(w.I32) // s.block moves once a turn, so that wazero checks it only once
	s.Loop(func(again w.Label) {
		s.touchPool()
		touch(s.Func, s.block, size+s.blockSize())
		var from func(offset int)
		from = func(offset int) {
			if offset == size {
				carry()
				s.Get(reached).Set(s.block).Br(again)
				return
			}
			s.Get(reached).Get(endOfBlocks).Op(w.I32Ne).If(func() {
				step(offset, func() {
					s.Advance(reached, s.blockSize())
					from(offset + s.blockSize())
				})
			})
		}
		from(0)
	})
	return reached
}

// tabledFunc is like passFunc, but uses the class's table. It stops at a pair
// that the table does not cover, and returns its block, or else end.
//
// The way from a block to its rows is a third of the loop's longest chain of operations. So the
// rows are found one pair ahead. After the last block that reads an empty one, to no effect.
func (c *compiler) tabledFunc(u *unitCode) *w.Func {
	s, p := c.newSweep(u, c.module.Func(blockRange, w.I32)), u.passes[mainPass]
	s.busy = true
	locate := func(offset int) pair {
		found := s.fetch(offset)
		found.rows = s.rowsOf(found.voltage)
		return found
	}
	first := locate(0)
	next := first
	return s.Get(s.overGroups(p, func(offset int, rest func()) {
		now := next
		s.lookUp(u.table, now.voltage, now.rows, func(columns map[*ir.Expr]func()) {
			s.special, next = columns, locate(offset+s.blockSize())
			s.take(now)
			s.at(offset, func() { s.write(p, c.factorised) })
			rest()
		})
	}, func() {
		for i, l := range first.locals() {
			s.Get(next.locals()[i]).Set(l)
		}
	}))
}

// receiveFunc writes f(block), which delivers an event to one instance.
func (c *compiler) receiveFunc(u *unitCode) *w.Func {
	s := c.newSweep(u, c.module.Func([]w.Type{w.I32}))
	s.single, s.nodes = true, []w.Local{s.link(s.slots[s.variable(symVoltage)], 0).Keep(w.I32)}
	s.write(u.passes[receivePass], false)
	return s.Func
}

// wakeFunc is like passFunc for the wake pass, but skips the pairs that have nothing due.
func (c *compiler) wakeFunc(u *unitCode) *w.Func {
	s, p := c.newSweep(u, c.module.Func(blockRange)), u.passes[wakePass]
	s.overPairs(func() {
		s.eval(p.when).eval(ir.Zero).Op(w.F64x2Ne, w.V128AnyTrue).If(func() {
			s.write(&pass{set: p.set, diagonal: p.diagonal, rhs: p.rhs}, false)
			s.Int(0).Int(1).Mem(w.I32Store, entry(u.index, entryStruck))
		})
	})
	return s.Func
}

// startFunc writes f(first, end), which fills the blocks from the inputs.
func (c *compiler) startFunc(u *unitCode, inputs []input) *w.Func {
	s := c.newSweep(u, c.module.Func(blockRange))
	from := word(s.Func, entry(u.index, entryInputs)).Keep(w.I32)
	s.special = map[*ir.Expr]func(){}
	for _, e := range u.hoisted {
		s.special[e] = nil // computed here, not loaded
	}
	for column, i := range u.inputs {
		s.special[u.variable(inputs[i].symbol)] = func() { s.Get(from).Mem(w.V128Load, column*vectorSize) }
	}
	s.overPairs(func() {
		s.expect(u.hoisted...)
		s.write(&u.start, false)
		for _, e := range u.hoisted {
			s.store(u.slots[e], e)
		}
		s.Advance(from, len(u.inputs)*vectorSize)
	})
	return s.Func
}
