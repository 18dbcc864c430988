// Package h5 reads the morphologies that MorphIO keeps in HDF5, in its version 1.
//
// A file has two tables. "points" has x, y, z and diameter. "structure" has a row for each
// section: its first point, its type and its parent. The soma is an outline, so a cell
// is made by the rules for Neurolucida, except that every section has its own first point.
package h5

import (
	"bytes"

	"cablescope/internal/format"
)

// Format claims any HDF5 file, and its reader names the layouts that it does not read.
// Only the full program has that reader.
var Format = &format.Format{
	ID: "h5", Name: "MorphIO HDF5", Binary: true, OnDemand: true,
	Recognise: func(h format.Head) bool { return bytes.HasPrefix(h.Data, []byte("\x89HDF\r\n\x1a\n")) },
}
