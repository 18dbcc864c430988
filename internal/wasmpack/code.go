package wasmpack

import (
	"bytes"
	"encoding/binary"

	"cablescope/internal/wasmbin"
)

// code cuts the code section, and reports whether the pieces give back its bytes. They do
// unless a number is written with needless bytes; a wrong guess at its meaning costs only size.
func (c *cutter) code(functions []function) bool {
	content := binary.AppendUvarint(nil, uint64(len(functions)))
	count := len(content)
	for i := range functions {
		f := &functions[i]
		f.code = straighten(f.code)
		content = append(binary.AppendUvarint(content, uint64(f.size())), f.locals...)
		for _, in := range f.code {
			content = append(content, in...)
		}
	}
	c.verbatim(append(sectionHeader(codeSection, len(content)), content[:count]...))
	c.put(shape{slot: slotPC, add: (firstFunction - 1) << 16}, 0)
	for _, f := range functions {
		c.number(nil, slotOther, binary.AppendUvarint(nil, uint64(f.size())))
		for r := (reader{data: f.locals}); r.more(); {
			c.number(nil, slotOther, r.number())
		}
		c.put(shape{slot: slotPC, keep: ^0xffff, add: 1 << 16}, 0)
		c.put(shape{slot: slotDepth}, 0)
		for i := range f.code {
			c.instruction(f.code[:i], f.code[i], f.code[i+1:])
		}
	}
	return bytes.HasSuffix(c.out, content)
}

func (c *cutter) instruction(before []instruction, in instruction, after []instruction) {
	switch op, number := in[0], in[1:]; {
	case in.nesting() != 0:
		c.put(shape{text: string(in), slot: slotDepth, keep: all, add: int32(in.nesting())}, 0)
	case op == opBr || op == opBrIf:
		if bias := int32(valueOf(number)) - c.registers[slotDepth]; bias >= -2 { // to one of the outermost blocks
			c.put(shape{text: string(in[:1]), slot: slotDepth, keep: all, bias: bias, action: writeUnsigned}, 0)
		} else {
			c.number(in[:1], slotJump, number)
		}
	case op == opBrTable:
		c.branchTable(in.operands())
	case op == opCall:
		c.number(in[:1], slotCall, number)
	case op >= opLocalGet && op <= opLocalTee && number[0] > 1:
		c.number(in[:1], slotLocal, number)
	case op >= opFirstLoad && op <= opLastStore:
		c.access(before, in)
	case op == opI32Const && len(after) > 0 && after[0].is(setPlace):
		c.number(in[:1], slotPlace, number)
	case op == opI32Const && number[0] > 1 && number[0] != 8:
		c.number(in[:1], slotInt32, number)
	case op == opI64Const:
		n := len(before)
		c.int64(in, n >= 2 && before[n-2].is(getSP) && before[n-1].is(extend))
	case op == opF32Const || op == opF64Const:
		c.fixed(in[:1])
		c.verbatim(number)
	default:
		c.fixed(in)
	}
}

// branchTable cuts a table from places to blocks, which rises by steps of 0 and 1.
func (c *cutter) branchTable(r *reader) {
	c.number([]byte{opBrTable}, slotOther, r.number())
	c.put(shape{slot: slotTable}, 0)
	for r.more() {
		c.put(shape{slot: slotTable, keep: all, add: int32(r.unsigned()) - c.registers[slotTable], action: writeUnsigned}, 0)
	}
}

// access cuts a load or a store: its code, its alignment and its offset.
func (c *cutter) access(before []instruction, in instruction) {
	i, frame := len(before)-1, slotFrameLoad
	if in[0] > opLastLoad {
		frame = slotFrameStore
		for above := 1; above > 0 && i > 0; i-- { // step back over the value, to the address
			above -= before[i].pushes()
		}
	}
	switch text, offset := in[:2], in[2:]; {
	case i >= 0 && before[i].is(getSP):
		c.frameOffset(text, frame, offset, writeUnsigned)
	case offset[0] == 0:
		c.fixed(in)
	default:
		c.number(text, slotField, offset)
	}
}

// small returns the value of a signed number, if it is from 0 to 2³¹ − 1.
func small(number []byte) (int32, bool) {
	n, _ := binary.Uvarint(number)
	return int32(n), n < 1<<31 && bytes.Equal(wasmbin.AppendSigned(nil, int32(n)), number)
}

func (c *cutter) int64(in instruction, frameOffset bool) {
	text, number := in[:1], in[1:]
	switch n, ok := small(number); {
	case ok && frameOffset:
		c.frameOffset(text, slotFrameAddress, number, writeSigned)
	case ok && n>>16 == c.registers[slotPC]>>16: // a return address
		c.put(shape{text: string(text), slot: slotPC, keep: all, stepped: true, action: writeSigned}, n)
	case ok && n == 0:
		c.fixed(in)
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
