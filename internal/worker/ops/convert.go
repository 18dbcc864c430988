package ops

import (
	"context"

	"cablescope/core/diag"
	"cablescope/internal/format"
	"cablescope/internal/format/convert"
	"cablescope/internal/model"
	"cablescope/internal/worker/service"
)

// A ConvertRequest asks for a document's morphology as a file.
type ConvertRequest struct {
	Document *model.Document
	Format   string // one of [convert.Formats]
	Options  format.WriteOptions
}

// A Download is a file for the user to save, and what its format could not hold.
type Download struct {
	Name        string
	Data        []byte
	Diagnostics diag.List
}

// Convert writes a document's morphology and labels as SWC, NeuroML or ACC.
var Convert = service.Define("convert", func(_ context.Context, s *service.Session, r ConvertRequest) (Download, error) {
	session := service.State[model.Session](s)
	loaded, err := session.Cell(r.Document, s)
	if err != nil {
		return Download{}, err
	}
	cell := loaded.Cell
	if r.Options.WholeCell {
		built, _, err := session.Build(r.Document, s)
		if err != nil {
			return Download{}, err
		}
		cell.Decor, cell.Policy = &built.Decor, built.Policy
	}
	data, warnings, err := convert.Write(&cell, r.Format, r.Options)
	return Download{format.Stem(cell.Name) + "." + r.Format, data, warnings}, err
})
