package load

import (
	"strings"

	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
)

// galleryCell builds an example directly, since its text cannot mark a sphere.
func galleryCell(name string) (*format.Cell, bool) {
	entry, ok := strings.CutPrefix(name, gallery.Prefix)
	if !ok {
		return nil, false
	}
	m, err := gallery.Morphology(entry)
	if err != nil {
		return nil, false
	}
	labels, err := gallery.Labels(entry)
	if err != nil {
		return nil, false
	}
	c := &format.Cell{Name: name, Format: "acc", Morphology: m, Labels: labels, Listed: labels.Names()}
	for _, e := range gallery.Entries() {
		if e.Name == entry {
			c.Metadata = []string{e.Title, e.Caption}
		}
	}
	return c, true
}
