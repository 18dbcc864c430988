// Package workbench is the page without the browser: its state, what each
// control does, and the operations that it asks of the worker.
//
// The state is one immutable [Project]. An edit replaces it, and [Bench.Update]
// then asks the worker for whatever no longer matches it. [Bench.Screen]
// describes the page as a form, which package wasm/workbench draws.
package workbench

import (
	"reflect"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
)

// A Host is what a [Bench] needs from its surroundings.
type Host struct {
	Browser
	Storage
	Cell   CellFigure
	Worker service.Backend
	// Runner simulates, so that Worker stays free to answer edits. It shares Worker's files.
	Runner service.Backend
}

// A Browser performs what only a page can.
type Browser interface {
	// Post runs f soon, followed by Update. Only it may be called from another goroutine.
	Post(f func())
	// Plot returns the plot that fills the element with an ID.
	Plot(id string) PlotFigure
	// Fork returns one more worker with the same files, and a function that frees it.
	Fork() (worker service.Backend, release func())
	Cores() int
	Pick(folder bool)
	Focus(id string) // once the next render is done
	Download(name, mime string, data []byte) error
	Copy(text string, done func(error))
	Address() string
	ToggleTheme()
}

// Storage keeps the work between visits. Its methods block.
type Storage interface {
	Load() (state []byte, files Files, err error)
	Store(state []byte, files Files) error
}

// A Figure can be saved.
type Figure interface {
	SVG() (string, error)
	PNG(done func([]byte, error))
}

// A CellFigure is the interactive drawing of the cell.
type CellFigure interface {
	Figure
	Show(*morph.Morphology, figure.Options)
	SetValues([]float64)
	Highlight([]morph.Cable, []morph.Location)
	Reveal([]morph.Cable, []morph.Location)
}

// A PlotFigure is an interactive plot.
type PlotFigure interface {
	Figure
	Show(...figure.Plot)
	ShowHeatMap(figure.HeatMap)
	SetCursor(x float64)
	Highlight(plot, series int)
}

// A Bench is the state of one page. Its methods must not be called at the same time.
type Bench struct {
	Form *form.State

	host    Host
	project Project // Doc is nil until the first has been opened
	history history
	pending int // goroutines whose results have yet to be taken

	cell        cellState
	stage       stageState
	opening     openState
	run         runState
	keeping     keepState
	file        fileState
	decor       decorState
	json        documentText
	experiments experimentState

	tab      string
	menu     string
	dialog   func() form.Dialog
	opener   string // the ID of the button that had the focus before the dialog
	dropping bool
	notices  []notice
}

// New returns a bench with nothing open. Call [Bench.Start] next.
func New(host Host) *Bench {
	return &Bench{Form: form.NewState(), host: host, tab: "file", stage: stageState{view: "both", shapeView: "both"}}
}

// Idle reports whether nothing is being waited for.
func (b *Bench) Idle() bool { return b.pending == 0 }

// Update brings the worker, the figures and the storage into step with the
// state. Call it after every event, before [Bench.Screen].
func (b *Bench) Update() {
	if b.project.Doc == nil {
		return
	}
	if b.opening.cancel == nil { // otherwise the worker holds the files being opened
		b.sendFiles(b.project.Files)
		b.updateCell()
		b.updateRun()
	}
	b.updateStage()
	b.updateTraces()
	b.updateStorage()
}

// spawn does work on a goroutine, then calls the function that it returns as
// an event. Only that function may touch the bench.
func (b *Bench) spawn(work func() (then func())) {
	b.pending++
	go func() {
		then := work()
		b.host.Post(func() {
			b.pending--
			then()
		})
	}()
}

// doc returns the present document, which must not be changed.
func (b *Bench) doc() *model.Document { return b.project.Doc }

// edit changes a shallow copy of the document, as one step that can be undone.
func (b *Bench) edit(change func(*model.Document)) {
	doc := *b.doc()
	if change(&doc); reflect.DeepEqual(&doc, b.doc()) {
		return
	}
	next := b.project
	next.Doc, next.Origin.Edited = &doc, true
	b.commit(next)
}

// commit makes next the project, as one step that can be undone.
func (b *Bench) commit(next Project) {
	if b.project.Doc != nil {
		b.history.record(b.project, b.Form.Editing())
	}
	b.project = next
}

// Undo takes back the last change, if there was one.
func (b *Bench) Undo() { b.travel(&b.history.past, &b.history.future) }

// Redo makes the last undone change again, if there was one.
func (b *Bench) Redo() { b.travel(&b.history.future, &b.history.past) }

func (b *Bench) travel(from, to *[]Project) {
	if len(*from) > 0 {
		b.cancelOpen()
		b.project = b.history.step(from, to, b.project)
		b.Form.Discard()
		b.dismiss("open")
	}
}

// A notice is a message that stays until it is dismissed, or replaced by
// another on the same topic.
type notice struct {
	topic string
	form.Notice
}

// maxNoticeLines keeps a file with many faults from covering the cell.
const maxNoticeLines = 4

func (b *Bench) notify(topic string, severity diag.Severity, lines []string, actions ...form.Button) {
	b.dismiss(topic)
	if more := len(lines) - maxNoticeLines; more > 1 {
		lines = append(lines[:maxNoticeLines:maxNoticeLines], "… and "+form.Count(more, "more", "more")+".")
	}
	actions = append(actions, form.Button{ID: "dismiss-" + topic, Label: "Dismiss", Icon: "close", IconOnly: true, Do: func() { b.dismiss(topic) }})
	b.notices = append(b.notices, notice{topic, form.Notice{Severity: severity, Lines: lines, Actions: actions}})
}

// fail tells the user of an error, unless it is nil.
func (b *Bench) fail(topic string, err error, actions ...form.Button) {
	if err != nil {
		b.notify(topic, diag.Error, messages(diag.From(err)), actions...)
	}
}

func (b *Bench) dismiss(topic string) {
	var kept []notice
	for _, n := range b.notices {
		if n.topic != topic {
			kept = append(kept, n)
		}
	}
	b.notices = kept
}

func messages(list diag.List) []string {
	lines := make([]string, len(list))
	for i, d := range list {
		lines[i] = d.Error()
	}
	return lines
}

// replaced returns a copy of a list with item i changed.
func replaced[T any](list []T, i int, change func(*T)) []T {
	list = append([]T(nil), list...)
	change(&list[i])
	return list
}

// without returns a copy of a list that lacks item i.
func without[T any](list []T, i int) []T {
	return append(append([]T(nil), list[:i]...), list[i+1:]...)
}

// with returns a copy of a list with more items.
func with[T any](list []T, more ...T) []T {
	return append(list[:len(list):len(list)], more...)
}
