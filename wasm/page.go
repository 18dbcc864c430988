//go:build js && wasm

package main

import "cablescope/wasm/workbench"

// page runs the workbench.
func page() error { return workbench.Main() }
