package panels

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"cablescope/internal/ui/form"
	"cablescope/internal/ui/works"
	"cablescope/internal/worker/ops"
)

// A disk is what all the tabs of one browser share.
type disk struct {
	sync.Mutex
	values     map[string][]byte
	evaluating map[string]bool
	holders    map[string]*fakeStorage
	first      []byte // the state that version 1 stored
	firstFiles ops.Files
	err        error // of every write that adds something
}

// A fakeStorage is one tab's view of a disk.
type fakeStorage struct {
	*disk
	work string
}

func newStorage() *fakeStorage {
	return &fakeStorage{disk: &disk{values: map[string][]byte{}, evaluating: map[string]bool{}, holders: map[string]*fakeStorage{}}}
}

func (s *fakeStorage) newTab() *fakeStorage { return &fakeStorage{disk: s.disk} }

func (d *disk) Read(prefixes ...string) (map[string][]byte, error) {
	d.Lock()
	defer d.Unlock()
	found := maps.Clone(d.values)
	maps.DeleteFunc(found, func(key string, _ []byte) bool { return !hasPrefix(key, prefixes) })
	return found, nil
}

func hasPrefix(key string, prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(key, prefix) })
}

func (d *disk) Write(c works.Change) error {
	d.Lock()
	defer d.Unlock()
	if c.Guard != "" && !bytes.Equal(d.values[c.Guard], c.Expect) {
		return works.ErrChanged
	}
	if d.err != nil && len(c.Put) > 0 {
		return d.err
	}
	maps.DeleteFunc(d.values, func(key string, _ []byte) bool { return hasPrefix(key, c.Clear) || slices.Contains(c.Delete, key) })
	maps.Copy(d.values, c.Put)
	return nil
}

func (d *disk) ReadFirst() ([]byte, map[string][]byte, error) { return d.first, d.firstFiles, nil }
func (d *disk) DeleteFirst() error                            { d.first = nil; return nil }
func (d *disk) Evaluating(id string) bool                     { return d.evaluating[id] }
func (d *disk) SetEvaluating(id string, on bool)              { d.evaluating[id] = on }
func (s *fakeStorage) TabWork() string                        { return s.work }
func (s *fakeStorage) SetTabWork(id string)                   { s.work = id }

func (s *fakeStorage) Hold(id string) bool {
	s.Lock()
	defer s.Unlock()
	maps.DeleteFunc(s.holders, func(_ string, holder *fakeStorage) bool { return holder == s })
	if s.holders[id] == nil {
		s.holders[id] = s
	}
	return s.holders[id] == s
}

func (p *page) reload() *page { return startPage(p.t, p.storage, "") }

// wantWorks checks the titles of the stored works, the latest first.
func (p *page) wantWorks(want ...string) {
	p.t.Helper()
	heads, _ := works.List(p.storage)
	var titles []string
	for _, h := range heads {
		titles = append(titles, h.Title)
	}
	if !slices.Equal(titles, want) {
		p.t.Errorf("the works are %q, want %q", titles, want)
	}
}

func (p *page) setDuration(text string) { p.t.Helper(); p.click("tab-run"); p.enter("duration", text) }

func (p *page) wantDuration(want float64) {
	p.t.Helper()
	if got := p.Work.Doc().Duration; got != want {
		p.t.Errorf("the duration is %g, want %g; notices: %s", got, want, p.notices())
	}
}

const ballSWC = "1 1 0 0 0 9 -1\n"

func TestOpeningReplacesNoWork(t *testing.T) {
	p := newPage(t)
	p.wantWorks()
	p.drop("y.swc", ySWC)
	p.drop("y.swc", ySWC)
	p.wantWorks("y.swc")
	p.setDuration("42")
	p.drop("ball.swc", ballSWC)
	p.drop("y.swc", ySWC)
	p.wantWorks("y.swc", "ball.swc", "y.swc")
	p = p.reload()
	p.wantDuration(100)
	p.click("open", "recent-2")
	p.wantDuration(42)
	p.click("undo") // which was stored too
	p.wantDuration(100)
}

func TestTwoTabsOnOneWorkLoseNothing(t *testing.T) {
	for _, locks := range []bool{true, false} {
		a := withCell(t)
		b := startPage(t, a.storage.newTab(), "")
		a.setDuration("42")
		if !locks {
			clear(a.storage.holders)
		}
		b.setDuration("55")
		b.wantIn("the notice", b.notices(), "a copy of its own")
		a.setDuration("43")
		a.reload().wantDuration(43)
		b.reload().wantDuration(55)
		a.wantWorks("y.swc", "y.swc")
	}
}

func TestALaterTabDoesNotChangeAnEarlierTabsWork(t *testing.T) {
	a := withCell(t)
	a.setDuration("42")
	startPage(t, a.storage.newTab(), "").setDuration("55")
	a.reload().wantDuration(42)
}

func TestWorksAreRenamedCopiedAndDeleted(t *testing.T) {
	p := withCell(t)
	p.setDuration("42")
	p.drop("ball.swc", ballSWC)
	p.click("open", "open-works", "work-1-rename")
	p.enter("work-1-name", " Fork ")
	p.click("work-1-done", "work-0-copy", "work-2-rename")
	p.enter("work-2-name", "Ball")
	p.click("work-2-done")
	p.wantWorks("Ball", "Fork (copy)", "Fork")
	for _, e := range p.Screen().Dialog.Blocks[:3] {
		p.wantIn("the picture", e.(form.Entry).SVG, "<path")
	}
	p.click("work-2-delete", "work-2-cancel", "work-2-delete", "work-2-confirm", "work-0-delete", "work-0-confirm")
	p.wantWorks("Fork (copy)")
	p.wantIn("the title", p.Work.Title(), "synthetic")
	p.click("work-0")
	p.wantDuration(42)
	if p.wantSegments(5); len(p.storage.values) > 6 {
		t.Errorf("deleted works left keys behind: %q", slices.Sorted(maps.Keys(p.storage.values)))
	}
}

func TestResultsStayWithTheirWork(t *testing.T) {
	p := withCell(t)
	p.click("tab-experiments", "add-impedance", "run-experiment")
	want := control[form.Table](p, "experiment-table").Row(1).Cells
	p.drop("ball.swc", ballSWC)
	if p.click("add-impedance"); p.controls()["experiment-table"] != nil {
		t.Error("another work shows the result")
	}
	p = p.reload()
	p.click("open", "recent-1", "tab-experiments")
	p.wantIn("the status", control[form.Note](p, "experiment-status").Text, "Finished")
	if got := control[form.Table](p, "experiment-table").Row(1).Cells; !slices.Equal(got, want) {
		t.Errorf("the row is %v, and was %v", got, want)
	}
	p.click("tab-file", "build")
	p.enter("segment-4-dist-x", "300")
	p.click("tab-experiments")
	if p.wantIn("the status", control[form.Note](p, "experiment-status").Text, "changed"); p.controls()["experiment-colour"] != nil {
		t.Error("the result would colour another shape")
	}
}

func TestWhatTheFirstVersionStoredIsMovedOnlyWhenItFits(t *testing.T) {
	s := newStorage()
	s.first = []byte(`{"version":1,"document":{"version":1,"morphology":{"file":"y.swc"},"duration":7},"origin":{"entry":"y.swc","entries":["y.swc"]}}`)
	s.firstFiles, s.err = ops.Files{"y.swc": []byte(ySWC)}, errors.New("QuotaExceededError")
	p := startPage(t, s, "")
	if p.wantSegments(5); s.first == nil || !strings.Contains(p.notices(), "full") {
		t.Fatalf("the old record is gone, or nothing was said: %s", p.notices())
	}
	s.err = nil
	p = p.reload()
	p.wantDuration(7)
	if p.wantWorks("y.swc"); s.first != nil {
		t.Error("the old record is still there")
	}
}

func TestAnUnreadableWorkIsLeftAlone(t *testing.T) {
	for state, want := range map[string]string{`{"version": 2, "document": 5}`: "newer", `{"vers`: "damaged"} {
		s := newStorage()
		s.first = []byte(state)
		p := startPage(t, s, "")
		p.wantIn("the notice", p.notices(), want)
		p.drop("y.swc", ySWC)
		p.wantWorks("y.swc", "Earlier work")
	}
}

func TestAFullStorageIsSaidAndRetried(t *testing.T) {
	p := newPage(t)
	p.drop("ball.swc", ballSWC)
	p.storage.err = errors.New("QuotaExceededError")
	p.drop("y.swc", ySWC)
	p.wantIn("the notice", p.notices(), "storage is full")
	p.setDuration("30")
	p.click("storage-works", "work-0-delete")
	p.storage.err = nil
	if p.click("work-0-confirm"); p.notices() != "" {
		t.Errorf("with room again: %s", p.notices())
	}
	p.reload().wantDuration(30)
}

func TestAWorkThatHungIsNotEvaluatedUnasked(t *testing.T) {
	p := withCell(t)
	p.click("tab-run")
	stuck := make(chan struct{})
	defer close(stuck)
	p.worker.intercept.Store(new(func(string) error { <-stuck; return nil }))
	p.Form.Enter(control[form.Field](p, "duration"), "42")
	p.Update()
	(<-p.posted)() // the edit has been stored, and then the page dies

	p = p.reload()
	p.wantIn("the notice", p.notices(), "“y.swc” kept the page busy")
	p.wantIn("the title", p.Work.Title(), "synthetic")
	p.click("open-hung")
	p.wantDuration(42)
	if p = p.reload(); p.notices() != "" || p.Work.Title() != "y.swc" {
		t.Errorf("once it has been evaluated: %s", p.notices())
	}
}

func TestNoFaultOutlivesItsCell(t *testing.T) {
	p := withCell(t)
	p.click("tab-biophysics", "decor-as-text")
	p.enter("decor-text", `(decor (paint (all) (density (mechanism "nonesuch"))))`)
	p.click("run", "place-clamp")
	p.wantIn("the notice", p.notices(), "nonesuch")
	if p.click("undo", "undo"); p.notices() != "" || p.Screen().Prompt != nil || p.Screen().Status == "Stopped." {
		t.Errorf("back on the first example: %q, %q", p.notices(), p.Screen().Status)
	}
}
