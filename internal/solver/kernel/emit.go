package kernel

import (
	"math"
	"strconv"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
)

// A pool is the memory that holds values that are the same for every member of
// a unit, each twice over so that it loads as a vector.
type pool struct {
	base     int
	entries  []poolEntry
	literals map[uint64]int
	hoisted  map[*ir.Expr]int
}

// A poolEntry is an expression of one unit's inputs.
type poolEntry struct {
	unit  int
	value *ir.Expr
}

// index finds or adds an entry.
func (p *pool) index(unit int, e *ir.Expr) int {
	bits := math.Float64bits(e.Value)
	i, known := p.hoisted[e]
	if e.Op == ir.OpConst {
		i, known = p.literals[bits]
	}
	if !known {
		i, p.entries = len(p.entries), append(p.entries, poolEntry{unit, e})
		if e.Op == ir.OpConst {
			p.literals[bits] = i
		} else {
			p.hoisted[e] = i
		}
	}
	return i
}

// An emitter writes expressions as f64x2 code into one function.
type emitter struct {
	*w.Func
	compiler *compiler
	unit     int
	uniform  func(*ir.Expr) bool   // whether a value comes from the pool
	loader   func(*ir.Expr) func() // how to push a value that is not computed here, or nil

	uses   map[*ir.Expr]int // how many pushes are still to come
	locals map[*ir.Expr]w.Local
	bound  map[*ir.Expr]w.Local // values that other code has put in locals
	free   []w.Local
	loops  map[*ir.Expr][]w.Local // the variables of each loop that has been written

	poolBase w.Local
	pooled   []int // the entries that were loaded
}

func (c *compiler) newEmitter(f *w.Func) *emitter {
	return &emitter{
		Func: f, compiler: c, poolBase: f.Int(c.pool.base).Keep(w.I32),
		uniform: func(e *ir.Expr) bool { return e.Op == ir.OpConst },
		loader:  func(*ir.Expr) func() { return nil },
		uses:    map[*ir.Expr]int{}, locals: map[*ir.Expr]w.Local{}, bound: map[*ir.Expr]w.Local{},
		loops: map[*ir.Expr][]w.Local{},
	}
}

// poolReach is how much memory there always is from the start of the pool.
const poolReach = 1 << 15

// touchPool spares the loads from the pool their checks, until the end of the loop or function.
func (em *emitter) touchPool() { touch(em.Func, em.poolBase, poolReach) }

// named pops a vector, and returns an expression that stands for it.
func (em *emitter) named() *ir.Expr {
	e := ir.Var(scratch("local " + strconv.Itoa(len(em.bound))))
	em.bound[e] = em.Keep(w.V128)
	return e
}

// hold computes e once, for use in any later expressions.
func (em *emitter) hold(e *ir.Expr) *ir.Expr { return em.eval(e).named() }

// eval pushes an expression that shares no node with the others still to come.
func (em *emitter) eval(e *ir.Expr) *emitter {
	em.expect(e)
	em.push(e)
	return em
}

func (em *emitter) leaf(e *ir.Expr) bool {
	return e.Op == ir.OpVar || em.uniform(e) || em.loader(e) != nil
}

// expect announces one coming push of each root.
func (em *emitter) expect(roots ...*ir.Expr) {
	for _, e := range roots {
		if em.uses[e]++; em.uses[e] == 1 && !em.leaf(e) {
			em.expect(e.Args...)
		}
	}
}

// push pushes the value of an expected expression.
func (em *emitter) push(e *ir.Expr) {
	if em.pushRaw(e); em.isMask(e) {
		em.eval(ir.One).Op(w.V128And)
	}
}

// isMask reports whether pushRaw gives all ones and all zeros in place of 1 and 0.
func (em *emitter) isMask(e *ir.Expr) bool { return e.IsComparison() && !em.leaf(e) }

func (em *emitter) pushRaw(e *ir.Expr) {
	em.uses[e]--
	if l, ok := em.bound[e]; ok {
		em.Get(l)
		return
	}
	if l, ok := em.locals[e]; ok {
		if em.Get(l); em.uses[e] == 0 {
			delete(em.locals, e)
			em.free = append(em.free, l)
		}
		return
	}
	if em.uniform(e) {
		i := em.compiler.pool.index(em.unit, e)
		em.Get(em.poolBase).Mem(w.V128Load, i*vectorSize)
		em.pooled = append(em.pooled, i)
		return
	}
	if load := em.loader(e); load != nil {
		load()
	} else {
		em.operate(e)
	}
	if em.uses[e] > 0 {
		em.Tee(em.localFor(e))
	}
}

// compute works out an expected operation ahead of its uses.
func (em *emitter) compute(e *ir.Expr) {
	em.operate(e)
	em.Set(em.localFor(e))
}

func (em *emitter) localFor(e *ir.Expr) w.Local {
	if len(em.free) == 0 {
		em.free = append(em.free, em.Local(w.V128))
	}
	em.locals[e], em.free = em.free[len(em.free)-1], em.free[:len(em.free)-1]
	return em.locals[e]
}

// preserve loads a variable that is about to be overwritten, if its old value is still needed.
func (em *emitter) preserve(e *ir.Expr) {
	if _, loaded := em.locals[e]; !loaded && em.uses[e] > 0 {
		em.loader(e)()
		em.Set(em.localFor(e))
	}
}

var instructions = map[ir.Op]w.Op{
	ir.OpNeg: w.F64x2Neg, ir.OpAbs: w.F64x2Abs, ir.OpSqrt: w.F64x2Sqrt, ir.OpFloor: w.F64x2Floor,
	ir.OpAdd: w.F64x2Add, ir.OpSub: w.F64x2Sub, ir.OpMul: w.F64x2Mul, ir.OpDiv: w.F64x2Div,
	ir.OpMin: w.F64x2Pmin, ir.OpMax: w.F64x2Pmax,
	ir.OpLess: w.F64x2Lt, ir.OpLessEq: w.F64x2Le, ir.OpEqual: w.F64x2Eq,
	opMulAdd: w.F64x2MulAdd, opMulSub: w.F64x2NegMulAdd, opAnd: w.V128And, opOr: w.V128Or,
}

func (em *emitter) operate(e *ir.Expr) {
	switch e.Op {
	case ir.OpVar:
		em.compiler.unbound = append(em.compiler.unbound, e.Symbol)
		em.eval(ir.Zero)
	case opToExponent:
		em.push(e.Args[0])
		em.Int(52).Op(w.I64x2Shl)
	case opFromExponent:
		em.push(e.Args[0])
		em.Int(52).Op(w.I64x2ShrU)
	case ir.OpLoop:
		em.loop(e)
		em.eval(ir.Zero) // a stand-in for its value, which each result drops
	case ir.OpResult:
		em.push(e.Args[0])
		em.Op(w.Drop).Get(em.loops[e.Args[0]][int(e.Value)])
	case ir.OpSelect:
		em.push(e.Args[1])
		em.push(e.Args[2])
		if em.pushRaw(e.Args[0]); !em.isMask(e.Args[0]) {
			em.eval(ir.Zero).Op(w.F64x2Ne)
		}
		em.Op(w.V128Bitselect)
	default:
		for _, a := range e.Args {
			em.push(a)
		}
		if op, ok := instructions[e.Op]; ok {
			em.Op(op)
		} else {
			em.Call(em.compiler.mathFunc(e.Op))
		}
	}
}

// mulAdd pops a, b and then, from the call of addend, c. It pushes a·b + c.
func mulAdd(f *w.Func, addend func()) *w.Func {
	if hostIsRelaxed() {
		addend()
		return f.Op(w.F64x2MulAdd)
	}
	f.Op(w.F64x2Mul)
	addend()
	return f.Op(w.F64x2Add)
}

// mulSub pushes c − a·b, where c is what the call of minuend pushes.
func mulSub(f *w.Func, a, b w.Local, minuend func()) *w.Func {
	if hostIsRelaxed() {
		f.Get(a).Get(b)
		minuend()
		return f.Op(w.F64x2NegMulAdd)
	}
	minuend()
	return f.Get(a).Get(b).Op(w.F64x2Mul, w.F64x2Sub)
}

// transpose returns two vectors: the first lanes of a and b, and their second lanes.
//
// A browser makes one instruction of each shuffle, where wazero does better with lane moves. Its move
// of a first lane waits for whatever the register last held. Going second, that is the other lane.
func (em *emitter) transpose(a, b w.Local) (t [2]w.Local) {
	if hostIsRelaxed() {
		return [2]w.Local{em.Get(a).Get(b).Shuffle(0, 2).Keep(w.V128), em.Get(a).Get(b).Shuffle(1, 3).Keep(w.V128)}
	}
	t[1] = em.Get(b).Get(a).Lane(w.F64x2ExtractLane, 1).Lane(w.F64x2ReplaceLane, 0).Keep(w.V128)
	t[0] = em.Get(a).Get(b).Lane(w.F64x2ExtractLane, 0).Lane(w.F64x2ReplaceLane, 1).Keep(w.V128)
	return t
}
