//go:build js && wasm

package main

import (
	"math"
	"runtime"
	"runtime/debug"
)

// collectSeldom puts off the first collection until a first model has been set up and run.
// That one is slow, because the browser has yet to compile the collector.
//
// The caller must keep the ballast alive. It counts as heap, but its pages are never touched.
// The collector lets the heap double, and would otherwise run after every few megabytes.
func collectSeldom() (ballast []byte) {
	const ballastSize, firstCollection = 16 << 20, 64 << 20
	percent := debug.SetGCPercent(-1)
	debug.SetMemoryLimit(firstCollection)
	runtime.AddCleanup(new(*byte), func(percent int) { // after the first collection
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(math.MaxInt64)
	}, percent)
	return make([]byte, ballastSize)
}
