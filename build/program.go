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
// inlining in the busy functions. The more that a program's size matters, the fewer packages keep Go's.
var programs = []program{
	{"figure", []string{"-tags=figure", "-gcflags=all=-l"}},
	{"workbench", []string{"-gcflags=all=-l", "-gcflags=runtime=", "-gcflags=internal/...=", "-gcflags=math="}},
	{"full", []string{"-tags=full", "-gcflags=cablescope/...=-l"}},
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
