package kernel

// A Host compiles WebAssembly: the browser in the page, and wazero elsewhere.
type Host interface {
	Compile(wasm []byte) (Module, error)
}

// A Module is compiled code. The garbage collector releases it.
type Module interface {
	Instantiate() (Instance, error)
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
