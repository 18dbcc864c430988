package wasmbin

// An Op is an instruction's code.
type Op uint16

// simd marks the codes that follow the prefix 0xfd.
const simd Op = 0x8000

const (
	opLoop       = 0x03
	opIf         = 0x04
	opEnd        = 0x0b
	opBr         = 0x0c
	opCall       = 0x10
	opGet        = 0x20
	opSet        = 0x21
	opTee        = 0x22
	opMemorySize = 0x3f
	opMemoryGrow = 0x40
	noResult     = 0x40
	opI32Const   = 0x41
	opF64Const   = 0x44
)

// Loads and stores, for [Func.Mem].
const (
	I32Load         Op = 0x28
	F64Load         Op = 0x2b
	I32Load8U       Op = 0x2d
	I32Store        Op = 0x36
	F64Store        Op = 0x39
	I32Store8       Op = 0x3a
	V128Load           = simd
	V128Load64Zero     = simd | 0x5d
	V128Load64Splat    = simd | 0x0a
	V128Store          = simd | 0x0b
)

// Instructions on one lane, for [Func.Lane].
const (
	I32x4ExtractLane = simd | 0x1b
	F64x2ExtractLane = simd | 0x21
	F64x2ReplaceLane = simd | 0x22
)

// Instructions with no immediate argument, for [Func.Op].
const (
	Return         Op = 0x0f
	Drop           Op = 0x1a
	I32Eqz         Op = 0x45
	I32Eq          Op = 0x46
	I32Ne          Op = 0x47
	I32GtU         Op = 0x4b
	I32GeU         Op = 0x4f
	F64Ne          Op = 0x62
	F64Lt          Op = 0x63
	F64Gt          Op = 0x64
	F64Ge          Op = 0x66
	I32Add         Op = 0x6a
	I32Sub         Op = 0x6b
	I32Mul         Op = 0x6c
	I32And         Op = 0x71
	I32Or          Op = 0x72
	I32Xor         Op = 0x73
	I32Shl         Op = 0x74
	I32ShrU        Op = 0x76
	F64Abs         Op = 0x99
	F64Add         Op = 0xa0
	F64Sub         Op = 0xa1
	F64Mul         Op = 0xa2
	F64Div         Op = 0xa3
	F64ConvertI32U Op = 0xb8

	i8x16Shuffle  = simd | 0x0d
	F64x2Splat    = simd | 0x14
	F64x2Eq       = simd | 0x47
	F64x2Ne       = simd | 0x48
	F64x2Lt       = simd | 0x49
	F64x2Le       = simd | 0x4b
	V128And       = simd | 0x4e
	V128Or        = simd | 0x50
	V128Bitselect = simd | 0x52
	V128AnyTrue   = simd | 0x53
	F64x2Floor    = simd | 0x75
	I64x2Shl      = simd | 0xcb
	I64x2ShrU     = simd | 0xcd
	F64x2Abs      = simd | 0xec
	F64x2Neg      = simd | 0xed
	F64x2Sqrt     = simd | 0xef
	F64x2Add      = simd | 0xf0
	F64x2Sub      = simd | 0xf1
	F64x2Mul      = simd | 0xf2
	F64x2Div      = simd | 0xf3
	F64x2Pmin     = simd | 0xf6
	F64x2Pmax     = simd | 0xf7

	// These are relaxed SIMD, which not every host has.
	F64x2MulAdd    = simd | 0x107 // a·b + c
	F64x2NegMulAdd = simd | 0x108 // c − a·b
)
