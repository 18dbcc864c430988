// Package nmodl translates NMODL, in Arbor's dialect or NEURON's, to an
// [ir.Mechanism], and prints mechanisms in Arbor's dialect.
//
// Translation is symbolic execution. Each variable holds an expression, calls
// are inlined, loops are unrolled, and both sides of a conditional run and are
// then merged by a select.
package nmodl

import (
	"cablescope/core/diag"
	"cablescope/internal/ir"
)

// The limits that keep translation quick whatever the input.
const (
	maxSource = 1 << 20 // bytes
	maxName   = 200     // characters
	maxDepth  = 250     // nested brackets, operators and blocks in the source
	maxStack  = 1000    // the same, counted through inlined calls
	maxArray  = 1000    // elements
	maxValues = 5000    // variables and array elements of a mechanism
	maxList   = 64      // ions of a mechanism, or arguments of a block
	maxWork   = 200_000 // operations executed
	maxNodes  = 50_000  // operations in the result
)

// Compile translates one NMODL source. The file's name is used only in
// diagnostics.
func Compile(file, source string) (m *ir.Mechanism, err error) {
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case diag.Diagnostic:
			problem.File = file
			m, err = nil, problem
		default:
			panic(problem)
		}
	}()
	if len(source) > maxSource {
		fail(codeLimit, pos{}, "the file is larger than the limit of 1 MiB for NMODL")
	}
	m = newTranslator(parse(source)).mechanism()
	m.At.File = file
	return m, nil
}
