// Package wasmbin writes the part of the WebAssembly binary format that the
// kernel and the unpacker need: functions over one exported memory, with 128-bit SIMD.
// See https://webassembly.github.io/spec/core/binary/.
package wasmbin

import "encoding/binary"

// PageSize is the unit, in bytes, by which a memory grows.
const PageSize = 1 << 16

// A Type is a value type.
type Type byte

// The value types.
const (
	I32  Type = 0x7f
	F64  Type = 0x7c
	V128 Type = 0x7b
)

// A Module is a set of functions and one memory, exported as "memory".
type Module struct {
	Data  []byte // what the memory starts with
	Room  int    // how many bytes it has after that, at least
	funcs []*Func
}

// Func adds an empty function. Its parameters are its first locals.
func (m *Module) Func(params []Type, results ...Type) *Func {
	f := &Func{index: uint32(len(m.funcs)), params: params, results: results}
	m.funcs = append(m.funcs, f)
	return f
}

// Bytes encodes the module.
func (m *Module) Bytes() []byte {
	var types, funcs, code [][]byte
	exports := [][]byte{append(vector([]byte("memory")), 2, 0)}
	for _, f := range m.funcs {
		types = append(types, append(append([]byte{0x60}, vector(f.params)...), vector(f.results)...))
		funcs = append(funcs, unsigned(nil, f.index))
		code = append(code, vector(f.body()))
		if f.Export != "" {
			exports = append(exports, unsigned(append(vector([]byte(f.Export)), 0), f.index))
		}
	}
	out := []byte("\x00asm\x01\x00\x00\x00")
	out = section(out, 1, types)
	out = section(out, 3, funcs)
	out = section(out, 5, [][]byte{unsigned([]byte{0}, uint32((len(m.Data)+m.Room)/PageSize+1))}) // with no maximum
	out = section(out, 7, exports)
	out = section(out, 10, code)
	if m.Data != nil {
		out = section(out, 11, [][]byte{append([]byte{0, opI32Const, 0, opEnd}, vector(m.Data)...)})
	}
	return out
}

func (f *Func) body() []byte {
	out := unsigned(nil, uint32(len(f.locals)))
	for _, t := range f.locals {
		out = append(out, 1, byte(t))
	}
	return append(append(out, f.code...), opEnd)
}

func section(out []byte, id byte, items [][]byte) []byte {
	content := unsigned(nil, uint32(len(items)))
	for _, item := range items {
		content = append(content, item...)
	}
	return append(append(out, id), vector(content)...)
}

// vector writes a length and then the items.
func vector[T ~byte](items []T) []byte {
	out := unsigned(make([]byte, 0, len(items)+5), uint32(len(items)))
	for _, item := range items {
		out = append(out, byte(item))
	}
	return out
}

func unsigned(out []byte, n uint32) []byte { return binary.AppendUvarint(out, uint64(n)) }

// AppendSigned appends a number in signed LEB128.
func AppendSigned(out []byte, n int32) []byte {
	for ; n < -64 || n >= 64; n >>= 7 {
		out = append(out, byte(n)|0x80)
	}
	return append(out, byte(n)&0x7f)
}
