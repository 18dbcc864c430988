package workbench

import (
	"cmp"
	"context"
	"net/url"
	"path"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model/share"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// OpenLink opens the model in a link's fragment, if there is one. It asks before it fetches from another origin.
func (o *Opener) OpenLink(link string) {
	switch address, foreign, err := share.SourceOf(link, o.host.Address()); {
	case err != nil:
		o.notices.Fail("open", err)
	case foreign:
		o.shell.showDialog("open", "dialog", func() form.Dialog { return o.fetchDialog(link, address) })
	case address != nil:
		o.openSource(link, address, true)
	case share.HasModel(link):
		var state share.State
		unpack := func(ctx context.Context) (_ ops.Files, err error) {
			state, err = ops.UnpackLinkOp.Call(ctx, o.host.Worker, link)
			return ops.Files{"link.json": state.Document}, err
		}
		o.open(unpack, ops.OpenRequest{}, func() {
			o.work.Project.Origin.Entry = ""
			o.showAsLinked(state)
		})
	}
}

func (o *Opener) fetchDialog(link string, address *url.URL) form.Dialog {
	return form.Dialog{Title: "Open a cell from another site?", Blocks: []form.Block{
		form.Note{ID: "fetch-host", Text: "This link opens a file at " + address.Host + ". That site will see the request, which carries no cookies."},
		form.Field{ID: "fetch-address", Label: "Address", Wide: true, ReadOnly: true, Value: address.String()},
		form.Buttons{
			{ID: "fetch-open", Label: "Fetch and open", Primary: true, Do: func() { o.openSource(link, address, false) }},
			{ID: "fetch-cancel", Label: "Cancel", Do: o.shell.closeDialog},
		},
	}}
}

// openSource fetches a link's source, with the files that it names on the same host, and makes the link's edits.
func (o *Opener) openSource(link string, address *url.URL, trusted bool) {
	var state share.State
	src := address.String()
	read := func(ctx context.Context) (_ ops.Files, err error) {
		if state, err = ops.UnpackLinkOp.Call(ctx, o.host.Worker, link); err != nil {
			return nil, err
		}
		fetched := ops.Fetched{Name: cmp.Or(strings.Trim(path.Base(address.Path), "/."), "download"), Files: vfs.Map{}}
		if fetched.Files[fetched.Name], err = o.host.Fetch(ctx, src, "", trusted); err != nil {
			return nil, err
		}
		err = fetched.Files.Complete(func() ([]string, error) {
			missing, err := ops.MissingOp.Call(ctx, o.host.Worker, fetched)
			return slices.DeleteFunc(missing, leavesHost), err
		}, func(name string) ([]byte, error) { return o.host.Fetch(ctx, src, name, trusted) })
		return ops.Files(fetched.Files), err
	}
	o.open(read, ops.OpenRequest{Alone: true}, func() {
		p := &o.work.Project
		p.Origin.Remote = share.NewRemote(src, p.Files, p.Doc)
		if state.Document != nil {
			o.notices.Fail("link", o.applyEdits(state))
		}
		o.showAsLinked(state)
	})
}

// leavesHost reports whether a browser might take a file's name for an address on another host.
func leavesHost(name string) bool {
	name = strings.Join(strings.FieldsFunc(strings.ReplaceAll(name, `\`, "/"), func(r rune) bool { return r <= ' ' }), "")
	first, _, _ := strings.Cut(name, "/")
	return strings.HasPrefix(name, "//") || strings.Contains(first, ":")
}

func (o *Opener) applyEdits(state share.State) error {
	doc, err := ParseDocument(state.Document)
	if err == nil {
		doc, err = share.Apply(doc, o.work.Doc())
	}
	if err != nil {
		return err
	}
	next := o.work.Project
	next.Doc, next.Origin.Edited, next.Origin.Refusal = doc, true, nil
	o.work.Commit(next)
	o.notices.Dismiss("previous")
	if state.Sum != next.Origin.Remote.Sum {
		o.notices.Notify("link", diag.Warning, []string{"The file has changed since this link was made, so this may not be the model that its sender saw."})
	}
	return nil
}

// showAsLinked shows the view that a link asks for.
func (o *Opener) showAsLinked(state share.State) {
	o.stage.Tried = [2]string{state.Region, state.Locset}
	if o.stage.Tried[0] == "" {
		o.stage.Tried = [2]string{state.Locset}
	}
	switch views, _ := figure.ParseViews(state.View); {
	case slices.Contains(views, figure.Labels) || len(views) == 0 && o.stage.Tried[0] != "":
		o.shell.ShowTab("labels")
	case slices.Contains(views, figure.CVs):
		o.shell.ShowTab("cvs")
	case slices.Contains(views, figure.Segments) && slices.Contains(views, figure.Branches):
		o.stage.SetView("both")
	case len(views) > 0 && views[0] != figure.Values:
		o.stage.SetView(string(views[0]))
	}
}

func (o *Opener) addressDialog() form.Dialog {
	link := "#src=" + url.PathEscape(strings.TrimSpace(o.address))
	address, _, err := share.SourceOf(link, o.host.Address())
	return form.Dialog{Title: "Open from the web", Blocks: []form.Block{
		form.Field{ID: "address", Label: "The address of a morphology, a model or a zip", Wide: true, Value: o.address, Fault: err, Placeholder: "https://",
			Hint: "Its host must allow CORS. A link to this work will then hold only the address and your edits.",
			Set: func(text string) error {
				o.address = text
				return nil
			}},
		form.Buttons{{ID: "address-open", Label: "Open", Primary: true, Do: Enabled(address != nil, func() { o.openSource(link, address, false) })}},
	}}
}
