// Package wasmpack halves the gzipped size of a program that Go compiled to WebAssembly,
// and makes its forward jumps direct.
//
// Such a program repeats a few idioms, but with numbers in them that defeat gzip:
// return addresses, branch depths and frame offsets. So it is cut into pieces, each
// of some fixed bytes and at most one number. Frequent runs of pieces become macros,
// and each kind of number goes to a stream of its own, unless it can be counted.
// The result is itself a module, which rebuilds the program in its memory.
package wasmpack

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// Pack returns a module whose exports are "memory", "unpack" and "size". unpack()
// writes the program into the memory and returns its address; size() is its length.
// That program behaves as the one given, but its stack traces lack files and lines.
// It is returned too. goVersion is that of the compiler, such as "go1.26.8".
func Pack(program []byte, goVersion string) (packed, unpacked []byte, err error) {
	sections, err := split(program)
	if err != nil {
		return nil, nil, err
	}
	c := newCutter()
	c.verbatim(magic)
	for _, s := range sections {
		r := &reader{data: s.content}
		switch s.id {
		case codeSection:
			functions := readFunctions(r)
			r.broken = r.broken || !c.code(functions)
		case dataSection:
			c.data(readMemory(r), goVersion)
		default:
			c.verbatim(append(sectionHeader(s.id, len(s.content)), s.content...))
		}
		if r.broken {
			return nil, nil, fmt.Errorf("section %d is not as Go's linker writes it", s.id)
		}
	}
	macros, tokens := findMacros(len(c.shapes), c.sequence)
	return unpacker(c, macros, tokens), c.out, nil
}

const codeSection, dataSection = 10, 11

var magic = []byte("\x00asm\x01\x00\x00\x00")

type section struct {
	id      byte
	content []byte
}

func sectionHeader(id byte, size int) []byte { return binary.AppendUvarint([]byte{id}, uint64(size)) }

func split(program []byte) (sections []section, err error) {
	r := &reader{data: program}
	if string(r.bytes(len(magic))) != string(magic) {
		return nil, errors.New("the program is not WebAssembly")
	}
	for r.more() {
		sections = append(sections, section{r.byte(), r.bytes(r.unsigned())})
	}
	if r.broken {
		return nil, errors.New("the program is cut short")
	}
	return sections, nil
}

// A reader gives zeros past the end of its data, and is then broken.
type reader struct {
	data   []byte
	at     int
	broken bool
}

func (r *reader) more() bool { return r.at < len(r.data) && !r.broken }

func (r *reader) bytes(n int) []byte {
	if n < 0 || n > len(r.data)-r.at {
		r.broken = true
		return nil
	}
	r.at += n
	return r.data[r.at-n : r.at]
}

func (r *reader) byte() byte {
	if b := r.bytes(1); b != nil {
		return b[0]
	}
	return 0
}

// number returns the bytes of a LEB128 number.
func (r *reader) number() []byte {
	start := r.at
	for r.byte() >= 0x80 {
	}
	return r.data[start:r.at]
}

// unsigned reads a number that is not negative.
func (r *reader) unsigned() int { return valueOf(r.number()) }

func valueOf(number []byte) int {
	n, _ := binary.Uvarint(number)
	return int(n)
}
