//go:build js && wasm

// Package jshost runs the simulation kernel on the browser's WebAssembly engine.
package jshost

import (
	"github.com/hack-pad/safejs"

	"cablescope/internal/solver/kernel"
	"cablescope/wasm/dom"
)

// Register makes the browser the kernel's host. Call it in a worker, where a
// module of any size may be compiled synchronously.
func Register() { kernel.SetHost(host{}) }

type (
	host     struct{}
	module   struct{ compiled dom.Value }
	instance struct{ exports, memory, byteArray dom.Value }
)

func webAssembly(name string) dom.Value { return dom.Global().Get("WebAssembly").Get(name) }

func (host) Compile(wasm []byte) (kernel.Module, error) {
	compiled := webAssembly("Module").New(dom.Bytes(wasm))
	return module{compiled}, compiled.Err()
}

func (m module) Instantiate() (kernel.Instance, error) {
	exports := webAssembly("Instance").New(m.compiled).Get("exports")
	if err := exports.Err(); err != nil {
		return nil, err
	}
	return &instance{exports, exports.Get("memory"), dom.Global().Get("Uint8Array")}, nil
}

// Close leaves the code to the browser, which collects it once nothing refers to it.
func (module) Close() {}

func (in *instance) Call(name string, argument int) (int, error) {
	result := in.exports.Call(name, argument)
	return result.Int(), result.Err()
}

// view is made afresh each time, because growing the memory detaches its buffer.
func (in *instance) view(address, size int) dom.Value {
	return in.byteArray.New(in.memory.Get("buffer"), address, size)
}

func (in *instance) Write(address int, data []byte) error {
	view := in.view(address, len(data))
	if err := view.Err(); err != nil {
		return err
	}
	_, err := safejs.CopyBytesToJS(view.Safe(), data)
	return err
}

func (in *instance) Read(address int, data []byte) error {
	view := in.view(address, len(data))
	if err := view.Err(); err != nil {
		return err
	}
	_, err := safejs.CopyBytesToGo(data, view.Safe())
	return err
}

// Close drops the references, so that the browser can collect the memory.
func (in *instance) Close() { *in = instance{} }
