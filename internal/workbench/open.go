package workbench

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/share"
	"cablescope/internal/workbench/form"
)

// openState is the opening of files that is in progress.
type openState struct {
	cancel context.CancelFunc
	status string

	waiting      Files // of a model that could not be opened without another file
	waitingEntry string
	announce     bool // say how the cell was read, once it is on screen
	pasted       string
	pictures     query[bool, map[string]string]
	svg          map[string]string // of the gallery's entries
}

// Open opens the files that read returns. read is called on another goroutine.
func (b *Bench) Open(read func() (Files, error)) { b.open(read, openRequest{}, nil) }

// OpenText opens a text of any of the kinds that a file may be.
func (b *Bench) OpenText(text string) {
	extension := map[load.Kind]string{
		load.SWC: "swc", load.ASC: "asc", load.NeuroML: "nml", load.LEMS: "xml", load.NMODL: "mod", load.Model: "json", load.Unknown: "txt",
	}[load.Sniff("", []byte(text))]
	if extension == "" {
		extension = "acc"
	}
	b.openFiles(Files{"pasted." + extension: []byte(text)}, openRequest{}, nil)
}

// OpenExample opens an entry of the gallery.
func (b *Bench) OpenExample(name string) {
	b.openFiles(nil, openRequest{Entry: galleryPrefix + name}, nil)
}

// OpenLink opens the model in a link's fragment, and reports whether there was one.
func (b *Bench) OpenLink(link string) bool {
	state, found, err := share.Open(link)
	if b.fail("link", err); err != nil || !found {
		return found
	}
	b.openFiles(Files{"link.json": state.Document}, openRequest{}, func() {
		b.project.Origin.Entry = ""
		b.decor.tried = [2]string{state.Region, state.Locset}
		if b.decor.tried[0] == "" {
			b.decor.tried = [2]string{state.Locset}
		}
		switch views, _ := figure.ParseViews(state.View); {
		case slices.Contains(views, figure.Labels) || len(views) == 0 && b.decor.tried[0] != "":
			b.showTab("labels")
		case slices.Contains(views, figure.CVs):
			b.showTab("cvs")
		case slices.Contains(views, figure.Segments) && slices.Contains(views, figure.Branches):
			b.SetView("both")
		case len(views) > 0 && views[0] != figure.Values:
			b.SetView(string(views[0]))
		}
	})
	return true
}

// newCellText is a soma with one dendrite, to build on.
const newCellText = `{"version": 1, "title": "New cell", "duration": 100,
"morphology": {"name": "` + editedName + `", "text": "(morphology (branch 0 -1 (segment 0 (point -10 0 0 10) (point 10 0 0 10) 1) (segment 1 (point 10 0 0 1.5) (point 80 0 0 1) 3)))"},
"labels": "(label-dict\n  (region-def \"soma\" (tag 1))\n  (region-def \"dend\" (tag 3)))"}`

func (b *Bench) newCell() {
	b.openFiles(Files{"new.json": []byte(newCellText)}, openRequest{Furnish: true}, func() {
		b.project.Files, b.project.Origin = nil, Origin{}
		b.showTab("file")
		b.SetView("both")
		b.Form.SetOpen("build", true)
		b.host.Focus("build")
	})
}

// reopen opens the project's files again, in another way.
func (b *Bench) reopen(req openRequest) { b.openFiles(b.project.Files, req, nil) }

func (b *Bench) openFiles(files Files, req openRequest, then func()) {
	b.open(func() (Files, error) { return files, nil }, req, then)
}

// open reads files, and has the worker make a project of them. Until that
// succeeds, the present project is untouched.
func (b *Bench) open(read func() (Files, error), req openRequest, then func()) {
	b.cancelOpen()
	b.closeDialog()
	ctx, cancel := context.WithCancel(context.Background())
	b.opening.cancel, b.opening.status = cancel, "Opening…"
	b.spawn(func() func() {
		files, err := read()
		return func() {
			if ctx.Err() == nil && err != nil {
				b.failToOpen(err)
			} else if ctx.Err() == nil {
				b.stageAndOpen(ctx, files, req, then)
			}
		}
	})
}

func (b *Bench) stageAndOpen(ctx context.Context, files Files, req openRequest, then func()) {
	earlier, entry := b.opening.waiting, b.opening.waitingEntry
	if earlier == nil && b.project.Origin.Refusal != nil {
		earlier, entry = b.project.Files, b.project.Origin.Entry
	}
	req.Names, req.Doc, req.KeepParts = slices.Sorted(maps.Keys(files)), b.doc(), b.project.Origin.Parts
	req.Earlier, req.EarlierEntry = slices.Sorted(maps.Keys(earlier)), entry
	b.cell.checks.reset() // its answer is not worth waiting for
	b.sendFiles(merged(b.project.Files, earlier, files))
	staged := b.cell.sent
	b.spawn(func() func() {
		answer, err := openOp.Call(ctx, b.host.Worker, req)
		return func() {
			if ctx.Err() != nil {
				return
			}
			if err != nil {
				b.failToOpen(err)
				return
			}
			kept := merged(answer.Added)
			for _, name := range answer.Keep {
				kept[name] = staged[name]
			}
			if b.opening.waiting = nil; answer.Doc == nil {
				b.opening.waiting, b.opening.waitingEntry = kept, answer.Origin.Entry
				b.failToOpen(append(answer.Origin.Refusal, diag.Notef("", diag.Pos{}, "Drop that file, and the model will open.")))
				return
			}
			b.cancelOpen()
			if b.takeOpened(answer, kept, req); then != nil {
				then()
			}
		}
	})
}

func merged(all ...Files) Files {
	files := Files{}
	for _, more := range all {
		maps.Copy(files, more)
	}
	return files
}

func (b *Bench) cancelOpen() {
	if b.opening.cancel != nil {
		b.opening.cancel()
		b.opening.cancel, b.opening.status = nil, ""
	}
}

func (b *Bench) failToOpen(err error) {
	b.cancelOpen()
	b.fail("open", err)
	if b.doc() == nil {
		b.openFirstExample()
	}
}

func (b *Bench) takeOpened(answer opened, files Files, req openRequest) {
	before := b.project
	b.Form.Discard()
	b.stage.picking = nil
	if before.Doc != nil {
		b.dismiss("open")
		b.dismiss("run")
	}
	if answer.PartsOnly {
		next := before
		next.Doc, next.Origin.Edited = new(*before.Doc), true // which may have been edited meanwhile
		next.Doc.Decor, next.Doc.Labels, next.Doc.Mechanisms = answer.Doc.Decor, answer.Doc.Labels, answer.Doc.Mechanisms
		next.Doc.CVPolicy = answer.Doc.CVPolicy
		next.Doc.Events, next.Doc.Junctions, next.Doc.Probes = answer.Doc.Events, answer.Doc.Junctions, answer.Doc.Probes
		next.Origin.Parts = before.Origin.Parts || answer.Origin.Parts
		b.commit(next)
		b.showTab(answer.Tab)
		b.Form.SetOpen("sources", len(next.Doc.Mechanisms) > 0)
		b.notify("open", diag.Note, messages(answer.Origin.Notes))
		return
	}
	b.commit(Project{answer.Doc, files, answer.Origin})
	b.forgetRuns()
	b.Form.OpenCard("")
	b.stage.colour, b.decor.tried, b.run.sliders, b.opening.announce = "", [2]string{}, nil, true
	b.cell.shapes.hasAnswer = false
	if answer.Furnished {
		b.endTuning()
		b.run.untuned = answer.Doc
	}
	if before.Origin.Edited && answer.Furnished && req.Entry == "" && !req.Furnish {
		b.notify("previous", diag.Note, []string{"The new cell has Hodgkin–Huxley channels."},
			form.Button{ID: "keep-biophysics", Label: "Use the previous biophysics", Do: func() { b.restoreBiophysics(before.Doc) }})
	} else {
		b.dismiss("previous")
	}
}

func (b *Bench) restoreBiophysics(previous *model.Document) {
	b.dismiss("previous")
	b.edit(func(d *model.Document) {
		shape := *d
		*d = *previous
		d.Title, d.Morphology, d.MinRadius, d.Files = shape.Title, shape.Morphology, shape.MinRadius, shape.Files
	})
}

// announceOpened tells of whatever was not plain sailing in a cell that has just been opened.
func (b *Bench) announceOpened() {
	if !b.opening.announce {
		return
	}
	b.opening.announce = false
	show := form.Button{ID: "show-warnings", Label: "Show", Do: func() {
		b.dismiss("open")
		b.showTab("file")
		b.Form.SetOpen("warnings", true)
		b.host.Focus("warnings")
	}}
	var warnings diag.List
	for _, f := range b.findings() {
		if f.Severity == diag.Warning {
			warnings = append(warnings, f.Diagnostic)
		}
	}
	switch {
	case b.project.Origin.Refusal != nil:
		b.refuse("open")
	case len(warnings) == 1:
		b.notify("open", diag.Warning, messages(warnings), show)
	case len(warnings) > 1:
		b.notify("open", diag.Warning, []string{fmt.Sprintf("Opened with %d warnings.", len(warnings))}, show)
	}
}

// refuse says why the biophysics of the opened file cannot be run.
func (b *Bench) refuse(topic string) {
	refusal, advice := b.project.Origin.Refusal, "The shape can be inspected, but the model cannot run."
	if hasCode(refusal, "nml-include-missing") {
		advice = "Drop the missing files to complete the model."
	}
	b.notify(topic, diag.Error, append([]string{advice}, messages(refusal)...), form.Button{ID: "use-shape", Label: "Use the shape alone", Do: func() {
		b.reopen(openRequest{Entry: b.project.Origin.Entry, ShapeOnly: true})
	}})
}
