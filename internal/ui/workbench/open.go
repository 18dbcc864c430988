package workbench

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/format/gallery"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// An Opener makes a project of the files that the user brings.
type Opener struct {
	host     Host
	form     *form.State
	tasks    *Tasks
	work     *Work
	notices  *Notices
	cell     *Cell
	stage    *Stage
	runs     *Runs
	overlays *Overlays
	keeper   *Keeper
	shell    *Shell
	sheet    *Sheet

	cancel context.CancelFunc
	status string

	early           []func() (ops.Files, error) // drops that came while the page was loading
	waiting         ops.Files                   // of a model that could not be opened without another file
	waitingEntry    string
	announce        bool // say how the cell was read, once it is on screen
	pasted, address string
	pictures        Query[bool, map[string]string]
	svg             map[string]string // of the gallery's entries
}

// Open opens the files that read returns. read is called on another goroutine.
// What comes before the tab's own work has been read waits for that.
func (o *Opener) Open(read func() (ops.Files, error)) {
	if o.keeper.loaded {
		o.open(func(context.Context) (ops.Files, error) { return read() }, ops.OpenRequest{}, nil)
	} else {
		o.early = append(o.early, read)
	}
}

func (o *Opener) update() {
	if len(o.early) > 0 && o.keeper.loaded && o.cancel == nil {
		read := o.early[0]
		o.early = o.early[1:]
		o.Open(read)
	}
}

// OpenText opens a text of any of the kinds that a file may be.
func (o *Opener) OpenText(text string) {
	name := open.PastedStem + ".txt"
	if extensions := load.Sniff("", []byte(text)).Extensions; extensions != nil {
		name = open.PastedStem + "." + extensions[0]
	}
	o.openFiles(ops.Files{name: []byte(text)}, ops.OpenRequest{}, nil)
}

// OpenExample opens an entry of the gallery.
func (o *Opener) OpenExample(name string) {
	o.openFiles(nil, ops.OpenRequest{Entry: gallery.Prefix + name}, nil)
}

// newCellText is a soma with one dendrite, to build on.
const newCellText = `{"version": 1, "title": "New cell", "duration": 100,
"morphology": {"name": "` + ops.EditedName + `", "text": "(morphology (branch 0 -1 (segment 0 (point -10 0 0 10) (point 10 0 0 10) 1) (segment 1 (point 10 0 0 1.5) (point 80 0 0 1) 3)))"},
"labels": "(label-dict\n  (region-def \"soma\" (tag 1))\n  (region-def \"dend\" (tag 3)))"}`

// NewCell opens a small cell to build on.
func (o *Opener) NewCell() {
	o.openFiles(ops.Files{"new.json": []byte(newCellText)}, ops.OpenRequest{Furnish: true}, func() {
		o.work.Project.Files, o.work.Project.Origin = nil, ops.Origin{}
		o.shell.ShowTab("file")
		o.stage.SetView("both")
		o.form.SetOpen("build", true)
		o.host.Focus("build")
	})
}

// Reopen opens the project's files again, in another way.
func (o *Opener) Reopen(req ops.OpenRequest) {
	remote := o.work.Project.Origin.Remote
	o.openFiles(o.work.Project.Files, req, func() { o.work.Project.Origin.Remote = remote })
}

func (o *Opener) openFiles(files ops.Files, req ops.OpenRequest, then func()) {
	o.open(func(context.Context) (ops.Files, error) { return files, nil }, req, then)
}

// open reads files, and has the worker make a project of them. Until that
// succeeds, the present project is untouched.
func (o *Opener) open(read func(context.Context) (ops.Files, error), req ops.OpenRequest, then func()) {
	o.abandon()
	o.shell.closeDialog()
	ctx, cancel := context.WithCancel(context.Background())
	o.cancel, o.status = cancel, "Opening…"
	o.tasks.Spawn(func() func() {
		files, err := read(ctx)
		return func() {
			if ctx.Err() == nil && err != nil {
				o.failToOpen(err)
			} else if ctx.Err() == nil {
				o.stageAndOpen(ctx, files, req, then)
			}
		}
	})
}

func (o *Opener) stageAndOpen(ctx context.Context, files ops.Files, req ops.OpenRequest, then func()) {
	earlier, entry := o.waiting, o.waitingEntry
	if earlier == nil && o.work.Project.Origin.Refusal != nil {
		earlier, entry = o.work.Project.Files, o.work.Project.Origin.Entry
	}
	req.Names, req.Doc, req.KeepParts = slices.Sorted(maps.Keys(files)), o.work.Doc(), o.work.Project.Origin.Parts
	req.Earlier, req.EarlierEntry = slices.Sorted(maps.Keys(earlier)), entry
	if req.Alone {
		req.Doc, req.Earlier = nil, nil
	}
	o.cell.checks.Reset() // its answer is not worth waiting for
	o.cell.sendFiles(merged(o.work.Project.Files, earlier, files))
	staged := o.cell.sent
	o.tasks.Spawn(func() func() {
		answer, err := ops.OpenOp.Stream(ctx, o.host.Worker, req, func(script string) {
			o.host.Post(func() {
				if ctx.Err() == nil {
					o.status = "Running " + path.Base(script) + "…"
				}
			})
		})
		return func() {
			if ctx.Err() != nil {
				return
			}
			if err != nil {
				o.failToOpen(err)
				return
			}
			kept := merged(answer.Added)
			for _, name := range answer.Keep {
				kept[name] = staged[name]
			}
			if o.waiting = nil; answer.Doc == nil {
				o.waiting, o.waitingEntry = kept, answer.Origin.Entry
				o.failToOpen(append(answer.Origin.Refusal, diag.Notef("", diag.Pos{}, "Drop that file, and the model will open.")))
				return
			}
			o.abandon()
			if !answer.RecordingsOnly {
				o.takeOpened(answer, kept, req)
			} else {
				o.notices.Dismiss("open")
			}
			if o.overlays.lay(answer.Recordings); then != nil {
				then()
			}
		}
	})
}

func merged(all ...ops.Files) ops.Files {
	files := ops.Files{}
	for _, more := range all {
		maps.Copy(files, more)
	}
	return files
}

func (o *Opener) abandon() {
	if o.cancel != nil {
		o.cancel()
		o.cancel, o.status = nil, ""
	}
}

func (o *Opener) failToOpen(err error) {
	o.abandon()
	o.notices.Fail("open", err)
	if o.work.Doc() == nil {
		o.keeper.openFirstExample()
	}
}

func (o *Opener) takeOpened(answer ops.Opened, files ops.Files, req ops.OpenRequest) {
	before := o.work.Project
	o.form.Discard()
	o.stage.Picking = nil
	if before.Doc != nil {
		o.notices.Dismiss("open")
		o.notices.Dismiss("run")
	}
	if answer.PartsOnly {
		next := before
		next.Doc, next.Origin.Edited = new(*before.Doc), true // which may have been edited meanwhile
		next.Doc.Decor, next.Doc.Labels, next.Doc.Mechanisms = answer.Doc.Decor, answer.Doc.Labels, answer.Doc.Mechanisms
		next.Doc.CVPolicy, next.Doc.Files = answer.Doc.CVPolicy, answer.Doc.Files
		next.Doc.Events, next.Doc.Junctions, next.Doc.Probes = answer.Doc.Events, answer.Doc.Junctions, answer.Doc.Probes
		next.Origin.Parts = before.Origin.Parts || answer.Origin.Parts
		o.work.Commit(next)
		o.shell.ShowTab(answer.Tab)
		o.form.SetOpen("sources", len(next.Doc.Mechanisms) > 0)
		o.notices.Notify("open", diag.Note, messages(answer.Origin.Notes))
		return
	}
	// The same files read in another way stay one work, unless that would replace something of the user's.
	next := Project{answer.Doc, files, answer.Origin, newSlot()}
	if before.Doc != nil && !before.Origin.Edited && len(before.slot.kept) == 0 && before.Files.Shares(files, before.Origin.Entry) {
		next.slot, before.slot.reopened = before.slot, true
	}
	o.work.begin(next)
	if o.announce = true; answer.ShowSheet {
		o.sheet.show("open")
	}
	if answer.Untuned {
		o.runs.endTuning()
		o.runs.untuned = answer.Doc
	}
	if before.Origin.Edited && answer.Furnished && req.Entry == "" && !req.Furnish {
		o.notices.Notify("previous", diag.Note, []string{"The new cell has Hodgkin–Huxley channels."},
			form.Button{ID: "keep-biophysics", Label: "Use the previous biophysics", Do: func() { o.restoreBiophysics(before.Doc) }})
	}
}

func (o *Opener) restoreBiophysics(previous *model.Document) {
	o.notices.Dismiss("previous")
	o.work.Edit(func(d *model.Document) {
		shape := *d
		*d = *previous
		d.Title, d.Morphology, d.MinRadius, d.Files = shape.Title, shape.Morphology, shape.MinRadius, shape.Files
	})
}

// announceOpened tells of whatever was not plain sailing in a cell that has just been opened.
func (o *Opener) announceOpened() {
	if !o.announce {
		return
	}
	o.announce = false
	show := form.Button{ID: "show-warnings", Label: "Show", Do: func() {
		o.notices.Dismiss("open")
		o.shell.ShowTab("file")
		o.form.SetOpen("warnings", true)
		o.host.Focus("warnings")
	}}
	var warnings diag.List
	for _, f := range o.cell.Findings() {
		if f.Severity == diag.Warning {
			warnings = append(warnings, f.Diagnostic)
		}
	}
	switch {
	case o.work.Project.Origin.Refusal != nil:
		o.Refuse("open")
	case len(warnings) == 1:
		o.notices.Notify("open", diag.Warning, messages(warnings), show)
	case len(warnings) > 1:
		o.notices.Notify("open", diag.Warning, []string{fmt.Sprintf("Opened with %d warnings.", len(warnings))}, show)
	}
	if !o.announceButtons() {
		o.announceUnused()
	}
}

// announceUnused says that some of the files were passed over, unless they are the other cells of a folder.
func (o *Opener) announceUnused() {
	origin := o.work.Project.Origin
	unused := slices.DeleteFunc(slices.Clone(origin.Uses), func(u open.Use) bool { return u.Used || slices.Contains(origin.Sheet, u.File) })
	if len(unused) == 0 {
		return
	}
	text := fmt.Sprintf("%s was not used.", path.Base(unused[0].File))
	if len(unused) > 1 {
		text = fmt.Sprintf("%d of the %d files were not used.", len(unused), len(origin.Uses))
	}
	o.notices.Notify("unused", diag.Note, []string{"Opened " + path.Base(origin.Entry) + ". " + text}, form.Button{ID: "show-files", Label: "Show", Do: func() {
		o.notices.Dismiss("unused")
		o.shell.ShowTab("file")
		o.form.SetOpen("files", true)
		o.host.Focus("files")
	}})
}

// Refuse says why the biophysics of the opened file cannot be run.
func (o *Opener) Refuse(topic string) {
	refusal, advice := o.work.Project.Origin.Refusal, "The shape can be inspected, but the model cannot run."
	if diaglog.HasCode(refusal, "nml-include-missing") {
		advice = "Drop the missing files to complete the model."
	}
	o.notices.Notify(topic, diag.Error, append([]string{advice}, messages(refusal)...), form.Button{ID: "use-shape", Label: "Use the shape alone", Do: func() {
		o.Reopen(ops.OpenRequest{Entry: o.work.Project.Origin.Entry, ShapeOnly: true})
	}})
}
