package kernel

import w "cablescope/internal/wasmbin"

// The voltage system is solved by Gaussian elimination from the leaves, which
// adds no entries on a tree (Hines 1984, Int. J. Bio-Med. Comput. 15:69).

// overEdges runs body for each edge, from the root outward or toward it.
func overEdges(f *w.Func, outward bool, body func(node, toward w.Local)) {
	first, last, stride, shift := edgesAt, edgesEndAt, edgeSize, 0
	if !outward {
		first, last, stride, shift = last, first, -edgeSize, -edgeSize
	}
	edge := word(f, first).Int(shift).Op(w.I32Add).Keep(w.I32)
	end := word(f, last).Int(shift).Op(w.I32Add).Keep(w.I32)
	f.Until(edge, end, stride, func() {
		toward := f.Get(edge).Mem(w.I32Load, 4).Keep(w.I32)
		body(f.Get(edge).Mem(w.I32Load, 0).Keep(w.I32), toward)
	})
}

// eliminateFunc writes the inward half of the solve. It leaves u/d and r/d in
// each node, both from one vector division.
func (c *compiler) eliminateFunc() *w.Func {
	f := c.module.Func(nil)
	overEdges(f, false, func(node, toward w.Local) {
		off := f.Get(node).Mem(w.V128Load64Splat, nodeOff).Keep(w.V128)
		f.Get(off).Get(node).Mem(w.F64Load, nodeRHS).Lane(w.F64x2ReplaceLane, 1)
		quotients := f.Get(node).Mem(w.V128Load64Splat, nodeDiagonal).Op(w.F64x2Div).Keep(w.V128)
		f.Get(node).Get(quotients).Mem(w.V128Store, nodeDiagonal)
		f.Get(toward).Get(toward).Mem(w.V128Load, nodeDiagonal).Get(off).Get(quotients).Op(w.F64x2Mul, w.F64x2Sub).Mem(w.V128Store, nodeDiagonal)
	})
	return f
}

// substituteFunc writes the outward half: v = r/d − (u/d)·v′.
func (c *compiler) substituteFunc() *w.Func {
	f := c.module.Func(nil)
	overEdges(f, true, func(node, toward w.Local) {
		if c.factorised {
			f.Get(node).Get(node).Mem(w.F64Load, nodeOff).Get(toward).Mem(w.F64Load, nodeVoltage).Op(w.F64Mul)
			f.Get(node).Mem(w.F64Load, nodeRHS).Get(node).Mem(w.F64Load, nodeDiagonal).Op(w.F64Mul, w.F64Add)
		} else {
			f.Get(node).Mem(w.I32Load, nodeSize-4).Op(w.Drop) // see touch
			f.Get(node).Get(node).Mem(w.F64Load, nodeRHS)
			f.Get(node).Mem(w.F64Load, nodeDiagonal).Get(toward).Mem(w.F64Load, nodeVoltage).Op(w.F64Mul, w.F64Sub)
		}
		f.Mem(w.F64Store, nodeVoltage)
	})
	return f
}

// factoriseFunc serves a cell whose conductances never change. It eliminates
// once, and leaves 1/d and −u/d in place of each node's d and u.
func (c *compiler) factoriseFunc() *w.Func {
	f := c.module.Func(nil)
	invert := func(node w.Local) {
		f.Get(node).Float(1).Get(node).Mem(w.F64Load, nodeDiagonal).Op(w.F64Div).Mem(w.F64Store, nodeDiagonal)
	}
	overEdges(f, false, func(node, toward w.Local) {
		invert(node)
		off := f.Get(node).Mem(w.F64Load, nodeOff).Keep(w.F64)
		factor := f.Float(0).Get(off).Get(node).Mem(w.F64Load, nodeDiagonal).Op(w.F64Mul, w.F64Sub).Keep(w.F64)
		f.Get(node).Get(factor).Mem(w.F64Store, nodeOff)
		f.Get(toward).Get(toward).Mem(w.F64Load, nodeDiagonal).Get(off).Get(factor).Op(w.F64Mul, w.F64Add).Mem(w.F64Store, nodeDiagonal)
	})
	invert(word(f, rootAt).Keep(w.I32))
	return f
}

// forwardFunc writes the inward half for a factorised system.
func (c *compiler) forwardFunc() *w.Func {
	f := c.module.Func(nil)
	overEdges(f, false, func(node, toward w.Local) {
		f.Get(toward).Get(node).Mem(w.F64Load, nodeOff).Get(node).Mem(w.F64Load, nodeRHS).Op(w.F64Mul)
		f.Get(toward).Mem(w.F64Load, nodeRHS).Op(w.F64Add).Mem(w.F64Store, nodeRHS)
	})
	return f
}

// solve writes both halves into a function that returns a status. Anything
// non-finite reaches the root; stopping there shows where it came from.
func (c *compiler) solve(f *w.Func) {
	inward, divide := c.eliminateFunc, w.F64Div
	if c.factorised {
		inward, divide = c.forwardFunc, w.F64Mul
	}
	f.Call(inward())
	root := word(f, rootAt).Keep(w.I32)
	v := f.Get(root).Mem(w.F64Load, nodeRHS).Get(root).Mem(w.F64Load, nodeDiagonal).Op(divide).Keep(w.F64)
	f.Get(v).Get(v).Op(w.F64Sub).Float(0).Op(w.F64Ne).If(func() { f.Int(statusNotFinite).Op(w.Return) })
	f.Get(root).Get(v).Mem(w.F64Store, nodeVoltage).Call(c.substituteFunc())
}
