package kernel

import w "cablescope/internal/solver/wasmbin"

// The voltage system is solved by Gaussian elimination from the leaves, which
// adds no entries on a tree (Hines 1984, Int. J. Bio-Med. Comput. 15:69).

// unrolled is how many edges one turn of a loop takes.
const unrolled = 8

// An end is a node: an offset from a pointer.
type end struct {
	*w.Func
	pointer w.Local
	offset  int
}

func (e end) address() end {
	e.Get(e.pointer)
	return e
}
func (e end) load(field int) *w.Func  { return e.Get(e.pointer).Mem(w.F64Load, e.offset+field) }
func (e end) store(field int) *w.Func { return e.Mem(w.F64Store, e.offset+field) }

// edgeFunc writes a function that runs body for each node but the root, with
// its neighbour toward the root. It goes outward from the root, or inward.
func (c *compiler) edgeFunc(outward bool, body func(node, toward end)) *w.Func {
	f := c.module.Func(nil)
	node := word(f, nodesAt).Int(nodeSize).Op(w.I32Add).Keep(w.I32)
	link, last := word(f, towardAt).Keep(w.I32), word(f, towardEndAt).Keep(w.I32)
	if !outward {
		link, last = last, link
		word(f, nodesEndAt).Set(node)
	}
	for _, count := range []int{unrolled, 1} {
		advance := func(by int) { f.Advance(node, by*nodeSize).Advance(link, by*4) }
		remain := func() *w.Func {
			if outward {
				return f.Get(last).Get(link).Op(w.I32Sub).Int(4 * count).Op(w.I32GeU)
			}
			return f.Get(link).Get(last).Op(w.I32Sub).Int(4 * count).Op(w.I32GeU)
		}
		remain().If(func() {
			f.Loop(func(again w.Label) {
				if !outward {
					advance(-count)
				}
				touch(f, link, 4*count)
				touch(f, node, nodeSize*count)
				for i := range count {
					if !outward {
						i = count - 1 - i
					}
					body(end{f, node, i * nodeSize}, end{f, f.Get(link).Mem(w.I32Load, 4*i).Keep(w.I32), 0})
				}
				if outward {
					advance(count)
				}
				remain().BrIf(again)
			})
		})
	}
	return f
}

// eliminate is the inward half of the solve. It leaves u/d and r/d in the
// node, both from one vector division.
func eliminate(node, toward end) {
	f, at := node.Func, node.offset
	off := splat(f, node.pointer, at+nodeOff).Keep(w.V128)
	node.Get(off)
	node.load(nodeRHS).Lane(w.F64x2ReplaceLane, 1)
	quotients := splat(f, node.pointer, at+nodeDiagonal).Op(w.F64x2Div).Keep(w.V128)
	node.address().Get(quotients).Mem(w.V128Store, at+nodeDiagonal)
	if toward.address(); hostIsRelaxed() {
		f.Get(off).Get(quotients).Get(toward.pointer).Mem(w.V128Load, nodeDiagonal).Op(w.F64x2NegMulAdd)
	} else {
		toward.address().Mem(w.V128Load, nodeDiagonal).Get(off).Get(quotients).Op(w.F64x2Mul, w.F64x2Sub)
	}
	f.Mem(w.V128Store, nodeDiagonal)
}

// substitute is the outward half: v = r/d − (u/d)·v′.
func substitute(node, toward end) {
	node.address().load(nodeRHS)
	node.load(nodeDiagonal)
	toward.load(nodeVoltage).Op(w.F64Mul, w.F64Sub)
	node.store(nodeVoltage)
}

// factorise serves a cell whose conductances never change. It eliminates once,
// and leaves 1/d and −u/d in place of the node's d and u.
func factorise(node, toward end) {
	off := node.load(nodeOff).Keep(w.F64)
	node.address().Float(1)
	node.load(nodeDiagonal).Op(w.F64Div)
	node.store(nodeDiagonal)
	node.address().Float(0).Get(off)
	node.load(nodeDiagonal).Op(w.F64Mul, w.F64Sub)
	node.store(nodeOff)
	toward.address().load(nodeDiagonal).Get(off)
	node.load(nodeOff).Op(w.F64Mul, w.F64Add)
	toward.store(nodeDiagonal)
}

// eliminateFactorised and substituteFactorised are the two halves after [factorise].
func eliminateFactorised(node, toward end) {
	toward.address().load(nodeRHS)
	node.load(nodeOff)
	node.load(nodeRHS).Op(w.F64Mul, w.F64Add)
	toward.store(nodeRHS)
}

func substituteFactorised(node, toward end) {
	node.address().load(nodeRHS)
	node.load(nodeDiagonal).Op(w.F64Mul)
	node.load(nodeOff)
	toward.load(nodeVoltage).Op(w.F64Mul, w.F64Add)
	node.store(nodeVoltage)
}

// solveFunc writes both halves as a function that returns a status. Anything
// non-finite reaches the root; stopping there shows where it came from.
func (c *compiler) solveFunc() *w.Func {
	f := c.module.Func(nil, w.I32)
	inward, outward := eliminate, substitute
	if c.factorised {
		inward, outward = eliminateFactorised, substituteFactorised
	}
	f.Call(c.edgeFunc(false, inward))
	root := word(f, nodesAt).Keep(w.I32)
	v := f.Get(root).Mem(w.F64Load, nodeRHS).Get(root).Mem(w.F64Load, nodeDiagonal).Op(w.F64Div).Keep(w.F64)
	f.Get(v).Get(v).Op(w.F64Sub).Float(0).Op(w.F64Ne).If(func() { f.Int(statusNotFinite).Op(w.Return) })
	f.Get(root).Get(v).Mem(w.F64Store, nodeVoltage).Call(c.edgeFunc(true, outward))
	return f.Int(statusDone)
}
