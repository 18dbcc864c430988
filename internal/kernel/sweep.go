package kernel

import (
	"slices"

	"cablescope/internal/ir"
	w "cablescope/internal/wasmbin"
)

// unitCode is a unit's dynamics with the layout of its memory.
//
// Each pair of members has a block, which holds one vector for each slot. One
// pointer then reaches all that a pass needs, from adjacent cache lines.
type unitCode struct {
	*dynamics
	index   int
	isClass bool
	slots   map[*ir.Expr]int // offsets of the variables, the hoisted values and a point's links
	hoisted []*ir.Expr       // values that differ between members, but not in time
	links   []ir.Symbol
	inputs  []int // which of the unit's inputs the start pass reads from memory
	table   *table
}

func newUnitCode(index int, u *unit, d *dynamics, isClass bool) *unitCode {
	code := &unitCode{dynamics: d, index: index, isClass: isClass, slots: map[*ir.Expr]int{}}
	var roots []*ir.Expr
	for _, p := range d.passes {
		roots = append(roots, p.roots()...)
	}
	code.hoisted = slices.DeleteFunc(frontier(roots, d.fixed), func(e *ir.Expr) bool { return d.level(e) == 0 })
	if !isClass {
		code.links = d.links()
	}
	for _, s := range slices.Concat(code.links, d.stored) {
		code.slots[code.variable(s)] = code.blockSize()
	}
	for _, e := range code.hoisted {
		code.slots[e] = code.blockSize()
	}
	read := ir.Symbols(append(d.start.roots(), code.hoisted...)...)
	for i, in := range u.inputs {
		if in.varies() && slices.Contains(read, in.symbol) {
			code.inputs = append(code.inputs, i)
		}
	}
	return code
}

func (u *unitCode) variable(s ir.Symbol) *ir.Expr { return u.intern(ir.Var(s)) }
func (u *unitCode) blockSize() int                { return len(u.slots) * vectorSize }

func (c *compiler) unitEmitter(u *unitCode, f *w.Func) *emitter {
	em := c.newEmitter(f)
	em.unit = u.index
	em.uniform = func(e *ir.Expr) bool {
		_, bound := em.bound[e]
		return !bound && u.level(e) == 0
	}
	return em
}

// A sweep writes one pass over one unit.
type sweep struct {
	*emitter
	*unitCode
	node, block w.Local
	single      bool                // for one instance, in lane 0, rather than a pair
	special     map[*ir.Expr]func() // loaders that come before the usual ones
}

func (c *compiler) newSweep(u *unitCode, f *w.Func) *sweep {
	s := &sweep{emitter: c.unitEmitter(u, f), unitCode: u, node: f.Local(w.I32), block: f.Local(w.I32)}
	s.loader = s.load
	return s
}

func (s *sweep) load(e *ir.Expr) func() {
	if load, ok := s.special[e]; ok {
		return load
	}
	slot, inBlock := s.slots[e]
	switch {
	case inBlock && e.Op == ir.OpVar && slices.Contains(s.links, e.Symbol):
		return func() { s.gather(slot, e.Symbol) }
	case inBlock && s.single:
		return func() { s.Get(s.block).Mem(w.V128Load64Splat, slot) }
	case inBlock:
		return func() { s.Get(s.block).Mem(w.V128Load, slot) }
	case e.Symbol == symStep:
		return func() { s.Int(0).Mem(w.V128Load64Splat, stepAt) }
	case e.Symbol == symArgument:
		return func() { s.Int(0).Mem(w.V128Load64Splat, argumentAt) }
	}
	return nil
}

// gather loads a linked value. The link of a voltage points to the node.
func (s *sweep) gather(slot int, symbol ir.Symbol) {
	offset := 0
	if symbol.Quantity == ir.Voltage || symbol.Quantity == ir.PeerVoltage {
		offset = nodeVoltage
	}
	if s.link(slot, 0).Mem(w.V128Load64Splat, offset); !s.single {
		s.link(slot, 1).Mem(w.F64Load, offset).Lane(w.F64x2ReplaceLane, 1)
	}
}

func (s *sweep) link(slot, lane int) *w.Func { return s.Get(s.block).Mem(w.I32Load, slot+8*lane) }

// overPairs runs body for each pair from local 0 up to local 1.
func (s *sweep) overPairs(body func()) {
	const pair, end = 0, 1
	start := func(pointer w.Local, field, size int) {
		word(s.Func, entry(s.index, field)).Get(pair).Int(size).Op(w.I32Mul, w.I32Add).Set(pointer)
	}
	start(s.node, entryNodes, 2*nodeSize)
	start(s.block, entryBlocks, s.blockSize())
	s.Until(pair, end, 1, func() {
		s.touch(s.block, s.blockSize())
		if s.isClass {
			s.touch(s.node, 2*nodeSize)
			s.Get(s.node).Mem(w.V128Load64Splat, nodeVoltage).Get(s.node).Mem(w.F64Load, nodeSize+nodeVoltage)
			s.bound[s.variable(symVoltage)] = s.Lane(w.F64x2ReplaceLane, 1).Keep(w.V128)
		}
		body()
		s.Advance(s.node, 2*nodeSize).Advance(s.block, s.blockSize())
	})
}

// store writes a vector to a slot, or its first lane for a single instance.
func (s *sweep) store(slot int, value *ir.Expr) {
	s.Get(s.block)
	if s.push(value); s.single {
		s.Lane(w.F64x2ExtractLane, 0).Mem(w.F64Store, slot)
	} else {
		s.Mem(w.V128Store, slot)
	}
}

// write emits a pass. With keepDiagonal, it leaves the nodes' diagonals alone.
func (s *sweep) write(p *pass, keepDiagonal bool) {
	if keepDiagonal && p.rhs != nil {
		p = &pass{set: p.set, add: p.add, diagonal: ir.Zero, rhs: p.rhs}
	}
	s.expect(p.roots()...)
	for _, a := range p.set {
		variable := s.variable(a.to)
		s.preserve(variable)
		s.store(s.slots[variable], a.value)
	}
	var added []w.Local // all are computed first, since they may read what they add to
	for _, a := range p.add {
		s.push(a.value)
		added = append(added, s.Keep(w.V128))
	}
	if p.rhs != nil {
		s.writeRows(p, keepDiagonal)
	}
	for i, a := range p.add {
		for lane := range 2 {
			at := s.link(s.slots[s.variable(a.to)], lane).Keep(w.I32)
			s.Get(at).Get(at).Mem(w.F64Load, 0).Get(added[i]).Lane(w.F64x2ExtractLane, lane).Op(w.F64Add).Mem(w.F64Store, 0)
		}
	}
}

func (s *sweep) writeRows(p *pass, keepDiagonal bool) {
	s.push(p.diagonal)
	s.push(p.rhs)
	rhs, diagonal := s.Keep(w.V128), s.Keep(w.V128)
	for lane := range 2 {
		switch {
		case !s.isClass:
			node := s.link(s.slots[s.variable(symVoltage)], lane).Keep(w.I32)
			s.Get(node).Get(node).Mem(w.V128Load, nodeDiagonal)
			s.interleave(diagonal, rhs, lane)
			s.Op(w.F64x2Add).Mem(w.V128Store, nodeDiagonal)
		case keepDiagonal:
			s.Get(s.node).Get(rhs).Lane(w.F64x2ExtractLane, lane).Mem(w.F64Store, lane*nodeSize+nodeRHS)
		default:
			s.Get(s.node)
			s.interleave(diagonal, rhs, lane)
			s.Mem(w.V128Store, lane*nodeSize+nodeDiagonal)
		}
	}
}

var pairRange = []w.Type{w.I32, w.I32}

// passFunc writes f(first, end), which runs a pass over a range of pairs.
func (c *compiler) passFunc(u *unitCode, p *pass) *w.Func {
	s := c.newSweep(u, c.module.Func(pairRange))
	s.overPairs(func() { s.write(p, c.factorised) })
	s.finish()
	return s.Func
}

// tabledFunc is like passFunc, but uses the class's table. It stops at a pair
// that the table does not cover, and returns its index, or else end.
func (c *compiler) tabledFunc(u *unitCode) *w.Func {
	s := c.newSweep(u, c.module.Func(pairRange, w.I32))
	s.Block(func(miss w.Label) {
		s.overPairs(func() {
			s.special = s.lookUp(u.table, s.node, u.variable(symVoltage), miss)
			s.write(u.passes[0], c.factorised)
		})
	}).Get(0)
	s.finish()
	return s.Func
}

// receiveFunc writes f(block), which delivers an event to one instance.
func (c *compiler) receiveFunc(u *unitCode) *w.Func {
	s := c.newSweep(u, c.module.Func([]w.Type{w.I32}))
	s.block, s.single = 0, true
	s.write(u.passes[receivePass], false)
	s.finish()
	return s.Func
}

// startFunc writes f(first, end), which fills the blocks from the inputs.
func (c *compiler) startFunc(u *unitCode, inputs []input) *w.Func {
	s := c.newSweep(u, c.module.Func(pairRange))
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
	s.finish()
	return s.Func
}
