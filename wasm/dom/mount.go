//go:build js && wasm

package dom

import (
	"github.com/vugu/vugu"
	"github.com/vugu/vugu/domrender"
)

// Mount replaces the element that selector names with the component that root
// makes, and renders it again after every event. It returns only on a fault.
// Once the first render is done, <html> has the attribute data-ready.
func Mount(selector string, root func(env vugu.EventEnv) vugu.Builder) error {
	renderer, err := domrender.New(selector)
	if err != nil {
		return err
	}
	defer renderer.Release()
	builder, err := vugu.NewBuildEnv(renderer.EventEnv())
	if err != nil {
		return err
	}
	component := root(renderer.EventEnv())
	if err := renderer.Render(builder.RunBuild(component)); err != nil {
		return err
	}
	Document().Get("documentElement").Call("setAttribute", "data-ready", "")
	for renderer.EventWait() {
		if err := renderer.Render(builder.RunBuild(component)); err != nil {
			return err
		}
	}
	return nil
}
