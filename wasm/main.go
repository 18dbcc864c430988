//go:build js && wasm

// Command wasm is what runs in the browser. Its argument gives its role: the workbench
// page, an embedded figure, or the worker behind either.
//
// It is built three times. With the tag "figure" it can only show a morphology, and
// with the tag "full" it also has the large parts that are seldom used.
package main

import (
	"errors"
	"os"
	"runtime"

	"cablescope/wasm/dom"
	"cablescope/wasm/embed"
	"cablescope/wasm/worker"
)

func main() {
	if err := play(os.Args[len(os.Args)-1]); err != nil {
		dom.Loader().Call("fail", err.Error())
	}
}

var roles = map[string]func() error{"embed": embed.Main, "worker": worker.Serve}

func play(role string) error {
	if roles[role] == nil {
		return errors.New("the program has no role named " + role)
	}
	if role != "embed" {
		defer runtime.KeepAlive(collectSeldom())
	}
	return roles[role]()
}
