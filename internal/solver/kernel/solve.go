package kernel

import w "cablescope/internal/solver/wasmbin"

// The voltage system is solved by Gaussian elimination from the leaves, which
// adds no entries on a tree (Hines 1984, Int. J. Bio-Med. Comput. 15:69).
//
// It goes a tier at a time; see [laneOrder]. What passes along a lane stays in
// registers, and only a joint, where a path leaves its lane, needs pointers.

// overTiers writes a loop through the tiers, outward from the root or inward. It calls
// vector for each pair of lanes, and joint for the joints that are due after the tier.
func overTiers(f *w.Func, outward bool, vector func(lanePair), joint func(joint)) *w.Func {
	tier, end := word(f, nodesAt).Keep(w.I32), word(f, nodesEndAt).Keep(w.I32)
	record, sign, dueAt := word(f, jointsAt).Keep(w.I32), 1, jointOutward
	if !outward {
		tier, end, sign, dueAt = end, tier, -1, jointInward
		word(f, jointsEndAt).Set(record)
		f.Advance(tier, -tierSize).Advance(end, -tierSize).Advance(record, -jointSize)
	}
	due := f.Get(record).Mem(w.I32Load, dueAt).Keep(w.I32)
	return f.Until(tier, end, sign*tierSize, func() {
		touch(f, tier, tierSize)
		for offset := 0; offset < fieldSize; offset += vectorSize {
			vector(lanePair{f, tier, offset})
		}
		f.Get(due).Get(tier).Op(w.I32Eq).If(func() {
			f.Loop(func(again w.Label) {
				joint(loadJoint(f, record))
				f.Advance(record, sign*jointSize).Get(record).Mem(w.I32Load, dueAt).Tee(due).Get(tier).Op(w.I32Eq).BrIf(again)
			})
		})
	})
}

// A lanePair is two nodes of a tier, side by side.
type lanePair struct {
	*w.Func
	tier   w.Local
	offset int
}

func (p lanePair) load(field int) *w.Func { return p.Get(p.tier).Mem(w.V128Load, p.offset+field) }

func (p lanePair) store(field int, value w.Local) {
	p.Get(p.tier).Get(value).Mem(w.V128Store, p.offset+field)
}

// A joint is the locals that hold one's record.
type joint struct{ node, toward, off w.Local }

func loadJoint(f *w.Func, record w.Local) (j joint) {
	j.off = f.Get(record).Mem(w.F64Load, jointOff).Keep(w.F64) // the farthest first, as in [touch]
	j.node, j.toward = f.Get(record).Mem(w.I32Load, jointNode).Keep(w.I32), f.Get(record).Mem(w.I32Load, jointToward).Keep(w.I32)
	return j
}

// reduce pops an f64, and takes it from a field of a node.
func reduce(f *w.Func, node w.Local, field int) {
	by := f.Keep(w.F64)
	f.Get(node).Get(node).Mem(w.F64Load, field).Get(by).Op(w.F64Sub).Mem(w.F64Store, field)
}

// eliminateFunc writes the inward half. With diagonal it leaves 1/d in place of each row's d, and with
// rhs, r/d in place of its r. A cell whose conductances never change does the first only once.
func (c *compiler) eliminateFunc(diagonal, rhs bool) *w.Func {
	f := c.module.Func(nil)
	ones := f.Float(1).Op(w.F64x2Splat).Keep(w.V128)
	return overTiers(f, false, func(p lanePair) {
		off, inverse := p.load(nodeOff).Keep(w.V128), p.load(nodeDiagonal).Keep(w.V128)
		if diagonal {
			passed := f.Local(w.V128) // on from the last tier
			f.Get(ones).Get(inverse).Get(passed).Op(w.F64x2Sub, w.F64x2Div).Set(inverse)
			p.store(nodeDiagonal, inverse)
			f.Get(off).Get(off).Op(w.F64x2Mul).Get(inverse).Op(w.F64x2Mul).Set(passed)
		}
		if rhs {
			passed := f.Local(w.V128)
			quotient := p.load(nodeRHS).Get(passed).Op(w.F64x2Sub).Get(inverse).Op(w.F64x2Mul).Keep(w.V128)
			p.store(nodeRHS, quotient)
			f.Get(quotient).Get(off).Op(w.F64x2Mul).Set(passed)
		}
	}, func(j joint) {
		if rhs {
			reduce(f.Get(j.node).Mem(w.F64Load, nodeRHS).Get(j.off).Op(w.F64Mul), j.toward, nodeRHS)
		}
		if diagonal {
			reduce(f.Get(j.node).Mem(w.F64Load, nodeDiagonal).Get(j.off).Op(w.F64Mul).Get(j.off).Op(w.F64Mul), j.toward, nodeDiagonal)
		}
	})
}

// substituteFunc writes the outward half: v = r/d − (u/d)·v′.
func (c *compiler) substituteFunc() *w.Func {
	f := c.module.Func(nil)
	return overTiers(f, true, func(p lanePair) {
		voltage := f.Local(w.V128) // in the last tier
		p.load(nodeOff)
		ratio := p.load(nodeDiagonal).Op(w.F64x2Mul).Keep(w.V128)
		mulSub(f, ratio, voltage, func() { p.load(nodeRHS) }).Set(voltage)
		p.store(nodeVoltage, voltage)
	}, func(j joint) {
		touch(f, j.node, nodeRHS+8)
		f.Get(j.toward).Mem(w.F64Load, nodeVoltage).Get(j.off).Op(w.F64Mul)
		reduce(f.Get(j.node).Mem(w.F64Load, nodeDiagonal).Op(w.F64Mul), j.node, nodeRHS)
	})
}

// solveFunc writes both halves as a function that returns a status. Anything
// non-finite reaches the root; stopping there shows where it came from.
func (c *compiler) solveFunc() *w.Func {
	f := c.module.Func(nil, w.I32)
	f.Call(c.eliminateFunc(!c.factorised, true))
	v := word(f, nodesAt).Mem(w.F64Load, nodeRHS).Keep(w.F64)
	f.Get(v).Get(v).Op(w.F64Sub).Float(0).Op(w.F64Ne).If(func() { f.Int(statusNotFinite).Op(w.Return) })
	return f.Call(c.substituteFunc()).Int(statusDone)
}
