//go:build js && wasm

package main

import (
	"github.com/vugu/vugu"

	"cablescope/wasm/dom"
)

// page runs the workbench.
func page() error {
	return dom.Mount("#app", func(vugu.EventEnv) vugu.Builder { return &blank{} })
}

type blank struct{ _ int }

func (*blank) Build(*vugu.BuildIn) *vugu.BuildOut {
	return &vugu.BuildOut{Out: []*vugu.VGNode{{Type: vugu.ElementNode, Data: "div"}}}
}
