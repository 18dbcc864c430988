package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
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
	offset  int                 // from it, of the block whose slots are used
	nodes   []w.Local           // of the pair's CVs
	single  bool                // for one instance, in lane 0, rather than a pair
	busy    bool                // whether the pass runs so often that its code is worth tuning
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
		return func() { splat(s.Func, s.block, slot) }
	case inBlock:
		return func() { s.Get(s.block).Mem(w.V128Load, s.offset+slot) }
	case inHeader[e.Symbol] != 0:
		return func() { splat(s.Func, s.Int(0).Keep(w.I32), inHeader[e.Symbol]) }
	}
	return nil
}

// gather loads a linked value.
func (s *sweep) gather(slot int, symbol ir.Symbol) {
	offset := 0
	if symbol.Quantity == ir.Voltage || symbol.Quantity == ir.PeerVoltage {
		offset = nodeVoltage
	}
	second := 1
	if s.single { // so that a loop ends in both lanes at once
		second = 0
	}
	s.link(slot, 0).Mem(w.V128Load64Zero, offset)
	s.link(slot, second).Mem(w.F64Load, offset).Lane(w.F64x2ReplaceLane, 1)
}

func (s *sweep) link(slot, lane int) *w.Func { return s.Get(s.block).Mem(w.I32Load, slot+8*lane) }

// A pair is the locals that hold the nodes and the voltages of a block's members.
type pair struct {
	nodes           [2]w.Local
	solved, voltage w.Local // see [dynamics.voltage]
	rows            [2]w.Local
}

func (p pair) locals() []w.Local {
	return slices.Concat(p.nodes[:], p.rows[:], []w.Local{p.solved, p.voltage})
}

// fetch loads the pair of the block at an offset from the present one.
func (s *sweep) fetch(offset int) (p pair) {
	touch(s.Func, s.block, offset+s.blockSize())
	for lane := range p.nodes {
		p.nodes[lane] = s.link(offset+s.slots[s.variable(symVoltage)], lane).Keep(w.I32)
	}
	s.Get(p.nodes[0]).Mem(w.V128Load64Zero, nodeVoltage).Get(p.nodes[1]).Mem(w.F64Load, nodeVoltage)
	p.solved = s.Lane(w.F64x2ReplaceLane, 1).Keep(w.V128)
	if p.voltage = p.solved; s.voltage != nil {
		s.bound[s.variable(symSolved)] = p.solved
		s.at(offset, func() { p.voltage = s.eval(s.voltage).Keep(w.V128) })
	}
	return p
}

// at writes some code for the block at an offset from the present one.
func (s *sweep) at(offset int, body func()) {
	s.offset = offset
	body()
	s.offset = 0
}

// take makes a pair the one that the pass is about.
func (s *sweep) take(p pair) {
	s.nodes, s.bound[s.variable(symVoltage)], s.bound[s.variable(symSolved)] = p.nodes[:], p.voltage, p.solved
}

// overPairs runs body for each block from local 0 up to local 1.
func (s *sweep) overPairs(body func()) {
	s.Until(s.block, endOfBlocks, s.blockSize(), func() {
		s.touchPool()
		s.take(s.fetch(0))
		body()
	})
}

// store writes a vector to a slot, or its first lane for a single instance.
func (s *sweep) store(slot int, value *ir.Expr) {
	slot += s.offset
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
	var order []*ir.Expr
	if s.busy {
		p = s.tuned(p)
		order = s.schedule(p.roots())
	}
	s.expect(p.roots()...)
	pending := map[*ir.Expr][]assignment{}
	for _, a := range p.set {
		pending[a.value] = append(pending[a.value], a)
	}
	assign := func(value *ir.Expr) {
		for _, a := range pending[value] {
			variable := s.variable(a.to)
			s.preserve(variable)
			s.store(s.slots[variable], value)
		}
		delete(pending, value)
	}
	for _, e := range order {
		s.compute(e)
		assign(e)
	}
	for _, a := range p.set {
		assign(a.value)
	}
	var added []w.Local // all are computed first, since they may read what they add to
	for _, a := range p.add {
		s.push(a.value)
		added = append(added, s.Keep(w.V128))
	}
	if p.rhs != nil {
		s.writeRows(p, keepDiagonal)
	}
	if p.voltage != nil {
		s.push(p.voltage)
		voltage := s.Keep(w.V128)
		for lane, node := range s.nodes {
			s.Get(node).Get(voltage).Lane(w.F64x2ExtractLane, lane).Mem(w.F64Store, nodeVoltage)
		}
	}
	for i, a := range p.add {
		for lane := range 2 {
			at := s.link(s.slots[s.variable(a.to)], lane).Keep(w.I32)
			s.Get(at).Get(at).Mem(w.F64Load, 0).Get(added[i]).Lane(w.F64x2ExtractLane, lane).Op(w.F64Add).Mem(w.F64Store, 0)
		}
	}
}

// tuned returns a copy of a pass with its elementary functions written out, and its
// multiplications fused. A fused time could fall on the other side of a comparison.
func (s *sweep) tuned(p *pass) *pass {
	c := *p
	c.set, c.add = slices.Clone(p.set), slices.Clone(p.add)
	c.each(s.sharedExponentials(p.roots()))
	if c.each(s.inlined()); hostIsRelaxed() && !slices.Contains(ir.Symbols(p.roots()...), symStep) {
		c.each(s.fused(c.roots()))
	}
	return &c
}

func (s *sweep) writeRows(p *pass, keepDiagonal bool) {
	s.push(p.diagonal)
	s.push(p.rhs)
	rhs, diagonal := s.Keep(w.V128), s.Keep(w.V128)
	// Lane 0 goes last: if lane 1 is only its copy, they share a node.
	for lane, node := range slices.Backward(s.nodes) {
		put := func(field int, value w.Local) {
			if s.Get(node).Get(value).Lane(w.F64x2ExtractLane, lane); !s.isClass {
				s.Get(node).Mem(w.F64Load, field).Op(w.F64Add)
			}
			s.Mem(w.F64Store, field)
		}
		if put(nodeRHS, rhs); !keepDiagonal {
			put(nodeDiagonal, diagonal)
		}
	}
}
