package load

import (
	"strings"

	"cablescope/core/diag"
	"cablescope/web/gallery"
)

// galleryPrefix marks the name of a built-in example.
const galleryPrefix = "gallery:"

func galleryFile(name string) ([]byte, error) {
	data, err := gallery.ReadFile(strings.TrimPrefix(name, galleryPrefix))
	if err != nil {
		return nil, missing{diag.Errorf("file-missing", diag.Pos{}, "%v", err)}
	}
	return data, nil
}

// galleryCell builds an example directly, since its text cannot mark a sphere.
func galleryCell(name string) (*Cell, bool) {
	entry, ok := strings.CutPrefix(name, galleryPrefix)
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
	c := &Cell{Name: name, Format: "acc", Morphology: m, Labels: labels, Listed: labels.Names()}
	for _, e := range gallery.Entries() {
		if e.Name == entry {
			c.Metadata = []string{e.Title, e.Caption}
		}
	}
	return c, true
}
