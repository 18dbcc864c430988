package workbench

import (
	"context"
	"maps"
	"math"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/share"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// linkRequest describes the model and the present view of it.
func (s *Saver) linkRequest(page string, limit int) ops.LinkRequest {
	req := ops.LinkRequest{Doc: new(*s.work.Doc()), Page: page, Limit: limit, State: share.State{View: strings.Replace(s.stage.view, "both", "segments branches", 1)}}
	req.Doc.Title = s.work.Title()
	if expression := s.stage.shownExpressions()[0]; s.stage.view == "labels" && len(s.stage.Places) > 0 && s.stage.Places[0].Kind == edit.Locset {
		req.State.Locset = expression
	} else if s.stage.view == "labels" {
		req.State.Region = expression
	}
	return req
}

// savePage saves the workbench as one file that opens on this model.
func (s *Saver) savePage() {
	req := s.linkRequest("", math.MaxInt)
	s.notices.Notify("save", diag.Note, []string{"Packing the workbench and the model into one file…"})
	s.tasks.Spawn(func() func() {
		var page []byte
		shared, err := ops.LinkOp.Call(context.Background(), s.host.Worker, req)
		if err == nil && shared.Link == "" {
			err = diag.Errorf(share.CodeTooLarge, diag.Pos{}, "this model is too large to be put in a page; save the model document instead")
		} else if err == nil {
			page, err = s.host.OfflinePage(shared.Link)
		}
		return func() { s.Download(".html", page, err) }
	})
}

// A sharing is the dialog that passes a model on.
type sharing struct {
	*Saver
	ops.Shared
	figure  share.Figure
	fetched bool // the link leads to the model's source
	status  string
}

func (s *Saver) share() {
	req, project := s.linkRequest(s.host.Address(), share.ToSend), s.work.Project
	if remote := project.Origin.Remote; remote != nil && remote.Sum == share.Checksum(project.Files) {
		req.Remote = remote
	}
	attributes := map[string]string{"view": req.State.View, "region": req.State.Region, "locset": req.State.Locset, "projection": string(s.stage.plane)}
	maps.DeleteFunc(attributes, func(_, value string) bool { return value == "" || value == "values" })
	if s.runs.Last != nil {
		attributes["autorun"] = ""
	}
	call(s.tasks, ops.LinkOp, req, func(shared ops.Shared, err error) {
		if s.notices.Fail("save", err); err != nil {
			return
		}
		if shared.Document == nil {
			attributes["src"] = s.fileStem() + ".model.json"
		}
		d := &sharing{Saver: s, Shared: shared, figure: share.Figure{Attributes: attributes, Document: shared.Document}, fetched: req.Remote != nil}
		s.shell.showDialog("share", "dialog", d.dialog)
	})
}

func (d *sharing) copyButton(id, label, text string) form.Button {
	return form.Button{ID: id, Label: label, Do: func() {
		d.host.Copy(text, func(err error) {
			if d.status = "Copied."; err != nil {
				d.status = "The browser would not copy it. Select the text and copy it yourself."
			}
		})
	}}
}

func (d *sharing) dialog() form.Dialog {
	save := form.Button{ID: "share-save", Label: "Save as a file", Primary: d.Link == "", Do: d.SaveModel}
	blocks := []form.Block{form.Note{ID: "share-note", Severity: diag.Warning, Text: d.TooLarge}, form.Buttons{save}}
	if d.Link != "" {
		hint := "The link holds the whole model. No server stores or sees it."
		if d.fetched {
			hint = "The link holds the cell's address and your edits. It works for as long as the cell stays there."
		}
		copyLink := d.copyButton("share-copy", "Copy the link", d.Link)
		copyLink.Primary = true
		blocks = []form.Block{form.Field{ID: "share-link", Label: "Link", Wide: true, ReadOnly: true, Value: d.Link, Hint: hint}, form.Buttons{copyLink, save}}
	}
	hint := "The snippet holds the whole model."
	if file := d.figure.Attributes["src"]; file != "" {
		hint = "Save the model as a file too, and put " + file + " beside your page."
	}
	site := "/cablescope"
	if page, _, _ := strings.Cut(d.host.Address(), "?"); strings.HasPrefix(page, "http") {
		site = page[:strings.LastIndex(page, "/")]
	}
	html, sphinx := share.Script(site)+"\n"+d.figure.HTML("")+"\n", d.figure.Sphinx()
	return form.Dialog{Title: "Share this model", Blocks: append(blocks,
		form.Field{Kind: form.Code, ID: "share-html", Label: "This view as a live figure in HTML", ReadOnly: true, Value: html},
		form.Field{Kind: form.Code, ID: "share-sphinx", Label: "The same in Sphinx", ReadOnly: true, Value: sphinx, Hint: hint},
		form.Buttons{d.copyButton("share-copy-html", "Copy the HTML", html), d.copyButton("share-copy-sphinx", "Copy for Sphinx", sphinx)},
		form.Note{ID: "share-status", Text: d.status},
	)}
}
