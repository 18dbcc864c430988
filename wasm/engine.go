//go:build js && wasm && !figure

package main

import (
	"cablescope/wasm/jshost"
	"cablescope/wasm/workbench"
)

// Every program but the figure has the workbench page, and can simulate.
func init() {
	roles["page"] = workbench.Main
	jshost.Register()
}
