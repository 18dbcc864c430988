package wasmpack

import (
	"bytes"
	"encoding/binary"

	"cablescope/internal/wasmbin"
)

// readMemory returns the memory that a data section describes.
func readMemory(r *reader) (memory []byte) {
	for n := r.unsigned(); n > 0 && r.more(); n-- {
		start := string(r.bytes(2))
		at := r.unsigned()
		if start != "\x00\x41" || r.byte() != opEnd || at < 0 || at > 1<<30 {
			r.broken = true
			return nil
		}
		content := r.bytes(r.unsigned())
		memory = append(memory, make([]byte, max(0, at+len(content)-len(memory)))...)
		copy(memory[at:], content)
	}
	return memory
}

// data cuts a data section of one segment. Go's linker writes up to 100,000, which
// cost more to download, and to copy each time a worker starts, than their zeros do.
func (c *cutter) data(memory []byte, goVersion string) {
	tables := stripLines(memory, goVersion)
	at := len(memory) - len(bytes.TrimLeft(memory, "\x00"))
	segment := append(wasmbin.AppendSigned([]byte{1, 0, opI32Const}, int32(at)), opEnd)
	segment = binary.AppendUvarint(segment, uint64(len(memory)-at))
	c.verbatim(append(sectionHeader(dataSection, len(segment)+len(memory)-at), segment...))
	for _, t := range tables {
		c.plain(memory[at:t.at])
		for i, column := range t.columns {
			c.word(slotColumns+slot(column), int32(word(memory, t.at+4*i)), column)
		}
		at = t.at + 4*len(t.columns)
	}
	c.plain(memory[at:])
}

// plain cuts bytes of no known structure. A few zeros stay with the words around them.
func (c *cutter) plain(data []byte) {
	if len(data) > 0 && len(data) <= maxText && len(bytes.Trim(data, "\x00")) == 0 {
		c.fixed(data)
	} else {
		c.verbatim(data)
	}
}

// word cuts one word of a table, as the step from the last in its column that was not 0 or −1.
func (c *cutter) word(to slot, value int32, col column) {
	switch step := value - c.registers[to]; {
	case value == 0 || value == -1:
		c.fixed(binary.LittleEndian.AppendUint32(nil, uint32(value)))
	case col.counts() && (step == 0 || step == 1):
		c.put(shape{slot: to, keep: all, add: step, action: writeWord}, 0)
	case col.rises():
		c.put(shape{slot: to, keep: all, stepped: true, action: writeWord}, value)
	default:
		c.put(shape{slot: to, stepped: true, action: writeWord}, value)
	}
}

func word(memory []byte, at int) int { return int(int32(binary.LittleEndian.Uint32(memory[at:]))) }

func setWord(memory []byte, at, value int) { binary.LittleEndian.PutUint32(memory[at:], uint32(value)) }
