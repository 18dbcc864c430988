//go:build js && wasm

package viewer

import (
	"errors"
	"fmt"
	"math"

	"cablescope/wasm/dom"
)

// rasterise calls done, on another goroutine, with a figure as a PNG image.
func rasterise(svg string, err error, done func([]byte, error)) {
	go func() {
		if err != nil {
			done(nil, err)
			return
		}
		const (
			density     = 3    // pixels of the image for each of the figure: about 300 to the inch
			longestSide = 4096 // what the canvas of every browser can hold
		)
		done(png(svg, func(side float64) float64 { return min(density, longestSide/side) }))
	}()
}

// Rasterise calls done, on another goroutine, with an image that has so many pixels for each of a figure's.
func Rasterise(svg string, scale float64, done func([]byte, error)) {
	go func() { done(png(svg, func(float64) float64 { return scale })) }()
}

// png draws a figure at the scale that suits its longer side.
func png(svg string, scaleFor func(side float64) float64) ([]byte, error) {
	urls := dom.Global().Get("URL")
	address := urls.Call("createObjectURL", dom.Global().Get("Blob").New([]any{svg}, map[string]any{"type": "image/svg+xml"}))
	defer urls.Call("revokeObjectURL", address)
	image := dom.Global().Get("Image").New().Set("src", address)
	if err := image.Call("decode").Await().Err(); err != nil {
		return nil, fmt.Errorf("the browser could not draw the figure: %w", err)
	}
	width, height := image.Get("width").Float(), image.Get("height").Float()
	scale := scaleFor(max(width, height))
	width, height = math.Round(width*scale), math.Round(height*scale)
	canvas := dom.Global().Get("OffscreenCanvas").New(width, height)
	drawn := canvas.Call("getContext", "2d").Call("drawImage", image, 0, 0, width, height)
	buffer := canvas.Call("convertToBlob").Await().Call("arrayBuffer").Await()
	if err := errors.Join(drawn.Err(), buffer.Err()); err != nil {
		return nil, fmt.Errorf("the browser could not make a PNG image of %g by %g pixels: %w", width, height, err)
	}
	return buffer.Bytes(), nil
}
