package kernel

import (
	"sync"

	w "cablescope/internal/solver/wasmbin"
)

// A Host compiles WebAssembly: the browser in the page, and wazero elsewhere.
type Host interface {
	Compile(wasm []byte) (Module, error)
}

// A Module is compiled code.
type Module interface {
	Instantiate() (Instance, error)
	// Close releases the code.
	Close()
}

// An Instance is a module with its own memory.
type Instance interface {
	// Call calls an export that takes and returns one i32.
	Call(name string, argument int) (int, error)
	Write(address int, data []byte) error
	Read(address int, data []byte) error
	// Close releases the memory.
	Close()
}

// host runs every kernel. The browser build has none until [SetHost].
var host Host

// SetHost chooses the host. Call it before the first run.
func SetHost(h Host) { host = h }

// hostIsRelaxed reports whether the host has relaxed SIMD, and so a fused multiply-add.
// Only recent browsers do, so it also says that the code needs no concessions to wazero.
var hostIsRelaxed = sync.OnceValue(func() bool {
	var m w.Module
	m.Func([]w.Type{w.V128}, w.V128).Get(0).Get(0).Get(0).Op(w.F64x2MulAdd)
	module, err := host.Compile(m.Bytes())
	if err == nil {
		module.Close()
	}
	return err == nil
})
