// Package convert writes a loaded cell in any format of the table that has a
// writer, and says what that format could not hold.
package convert

import (
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/format"
	"cablescope/internal/format/accfile"
	"cablescope/internal/format/load"
)

// Formats lists the formats that can be written, each by its extension.
func Formats() (extensions []string) {
	for _, f := range load.Formats {
		if f.Write != nil {
			extensions = append(extensions, f.Extensions[0])
		}
	}
	slices.Sort(extensions)
	return extensions
}

// Write returns the cell in one of [Formats], and warnings of what was changed or left out.
func Write(c *format.Cell, to string, o format.WriteOptions) ([]byte, diag.List, error) {
	i := slices.IndexFunc(load.Formats, func(f *format.Format) bool { return f.Write != nil && f.Extensions[0] == to })
	if i < 0 {
		return nil, nil, diag.Errorf("convert-format", diag.Pos{}, "cannot write %q; the formats are %s", to, strings.Join(Formats(), ", "))
	}
	data, warnings, err := load.Formats[i].Write(c, o)
	if load.Formats[i] != accfile.Format && (c.Decor != nil || !c.Policy.IsZero()) {
		warnings = append(warnings, diag.Warningf("convert-decor", diag.Pos{}, "wrote the morphology without the cell's decor and CV policy; ACC holds those"))
	}
	if c.Biophysics {
		warnings = append(warnings, diag.Warningf("convert-biophysics", diag.Pos{}, "wrote the morphology without the NeuroML cell's channels and other biophysics; export writes those for Arbor"))
	}
	return data, warnings, err
}
