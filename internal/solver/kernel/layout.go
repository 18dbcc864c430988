package kernel

import w "cablescope/internal/solver/wasmbin"

// The module's memory holds, in order: the header, a directory entry for each
// unit, the tables, the pool, the arrays of one run, and room for one chunk.

const vectorSize = 16

// The header: addresses of i32 words, most of them pointers.
const (
	nodesAt = 4 * iota
	nodesEndAt
	jointsAt
	jointsEndAt
	clampsAt
	clampsEndAt
	detectorsAt
	detectorsEndAt
	amplitudesAt
	amplitudesEndAt
	scratchAt

	// The words of a chunk, which advance as it runs.
	feedAt
	eventsAt
	impulsesAt
	samplesAt
	outputAt
	spikesAt
	doneAt // how many of the chunk's steps are done
	chunkWordsEnd
)

// The header's f64 values.
const (
	stepAt = chunkWordsEnd + 8*iota
	dtAt
	limitAt
	argumentAt
	eventTimeAt
	connectionAt
	directoryAt
)

// A directory entry says where a unit's arrays are.
const (
	entryBlocks = 4 * iota
	entryBlocksEnd
	entryInputs
	entryStruck // whether a point has had an event in this step
	entrySize
)

func entry(unit, field int) int { return directoryAt + unit*entrySize + field }

// A node is a CV's row of the voltage system. The nodes are stored in the tiers of [laneOrder], field
// by field, so the first is the root of the solve. The solve overwrites the first two fields.
const (
	nodeDiagonal = fieldSize * iota // µS
	nodeRHS                         // nA
	nodeVoltage                     // mV
	nodeOff                         // µS: minus the conductance to the same lane of the tier before
	tierSize

	fieldSize = 8 * lanes
)

// A joint is an edge between two nodes that are not in line. These are the offsets of its fields.
const (
	jointNode    = 0  // i32
	jointToward  = 4  // i32 node
	jointOutward = 8  // i32 tier, after which the outward half of the solve takes it
	jointInward  = 12 // i32 tier, the next one, after which the inward half does
	jointOff     = 16 // f64 µS
	jointSize    = 24
)

// Records are little-endian; each comment lists the fields.
const (
	clampSize    = 8  // i32 node, i32 address of the amplitude
	detectorSize = 24 // i32 node, i32 number, f64 threshold, f64 last voltage
	spikeSize    = 16 // f64 time, i32 detector, i32 unused
	termSize     = 16 // i32 address, i32 last, f64 weight
	sampleSize   = 12 // i32 step, i32 first term, i32 end of terms
	eventSize    = 40 // i32 step, i32 unit, i32 instance's block and lane, i32 unused, f64 weight, f64 time, f64 connection
	impulseSize  = 24 // i32 step, i32 first term, i32 end of terms, i32 unused, f64 current

	noStep = -1 // ends the lists of samples, events and impulses
)

// What the export "run" returns.
const (
	statusDone = iota
	statusNotFinite
	statusLimit
)

// word and float push a value of the header.
func word(f *w.Func, at int) *w.Func  { return f.Int(0).Mem(w.I32Load, at) }
func float(f *w.Func, at int) *w.Func { return f.Int(0).Mem(w.F64Load, at) }

// setWord stores a local in the header.
func setWord(f *w.Func, at int, value w.Local) { f.Int(0).Get(value).Mem(w.I32Store, at) }

// forEach runs body with a pointer to each record of an array, whose start and
// end are in the header at and after at.
func forEach(f *w.Func, at, size int, body func(record w.Local)) {
	record := word(f, at).Keep(w.I32)
	f.Until(record, word(f, at+4).Keep(w.I32), size, func() { body(record) })
}

// splat loads one f64 into both lanes. wazero's own instruction for that waits
// for whatever its register last held, which chains one iteration to the next.
func splat(f *w.Func, pointer w.Local, offset int) *w.Func {
	if hostIsRelaxed() {
		return f.Get(pointer).Mem(w.V128Load64Splat, offset)
	}
	return f.Get(pointer).Mem(w.V128Load64Zero, offset).Get(pointer).Mem(w.F64Load, offset).Lane(w.F64x2ReplaceLane, 1)
}

// touch reads the end of a record. wazero then knows that the whole record is
// in bounds, and drops its check on every later access from the same pointer.
// Browsers need no checks.
func touch(f *w.Func, pointer w.Local, size int) {
	if size > 0 && !hostIsRelaxed() {
		f.Get(pointer).Mem(w.I32Load, size-4).Op(w.Drop)
	}
}

func align(address int) int { return (address + 63) &^ 63 }
