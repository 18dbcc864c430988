package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/model"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/works"
)

// A Library lists the stored works, and opens, renames, copies and deletes them.
type Library struct {
	host    Host
	form    *form.State
	work    *Work
	notices *Notices
	runs    *Runs
	opener  *Opener
	keeper  *Keeper
	shell   *Shell

	heads    []works.Head // as last read
	pictures works.Parts
	renaming string // the ID of the work whose name is being typed
	name     string
	deleting string // the ID of the work that one more click deletes
	fault    error  // of the last action
}

// A loadedWork is a stored work, or why it cannot be read.
type loadedWork struct {
	head  works.Head
	parts works.Parts
	err   error
}

// loadWork blocks.
func loadWork(s works.Storage, id string) (w loadedWork) {
	w.head, w.parts, w.err = works.Load(s, id)
	return w
}

// refresh reads the list again, which other tabs may have changed.
func (l *Library) refresh() {
	l.keeper.inTurn(func() func() {
		heads, _ := works.List(l.host) // the keeper reports a storage that fails
		pictures, _ := works.Pictures(l.host)
		return func() { l.heads, l.pictures = heads, pictures }
	})
}

func (l *Library) isOpen(id string) bool {
	return l.work.Doc() != nil && l.work.Project.slot.head.ID == id
}

func (l *Library) open(id string) {
	l.opener.abandon()
	if l.shell.closeDialog(); !l.isOpen(id) {
		l.keeper.inTurn(func() func() {
			found := loadWork(l.host, id)
			return func() { l.show(found) }
		})
	}
}

// show makes a stored work the present one.
func (l *Library) show(found loadedWork) {
	d, err := decodeDraft(found.parts)
	if err = cmp.Or(found.err, err); err != nil {
		l.notices.Notify("open", diag.Warning, []string{fmt.Sprintf("“%s” cannot be opened: %v.", cmp.Or(found.head.Title, "Your work"), err)})
		return
	}
	s := newSlot()
	s.picture = string(l.pictures[found.head.ID])
	s.head, s.parts, s.seen = found.head, found.parts, mark{doc: d.Doc, exact: d.exact}
	for name, data := range d.kept {
		s.kept[name] = &keptValue{data: data}
	}
	d.slot = s
	for i, doc := range append(d.steps, d.Doc) {
		step := d.Project
		if step.Doc = doc; i == 0 {
			l.work.begin(step)
		} else {
			l.work.Commit(step)
		}
	}
	l.runs.Exact = d.exact
	l.keeper.watch(s.head.ID, true)
}

// act does something to the storage, and then shows the list as it has become.
func (l *Library) act(do func() error, then func()) {
	l.renaming, l.deleting, l.fault = "", "", nil
	l.host.Focus("dialog")
	l.keeper.inTurn(func() func() {
		err := do()
		return func() {
			if l.fault = err; err == nil {
				then()
			}
			l.refresh()
		}
	})
}

// retitle stores a work under another title: in its place, or as a copy. It blocks.
func retitle(s works.Storage, id, title string, asCopy bool) (works.Head, error) {
	found := loadWork(s, id)
	d, err := decodeDraft(found.parts)
	if err = cmp.Or(found.err, err); err != nil {
		return works.Head{}, err
	}
	for _, doc := range append(d.steps, d.Doc) {
		doc.Title = title
	}
	parts, _, err := d.encode(nil, nil)
	if err != nil {
		return works.Head{}, err
	}
	if asCopy {
		found.head, found.parts = works.Head{ID: works.NewID()}, nil
	}
	found.head.Title, found.head.Pristine = title, ""
	return works.Store(s, found.head, parts, found.parts)
}

func (l *Library) rename(id, title string) {
	if !l.isOpen(id) {
		l.act(func() error { _, err := retitle(l.host, id, title, false); return err }, func() {})
		return
	}
	l.work.Edit(func(d *model.Document) { d.Title = title })
	l.keeper.save() // so that the list is read after the edit is stored
	l.act(func() error { return nil }, func() {})
}

func (l *Library) copy(h works.Head) {
	title, picture := h.Title+" (copy)", l.pictures[h.ID]
	for n := 2; slices.ContainsFunc(l.heads, func(other works.Head) bool { return other.Title == title }); n++ {
		title = fmt.Sprintf("%s (copy %d)", h.Title, n)
	}
	l.act(func() error {
		copied, err := retitle(l.host, h.ID, title, true)
		if err != nil {
			return err
		}
		return works.SetPicture(l.host, copied.ID, picture)
	}, func() {})
}

func (l *Library) delete(id string) {
	l.act(func() error { return works.Delete(l.host, id) }, func() {
		if l.isOpen(id) {
			l.keeper.openFirstExample()
		}
		l.work.history.drop(func(p Project) bool { return p.slot.head.ID == id })
		l.keeper.unstored = slices.DeleteFunc(l.keeper.unstored, func(s *slot) bool { return s.head.ID == id })
		l.host.SetEvaluating(id, false)
		l.keeper.retry()
	})
}

// recentWorks is how many works the Open menu shows.
const recentWorks = 4

func (l *Library) tile(prefix string, i int) form.Tile {
	h := l.heads[i]
	tile := form.Tile{
		ID: fmt.Sprintf("%s-%d", prefix, i), Title: h.Title, Caption: h.Time.Local().Format("2 Jan 2006, 15:04"),
		SVG: string(l.pictures[h.ID]), Do: func() { l.open(h.ID) },
	}
	if l.isOpen(h.ID) {
		tile.Badge = "open"
	}
	return tile
}

// recent returns the latest works, for the Open menu.
func (l *Library) recent() (tiles []form.Tile) {
	for i := range min(len(l.heads), recentWorks) {
		tiles = append(tiles, l.tile("recent", i))
	}
	return tiles
}

// button makes a button that shows all the works.
func (l *Library) button(id string) form.Button {
	return form.Button{ID: id, Label: "Your works…", Do: func() {
		l.renaming, l.deleting, l.fault = "", "", nil
		l.refresh()
		l.shell.showDialog("open", "dialog", l.dialog)
	}}
}

func (l *Library) dialog() form.Dialog {
	var blocks []form.Block
	if l.fault != nil {
		text := fmt.Sprintf("That could not be done: %v.", l.fault)
		if isFull(l.fault) {
			text = "The browser's storage is full. Delete a work to make room."
		}
		blocks = append(blocks, form.Note{ID: "works-fault", Severity: diag.Error, Text: text})
	}
	blocks = append(blocks, Paged(l.form, form.Table{ID: "works", Len: len(l.heads), PageSize: 20}, func(i int) form.Block { return l.entry(i) })...)
	about := "Works are kept in this browser alone, which may clear them when the disk is short or after a long absence. Save the model to keep it for good."
	if len(l.heads) == 0 {
		about = "Whatever you open or change is kept here, in this browser alone."
	}
	return form.Dialog{Title: "Your works", Blocks: append(blocks, form.Note{Text: about})}
}

func (l *Library) entry(i int) form.Entry {
	h, e := l.heads[i], form.Entry{Tile: l.tile("work", i)}
	cancel := form.Button{ID: e.ID + "-cancel", Label: "Cancel", Do: func() {
		l.renaming, l.deleting = "", ""
		l.host.Focus(e.ID)
	}}
	switch h.ID {
	case l.renaming:
		name := strings.TrimSpace(l.name)
		done := form.Button{ID: e.ID + "-done", Label: "Rename", Primary: true, Do: Enabled(name != "", func() { l.rename(h.ID, name) })}
		e.Field = &form.Field{ID: e.ID + "-name", Label: "New name", Bare: true, Value: l.name, Set: func(text string) error {
			l.name = text
			return nil
		}}
		e.Actions = form.Buttons{done, cancel}
	case l.deleting:
		e.Actions = form.Buttons{{ID: e.ID + "-confirm", Label: "Delete for good", Primary: true, Do: func() { l.delete(h.ID) }}, cancel}
	default:
		e.Actions = form.Buttons{
			{ID: e.ID + "-rename", Label: "Rename", Do: func() {
				l.renaming, l.deleting, l.name = h.ID, "", h.Title
				l.form.Discard()
				l.host.Focus(e.ID + "-name")
			}},
			{ID: e.ID + "-copy", Label: "Copy", Do: func() { l.copy(h) }},
			{ID: e.ID + "-delete", Label: "Delete", Do: func() {
				l.renaming, l.deleting = "", h.ID
				l.host.Focus(cancel.ID)
			}},
		}
	}
	return e
}
