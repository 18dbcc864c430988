package wasmpack

import (
	"encoding/binary"

	w "cablescope/internal/wasmbin"
)

// The unpacker's memory holds, in order: a cursor and a register for each slot, a
// record for each shape, where each macro starts, the macros as addresses of
// records, the streams, the tokens, and room for the program.
const (
	slotCursor, slotRegister, slotSize = 0, 4, 8

	shapeLength, shapeSlot, shapeKeep, shapeAdd, shapeBias, shapeStepped, shapeAction, shapeShift, shapeSize = 16, 20, 24, 28, 32, 36, 40, 44, 48
)

// unpacker returns the module that runs the tokens.
func unpacker(c *cutter, macros [][]int32, tokens []byte) []byte {
	memory := make([]byte, int(slotCount)*slotSize)
	words := func(values ...int32) {
		memory, _ = binary.Append(memory, binary.LittleEndian, values) // they have a fixed size
	}
	shapes := len(memory)
	for _, s := range c.shapes {
		memory = append(append(memory, s.text...), make([]byte, maxText-len(s.text))...)
		words(int32(len(s.text)), int32(s.slot)*slotSize, s.keep, s.add, s.bias, map[bool]int32{true: 1}[s.stepped], int32(s.action), int32(s.shift))
	}
	starts := len(memory)
	memory = append(memory, make([]byte, 4*(len(macros)+1))...)
	for i, macro := range macros {
		setWord(memory, starts+4*i, len(memory))
		for _, id := range macro {
			words(int32(shapes) + id*shapeSize)
		}
	}
	setWord(memory, starts+4*len(macros), len(memory))
	for i, stream := range c.streams {
		setWord(memory, i*slotSize+slotCursor, len(memory))
		memory = append(memory, stream...)
	}

	m := &w.Module{Data: append(memory, tokens...), Room: len(c.out) + maxText}
	m.Func(nil, w.I32).Int(len(c.out)).Export = "size"
	macro := macroFunc(m, starts)
	f := m.Func(nil, w.I32)
	f.Export = "unpack"
	at, end, out := f.Int(len(memory)).Keep(w.I32), f.Int(len(m.Data)).Keep(w.I32), f.Int(len(m.Data)).Keep(w.I32)
	f.Until(at, end, 1, func() {
		rank := f.Get(at).Mem(w.I32Load8U, 0).Keep(w.I32)
		f.Get(rank).Int(shortTokens).Op(w.I32GeU).If(func() {
			f.Advance(at, 1).Get(rank).Int(shortTokens).Op(w.I32Sub).Int(8).Op(w.I32Shl).Get(at).Mem(w.I32Load8U, 0).Op(w.I32Add)
			f.Int(shortTokens).Op(w.I32Add).Set(rank)
		})
		f.Get(out).Get(rank).Call(macro).Set(out)
	})
	f.Get(end)
	return m.Bytes()
}

// readFunc adds a function that takes a slot's address, and reads a number from its stream.
func readFunc(m *w.Module) *w.Func {
	f := m.Func([]w.Type{w.I32}, w.I32)
	at, value, shift, b := f.Get(0).Mem(w.I32Load, slotCursor).Keep(w.I32), f.Local(w.I32), f.Local(w.I32), f.Local(w.I32)
	f.Loop(func(again w.Label) {
		f.Get(at).Mem(w.I32Load8U, 0).Tee(b).Int(0x7f).Op(w.I32And).Get(shift).Op(w.I32Shl).Get(value).Op(w.I32Or).Set(value)
		f.Advance(at, 1).Advance(shift, 7).Get(b).Int(0x80).Op(w.I32GeU).BrIf(again)
	})
	return f.Get(0).Get(at).Mem(w.I32Store, slotCursor).Get(value)
}

// An unpack is the function being written, and where in the program it has come to.
type unpack struct {
	*w.Func
	read *w.Func
	out  w.Local
}

// macroFunc adds a function that takes where to write and a macro's rank, and returns
// where it has come to. It stands alone because browsers optimise only between calls.
func macroFunc(m *w.Module, starts int) *w.Func {
	u := unpack{read: readFunc(m), Func: m.Func([]w.Type{w.I32, w.I32}, w.I32), out: 0}
	entry := u.Get(1).Int(4).Op(w.I32Mul).Keep(w.I32)
	step, end := u.Get(entry).Mem(w.I32Load, starts).Keep(w.I32), u.Get(entry).Mem(w.I32Load, starts+4).Keep(w.I32)
	u.Until(step, end, 4, func() { u.piece(u.Get(step).Mem(w.I32Load, 0).Keep(w.I32)) })
	return u.Get(u.out)
}

// piece runs the shape whose record is at the address in shape.
func (u unpack) piece(shape w.Local) {
	field := func(offset int) *w.Func { return u.Get(shape).Mem(w.I32Load, offset) }
	u.Get(u.out).Get(shape).Mem(w.V128Load, 0).Mem(w.V128Store, 0)
	field(shapeLength).Get(u.out).Op(w.I32Add).Set(u.out)

	slot := field(shapeSlot).Keep(w.I32)
	u.Get(slot).Mem(w.I32Load, slotRegister)
	field(shapeKeep).Op(w.I32And)
	value := field(shapeAdd).Op(w.I32Add).Keep(w.I32)
	field(shapeStepped).If(func() {
		zigzag := u.Get(slot).Call(u.read).Keep(w.I32)
		u.Get(zigzag).Int(1).Op(w.I32ShrU).Int(0).Get(zigzag).Int(1).Op(w.I32And, w.I32Sub, w.I32Xor).Get(value).Op(w.I32Add).Set(value)
	})
	u.Get(slot).Get(value).Mem(w.I32Store, slotRegister)

	kind := field(shapeAction).Keep(w.I32)
	u.Get(kind).If(func() {
		u.Get(value)
		field(shapeShift).Op(w.I32Shl)
		field(shapeBias).Op(w.I32Add).Set(value)
		when := func(a action, do func()) { u.Get(kind).Int(int(a)).Op(w.I32Eq).If(do) }
		when(copyNumber, func() {
			u.copyFrom(slot, func(b w.Local) { u.Get(b).Int(0x80).Op(w.I32GeU) })
		})
		when(copyBytes, func() {
			end := u.Int(int(slotLength) * slotSize).Call(u.read).Get(u.out).Op(w.I32Add).Keep(w.I32)
			u.copyFrom(slot, func(w.Local) { u.Get(u.out).Get(end).Op(w.I32Ne) })
		})
		when(writeUnsigned, func() { u.number(value, 0x80) })
		when(writeSigned, func() { u.number(value, 0x40) })
		when(writeWord, func() { u.Get(u.out).Get(value).Mem(w.I32Store, 0).Advance(u.out, 4) })
	})
}

// copyFrom copies a byte from a slot's stream, and goes on while more, given that byte, pushes true.
func (u unpack) copyFrom(slot w.Local, more func(last w.Local)) {
	at, b := u.Get(slot).Mem(w.I32Load, slotCursor).Keep(w.I32), u.Local(w.I32)
	u.Loop(func(again w.Label) {
		u.Get(u.out).Get(at).Mem(w.I32Load8U, 0).Tee(b).Mem(w.I32Store8, 0).Advance(u.out, 1).Advance(at, 1)
		more(b)
		u.BrIf(again)
	})
	u.Get(slot).Get(at).Mem(w.I32Store, slotCursor)
}

// number writes a value in LEB128, whose last byte is below limit.
func (u unpack) number(value w.Local, limit int) {
	u.Loop(func(again w.Label) {
		u.Get(value).Int(limit).Op(w.I32GeU).If(func() {
			u.Get(u.out).Get(value).Int(0x80).Op(w.I32Or).Mem(w.I32Store8, 0).Advance(u.out, 1)
			u.Get(value).Int(7).Op(w.I32ShrU).Set(value).Br(again)
		})
	})
	u.Get(u.out).Get(value).Mem(w.I32Store8, 0).Advance(u.out, 1)
}
