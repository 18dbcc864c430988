package ops

import (
	"context"

	"cablescope/core/diag"
	"cablescope/internal/draw"
	"cablescope/internal/model"
	"cablescope/internal/model/share"
	"cablescope/internal/worker/service"
)

// ThumbnailOp draws the small picture by which a work is listed.
var ThumbnailOp = onCell("thumbnail", func(_ *service.Session, cell *model.Cell, _ DocRequest) (string, error) {
	return draw.Thumbnail(cell.Morphology, 150, 96)
})

// UnpackLinkOp reads a share link, which may unpack to a thousand times its length.
var UnpackLinkOp = service.Define("workbench.unpack-link", func(_ context.Context, _ *service.Session, address string) (share.State, error) {
	state, _, err := share.Open(address)
	if err == nil && (len(state.Document) > maxLinkBytes || countValues(state.Document) > maxLinkValues) {
		return share.State{}, diag.Errorf(share.CodeTooLarge, diag.Pos{},
			"the model in this link has over %d MB or %d values, which is too much to open unseen; ask for its file", maxLinkBytes>>20, maxLinkValues)
	}
	return state, err
})

// The page copies and stores a document on its one thread, and anyone can send a link.
const maxLinkBytes, maxLinkValues = 8 << 20, 50_000

// countValues returns about how many values some JSON has: the commas that are outside its strings.
func countValues(data []byte) (n int) {
	for i, quoted := 0, false; i < len(data); i++ {
		switch {
		case data[i] == '\\':
			i++
		case data[i] == '"':
			quoted = !quoted
		case data[i] == ',' && !quoted:
			n++
		}
	}
	return n
}

// maxDrawn is the most markers, or locations of one locset, that the page is given to draw.
const maxDrawn = 10_000

// thinned returns at most maxDrawn of some items, evenly spread.
func thinned[T any](items []T) []T {
	if len(items) <= maxDrawn {
		return items
	}
	few := make([]T, maxDrawn)
	for i := range few {
		few[i] = items[i*len(items)/maxDrawn]
	}
	return few
}
