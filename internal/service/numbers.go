package service

import (
	"context"

	"cablescope/internal/model"
	"cablescope/internal/param"
)

// Numbers lists the numbers of a document, for sliders and sweeps.
var Numbers = Define("numbers", func(_ context.Context, s *Session, doc *model.Document) ([]param.Number, error) {
	return param.Editor{Session: State[model.Session](s), Files: s}.List(doc)
})
