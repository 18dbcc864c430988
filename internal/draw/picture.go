package draw

import (
	"fmt"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
)

// small returns a cell's shape alone, and the camera with which it fills a small picture.
func small(m *morph.Morphology, width, height float64) (*figure.Scene, figure.Camera, error) {
	scene, err := figure.NewScene(m, figure.Segments, figure.Options{HideIDs: true, HideLegend: true, LineWeight: 0.7})
	if err != nil {
		return nil, figure.Camera{}, err
	}
	// The camera leaves margins for a key, which a picture this small does without.
	camera := scene.Fit(4*width, 4*height)
	camera.Width, camera.Height, camera.Scale = width, height, camera.Scale/4
	const huge = 50_000 // segments, whose full detail would be megabytes
	if m.NumSegments() > huge {
		camera.Grain = 1.5
	}
	return scene, camera, nil
}

// Thumbnail draws a cell's shape alone, as an <svg> element that scales to its place.
func Thumbnail(m *morph.Morphology, width, height float64) (string, error) {
	scene, camera, err := small(m, width, height)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf(`<svg viewBox="0 0 %g %g">%s</svg>`, width, height, scene.Draw(camera)), nil
}

// Poster draws a cell as HTML, for a page to show while its program downloads.
// There is one drawing for each theme, and a style that shows the right one.
func Poster(m *morph.Morphology, title string) (string, error) {
	var out strings.Builder
	out.WriteString("<style>.poster-light{display:contents}.poster-dark{display:none}" +
		"@media(prefers-color-scheme:dark){.poster-light{display:none}.poster-dark{display:contents}}</style>")
	for i, theme := range []figure.Theme{figure.Light, figure.Dark} {
		svg, err := figure.Cell(m, figure.Options{Theme: theme, Title: title, Width: 800, Height: 600, HideIDs: true})
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&out, `<div class="poster-%s">%s</div>`, []string{"light", "dark"}[i], svg[strings.Index(svg, "<svg"):])
	}
	return out.String(), nil
}
