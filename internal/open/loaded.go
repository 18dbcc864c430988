package open

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/load"
	"cablescope/internal/model"
)

// Loaded is like [Model], and also reads the model's cell into a session. The
// diagnostics include the cell's.
func Loaded(s *model.Session, files load.Files, name string, o Options) (*model.Document, diag.List, error) {
	doc, notes, err := Model(files, name, o)
	if err != nil {
		return nil, nil, err
	}
	cell, err := s.Cell(doc, files)
	if err != nil {
		return nil, nil, err
	}
	for _, d := range cell.Diagnostics {
		if !slices.Contains(notes, d) {
			notes = append(notes, d)
		}
	}
	return doc, notes, nil
}
