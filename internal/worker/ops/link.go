package ops

import (
	"context"

	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/model/share"
	"cablescope/internal/worker/service"
)

// A LinkRequest asks for the ways to pass a model on.
type LinkRequest struct {
	Doc    *model.Document
	Page   string
	State  share.State
	Remote *share.Remote // if the project's files are still those that were fetched
	Limit  int           // characters
}

// Shared answers a LinkRequest.
type Shared struct {
	Link     string
	TooLarge string // why there is no link
	Document []byte // the whole model, if it is short enough to be pasted into a page
}

const mostToPaste = 20_000

// LinkOp makes a link.
var LinkOp = service.Define("workbench.link", func(_ context.Context, s *service.Session, req LinkRequest) (out Shared, err error) {
	whole, err := req.Doc.Inline(s)
	if err == nil {
		req.State.Document, err = whole.Marshal()
	}
	if len(req.State.Document) <= mostToPaste {
		out.Document = req.State.Document
	}
	if err == nil && req.Remote != nil {
		req.State.Source, req.State.Sum = req.Remote.URL, req.Remote.Sum
		req.State.Document, err = req.Remote.Edits(req.Doc).Marshal()
	}
	if err != nil {
		return out, err
	}
	if out.Link, err = share.Link(req.Page, req.State, req.Limit); err != nil {
		out.TooLarge = Bare(err).Error()
	}
	return out, nil
})

// Fetched is a file from an address, and those that it has so far been found to need.
type Fetched struct {
	Name  string
	Files vfs.Map
}

// MissingOp lists the further files that a fetched one asks for.
var MissingOp = service.Define("workbench.missing", func(ctx context.Context, s *service.Session, f Fetched) ([]string, error) {
	watch := &vfs.Watch{Files: f.Files}
	opened, err := open.File(ctx, service.State[model.Session](s), watch, f.Name, open.Options{FirstChoice: true})
	if err == nil {
		_, err = opened.Doc.Inline(opened.Files)
	}
	if diaglog.HasCode(err, format.CodeNeedsFull) {
		return nil, err
	}
	return watch.Missing, nil // any other fault is for the opening itself to tell
})
