//go:build js && wasm

package viewer

import (
	"errors"
	"fmt"

	"cablescope/wasm/dom"
)

// rasterise calls done, on another goroutine, with a figure as a PNG image.
func rasterise(svg string, err error, done func([]byte, error)) {
	go func() {
		if err != nil {
			done(nil, err)
			return
		}
		done(png(svg))
	}()
}

func png(svg string) ([]byte, error) {
	const (
		density     = 3    // pixels of the image for each of the figure: about 300 to the inch
		longestSide = 4096 // what the canvas of every browser can hold
	)
	urls := dom.Global().Get("URL")
	address := urls.Call("createObjectURL", dom.Global().Get("Blob").New([]any{svg}, map[string]any{"type": "image/svg+xml"}))
	defer urls.Call("revokeObjectURL", address)
	image := dom.Global().Get("Image").New().Set("src", address)
	if err := image.Call("decode").Await().Err(); err != nil {
		return nil, fmt.Errorf("the browser could not draw the figure: %w", err)
	}
	width, height := image.Get("width").Float(), image.Get("height").Float()
	scale := min(density, longestSide/max(width, height))
	canvas := dom.Global().Get("OffscreenCanvas").New(int(width*scale), int(height*scale))
	drawn := canvas.Call("getContext", "2d").Call("drawImage", image, 0, 0, int(width*scale), int(height*scale))
	buffer := canvas.Call("convertToBlob").Await().Call("arrayBuffer").Await()
	if err := errors.Join(drawn.Err(), buffer.Err()); err != nil {
		return nil, fmt.Errorf("the browser could not make a PNG image: %w", err)
	}
	return buffer.Bytes(), nil
}
