// Package ops holds the operations that the workbench and the JavaScript API ask of a worker.
// Each is declared with service.Define, beside the types of its request and its answer.
package ops

import (
	"context"
	"errors"

	"cablescope/core/diag"
	"cablescope/internal/model"
	"cablescope/internal/worker/service"
)

// A DocRequest asks about a document. The revision only tells requests apart.
type DocRequest struct {
	Doc      *model.Document
	Revision int
}

func (r DocRequest) document() *model.Document { return r.Doc }

// Bare drops the positions of an error that is shown at its place.
func Bare(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(diag.From(err)[0].Message)
}

// onCell declares an operation on the cell of a request's document.
func onCell[Req interface{ document() *model.Document }, Res any](name string, do func(*service.Session, *model.Cell, Req) (Res, error)) service.Op[Req, Res, struct{}] {
	return service.Define("workbench."+name, func(ctx context.Context, s *service.Session, req Req) (res Res, err error) {
		cell, err := service.State[model.Session](s).Cell(req.document(), s)
		if err != nil {
			return res, err
		}
		return do(s, cell.WithContext(ctx), req)
	})
}
