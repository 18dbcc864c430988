package main

import (
	"flag"

	"cablescope/internal/draw"
	"cablescope/internal/draw/raster"
)

// figureFile returns a figure as the kind of file that a path names: PNG at a resolution, or else SVG.
func figureFile(path, svg string, dpi float64) ([]byte, error) {
	if extension(path) != ".png" {
		return []byte(svg), nil
	}
	png, err := raster.PNG(svg, dpi/draw.PixelsPerInch)
	return draw.WithResolution(png, dpi), err
}

// lengthFlag defines a flag that takes a length on paper or in pixels.
func lengthFlag(flags *flag.FlagSet, pixels *float64, name, usage string) {
	flags.Func(name, usage, func(s string) (err error) {
		*pixels, err = draw.ParseLength(s)
		return err
	})
}
