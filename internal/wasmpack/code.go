package wasmpack

import (
	"bytes"
	"encoding/binary"
)

// The instructions that are treated apart. See https://webassembly.github.io/spec/core/binary/instructions.html.
const (
	opBlock, opIf, opEnd             = 0x02, 0x04, 0x0b
	opBr, opBrIf, opBrTable          = 0x0c, 0x0d, 0x0e
	opCall, opCallIndirect, opSelect = 0x10, 0x11, 0x1b
	opLocalGet, opLocalTee           = 0x20, 0x22
	opGlobalGet, opGlobalSet         = 0x23, 0x24
	opFirstLoad, opLastLoad          = 0x28, 0x35
	opLastStore                      = 0x3e
	opMemorySize, opMemoryGrow       = 0x3f, 0x40
	opI32Const, opI64Const           = 0x41, 0x42
	opF32Const, opF64Const           = 0x43, 0x44
	opPrefix                         = 0xfc
)

// Go's conventions, from cmd/internal/obj/wasm. A program counter is a function's
// number in the high 16 bits and a place in the low 16. Local 0 is the place to
// resume at, and local 1 the stack pointer.
const (
	firstFunction = 0x1000
	setPlace      = "\x21\x00"
	getSP         = "\x20\x01"
	getSP64       = getSP + "\xad"
)

// code cuts the code section. A wrong guess at a number's meaning costs only size.
func (c *cutter) code(r *reader) {
	c.number(nil, slotOther, r.number())
	c.put(shape{slot: slotPC, add: (firstFunction - 1) << 16}, 0)
	for r.more() {
		size := r.number()
		c.number(nil, slotOther, size)
		c.put(shape{slot: slotPC, keep: ^0xffff, add: 1 << 16}, 0)
		c.put(shape{slot: slotDepth}, 0)
		c.put(shape{slot: slotJump}, 0)
		body, start := &reader{data: r.bytes(valueOf(size))}, len(c.out)
		c.function(body)
		r.broken = r.broken || body.broken || !bytes.Equal(c.out[start:], body.data)
	}
}

func (c *cutter) function(r *reader) {
	groups := r.number()
	c.number(nil, slotOther, groups)
	for n := valueOf(groups); n > 0 && r.more(); n-- {
		c.number(nil, slotOther, r.number())
		c.fixed(r.bytes(1))
	}
	var starts []int // of the instructions so far
	for r.more() {
		start := r.at
		taken := func() []byte { return r.data[start:r.at] }
		switch op := r.byte(); {
		case op >= opBlock && op <= opIf:
			r.byte()
			c.put(shape{text: string(taken()), slot: slotDepth, keep: all, add: 1}, 0)
		case op == opEnd:
			c.put(shape{text: string(taken()), slot: slotDepth, keep: all, add: -1}, 0)
		case op == opBr || op == opBrIf: // nearly all go to one of the two outermost blocks
			text := string(taken())
			c.put(shape{text: text, slot: slotDepth, keep: all, bias: int32(r.unsigned()) - c.registers[slotDepth], action: writeUnsigned}, 0)
		case op == opBrTable:
			c.branchTable(r)
		case op == opCall:
			c.number(taken(), slotCall, r.number())
		case op >= opLocalGet && op <= opLocalTee && !r.next("\x00") && !r.next("\x01"):
			c.number(taken(), slotLocal, r.number())
		case op >= opLocalGet && op <= opGlobalSet || op == opMemorySize || op == opMemoryGrow:
			r.number()
			c.fixed(taken())
		case op == opCallIndirect:
			r.number()
			r.number()
			c.fixed(taken())
		case op >= opFirstLoad && op <= opLastStore:
			r.number() // the alignment
			switch text, offset := taken(), r.number(); {
			case op <= opLastLoad && inFrame(r.data, starts, 0):
				c.frameOffset(text, slotFrameLoad, offset, writeUnsigned)
			case op > opLastLoad && inFrame(r.data, starts, 1):
				c.frameOffset(text, slotFrameStore, offset, writeUnsigned)
			case offset[0] == 0:
				c.fixed(taken())
			default:
				c.number(text, slotField, offset)
			}
		case op == opI32Const:
			c.int32(r)
		case op == opI64Const:
			c.int64(r, bytes.HasSuffix(r.data[:start], []byte(getSP64)))
		case op == opF32Const || op == opF64Const:
			c.fixed(taken())
			c.verbatim(r.bytes(4 << (op - opF32Const)))
		case op == opPrefix:
			r.bytes(map[int]int{10: 2, 11: 1}[r.unsigned()]) // the memories of memory.copy and memory.fill
			c.fixed(taken())
		default:
			c.fixed(taken())
		}
		starts = append(starts, start)
	}
}

// branchTable cuts a table from places to blocks, which rises by steps of 0 and 1.
func (c *cutter) branchTable(r *reader) {
	count := r.number()
	c.number([]byte{opBrTable}, slotOther, count)
	c.put(shape{slot: slotTable}, 0)
	for n := valueOf(count); n >= 0 && r.more(); n-- {
		c.put(shape{slot: slotTable, keep: all, add: int32(r.unsigned()) - c.registers[slotTable], action: writeUnsigned}, 0)
	}
}

// small returns the value of a signed number, if it is from 0 to 2³¹ − 1.
func small(number []byte) (int32, bool) {
	n, _ := binary.Uvarint(number)
	return int32(n), n < 1<<31 && bytes.Equal(appendSigned(nil, uint32(n)), number)
}

func (c *cutter) int32(r *reader) {
	text, number := []byte{opI32Const}, r.number()
	switch n, ok := small(number); {
	case ok && r.next(setPlace):
		c.put(shape{text: string(text), slot: slotJump, keep: all, stepped: true, action: writeSigned}, n)
	case ok && (n <= 1 || n == 8):
		c.fixed(append(text, number...))
	default:
		c.number(text, slotInt32, number)
	}
}

func (c *cutter) int64(r *reader, frameOffset bool) {
	text, number := []byte{opI64Const}, r.number()
	switch n, ok := small(number); {
	case ok && frameOffset:
		c.frameOffset(text, slotFrameAddress, number, writeSigned)
	case ok && n>>16 == c.registers[slotPC]>>16: // a return address
		c.put(shape{text: string(text), slot: slotPC, keep: all, stepped: true, action: writeSigned}, n)
	case ok && n == 0:
		c.fixed(append(text, number...))
	case ok && n >= 1<<16:
		c.number(text, slotAddress, number)
	default:
		c.number(text, slotInt64, number)
	}
}

// frameOffset cuts an offset from the stack pointer. Most are of whole words.
func (c *cutter) frameOffset(text []byte, to slot, number []byte, write action) {
	const middle = 64 // of the 128 words that a step of one byte reaches
	if n := valueOf(number); n%8 == 0 {
		c.put(shape{text: string(text), slot: to, add: middle, shift: 3, stepped: true, action: write}, int32(n/8))
	} else {
		c.number(text, slotField, number)
	}
}

// inFrame reports whether the instructions at starts leave the stack pointer on
// the stack, with so many values above it.
func inFrame(code []byte, starts []int, above int) bool {
	i := len(starts) - 1
	for ; above > 0 && i > 0; i-- {
		above -= pushes(code[starts[i]])
	}
	return i >= 0 && bytes.HasPrefix(code[starts[i]:], []byte(getSP))
}

// pushes returns how much an instruction of an expression adds to the stack.
func pushes(op byte) int {
	switch {
	case op == opLocalGet || op == opGlobalGet || op >= opI32Const && op <= opF64Const:
		return 1
	case op == opSelect:
		return -2
	case op >= 0x46 && op <= 0x66 && op != 0x50, // comparisons
		op >= 0x6a && op <= 0x78, op >= 0x7c && op <= 0x8a, op >= 0x92 && op <= 0x98, op >= 0xa0 && op <= 0xa6: // arithmetic
		return -1
	}
	return 0
}
