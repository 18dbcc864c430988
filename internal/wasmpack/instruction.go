package wasmpack

// The instructions that are treated apart. See https://webassembly.github.io/spec/core/binary/instructions.html.
const (
	opBlock, opLoop, opIf, opEnd     = 0x02, 0x03, 0x04, 0x0b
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
// go to, and local 1 the stack pointer.
const (
	firstFunction      = 0x1000
	getPlace, setPlace = "\x20\x00", "\x21\x00"
	getSP, extend      = "\x20\x01", "\xad"
)

// An instruction is its bytes.
type instruction []byte

func (in instruction) is(text string) bool { return string(in) == text }

// operands reads what follows the code.
func (in instruction) operands() *reader { return &reader{data: in, at: 1} }

// nesting returns how the instruction changes the number of open blocks.
func (in instruction) nesting() int {
	switch op := in[0]; {
	case op >= opBlock && op <= opIf:
		return 1
	case op == opEnd:
		return -1
	}
	return 0
}

// pushes returns how much an instruction of an expression adds to the stack.
func (in instruction) pushes() int {
	switch op := in[0]; {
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

// A function is its declarations of locals, and its instructions.
type function struct {
	locals []byte
	code   []instruction
}

// readFunctions reads a code section.
func readFunctions(section *reader) (functions []function) {
	for n := section.unsigned(); n > 0 && section.more(); n-- {
		r := &reader{data: section.bytes(section.unsigned())}
		for groups := r.unsigned(); groups > 0 && r.more(); groups-- {
			r.number()
			r.byte()
		}
		f := function{locals: r.data[:r.at]}
		for r.more() {
			f.code = append(f.code, readInstruction(r))
		}
		functions, section.broken = append(functions, f), section.broken || r.broken
	}
	return functions
}

func readInstruction(r *reader) instruction {
	start, numbers := r.at, 0
	switch op := r.byte(); {
	case op >= opBlock && op <= opIf, op == opBr, op == opBrIf, op == opCall, op >= opLocalGet && op <= opGlobalSet, op >= opMemorySize && op <= opI64Const:
		numbers = 1
	case op == opCallIndirect, op >= opFirstLoad && op <= opLastStore:
		numbers = 2
	case op == opBrTable:
		numbers = r.unsigned() + 1
	case op == opF32Const || op == opF64Const:
		r.bytes(4 << (op - opF32Const))
	case op == opPrefix:
		numbers = map[int]int{10: 2, 11: 1}[r.unsigned()] // the memories of memory.copy and memory.fill
	}
	for ; numbers > 0 && !r.broken; numbers-- {
		r.number()
	}
	return r.data[start:r.at]
}

func (f function) size() int {
	size := len(f.locals)
	for _, in := range f.code {
		size += len(in)
	}
	return size
}
