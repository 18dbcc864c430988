package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"cablescope/internal/wasmpack"
)

// inlined is the packages whose speed a user would notice. The others are compiled
// without inlining, which makes the program a tenth smaller.
var inlined = []string{
	"runtime", "internal/runtime/...", "internal/abi", "internal/bytealg", "internal/byteorder", "internal/strconv", "internal/stringslite", "internal/sync",
	"bytes", "cmp", "encoding/binary", "math/...", "slices", "strconv", "strings", "sync/...", "unicode/...", "gonum.org/...",
	"cablescope/core/cable", "cablescope/core/cv", "cablescope/core/figure", "cablescope/core/label", "cablescope/core/morph", "cablescope/core/swc",
	"cablescope/internal/fvm", "cablescope/internal/ir", "cablescope/internal/kernel", "cablescope/internal/scene", "cablescope/internal/sexpr",
	"cablescope/internal/svg", "cablescope/internal/text", "cablescope/internal/wire",
}

// program compiles the wasm program and packs it. Packing takes seconds, so the result is kept.
func program() ([]byte, error) {
	flags := []string{"-gcflags=all=-l"}
	for _, pattern := range inlined {
		flags = append(flags, "-gcflags="+pattern+"=")
	}
	out := filepath.Join(cacheDir, "cablescope.wasm")
	if err := goBuild("./wasm", out, flags, "GOOS=js", "GOARCH=wasm"); err != nil {
		return nil, err
	}
	compiled, err := os.ReadFile(out)
	if err != nil {
		return nil, err
	}
	key := sha256.New()
	key.Write(compiled)
	packer, _ := filepath.Glob("internal/wasm*/*.go") // the pattern is valid
	for _, name := range packer {
		source, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		key.Write(source)
	}
	dir, name := filepath.Join(cacheDir, "packed"), fmt.Sprintf("%x.wasm", key.Sum(nil))
	if packed, err := os.ReadFile(filepath.Join(dir, name)); err == nil {
		return packed, nil
	}
	packed, _, err := wasmpack.Pack(compiled, runtime.Version())
	if err != nil {
		return nil, fmt.Errorf("packing %s: %w", out, err)
	}
	return packed, tree{name: packed}.mirror(dir)
}
