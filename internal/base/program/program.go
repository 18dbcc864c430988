// Package program lets code that is large and seldom used stay out of the program
// that every page downloads. Begin the function that leads to it with
//
//	if !program.Full {
//		return program.Lacks("the reader of LEMS")
//	}
//
// Full is a constant, so the compiler drops the rest, and the linker all that only it used.
package program

import (
	"sync/atomic"

	"cablescope/core/diag"
)

// CodeNeedsFull is the code of the error that has an operation repeated in a larger program.
const CodeNeedsFull = "needs-full-program"

var lacked atomic.Pointer[diag.Diagnostic]

// Lacks returns the error for something that this program does not link, and notes it for [Lacked].
func Lacks(what string) error {
	d := diag.Errorf(CodeNeedsFull, diag.Pos{}, "%s is not loaded", what)
	lacked.Store(&d)
	return d
}

// Lacked returns the last error that [Lacks] has given since the call before, or nil. A worker asks
// after each operation, since the code in between may well have taken that for a fault of the input.
func Lacked() error {
	if d := lacked.Swap(nil); d != nil {
		return *d
	}
	return nil
}
