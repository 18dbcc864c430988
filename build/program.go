package main

import (
	"os"
	"path/filepath"
)

// A program is ./wasm compiled for one use. Each can do all that the one before it can.
type program struct {
	name  string
	flags []string
}

// Without inlining a program is smaller, and quicker for the browser to compile. The browser does its own
// inlining in the busy functions. The runtime and the libraries keep theirs, except where size matters most.
const ownNotInlined, noneInlined = "-gcflags=cablescope/...=-l", "-gcflags=all=-l"

var programs = []program{
	{"figure", []string{"-tags=figure", noneInlined}},
	{"workbench", []string{ownNotInlined}},
	{"full", []string{"-tags=full", ownNotInlined}},
}

var wasmTarget = []string{"GOOS=js", "GOARCH=wasm"}

// compile builds the program. The output is kept, so that Go does not link it again until it changes.
func (p program) compile() ([]byte, error) {
	out := filepath.Join(cacheDir, p.name+".wasm")
	if err := goBuild("./wasm", out, p.flags, wasmTarget...); err != nil {
		return nil, err
	}
	return os.ReadFile(out)
}
