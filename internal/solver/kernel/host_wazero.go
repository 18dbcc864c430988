//go:build !js

package kernel

import (
	"context"
	"fmt"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
)

func init() { SetHost(wazeroHost{}) }

type wazeroHost struct{}

// A wazeroModule has a runtime to itself, so that closing it frees the code.
type wazeroModule struct {
	runtime  wazero.Runtime
	compiled wazero.CompiledModule
}

type wazeroInstance struct {
	module  api.Module
	exports map[string]api.Function
}

func (wazeroHost) Compile(wasm []byte) (Module, error) {
	runtime := wazero.NewRuntime(context.Background())
	compiled, err := runtime.CompileModule(context.Background(), wasm)
	if err != nil {
		return nil, err
	}
	return &wazeroModule{runtime: runtime, compiled: compiled}, nil
}

func (m *wazeroModule) Instantiate() (Instance, error) {
	module, err := m.runtime.InstantiateModule(context.Background(), m.compiled, wazero.NewModuleConfig().WithName(""))
	if err != nil {
		return nil, err
	}
	return wazeroInstance{module, map[string]api.Function{}}, nil
}

func (m *wazeroModule) Close() { _ = m.runtime.Close(context.Background()) } // as for an instance

func (w wazeroInstance) Call(name string, argument int) (int, error) {
	if w.exports[name] == nil {
		w.exports[name] = w.module.ExportedFunction(name)
	}
	stack := []uint64{uint64(uint32(argument))}
	err := w.exports[name].CallWithStack(context.Background(), stack)
	return int(int32(stack[0])), err
}

func (w wazeroInstance) Write(address int, data []byte) error {
	if !w.module.Memory().Write(uint32(address), data) {
		return fmt.Errorf("write of %d bytes at %d is out of bounds", len(data), address)
	}
	return nil
}

func (w wazeroInstance) Read(address int, data []byte) error {
	view, ok := w.module.Memory().Read(uint32(address), uint32(len(data)))
	if !ok {
		return fmt.Errorf("read of %d bytes at %d is out of bounds", len(data), address)
	}
	copy(data, view)
	return nil
}

func (w wazeroInstance) Close() { _ = w.module.Close(context.Background()) } // closing has no way to fail here
