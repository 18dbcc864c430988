package panels

import (
	"cmp"
	"context"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
	"cablescope/internal/worker/service"
)

// A page drives a bench as a user would, through the controls that are on its screen.
type page struct {
	*workbench.Bench
	t         *testing.T
	posted    chan func()
	figure    *fakeFigure
	plots     map[string]*fakeFigure
	downloads map[string][]byte
	storage   *fakeStorage
	worker    *gate
	web       map[string]string // what can be fetched, by address
	fetches   []string
}

func newPage(t *testing.T) *page { return startPage(t, newStorage(), "") }

func startPage(t *testing.T, storage *fakeStorage, link string) *page {
	p := &page{t: t, posted: make(chan func(), 1000), figure: new(fakeFigure), plots: map[string]*fakeFigure{}, downloads: map[string][]byte{}, storage: storage}
	runner := service.NewSession()
	p.worker = &gate{Session: service.NewSession(), twin: runner}
	p.Bench = workbench.New(workbench.Host{Browser: (*fakeBrowser)(p), Storage: storage, Cell: p.figure, Worker: p.worker, Runner: runner}, All)
	p.Keeper.Start(link)
	p.settle()
	return p
}

// until handles events until a condition holds.
func (p *page) until(done func() bool) {
	p.t.Helper()
	for {
		p.Update()
		if p.controls(); done() {
			return
		}
		select {
		case f := <-p.posted:
			f()
		case <-time.After(2 * time.Minute):
			p.t.Fatal("the page never settled")
		}
	}
}

func (p *page) settle() { p.t.Helper(); p.until(p.Tasks.Idle) }

// controls returns what is on show by ID, and checks that no ID is used twice.
func (p *page) controls() map[string]any {
	found := map[string]any{}
	var visit func(...any)
	add := func(id string, control any) {
		if _, twice := found[id]; twice && id != "" {
			p.t.Errorf("two controls have the ID %q", id)
		}
		found[id] = control
	}
	each := func(blocks []form.Block) {
		for _, block := range blocks {
			visit(block)
		}
	}
	visit = func(things ...any) {
		for _, thing := range things {
			switch c := thing.(type) {
			case form.Button:
				add(c.ID, c)
			case form.Buttons:
				for _, button := range c {
					visit(button)
				}
			case form.Field:
				if add(c.ID, c); c.Action != nil {
					visit(*c.Action)
				}
			case form.Note:
				add(c.ID, c)
			case form.Listing:
				add(c.ID, c)
			case form.Tiles:
				for _, tile := range c.Items {
					visit(tile)
				}
			case form.Tile:
				visit(form.Button{ID: c.ID, Do: c.Do})
			case form.Entry:
				if visit(c.Tile, c.Actions); c.Field != nil {
					visit(*c.Field)
				}
			case form.Table:
				add(c.ID, c)
				for i, end := p.Form.Page(c); i < end; i++ {
					for _, cell := range c.Row(i).Cells {
						if cell.Field != nil {
							visit(*cell.Field)
						} else if cell.Button != nil {
							visit(*cell.Button)
						}
					}
				}
			case form.Card:
				add(c.ID, c)
				if visit(form.Button{ID: c.ID + "-remove", Do: c.Remove}); p.Form.Card() == c.ID {
					each(c.Body())
				}
			case form.Section:
				if add(c.ID, c); p.Form.IsOpen(c) {
					each(c.Body())
				}
			}
		}
	}
	s := p.Screen()
	visit(s.Tools, s.Run, s.Views, s.Plane, s.Colour, s.Tabs)
	for _, menu := range s.Menus {
		visit(menu.Button, menu.Items, form.Tiles{Items: menu.Tiles})
	}
	for _, section := range s.Sections {
		visit(section)
	}
	for _, notice := range s.Notices {
		visit(notice.Actions)
	}
	if visit(s.PlotTools); s.Warning != nil {
		visit(*s.Warning)
	}
	if s.Prompt != nil {
		visit(s.Prompt.Actions)
	}
	if s.Player != nil {
		visit(s.Player.Play, s.Player.Frame)
	}
	if s.Dialog != nil {
		each(s.Dialog.Blocks)
	}
	return found
}

func control[T any](p *page, id string) T {
	p.t.Helper()
	c, ok := p.controls()[id].(T)
	if !ok {
		p.t.Fatalf("there is no %T with the ID %q; notices: %s", c, id, p.notices())
	}
	return c
}

// click presses each button, note, card or section in turn.
func (p *page) click(ids ...string) {
	p.t.Helper()
	for _, id := range ids {
		switch c := p.controls()[id].(type) {
		case form.Section:
			p.Form.SetOpen(id, !p.Form.IsOpen(c))
		case form.Card:
			p.Form.OpenCard(id)
		case form.Note:
			c.Do()
		default:
			if do := control[form.Button](p, id).Do; do != nil {
				do()
			} else {
				p.t.Fatalf("%s is disabled", id)
			}
		}
		p.settle()
	}
}

func (p *page) enter(id, text string) {
	p.t.Helper()
	p.Form.Enter(control[form.Field](p, id), text)
	p.settle()
}

// fault returns what is marked in a field, or "".
func (p *page) fault(id string) string {
	p.t.Helper()
	if _, err := p.Form.Shown(control[form.Field](p, id)); err != nil {
		return err.Error()
	}
	return ""
}

// drop opens files, given as names and contents in turn.
func (p *page) drop(namesAndTexts ...string) {
	p.t.Helper()
	p.startDrop(namesAndTexts...)
	p.settle()
}

func (p *page) startDrop(namesAndTexts ...string) {
	files := ops.Files{}
	for i := 0; i < len(namesAndTexts); i += 2 {
		files[namesAndTexts[i]] = []byte(namesAndTexts[i+1])
	}
	p.Opener.Open(func() (ops.Files, error) { return files, nil })
}

func (p *page) notices() string {
	var lines []string
	for _, n := range p.Screen().Notices {
		lines = append(lines, n.Lines...)
	}
	return strings.Join(lines, "\n")
}

// spikes runs the model, and returns how many spikes it gives.
func (p *page) spikes() int {
	p.t.Helper()
	if p.click("run"); p.Runs.Last == nil || !p.Runs.Last.Complete || p.Runs.Outcome != "" {
		p.t.Fatalf("the run failed: %s", p.notices())
	}
	return len(p.Runs.Last.Spikes)
}

func (p *page) wantIn(what, got, part string) {
	p.t.Helper()
	if !strings.Contains(got, part) {
		p.t.Errorf("%s lacks %q:\n%s", what, part, got)
	}
}

func (p *page) wantSegments(n int) {
	p.t.Helper()
	if got := p.figure.shape.NumSegments(); got != n {
		p.t.Fatalf("the figure has %d segments, want %d; notices: %s", got, n, p.notices())
	}
}

type fakeBrowser page

func (b *fakeBrowser) Post(f func())                   { b.posted <- f }
func (b *fakeBrowser) Fork() (service.Backend, func()) { return b.worker.twin, func() {} }
func (b *fakeBrowser) Cores() int                      { return 2 }
func (b *fakeBrowser) Pick(bool)                       {}
func (b *fakeBrowser) Focus(string)                    {}
func (b *fakeBrowser) Copy(_ string, done func(error)) { done(nil) }
func (b *fakeBrowser) Address() string                 { return "https://example.org/" }
func (b *fakeBrowser) ToggleTheme()                    {}

func (b *fakeBrowser) Rasterise(_ string, _ float64, done func([]byte, error)) {
	done([]byte("png"), nil)
}

func (b *fakeBrowser) Plot(id string) workbench.PlotFigure {
	if b.plots[id] == nil {
		b.plots[id] = &fakeFigure{cursor: math.NaN()}
	}
	return fakePlot{b.plots[id]}
}

func (b *fakeBrowser) Download(name, _ string, data []byte) error {
	b.downloads[name] = data
	return nil
}

type fakeFigure struct {
	shape       *morph.Morphology
	options     figure.Options
	values      []float64
	highlighted ops.Place
	revealed    []morph.Cable
	plots       []figure.Plot
	cursor      float64
	series      int
}

func (f *fakeFigure) SVG() (string, error)                       { return figure.Cell(f.shape, f.options) }
func (f *fakeFigure) PNG(done func([]byte, error))               { done([]byte("png"), nil) }
func (f *fakeFigure) Show(m *morph.Morphology, o figure.Options) { f.shape, f.options = m, o }
func (f *fakeFigure) Projection() figure.Projection              { return f.options.Projection }
func (f *fakeFigure) SetValues(values []float64)                 { f.values = values }
func (f *fakeFigure) Reveal(c []morph.Cable, _ []morph.Location) { f.revealed = c }
func (f *fakeFigure) Highlight(c []morph.Cable, l []morph.Location) {
	f.highlighted = ops.Place{Cables: c, Locations: l}
}

type fakePlot struct{ *fakeFigure }

func (f fakePlot) SVG() (string, error)       { return figure.Stack(f.plots...), nil }
func (f fakePlot) Show(plots ...figure.Plot)  { f.plots = plots }
func (f fakePlot) ShowHeatMap(figure.HeatMap) {}
func (f fakePlot) SetCursor(x float64)        { f.cursor = x }
func (f fakePlot) Highlight(_, series int)    { f.series = series }

// A gate is a worker whose answers a test can hold back or spoil.
type gate struct {
	*service.Session
	twin      *service.Session // shares its files
	stall     atomic.Bool      // the next check ends only when it is cancelled
	intercept atomic.Pointer[func(op string) error]
}

func (g *gate) SetFile(name string, data []byte) {
	g.Session.SetFile(name, data)
	g.twin.SetFile(name, data)
}

func (g *gate) RemoveFile(name string) {
	g.Session.RemoveFile(name)
	g.twin.RemoveFile(name)
}

func (g *gate) Send(ctx context.Context, op string, request []byte, progress func([]byte)) ([]byte, error) {
	if op == "workbench.check" && g.stall.Swap(false) {
		<-ctx.Done()
	}
	reply, err := g.Session.Send(ctx, op, request, progress)
	if intercept := g.intercept.Load(); intercept != nil {
		err = cmp.Or((*intercept)(op), err)
	}
	return reply, err
}
