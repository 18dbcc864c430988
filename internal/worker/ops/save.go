package ops

import (
	"bytes"
	"context"

	"cablescope/core/cable"
	"cablescope/internal/model"
	"cablescope/internal/worker/service"
)

var InlineOp = service.Define("workbench.inline", func(_ context.Context, s *service.Session, doc *model.Document) ([]byte, error) {
	whole, err := doc.Inline(s)
	if err != nil {
		return nil, err
	}
	return whole.Marshal()
})

var CsvOp = service.Define("workbench.csv", func(_ context.Context, _ *service.Session, result *cable.Result) ([]byte, error) {
	var out bytes.Buffer
	err := model.WriteCSV(&out, result)
	return out.Bytes(), err
})
