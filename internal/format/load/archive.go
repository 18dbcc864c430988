package load

import (
	"path"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/accfile"
)

// openZip reads a zip that a model document names as its morphology: the first
// shape in it, or the one that Options.Cell names by its path. Any other name is
// taken as a NeuroML id.
func openZip(name string, data []byte, o format.Options) (*format.Cell, error) {
	at := diag.Pos{File: name}
	files, err := vfs.Unzip(name, data)
	if err != nil {
		return nil, err
	}
	var shapes, parts []string
	for _, inner := range files.Names() {
		if kind := Sniff(inner, files[inner]); kind == ACCLabels || kind == ACCDecor {
			parts = append(parts, inner)
		} else if kind.HasMorphology() && (kind.Holds == nil || kind.Holds(files[inner])) {
			shapes = append(shapes, inner)
		}
	}
	if len(shapes) == 0 {
		return nil, diag.Errorf("file-format", at, "the zip holds no morphology in %s", Readable())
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
			if err := accfile.Add(c, part, files[part]); err != nil {
				return nil, err
			}
		}
	}
	return c, nil
}
