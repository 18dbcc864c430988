package ops

import (
	"context"

	"cablescope/internal/model"
	"cablescope/internal/model/param"
	"cablescope/internal/worker/service"
)

// Numbers lists the numbers of a document, for sliders and sweeps.
var Numbers = service.Define("numbers", func(_ context.Context, s *service.Session, doc *model.Document) ([]param.Number, error) {
	return param.Editor{Session: service.State[model.Session](s), Files: s}.List(doc)
})
