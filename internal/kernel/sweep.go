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
	slots   map[*ir.Expr]int // offsets of the variables, the hoisted values and the links
	hoisted []*ir.Expr       // values that differ between members, but not in time
	links   []ir.Symbol      // what it reaches through pointers; the link of a voltage points to the node
	inputs  []int            // which of the unit's inputs the start pass reads from memory
	table   *table
}

func newUnitCode(index int, u *unit, d *dynamics, isClass bool) *unitCode {
	code := &unitCode{dynamics: d, index: index, isClass: isClass, slots: map[*ir.Expr]int{}}
	var roots []*ir.Expr
	for _, p := range d.passes {
		roots = append(roots, p.roots()...)
	}
	code.hoisted = slices.DeleteFunc(frontier(roots, d.fixed), func(e *ir.Expr) bool { return d.level(e) == 0 })
	if code.links = []ir.Symbol{symVoltage}; !isClass {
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
	block   w.Local             // always the function's first parameter
	nodes   [2]w.Local          // of the pair's CVs
	single  bool                // for one instance, in lane 0, rather than a pair
	special map[*ir.Expr]func() // loaders that come before the usual ones
}

func (c *compiler) newSweep(u *unitCode, f *w.Func) *sweep {
	s := &sweep{emitter: c.unitEmitter(u, f), unitCode: u}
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
		return func() { s.Get(s.block).Mem(w.V128Load64Zero, slot) }
	case inBlock:
		return func() { s.Get(s.block).Mem(w.V128Load, slot) }
	case e.Symbol == symStep:
		return func() { splat(s.Func, s.Int(0).Keep(w.I32), stepAt) }
	case e.Symbol == symArgument:
		return func() { splat(s.Func, s.Int(0).Keep(w.I32), argumentAt) }
	}
	return nil
}

// gather loads a linked value.
func (s *sweep) gather(slot int, symbol ir.Symbol) {
	offset := 0
	if symbol.Quantity == ir.Voltage || symbol.Quantity == ir.PeerVoltage {
		offset = nodeVoltage
	}
	if s.link(slot, 0).Mem(w.V128Load64Zero, offset); !s.single {
		s.link(slot, 1).Mem(w.F64Load, offset).Lane(w.F64x2ReplaceLane, 1)
	}
}

func (s *sweep) link(slot, lane int) *w.Func { return s.Get(s.block).Mem(w.I32Load, slot+8*lane) }

// overPairs runs body for each block from local 0 up to local 1.
func (s *sweep) overPairs(body func()) {
	const end = 1
	voltage := s.variable(symVoltage)
	s.Until(s.block, end, s.blockSize(), func() {
		s.touchPool()
		touch(s.Func, s.block, s.blockSize())
		for lane := range s.nodes {
			s.nodes[lane] = s.link(s.slots[voltage], lane).Keep(w.I32)
		}
		s.Get(s.nodes[0]).Mem(w.V128Load64Zero, nodeVoltage).Get(s.nodes[1]).Mem(w.F64Load, nodeVoltage)
		s.bound[voltage] = s.Lane(w.F64x2ReplaceLane, 1).Keep(w.V128)
		body()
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
	// Lane 0 goes last: if lane 1 is only its copy, they share a node.
	for lane, node := range slices.Backward(s.nodes[:]) {
		switch s.Get(node); {
		case !s.isClass:
			s.Get(node).Mem(w.V128Load, nodeDiagonal)
			s.interleave(diagonal, rhs, lane)
			s.Op(w.F64x2Add).Mem(w.V128Store, nodeDiagonal)
		case keepDiagonal:
			s.Get(rhs).Lane(w.F64x2ExtractLane, lane).Mem(w.F64Store, nodeRHS)
		default:
			s.interleave(diagonal, rhs, lane)
			s.Mem(w.V128Store, nodeDiagonal)
		}
	}
}

var blockRange = []w.Type{w.I32, w.I32}

// passFunc writes f(first, end), which runs a pass over a range of blocks.
func (c *compiler) passFunc(u *unitCode, p *pass) *w.Func {
	s := c.newSweep(u, c.module.Func(blockRange))
	s.overPairs(func() { s.write(p, c.factorised) })
	return s.Func
}

// tabledFunc is like passFunc, but uses the class's table. It stops at a pair
// that the table does not cover, and returns its block, or else end.
func (c *compiler) tabledFunc(u *unitCode) *w.Func {
	s := c.newSweep(u, c.module.Func(blockRange, w.I32))
	s.Block(func(miss w.Label) {
		s.overPairs(func() {
			s.special = s.lookUp(u.table, s.nodes, u.variable(symVoltage), miss)
			s.write(u.passes[0], c.factorised)
		})
	}).Get(0)
	return s.Func
}

// receiveFunc writes f(block), which delivers an event to one instance.
func (c *compiler) receiveFunc(u *unitCode) *w.Func {
	s := c.newSweep(u, c.module.Func([]w.Type{w.I32}))
	s.single = true
	s.write(u.passes[receivePass], false)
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
