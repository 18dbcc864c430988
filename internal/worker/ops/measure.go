package ops

import (
	"context"

	"cablescope/internal/analysis/measure"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/draw"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/worker/service"
)

// ShapeColour names the colouring by one of [draw.Shapes].
func ShapeColour(key string) string { return "shape|" + key + "|" }

// SectionsOp measures each section of a document's cell.
var SectionsOp = onCell("sections", func(_ *service.Session, cell *model.Cell, _ DocRequest) (measure.Neuron, error) {
	return measure.OfCell(&cell.Cell), nil
})

// An EntryRequest names one of the worker's files, and the scale to draw it at; 0 is as large as fits.
type EntryRequest struct {
	Name  string
	Scale float64
}

// EntryOp measures and draws one file of a sheet. A bad file is an entry that says why.
var EntryOp = service.Define("workbench.entry", func(ctx context.Context, s *service.Session, req EntryRequest) (draw.Entry, error) {
	var session model.Session // of its own, so that no cell is kept
	defer session.Close()
	cell, _, err := open.Cell(ctx, &session, s, req.Name, format.Options{})
	if diaglog.HasCode(err, format.CodeNeedsFull) {
		return draw.Entry{}, err // to be asked again of the full program
	}
	var picture draw.Picture
	if err == nil {
		picture, err = draw.NewPicture(cell.Morphology, req.Scale)
	}
	if err != nil {
		return draw.Entry{Report: measure.Failure(req.Name, err)}, nil
	}
	return draw.Entry{Report: measure.NewReport(req.Name, cell, measure.OfCell(cell)), Picture: picture}, nil
})
