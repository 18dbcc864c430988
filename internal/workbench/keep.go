package workbench

import (
	"bytes"
	"context"
	"fmt"
	"path"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/model"
	"cablescope/internal/service"
	"cablescope/internal/share"
	"cablescope/internal/workbench/form"
	"cablescope/web/gallery"
)

// keepState is the work as the browser's storage has it.
type keepState struct {
	doc     *model.Document
	exact   bool
	loaded  bool // until then, storing could overwrite what has not been read
	storing bool
	failed  bool // and the user has been told
}

// Start opens the model in the page's link, or else the stored work, or else
// the first example. Stored work that a link displaces is one Undo away.
func (b *Bench) Start(link string) {
	b.spawn(func() func() {
		state, files, err := b.host.Load()
		return func() {
			b.keeping.loaded = true
			if b.storageFailed(err); state != nil && b.doc() == nil {
				b.restore(state, files)
			}
			if b.doc() == nil {
				b.openFirstExample()
			}
			b.OpenLink(link)
		}
	})
}

func (b *Bench) restore(state []byte, files Files) {
	project, exact, err := decodeSaved(state, files)
	if err != nil {
		b.notify("storage", diag.Warning, []string{fmt.Sprintf("The work from your last visit cannot be restored: %v. Your next change will replace it.", err)})
		return
	}
	b.project, b.run.exact = project, exact
	b.keeping.doc, b.keeping.exact = project.Doc, exact
}

// openFirstExample needs no worker, and stores nothing until the user makes a change.
func (b *Bench) openFirstExample() {
	entry := gallery.Entries()[0]
	data, err := gallery.ReadFile(gallery.ModelFile(entry.Name))
	if err == nil {
		b.project.Doc, err = parseDocument(data)
	}
	if b.fail("open", err); err == nil {
		b.project.Doc.Title = entry.Title
		b.keeping.doc = b.project.Doc
	}
}

func (b *Bench) updateStorage() {
	k, project, exact := &b.keeping, b.project, b.run.exact
	if !k.loaded || k.storing || k.doc == project.Doc && k.exact == exact {
		return
	}
	k.doc, k.exact, k.storing = project.Doc, exact, true
	b.spawn(func() func() {
		state, err := encodeSaved(project, exact)
		if err == nil {
			err = b.host.Store(state, project.Files)
		}
		return func() {
			k.storing = false
			if b.storageFailed(err); err == nil {
				b.dismiss("storage")
			}
		}
	})
}

// storageFailed tells the user, once for each spell of failures.
func (b *Bench) storageFailed(err error) {
	if err != nil && !b.keeping.failed {
		cause := "blocked"
		if strings.Contains(strings.ToLower(err.Error()), "quota") {
			cause = "full"
		}
		b.notify("storage", diag.Warning, []string{"The browser's storage is " + cause + ", so your work will not survive a reload. Everything else works."},
			form.Button{ID: "storage-save", Label: "Save the model", Do: b.saveModel})
	}
	b.keeping.failed = err != nil
}

func (b *Bench) saveItems() form.Buttons {
	ready, traced := b.cell.morphology != nil, b.run.last != nil && len(b.run.last.lines) > 0
	item := func(id, label string, possible bool, do func()) form.Button {
		return form.Button{ID: "save-" + id, Label: label, Do: enabled(possible, do)}
	}
	items := form.Buttons{
		item("model", "Model document (JSON)", b.doc() != nil, b.saveModel),
		item("cell-svg", "Figure as SVG", ready, func() { b.saveFigure(b.host.Cell, "", "svg") }),
		item("cell-png", "Figure as PNG", ready, func() { b.saveFigure(b.host.Cell, "", "png") }),
		item("csv", "Traces as CSV", b.run.last != nil && b.run.cancel == nil, b.saveTraces),
		item("plot-svg", "Traces as SVG", traced, func() { b.saveFigure(b.host.Plot(TracePlot), "-traces", "svg") }),
		item("plot-png", "Traces as PNG", traced, func() { b.saveFigure(b.host.Plot(TracePlot), "-traces", "png") }),
	}
	for _, format := range [][2]string{{"swc", "SWC"}, {"nml", "NeuroML"}, {"acc", "ACC"}} {
		items = append(items, item(format[0], "Morphology as "+format[1], ready, func() { b.convert(format[0]) }))
	}
	return append(items, item("arbor", "Files and a script for Arbor", ready, func() {
		call(b, service.Export, service.ExportRequest{Document: b.doc()}, b.deliver("-arbor.zip"))
	}))
}

// fileStem returns the title in a form that suits the name of a file.
func (b *Bench) fileStem() string {
	stem := strings.TrimSuffix(b.title(), ".gz")
	if b.doc().Title == "" || len(path.Ext(stem)) <= len(".json") {
		stem = strings.TrimSuffix(stem, path.Ext(stem))
	}
	words := strings.FieldsFunc(stem, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`/\:*?"<>|,()`, r) })
	if stem = strings.Trim(strings.Join(words, "-"), "."); stem == "" {
		return "cell"
	}
	return strings.TrimSuffix(stem, ".model")
}

var mimeTypes = map[string]string{".json": "application/json", ".svg": "image/svg+xml", ".png": "image/png", ".csv": "text/csv", ".zip": "application/zip"}

// download saves a file whose name is the title's stem and then suffix, unless err is set.
func (b *Bench) download(suffix string, data []byte, err error) {
	if b.dismiss("save"); err == nil {
		mime, ok := mimeTypes[path.Ext(suffix)]
		if !ok {
			mime = "application/octet-stream"
		}
		err = b.host.Download(b.fileStem()+suffix, mime, data)
	}
	b.fail("save", err)
}

// saveFigure saves what a figure shows, as "svg" or "png".
func (b *Bench) saveFigure(f Figure, suffix, format string) {
	if format == "svg" {
		svg, err := f.SVG()
		b.download(suffix+".svg", []byte(svg), err)
		return
	}
	f.PNG(func(data []byte, err error) { b.host.Post(func() { b.download(suffix+".png", data, err) }) })
}

// call performs an operation in the worker, and passes its answer to then.
func call[Req, Res any](b *Bench, op service.Op[Req, Res, struct{}], req Req, then func(Res, error)) {
	b.spawn(func() func() {
		res, err := op.Call(context.Background(), b.host.Worker, req)
		return func() { then(res, err) }
	})
}

var inlineOp = service.Define("workbench.inline", func(_ context.Context, s *service.Session, doc *model.Document) ([]byte, error) {
	whole, err := doc.Inline(s)
	if err != nil {
		return nil, err
	}
	return whole.Marshal()
})

func (b *Bench) saveModel() {
	call(b, inlineOp, b.doc(), func(data []byte, err error) { b.download(".model.json", data, err) })
}

var csvOp = service.Define("workbench.csv", func(_ context.Context, _ *service.Session, result *cable.Result) ([]byte, error) {
	var out bytes.Buffer
	err := model.WriteCSV(&out, result)
	return out.Bytes(), err
})

func (b *Bench) saveTraces() {
	call(b, csvOp, b.run.last.result, func(data []byte, err error) { b.download("-traces.csv", data, err) })
}

func (b *Bench) convert(format string) {
	call(b, service.Convert, service.ConvertRequest{Document: b.doc(), Format: format}, b.deliver("."+format))
}

// deliver returns a function that saves a file, and says what its format could not hold.
func (b *Bench) deliver(suffix string) func(service.Download, error) {
	return func(file service.Download, err error) {
		if b.download(suffix, file.Data, err); len(file.Diagnostics) > 0 {
			b.notify("save", diag.Warning, messages(file.Diagnostics))
		}
	}
}

type linkRequest struct {
	Doc   *model.Document
	Page  string
	State share.State
}

var linkOp = service.Define("workbench.link", func(_ context.Context, s *service.Session, req linkRequest) (string, error) {
	whole, err := req.Doc.Inline(s)
	if err == nil {
		req.State.Document, err = whole.Marshal()
	}
	if err != nil {
		return "", err
	}
	return share.Link(req.Page, req.State, share.ToSend)
})

func (b *Bench) share() {
	req := linkRequest{Doc: new(*b.doc()), Page: b.host.Address(), State: share.State{View: strings.Replace(b.stage.view, "both", "segments branches", 1)}}
	req.Doc.Title = b.title()
	if expression := b.shownExpressions()[0]; b.stage.view == "labels" && len(b.stage.places) > 0 && b.stage.places[0].Grammar == form.Locset {
		req.State.Locset = expression
	} else if b.stage.view == "labels" {
		req.State.Region = expression
	}
	call(b, linkOp, req, func(link string, err error) {
		if err != nil && !hasCode(err, share.CodeTooLarge) {
			b.fail("save", err)
			return
		}
		status := ""
		b.showDialog("share", "dialog", func() form.Dialog { return b.shareDialog(link, err, &status) })
	})
}

func (b *Bench) shareDialog(link string, tooLarge error, status *string) form.Dialog {
	save := form.Button{ID: "share-save", Label: "Save as a file", Primary: tooLarge != nil, Do: b.saveModel}
	if tooLarge != nil {
		return form.Dialog{Title: "Share this model", Blocks: []form.Block{
			form.Note{ID: "share-note", Severity: diag.Warning, Text: bare(tooLarge).Error()}, form.Buttons{save},
		}}
	}
	copyLink := func() {
		b.host.Copy(link, func(err error) {
			if *status = "Copied."; err != nil {
				*status = "The browser would not copy it. Select the link and copy it yourself."
			}
		})
	}
	return form.Dialog{Title: "Share this model", Blocks: []form.Block{
		form.Field{ID: "share-link", Label: "Link", Wide: true, ReadOnly: true, Value: link, Hint: "The link holds the whole model. No server stores or sees it."},
		form.Buttons{{ID: "share-copy", Label: "Copy the link", Primary: true, Do: copyLink}, save},
		form.Note{ID: "share-note", Text: *status},
	}}
}
