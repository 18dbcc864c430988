package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"cablescope/core/diag"
	"cablescope/internal/format/gallery"
	"cablescope/internal/model"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/works"
	"cablescope/internal/worker/ops"
)

// A slot is one work through all its changes, and its place in the storage.
type slot struct {
	kept    map[string]*keptValue // by shelf and key
	changes int                   // to kept

	seen     mark   // what was last stored, or sent to be
	storing  bool   // a draft is on its way
	next     *draft // the one to follow it, or one that could not be stored
	reopened bool   // the user has chosen how its files are read
	example  bool   // it is the first example, which is not stored until it is changed

	// As the storage has it. Only the end of a turn changes these.
	head    works.Head
	parts   works.Parts
	steps   map[*model.Document]string // the name of each earlier document in parts
	picture string
}

func newSlot() *slot { return &slot{kept: map[string]*keptValue{}} }

// pristine reports whether a state of the work holds nothing of the user's own.
func (s *slot) pristine(p Project) bool { return !p.Origin.Edited && len(s.kept) == 0 && !s.reopened }

// A mark tells the states of a work apart.
type mark struct {
	doc     *model.Document
	exact   bool
	changes int
}

// A Keeper stores each change to the work, and brings the work back on the next visit.
type Keeper struct {
	host    Host
	tasks   *Tasks
	work    *Work
	notices *Notices
	cell    *Cell
	runs    *Runs
	opener  *Opener
	saver   *Saver
	library *Library

	loaded   bool          // the tab's work has been read
	turn     chan struct{} // closed when the last job given to inTurn has ended
	unstored []*slot       // whose latest change the storage has refused
	failed   bool          // and the user has been told
	tabWork  string        // as the tab was last told

	watched string    // the ID of the work that is marked as being evaluated
	since   time.Time // when that began

	pictures Query[ops.DocRequest, string]
	picture  string
}

// exampleTab stands for the work of a tab that shows the untouched first example.
const exampleTab = "example"

// inTurn is like [Tasks.Spawn] for work on the storage, which it does in order.
func (k *Keeper) inTurn(work func() (then func())) {
	previous, done := k.turn, make(chan struct{})
	k.turn = done
	k.tasks.Spawn(func() func() {
		if previous != nil {
			<-previous
		}
		then := work()
		return func() {
			defer close(done)
			then()
		}
	})
}

// Start opens the tab's own work, or in a new tab the latest, or else the first
// example. Then it opens any model in the page's link, as another work.
func (k *Keeper) Start(link string) {
	id := k.host.TabWork()
	k.inTurn(func() func() {
		found, err := k.findWork(id)
		return func() {
			k.storageFailed(err)
			switch {
			case k.work.Doc() != nil: // the user was quicker
			case found.parts == nil && found.err == nil:
			case k.host.Evaluating(found.head.ID):
				k.offerHung(found)
			default:
				k.library.show(found)
			}
			if k.loaded = true; k.work.Doc() == nil {
				k.openFirstExample()
			}
			k.opener.OpenLink(link)
		}
	})
}

// findWork reads the work with an ID, or else the latest. The error is the storage's.
func (k *Keeper) findWork(id string) (loadedWork, error) {
	if id == exampleTab {
		return loadedWork{}, nil
	}
	if id != "" {
		if found := loadWork(k.host, id); !errors.Is(found.err, works.ErrMissing) {
			return found, nil
		}
	}
	unmoved, migrationErr := works.Migrate(k.host, k.host, firstVersion)
	if unmoved != nil {
		return loadedWork{parts: unmoved}, migrationErr
	}
	heads, err := works.List(k.host)
	if len(heads) == 0 {
		return loadedWork{}, cmp.Or(err, migrationErr)
	}
	return loadWork(k.host, heads[0].ID), migrationErr
}

// offerHung leaves it to the user to open a work that never finished being evaluated.
func (k *Keeper) offerHung(found loadedWork) {
	k.notices.Notify("hung", diag.Warning, []string{fmt.Sprintf("“%s” kept the page busy last time, so it was not opened. It is still among your works.", found.head.Title)},
		form.Button{ID: "open-hung", Label: "Open it anyway", Do: func() { k.library.open(found.head.ID) }})
}

// openFirstExample needs no worker.
func (k *Keeper) openFirstExample() {
	entry := gallery.Entries()[0]
	data, err := gallery.ReadFile(gallery.ModelFile(entry.Name))
	var doc *model.Document
	if err == nil {
		doc, err = ParseDocument(data)
	}
	if k.notices.Fail("open", err); err == nil {
		doc.Title = entry.Title
		s := newSlot()
		s.example, s.seen = true, mark{doc: doc, exact: k.runs.Exact}
		k.work.begin(Project{Doc: doc, slot: s})
	}
}

// save stores the work, if it has changed.
func (k *Keeper) save() {
	p, s := k.work.Project, k.work.Project.slot
	if now := (mark{p.Doc, k.runs.Exact, s.changes}); now != s.seen {
		s.seen, s.example, s.next = now, false, &draft{Project: p, exact: now.exact, steps: k.work.ownSteps(maxSavedSteps), kept: works.Parts{}, pristine: s.pristine(p)}
		for name, kept := range s.kept {
			s.next.kept[name] = kept.data
		}
		k.store(s)
	}
}

func (k *Keeper) update() {
	s := k.work.Project.slot
	if k.save(); k.opener.cancel != nil {
		return // the work is about to be another
	}
	id := s.head.ID
	if s.example {
		id = exampleTab
	}
	if id != "" && id != k.tabWork {
		k.tabWork = id
		k.host.SetTabWork(id)
		k.inTurn(func() func() {
			k.host.Hold(id)
			return func() {}
		})
	}
	k.watch(s.head.ID, k.cell.evaluating())
	k.updatePicture(s)
}

// store writes a slot's next draft, after any that is on its way.
func (k *Keeper) store(s *slot) {
	if s.storing || s.next == nil {
		return
	}
	d := s.next
	s.storing, s.next = true, nil
	k.inTurn(func() func() {
		var head works.Head
		parts, steps, err := d.encode(s.parts, s.steps)
		if err == nil {
			head, err = k.write(s.head, d, parts, s.parts)
		}
		return func() {
			s.storing, k.unstored = false, slices.DeleteFunc(k.unstored, func(other *slot) bool { return other == s })
			if err != nil && s.next == nil {
				if s.next = d; !d.pristine {
					k.unstored = append(k.unstored, s)
				}
				k.storageFailed(err)
				return
			}
			if err == nil {
				k.stored(s, head)
				s.parts, s.steps = parts, steps
			}
			k.store(s)
		}
	})
}

// write stores a draft over its work, or as a new work if that is another tab's. It blocks.
func (k *Keeper) write(head works.Head, d *draft, parts, before works.Parts) (works.Head, error) {
	pristine := ""
	if d.pristine {
		pristine = head.Pristine
		if head.ID == "" { // Opening a file twice makes one work of it, unless the first has been changed.
			pristine = works.Checksum(parts)
			heads, _ := works.List(k.host) // if this fails, so will storing
			if i := slices.IndexFunc(heads, func(h works.Head) bool { return h.Pristine == pristine }); i >= 0 {
				head = heads[i]
			}
		}
	}
	head.Title, head.Pristine = d.title(), pristine
	if head.ID != "" && k.host.Hold(head.ID) {
		if stored, err := works.Store(k.host, head, parts, before); !errors.Is(err, works.ErrChanged) {
			return stored, err
		}
	}
	return works.Store(k.host, works.Head{ID: works.NewID(), Title: head.Title, Pristine: pristine}, parts, nil)
}

func (k *Keeper) stored(s *slot, head works.Head) {
	if s.head.ID != "" && s.head.ID != head.ID {
		s.picture = ""
		k.notices.Notify("copied", diag.Note, []string{fmt.Sprintf("“%s” is in use elsewhere, so this tab now has a copy of its own. Both are among your works.", head.Title)},
			k.library.button("copied-works"))
	}
	if s.head = head; s != k.work.Project.slot {
		k.tabWork = "" // for the tab must hold its present work again
	}
	if len(k.unstored) == 0 {
		k.failed = false
		k.notices.Dismiss("storage")
	}
}

// retry stores what was refused, for there may be room now.
func (k *Keeper) retry() {
	for _, s := range append(slices.Clone(k.unstored), k.work.Project.slot) {
		k.store(s)
	}
}

// storageFailed tells the user, once for each spell of failures.
func (k *Keeper) storageFailed(err error) {
	if err == nil || k.failed {
		return
	}
	k.failed = true
	text := "The browser's storage is blocked, so your work will not survive a reload. Everything else works."
	actions := form.Buttons{{ID: "storage-save", Label: "Save the model", Do: k.saver.SaveModel}}
	if isFull(err) {
		text = "The browser's storage is full, so your latest changes will not survive a reload. Delete a work to make room."
		actions = append(actions, k.library.button("storage-works"))
	}
	k.notices.Notify("storage", diag.Warning, []string{text}, actions...)
}

func isFull(err error) bool { return strings.Contains(strings.ToLower(err.Error()), "quota") }

func (k *Keeper) updatePicture(s *slot) {
	if s.head.ID == "" || k.cell.evaluating() || k.cell.ShapeFault != nil {
		return
	}
	k.pictures.Ask(k.tasks, ops.ThumbnailOp, k.cell.Shapes.Answered, func(svg string, _ error) { k.picture = svg })
	if id, svg := s.head.ID, k.picture; k.pictures.Current() && svg != s.picture {
		s.picture = svg
		k.inTurn(func() func() {
			_ = works.SetPicture(k.host, id, []byte(svg)) // the list can do without
			return func() {}
		})
	}
}

// patience is how long an evaluation may take before it counts as stuck.
const patience = 4 * time.Second

// watch marks a work for as long as it is being evaluated. If the page
// hangs or dies meanwhile, the mark is still there on the next visit.
func (k *Keeper) watch(id string, evaluating bool) {
	switch {
	case id != k.watched:
		k.Leave()
	case id != "" && !evaluating:
		k.host.SetEvaluating(id, false)
		k.watched = ""
	}
	if id != "" && evaluating && k.watched == "" {
		k.host.SetEvaluating(id, true)
		k.watched, k.since = id, time.Now()
	}
}

// Leave says that the user is leaving the work or the page. An evaluation that was only just under way did not hang.
func (k *Keeper) Leave() {
	if k.watched != "" && time.Since(k.since) < patience && !k.cell.killsWorker() {
		k.host.SetEvaluating(k.watched, false)
	}
	k.watched = ""
}
