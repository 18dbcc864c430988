package service

import (
	"context"

	"cablescope/internal/export"
	"cablescope/internal/model"
)

// An ExportRequest asks for a document as files that Arbor runs.
type ExportRequest struct {
	Document *model.Document
	Sweep    string // the title of the sweep to include; "" is the first, if there is one
}

// Export returns a zip of the cell, its mechanisms and a script for Arbor.
var Export = Define("export", func(ctx context.Context, s *Session, r ExportRequest) (Download, error) {
	const folder = "arbor-model"
	bundle, err := export.Model(ctx, State[model.Session](s), r.Document, s, r.Sweep)
	if err != nil {
		return Download{}, err
	}
	data, err := bundle.Zip(folder)
	return Download{folder + ".zip", data, bundle.Diagnostics}, err
})
