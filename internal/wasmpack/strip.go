package wasmpack

import (
	"bytes"
	"encoding/binary"
	"go/version"
	"maps"
	"slices"
)

// A column is one kind of 32-bit word in the runtime's tables.
type column uint8

const (
	colEntry column = iota // of the index
	colOffset
	colBucket
	colFuncEntry // of a function's record
	colName
	colArgs
	colDeferReturn
	colPCTable
	colPCDataCount
	colFlags
	colFuncData // the first of funcDataKinds
)

func (c column) counts() bool { return c == colEntry || c == colFuncEntry || c == colBucket }

func (c column) rises() bool {
	return c.counts() || c == colOffset || c == colName || c == colPCTable || c == colFuncData+funcDataInlining
}

// A row is consecutive words of the memory.
type row struct {
	at      int
	columns []column
}

// The layout is that of pcHeader, _func, inlinedCall and findfuncbucket in Go's package runtime.
const (
	knownGo     = "go1.26"
	headerMagic = "\xf1\xff\xff\xff\x00\x00\x01\x08"

	funcSP, funcFile, funcLine, funcPCDataCount, funcUnit, funcStartLine, funcDataCount, funcSize = 16, 20, 24, 28, 32, 36, 43, 44

	pcDataUnsafePoint, pcDataArgLive                   = 0, 3
	funcDataInlining, funcDataArgInfo, funcDataArgLive = 3, 5, 6
	funcDataKinds                                      = 8

	callName, callStartLine, callSize = 4, 12, 16
	bucketSize, bucketsPerFunction    = 20, 16
)

// stripLines clears what the runtime reads only to print a stack trace, apart from
// the names of functions, and the points of preemption, which wasm does without.
// It returns the rows of the tables, in order. It leaves the memory as it is if it
// does not know their layout.
func stripLines(memory []byte, goVersion string) []row {
	header := bytes.Index(memory, []byte(headerMagic))
	if version.Lang(goVersion) != knownGo || header < 0 || bytes.Count(memory, []byte(headerMagic)) != 1 {
		return nil
	}
	field := func(i int) int { return word(memory, header+8*i) }
	count, names, units, pcs, index := field(1), header+field(4), header+field(5), header+field(7), header+field(8)
	s := stripper{memory: memory, oldPCs: bytes.Clone(memory[pcs:index]), pcs: []byte{0}, moved: map[string]int{}, kinds: map[int]int{}}

	var rows []row
	for i := range count {
		rows = append(rows, row{index + 8*i, []column{colEntry, colOffset}})
	}
	end, named := 0, map[int]bool{}
	for i := range count {
		record := s.function(index + word(memory, index+8*i+4))
		rows, end = append(rows, record), record.at+4*len(record.columns)
		named[names+word(memory, record.at+4)] = true
	}
	for at := names; at < units; { // the other names are of inlined functions
		n := max(bytes.IndexByte(memory[at:units], 0), 0)
		if !named[at] {
			clear(memory[at : at+n])
		}
		at += n + 1
	}
	clear(memory[units:index])
	copy(memory[pcs:], s.pcs)

	// The first field of the runtime's moduledata points to the header, and the second to the names.
	module := bytes.Index(memory, binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, uint64(header)), uint64(names)))
	if module < 0 {
		return rows
	}
	const bucketsField, funcDataField = 19, 40
	buckets, funcData := word(memory, module+8*bucketsField), word(memory, module+8*funcDataField)
	s.funcData(funcData)
	for i := 0; i < (count-1)*bucketsPerFunction && buckets >= end; i++ {
		rows = append(rows, row{buckets + i*bucketSize, []column{colBucket}})
	}
	return rows
}

type stripper struct {
	memory      []byte
	oldPCs, pcs []byte
	moved       map[string]int // each table of pcs, to its offset
	kinds       map[int]int    // the offset of each piece of function data, to a bit for each kind that it serves as
}

// function strips a function's record.
func (s *stripper) function(at int) row {
	columns := []column{colFuncEntry, colName, colArgs, colDeferReturn, colPCTable, colPCTable, colPCTable, colPCDataCount, colArgs, colArgs, colFlags}
	for _, field := range []int{funcFile, funcLine, funcUnit, funcStartLine} {
		setWord(s.memory, at+field, 0)
	}
	s.keepPCTable(at + funcSP)
	next := at + funcSize
	for kind := range word(s.memory, at+funcPCDataCount) {
		if kind == pcDataUnsafePoint || kind == pcDataArgLive {
			setWord(s.memory, next, 0)
		}
		s.keepPCTable(next)
		columns, next = append(columns, colPCTable), next+4
	}
	for kind := range int(s.memory[at+funcDataCount]) {
		if offset := word(s.memory, next); offset != -1 {
			s.kinds[offset] |= 1 << kind
		}
		if kind == funcDataArgInfo || kind == funcDataArgLive {
			setWord(s.memory, next, -1)
		}
		columns, next = append(columns, colFuncData+column(kind%funcDataKinds)), next+4
	}
	return row{at, columns}
}

// keepPCTable moves the table whose offset is the word at field. A table is pairs
// of numbers, up to a 0 in place of any pair but the first.
func (s *stripper) keepPCTable(field int) {
	start := word(s.memory, field)
	if start == 0 {
		return
	}
	r := reader{data: s.oldPCs[start:]}
	for first := true; r.more() && (r.unsigned() != 0 || first); first = false {
		r.number()
	}
	table := string(r.data[:r.at])
	if s.moved[table] == 0 {
		s.moved[table], s.pcs = len(s.pcs), append(s.pcs, table...)
	}
	setWord(s.memory, field, s.moved[table])
}

// funcData clears the descriptions of arguments, and the names and lines of inlined
// calls. The calls themselves stay, because recover counts them.
func (s *stripper) funcData(base int) {
	offsets := slices.Sorted(maps.Keys(s.kinds))
	for i := 1; i < len(offsets); i++ {
		switch data, kinds := s.memory[base+offsets[i-1]:base+offsets[i]], s.kinds[offsets[i-1]]; {
		case kinds&^(1<<funcDataArgInfo|1<<funcDataArgLive) == 0:
			clear(data)
		case kinds == 1<<funcDataInlining:
			for at := 0; at+callSize <= len(data); at += callSize {
				setWord(data, at+callName, 0)
				setWord(data, at+callStartLine, 0)
			}
		}
	}
}
