package main

import (
	"fmt"
	"strings"

	"cablescope/core/figure"
	"cablescope/web/gallery"
)

// poster draws the first example, for the page to show while the program downloads.
// There is one drawing for each theme, and a style that shows the right one.
func poster() (string, error) {
	first := gallery.Entries()[0]
	m, err := gallery.Morphology(first.Name)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	out.WriteString("<style>.poster-light{display:contents}.poster-dark{display:none}" +
		"@media(prefers-color-scheme:dark){.poster-light{display:none}.poster-dark{display:contents}}</style>")
	for i, theme := range []figure.Theme{figure.Light, figure.Dark} {
		svg, err := figure.Cell(m, figure.Options{Theme: theme, Title: first.Title, Width: 800, Height: 600, HideIDs: true})
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&out, `<div class="poster-%s">%s</div>`, []string{"light", "dark"}[i], svg[strings.Index(svg, "<svg"):])
	}
	return out.String(), nil
}
