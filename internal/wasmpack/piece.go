package wasmpack

import (
	"encoding/binary"

	"cablescope/internal/wasmbin"
)

// A slot is a stream of bytes and a 32-bit register, for one kind of number.
type slot uint8

const (
	slotOther slot = iota
	slotDepth
	slotTable
	slotPC
	slotJump
	slotPlace
	slotCall
	slotLocal
	slotFrameLoad
	slotFrameStore
	slotFrameAddress
	slotField
	slotInt32
	slotInt64
	slotAddress
	slotLength
	slotBytes
	slotColumns // the first of those for the columns of the runtime's tables

	slotCount = slotColumns + 24
)

// An action is what a piece writes after its fixed bytes.
type action uint8

const (
	writeNothing  action = iota
	copyNumber           // the next LEB128 number of the stream
	copyBytes            // as many bytes of the stream as the next number of slotLength says
	writeUnsigned        // register<<shift + bias, in LEB128
	writeSigned          // the same, in signed LEB128; it is not negative
	writeWord            // the same, in four bytes
)

// A shape is a piece without what it takes from its stream. It writes its text,
// sets register = register&keep + add, adds the stream's next number if it is
// stepped, and does its action.
type shape struct {
	text            string // at most maxText bytes
	slot            slot
	keep, add, bias int32
	shift           uint8
	stepped         bool
	action          action
}

const (
	maxText = 16
	all     = -1 // as a shape's keep
)

// A cutter cuts a program into pieces, and runs them as the unpacker will.
type cutter struct {
	shapes    []shape
	ids       map[shape]int32
	sequence  []int32 // of indices in shapes
	streams   [slotCount][]byte
	registers [slotCount]int32
	out       []byte
}

func newCutter() *cutter { return &cutter{ids: map[shape]int32{}} }

// put adds a piece. If it is stepped, the step is the one that takes the register to value.
func (c *cutter) put(s shape, value int32) {
	id, known := c.ids[s]
	if !known {
		id = int32(len(c.shapes))
		c.ids[s], c.shapes = id, append(c.shapes, s)
	}
	c.sequence = append(c.sequence, id)
	c.out = append(c.out, s.text...)

	register := c.registers[s.slot]&s.keep + s.add
	if s.stepped {
		c.streams[s.slot] = binary.AppendVarint(c.streams[s.slot], int64(value-register))
		register = value
	}
	c.registers[s.slot] = register
	switch n := uint32(register<<s.shift + s.bias); s.action {
	case writeUnsigned:
		c.out = binary.AppendUvarint(c.out, uint64(n))
	case writeSigned:
		c.out = wasmbin.AppendSigned(c.out, int32(n))
	case writeWord:
		c.out = binary.LittleEndian.AppendUint32(c.out, n)
	}
}

// fixed adds bytes that often recur.
func (c *cutter) fixed(text []byte) { c.put(shape{text: string(text), keep: all}, 0) }

// number adds bytes that often recur, and a LEB128 number.
func (c *cutter) number(text []byte, to slot, number []byte) {
	c.put(shape{text: string(text), slot: to, keep: all, action: copyNumber}, 0)
	c.streams[to], c.out = append(c.streams[to], number...), append(c.out, number...)
}

// verbatim adds bytes of no known structure.
func (c *cutter) verbatim(data []byte) {
	if len(data) > 0 {
		c.put(shape{slot: slotBytes, keep: all, action: copyBytes}, 0)
		c.streams[slotLength] = binary.AppendUvarint(c.streams[slotLength], uint64(len(data)))
		c.streams[slotBytes], c.out = append(c.streams[slotBytes], data...), append(c.out, data...)
	}
}
