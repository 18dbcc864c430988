//go:build js && wasm

// Command wasm is the one program that runs in the browser. Its argument gives its
// role: the workbench page, an embedded figure, or the worker behind either.
package main

import (
	"errors"
	"os"

	"cablescope/wasm/dom"
	"cablescope/wasm/embed"
	"cablescope/wasm/worker"
)

func main() {
	if err := play(os.Args[len(os.Args)-1]); err != nil {
		dom.Loader().Call("fail", err.Error())
	}
}

func play(role string) error {
	switch role {
	case "page":
		return page()
	case "embed":
		return embed.Main()
	case "worker":
		return worker.Serve()
	}
	return errors.New("the program has no role named " + role)
}
