//go:build js && wasm

// Package embed is the live figure that another page holds in a frame.
package embed

import "errors"

// Main runs the figure.
func Main() error { return errors.New("this build has no embedded figures") }
