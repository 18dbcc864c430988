package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// Patience is how long any one step may take. It allows for a machine under load.
const Patience = 2 * time.Minute

// A Page is a tab with storage of its own. A step that fails ends the test, and
// any error in the console fails it.
//
// A selector is CSS. In it, " >>> " steps into an element's shadow root or into a
// frame of the same origin, and a final " text=Run" keeps the elements whose text is "Run".
// Scripts can use them too: $(selector) is the first match, and $$(selector) all of them.
type Page struct {
	// Context is for chromedp calls that Page does not offer.
	Context context.Context

	t testing.TB

	mu      sync.Mutex
	errors  []string
	allowed []string
}

// selectorScript defines $ and $$.
const selectorScript = `
const $$ = (selector) => {
	const [path, text] = selector.split(" text=");
	let found = [document];
	for (const step of path.split(" >>> ")) {
		found = found.flatMap((e) => [...(e.shadowRoot ?? e.contentDocument ?? e).querySelectorAll(step)]);
	}
	return text === undefined ? found : found.filter((e) => e.textContent.trim() === text);
};
const $ = (selector) => $$(selector)[0];
`

// Open opens the workbench and waits for its first render.
func Open(t testing.TB) *Page {
	t.Helper()
	address := Site(t)
	p := NewPage(t)
	p.Go(address)
	p.Ready()
	return p
}

// NewPage opens an empty tab of 1440 by 900 pixels.
func NewPage(t testing.TB) *Page { t.Helper(); return newPage(t, chromedp.WithNewBrowserContext()) }

// NewOrdinaryPage is like [NewPage], but the tab is not private: it has the caches
// on disk, and shares them and its storage with other such tabs.
func NewOrdinaryPage(t testing.TB) *Page { t.Helper(); return newPage(t) }

// NewTab opens an empty tab that shares the page's storage.
func (p *Page) NewTab() *Page {
	p.t.Helper()
	return newPage(p.t, chromedp.WithExistingBrowserContext(chromedp.FromContext(p.Context).BrowserContextID))
}

// Front makes the page the tab that is on show.
func (p *Page) Front() { p.t.Helper(); p.Command("Page.bringToFront", struct{}{}, nil) }

func newPage(t testing.TB, options ...chromedp.ContextOption) *Page {
	t.Helper()
	parent, err := browser()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := chromedp.NewContext(parent, options...)
	p := &Page{Context: ctx, t: t}
	messages, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for message, err := range messages {
			if err != nil {
				return
			}
			p.note(message)
		}
	}()
	t.Cleanup(func() {
		if t.Failed() {
			p.screenshot("failed-" + strings.ReplaceAll(t.Name(), "/", "-"))
		}
		cancel()
		<-heard
		for _, text := range p.errors {
			if !slices.ContainsFunc(p.allowed, func(part string) bool { return strings.Contains(text, part) }) {
				t.Errorf("console: %s", text)
			}
		}
	})
	p.Resize(1440, 900)
	return p
}

// note keeps errors. Go prints a panic as an ordinary message.
func (p *Page) note(m chromedp.ConsoleMessage) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if m.Type == "error" || m.IsException() || strings.HasPrefix(m.Text, "panic:") || strings.HasPrefix(m.Text, "fatal error:") {
		p.errors = append(p.errors, m.Text+" "+m.URL)
	} else {
		p.t.Logf("console: %s", m.Text)
	}
}

// AllowError lets the console hold errors that contain part.
func (p *Page) AllowError(part string) { p.allowed = append(p.allowed, part) }

// Do runs chromedp actions.
func (p *Page) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	p.step(func(ctx context.Context) error { return chromedp.Do(ctx, actions...) })
}

func (p *Page) step(do func(ctx context.Context) error) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.Context, Patience)
	defer cancel()
	if err := do(ctx); err != nil {
		p.t.Fatal(err)
	}
}

// Command sends a command of the DevTools protocol, and decodes its answer into result unless that is nil.
func (p *Page) Command(method string, params, result any) {
	p.t.Helper()
	p.Do(chromedp.Func(func(ctx context.Context, tab *chromedp.Target) error { return tab.Call(ctx, method, params, result) }))
}

// Go loads an address.
func (p *Page) Go(address string) { p.t.Helper(); p.Do(chromedp.Navigate(address)) }

// Reload loads the page again and waits for its first render.
func (p *Page) Reload() { p.t.Helper(); p.Do(chromedp.Reload()); p.Ready() }

// Ready waits for the first render of the workbench or of an embed page.
func (p *Page) Ready() {
	p.t.Helper()
	p.Wait(`$("html[data-ready], html[data-failed]")`)
	if p.Count("html[data-failed]") > 0 {
		p.t.Fatalf("the page did not start: %s", p.Text("[role=alert]"))
	}
}

// BeforeLoad runs a script at the start of each document loaded from now on.
func (p *Page) BeforeLoad(script string) {
	p.t.Helper()
	p.Command(page.AddScriptToEvaluateOnNewDocument.Method, page.AddScriptToEvaluateOnNewDocumentParams{Source: script}, nil)
}

// Resize sets the size of the window, in CSS pixels.
func (p *Page) Resize(width, height int64) {
	p.t.Helper()
	p.Do(chromedp.EmulateViewport(width, height))
}

// Dark sets whether the system prefers a dark theme.
func (p *Page) Dark(dark bool) {
	p.t.Helper()
	scheme := map[bool]string{false: "light", true: "dark"}[dark]
	p.Command(emulation.SetEmulatedMedia.Method,
		emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}, nil)
}

// script wraps an expression so that it can use await, $, $$ and args.
func script(expression string, args []any) (string, error) {
	quoted, err := json.Marshal(args)
	return fmt.Sprintf("(async (args) => {%s return (%s\n) ?? null})(%s)", selectorScript, expression, quoted), err
}

func evaluate[T any](ctx context.Context, expression string, args []any) (result T, err error) {
	text, err := script(expression, args)
	if err != nil {
		return result, err
	}
	raw, err := chromedp.Run(ctx, chromedp.Evaluate[[]byte](text, chromedp.EvalAwaitPromise))
	if err == nil && len(raw) > 0 {
		err = json.Unmarshal(raw, &result)
	}
	if err != nil {
		err = fmt.Errorf("%s with %.200v: %w", expression, args, err)
	}
	return result, err
}

// Eval returns the value of a JavaScript expression, which may use await, $, $$
// and the array args.
func Eval[T any](p *Page, expression string, args ...any) (result T) {
	p.t.Helper()
	p.step(func(ctx context.Context) (err error) {
		result, err = evaluate[T](ctx, expression, args)
		return err
	})
	return result
}

// Run runs JavaScript statements, which may use await, $, $$ and the array args.
func (p *Page) Run(statements string, args ...any) {
	p.t.Helper()
	Eval[any](p, "void await (async () => {"+statements+"\n})()", args...)
}

// Wait waits until a JavaScript expression is truthy. An exception counts as false.
func (p *Page) Wait(condition string, args ...any) {
	p.t.Helper()
	p.step(func(ctx context.Context) error {
		return poll(ctx, fmt.Sprint(condition, " ", args), func() (bool, error) {
			return evaluate[bool](ctx, "Boolean("+condition+"\n)", args)
		})
	})
}

func poll(ctx context.Context, what string, done func() (bool, error)) error {
	var last error
	for {
		ok, err := done()
		switch {
		case ok:
			return nil
		case ctx.Err() != nil:
			return fmt.Errorf("gave up waiting for %s (last error: %v)", what, last)
		}
		last = err
		time.Sleep(50 * time.Millisecond)
	}
}

// WaitFor waits until an element that matches is visible.
func (p *Page) WaitFor(selector string) {
	p.t.Helper()
	p.Wait(`$$(args[0]).some((e) => e.checkVisibility())`, selector)
}

// WaitText waits until an element that matches holds the text.
func (p *Page) WaitText(selector, part string) {
	p.t.Helper()
	p.Wait(hasTextScript, selector, part)
}

const hasTextScript = `$$(args[0]).some((e) => e.textContent.includes(args[1]))`

// Text waits for an element, and returns its text.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	p.Wait(`$(args[0])`, selector)
	return Eval[string](p, `$(args[0]).textContent.trim()`, selector)
}

// Count returns how many elements match now.
func (p *Page) Count(selector string) int {
	p.t.Helper()
	return Eval[int](p, `$$(args[0]).length`, selector)
}

// Screenshot saves the window as build/cache/screenshots/NAME.png.
func (p *Page) Screenshot(name string) {
	p.t.Helper()
	if err := p.screenshot(name); err != nil {
		p.t.Fatal(err)
	}
}

func (p *Page) screenshot(name string) error {
	ctx, cancel := context.WithTimeout(p.Context, Patience)
	defer cancel()
	png, err := chromedp.Run(ctx, chromedp.CaptureScreenshot())
	if err != nil {
		return err
	}
	return saveScreenshot(p.t, name, png)
}

func saveScreenshot(t testing.TB, name string, png []byte) error {
	path := Path("build/cache/screenshots/" + name + ".png")
	t.Logf("screenshot: %s", path)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, png, 0o644)
}
