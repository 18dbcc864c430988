//go:build js && wasm

package workbench

import (
	"time"

	"github.com/vugu/vugu"
	"github.com/vugu/vugu/domrender"

	"cablescope/wasm/dom"
	"cablescope/wasm/workbench/ui"
)

// A loop renders the page after each event and each batch of posted work.
type loop struct {
	renderer *domrender.JSRenderer
	builder  *vugu.BuildEnv
	patcher  ui.Patcher
	page     *ui.Page
	posted   []func()
	latest   map[string]func()
	wake     chan struct{}
	mute     dom.Value
}

func newLoop() (*loop, error) {
	renderer, err := domrender.New("#app")
	if err != nil {
		return nil, err
	}
	builder, err := vugu.NewBuildEnv(renderer.EventEnv())
	l := &loop{renderer: renderer, builder: builder, latest: map[string]func(){}, wake: make(chan struct{}, 1)}
	l.mute, _ = dom.Func(func(event dom.Value) { event.Call("stopImmediatePropagation") })
	return l, err
}

// muted adds or removes listeners that stop the events which removing the focused element
// fires at once, while Vugu holds the lock that its handlers wait for. They must not stay:
// entering Go lets a due render run, which would reset a control before its change is read.
func (l *loop) muted(method string) {
	for _, event := range []string{"blur", "focusout", "change"} {
		dom.Global().Call(method, event, l.mute, true)
	}
}

// Post runs f before the next render. Any goroutine or callback may call it.
func (l *loop) Post(f func()) {
	l.posted = append(l.posted, f)
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// PostLatest is like Post for news that comes faster than frames do, of which
// only the latest on each topic matters.
func (l *loop) PostLatest(topic string, f func()) {
	if l.latest[topic] == nil {
		dom.Frame(func() {
			l.Post(l.latest[topic])
			delete(l.latest, topic)
		})
	}
	l.latest[topic] = f
}

// firstRenderDelay is the longest that the loading screen waits for the storage.
const firstRenderDelay = 300 * time.Millisecond

// run calls before and after around each render. It returns only on a fault.
func (l *loop) run(page *ui.Page, before, after func()) error {
	l.page = page
	l.builder.SetWireFunc(page.Wire)
	go func() {
		for l.renderer.EventWait() {
			l.Post(func() {})
		}
	}()
	update := func() {
		for len(l.posted) > 0 {
			f := l.posted[0]
			l.posted[0], l.posted = nil, l.posted[1:]
			f()
		}
		before()
	}
	// The first render is slow. So first let the storage answer, and the workers be set to their tasks.
	select {
	case <-l.wake:
		update()
		time.Sleep(time.Millisecond)
	case <-time.After(firstRenderDelay):
	}
	for {
		lock := l.renderer.EventEnv()
		lock.Lock()
		update()
		tree := l.patcher.Patch(l.builder.RunBuild(page))
		lock.UnlockOnly()

		if err := l.render(tree); err != nil {
			return err
		}
		after()
		<-l.wake
	}
}

func (l *loop) render(tree *vugu.BuildResults) error {
	// Vugu matches elements by position, so a control can be handed to another
	// field. The focus and the selection follow the field.
	focused := dom.Document().Get("activeElement")
	id, start, end := focused.Get("id").String(), focused.Get("selectionStart"), focused.Get("selectionEnd")

	l.muted("addEventListener")
	err := l.renderer.Render(tree)
	l.muted("removeEventListener")

	for id, value := range l.page.Values {
		if control := element(id); value.Switch {
			control.Set("checked", value.Text != "")
		} else if control.Get("value").String() != value.Text {
			control.Set("value", value.Text)
		}
	}
	if now := element(id); now.Exists() && !now.Equal(focused) {
		now.Call("focus", map[string]any{"preventScroll": true})
		if start.Exists() {
			now.Call("setSelectionRange", start, end)
		}
	}
	if caret := l.page.Caret; caret != nil {
		element(caret.ID).Call("setSelectionRange", caret.Offset, caret.Offset)
		l.page.Caret = nil
	}
	return err
}

func element(id string) dom.Value {
	if id == "" {
		return dom.Of(nil)
	}
	return dom.Document().Call("getElementById", id)
}
