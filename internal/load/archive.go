package load

import (
	"path"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/suggest"
)

// openZip reads the first morphology in a zip, or the one that Options.Cell
// names by its path. Any other name is taken as a NeuroML id.
func openZip(name string, data []byte, o Options) (*Cell, error) {
	at := diag.Pos{File: name}
	files, err := Unzip(name, data)
	if err != nil {
		return nil, err
	}
	var shapes, parts []string
	for _, inner := range files.Names() {
		switch kind := Sniff(inner, files[inner]); {
		case kind == ACCLabels || kind == ACCDecor:
			parts = append(parts, inner)
		case kind == NeuroML || kind == LEMS:
			if mayHoldCell(files[inner]) {
				shapes = append(shapes, inner)
			}
		case kind.HasMorphology():
			shapes = append(shapes, inner)
		}
	}
	if len(shapes) == 0 {
		return nil, diag.Errorf("file-format", at, "the zip holds no morphology in SWC, NeuroML 2, Neurolucida ASC or ACC")
	}
	chosen := shapes[0]
	if i := slices.IndexFunc(shapes, func(s string) bool { return s == o.Cell || path.Base(s) == o.Cell }); i >= 0 {
		chosen, o.Cell = shapes[i], ""
	} else if o.Cell != "" && len(shapes) > 1 {
		return nil, diag.Errorf("zip-choice", at, "the zip holds no morphology file %q%s", o.Cell, suggest.Hint(o.Cell, shapes))
	}
	c, err := open(files, chosen, o, false)
	if err != nil {
		return nil, err
	}
	if len(shapes) > 1 {
		c.ID, c.IDs = chosen, shapes
		c.Diagnostics = append(c.Diagnostics, diag.Notef("zip-choice", at, "the zip holds %d morphology files; read %q", len(shapes), chosen))
	}
	// Separate ACC components in the morphology's folder belong to it.
	for _, part := range parts {
		if path.Dir(part) == path.Dir(chosen) {
			if err := c.Add(files, part); err != nil {
				return nil, err
			}
		}
	}
	return c, nil
}

// mayHoldCell tells a NeuroML cell from the channel files around it.
func mayHoldCell(data []byte) bool {
	s := strings.ReplaceAll(string(data), "\x00", "") // near enough for UTF-16
	return strings.Contains(s, "<segment ") || strings.Contains(s, ":segment ") || strings.HasPrefix(s, "\x1f\x8b")
}
