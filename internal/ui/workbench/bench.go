// Package workbench is the page without the browser: its state, what each
// control does, and what it asks of the worker.
//
// The state is one immutable [Project]. An edit replaces it, and [Bench.Update]
// then asks the worker for whatever no longer matches it. [Bench.Screen]
// describes the page as a form, which package wasm/workbench draws. What is in
// each tab comes from package panels.
package workbench

import "cablescope/internal/ui/form"

// A Bench is the state of one page, as parts with one job each. Neither its
// methods nor theirs may be called at the same time.
type Bench struct {
	Host Host
	Form *form.State

	Tasks    *Tasks    // slow work in progress
	Work     *Work     // the project and its history
	Notices  *Notices  // messages for the user
	Cell     *Cell     // what the worker has said about the project
	Stage    *Stage    // the figure of the cell, and the selection
	Runs     *Runs     // the simulation and its results
	Traces   *Traces   // the plots and the film
	Overlays *Overlays // pinned runs and recordings
	Warnings *Warnings // what is doubtful about the model
	Opener   *Opener   // files on their way in
	Keeper   *Keeper   // the browser's storage
	Library  *Library  // the list of stored works
	Sheet    *Sheet    // the cells that were opened together
	Saver    *Saver    // files and links on their way out
	Shell    *Shell    // tabs, menus and the dialog
}

// New returns a bench with nothing open, and the first of its panels on show. Call [Keeper.Start] next.
func New(host Host, panels func(*Bench) []Panel) *Bench {
	b := &Bench{
		Host: host, Form: form.NewState(),
		Tasks: new(Tasks), Work: new(Work), Notices: new(Notices), Cell: new(Cell),
		Stage: new(Stage), Runs: new(Runs), Traces: new(Traces), Overlays: new(Overlays), Warnings: new(Warnings),
		Opener: new(Opener), Keeper: new(Keeper), Library: new(Library), Sheet: new(Sheet), Saver: new(Saver), Shell: new(Shell),
	}
	*b.Tasks = Tasks{host: host}
	*b.Work = Work{form: b.Form, notices: b.Notices, leave: b.leaveWork}
	*b.Cell = Cell{host: host, tasks: b.Tasks, work: b.Work, notices: b.Notices, stage: b.Stage, runs: b.Runs, opener: b.Opener, shell: b.Shell}
	*b.Stage = Stage{host: host, form: b.Form, tasks: b.Tasks, work: b.Work, cell: b.Cell, traces: b.Traces, shell: b.Shell, view: "both", shapeView: "both"}
	*b.Runs = Runs{host: host, tasks: b.Tasks, work: b.Work, notices: b.Notices, cell: b.Cell, traces: b.Traces, opener: b.Opener, shell: b.Shell}
	*b.Traces = Traces{host: host, work: b.Work, cell: b.Cell, stage: b.Stage, runs: b.Runs, overlays: b.Overlays}
	*b.Overlays = Overlays{host: host, form: b.Form, work: b.Work, notices: b.Notices, shell: b.Shell}
	*b.Warnings = Warnings{host: host, form: b.Form, work: b.Work, cell: b.Cell, runs: b.Runs, shell: b.Shell}
	*b.Opener = Opener{host: host, form: b.Form, tasks: b.Tasks, work: b.Work, notices: b.Notices, cell: b.Cell, stage: b.Stage, runs: b.Runs, overlays: b.Overlays, keeper: b.Keeper, shell: b.Shell, sheet: b.Sheet}
	*b.Sheet = Sheet{host: host, form: b.Form, tasks: b.Tasks, work: b.Work, opener: b.Opener, saver: b.Saver, shell: b.Shell}
	*b.Keeper = Keeper{host: host, tasks: b.Tasks, work: b.Work, notices: b.Notices, cell: b.Cell, runs: b.Runs, opener: b.Opener, saver: b.Saver, library: b.Library}
	*b.Library = Library{host: host, form: b.Form, work: b.Work, notices: b.Notices, runs: b.Runs, opener: b.Opener, keeper: b.Keeper, shell: b.Shell}
	*b.Saver = Saver{host: host, tasks: b.Tasks, work: b.Work, notices: b.Notices, cell: b.Cell, stage: b.Stage, runs: b.Runs, shell: b.Shell}
	*b.Shell = Shell{host: host, stage: b.Stage, traces: b.Traces}
	b.Shell.panels = panels(b)
	b.Shell.tab = b.Shell.panels[0].ID
	return b
}

// Update brings the worker, the figures and the storage into step with the
// state. Call it after every event, before [Bench.Screen].
func (b *Bench) Update() {
	if b.Work.Project.Doc == nil {
		return
	}
	if b.Opener.update(); b.Opener.cancel == nil { // otherwise the worker holds the files being opened
		b.Cell.sendFiles(b.Work.Project.Files)
		b.Cell.update()
		b.Runs.update()
		b.Sheet.update()
	}
	b.Stage.update()
	b.Traces.update()
	b.Keeper.update()
}

// Undo gives up the opening of files, or else takes back the last change, if there was one.
func (b *Bench) Undo() {
	if b.Opener.cancel != nil {
		b.Opener.abandon()
	} else {
		b.travel(&b.Work.history.past, &b.Work.history.future)
	}
}

// Redo makes the last undone change again, if there was one.
func (b *Bench) Redo() { b.travel(&b.Work.history.future, &b.Work.history.past) }

// travel also stops whatever the worker is doing for the state that is left.
func (b *Bench) travel(from, to *[]Project) {
	if len(*from) == 0 {
		return
	}
	b.Opener.abandon()
	b.Tasks.interrupt()
	next := b.Work.history.step(from, to, b.Work.Project)
	if next.slot != b.Work.Project.slot {
		b.leaveWork()
		b.Runs.Exact = next.slot.seen.exact
	}
	b.Work.Project = next
	b.Form.Discard()
	b.Notices.Dismiss("open")
}

// leaveWork drops all that was about the present model: results, selections, faults and messages.
func (b *Bench) leaveWork() {
	b.Keeper.Leave()
	b.Tasks.interrupt()
	b.Form.Discard()
	b.Form.OpenCard("")
	b.Notices.keepOnly("storage")
	b.Cell.forgetWork()
	b.Stage.forgetShape()
	b.Stage.Colour, b.Stage.Tried = "", [2]string{}
	b.Runs.forget()
	tell(b.Shell.panels, WorkKeeper.ForgetWork)
	b.Keeper.save()
}
