package ops

import (
	"context"

	"cablescope/internal/base/program"
	"cablescope/internal/model"
	"cablescope/internal/model/export"
	"cablescope/internal/worker/service"
)

// An ExportRequest asks for a document as files that Arbor runs.
type ExportRequest struct {
	Document *model.Document
	Sweep    string // the title of the sweep to include; "" is the first, if there is one
}

// Export returns a zip of the cell, its mechanisms and a script for Arbor.
var Export = service.Define("export", func(ctx context.Context, s *service.Session, r ExportRequest) (Download, error) {
	if !program.Full {
		return Download{}, program.Lacks("the export to Arbor")
	}
	const folder = "arbor-model"
	bundle, err := export.Model(ctx, service.State[model.Session](s), r.Document, s, r.Sweep)
	if err != nil {
		return Download{}, err
	}
	data, err := bundle.Zip(folder)
	return Download{folder + ".zip", data, bundle.Diagnostics}, err
})
