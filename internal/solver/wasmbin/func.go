package wasmbin

import (
	"encoding/binary"
	"math"
)

// A Func is a function being written. Its methods append instructions, and
// return it so that calls chain.
type Func struct {
	Export string // the name it is exported by, if any

	index                   uint32
	params, results, locals []Type
	code                    []byte
	depth                   int // of open blocks
}

// A Local is a parameter or local variable.
type Local uint32

// A Label is the target of a branch: the end of a block, or the start of a loop.
type Label int

// Local declares a variable, which starts at zero.
func (f *Func) Local(t Type) Local {
	f.locals = append(f.locals, t)
	return Local(len(f.params) + len(f.locals) - 1)
}

// Op appends instructions that have no immediate arguments.
func (f *Func) Op(ops ...Op) *Func {
	for _, op := range ops {
		if op&simd != 0 {
			f.code = unsigned(append(f.code, 0xfd), uint32(op&^simd))
		} else {
			f.code = append(f.code, byte(op))
		}
	}
	return f
}

func (f *Func) indexed(op Op, index uint32) *Func {
	f.code = unsigned(f.Op(op).code, index)
	return f
}

// Get pushes a local.
func (f *Func) Get(l Local) *Func { return f.indexed(opGet, uint32(l)) }

// Set pops a local.
func (f *Func) Set(l Local) *Func { return f.indexed(opSet, uint32(l)) }

// Tee sets a local, and leaves the value on the stack.
func (f *Func) Tee(l Local) *Func { return f.indexed(opTee, uint32(l)) }

// Keep pops a value into a new local.
func (f *Func) Keep(t Type) Local {
	l := f.Local(t)
	f.Set(l)
	return l
}

// Int pushes an i32.
func (f *Func) Int(n int) *Func {
	f.code = AppendSigned(append(f.code, opI32Const), int32(n))
	return f
}

// Float pushes an f64.
func (f *Func) Float(x float64) *Func {
	f.code = binary.LittleEndian.AppendUint64(append(f.code, opF64Const), math.Float64bits(x))
	return f
}

// Advance adds a constant to an i32 local.
func (f *Func) Advance(l Local, by int) *Func { return f.Get(l).Int(by).Op(I32Add).Set(l) }

// Mem appends a load or store, at a constant offset from the address on the stack.
func (f *Func) Mem(op Op, offset int) *Func {
	f.code = unsigned(append(f.Op(op).code, 0), uint32(offset))
	return f
}

// Lane appends an instruction that names one lane.
func (f *Func) Lane(op Op, lane int) *Func {
	f.code = append(f.Op(op).code, byte(lane))
	return f
}

// Shuffle pops two vectors, and pushes one of the f64 lanes i and j. Lanes 2 and 3 are those of the second.
func (f *Func) Shuffle(i, j int) *Func {
	f.Op(i8x16Shuffle)
	for _, lane := range []int{i, j} {
		for b := range 8 {
			f.code = append(f.code, byte(8*lane+b))
		}
	}
	return f
}

// Call calls another function of the module.
func (f *Func) Call(g *Func) *Func { return f.indexed(opCall, g.index) }

// MemorySize pushes the memory's size in pages.
func (f *Func) MemorySize() *Func { return f.indexed(opMemorySize, 0) }

// MemoryGrow adds pages to the memory, and pushes its old size or −1.
func (f *Func) MemoryGrow() *Func { return f.indexed(opMemoryGrow, 0) }

func (f *Func) nest(op byte, body func(Label)) *Func {
	f.code = append(f.code, op, noResult)
	f.depth++
	body(Label(f.depth))
	f.depth--
	f.code = append(f.code, opEnd)
	return f
}

// Loop runs body once. A branch to its label runs it again.
func (f *Func) Loop(body func(again Label)) *Func { return f.nest(opLoop, body) }

// If pops an i32, and runs body unless it is 0.
func (f *Func) If(body func()) *Func { return f.nest(opIf, func(Label) { body() }) }

// Br branches.
func (f *Func) Br(to Label) *Func { return f.indexed(opBr, uint32(f.depth-int(to))) }

// BrIf pops an i32, and branches unless it is 0. wazero joins a comparison
// to an if, and not to br_if; to a browser the two are the same.
func (f *Func) BrIf(to Label) *Func { return f.If(func() { f.Br(to) }) }

// Until runs body, and adds stride to the pointer, until it equals end.
func (f *Func) Until(pointer, end Local, stride int, body func()) *Func {
	return f.Get(pointer).Get(end).Op(I32Ne).If(func() {
		f.Loop(func(again Label) {
			body()
			f.Advance(pointer, stride).Get(pointer).Get(end).Op(I32Ne).BrIf(again)
		})
	})
}
