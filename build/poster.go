package main

import (
	"cablescope/internal/draw"
	"cablescope/internal/format/gallery"
)

// poster draws the first example, for the page to show while the program downloads.
func poster() (string, error) {
	first := gallery.Entries()[0]
	m, err := gallery.Morphology(first.Name)
	if err != nil {
		return "", err
	}
	return draw.Poster(m, first.Title)
}
