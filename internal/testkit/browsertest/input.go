package browsertest

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// centreScript scrolls to the first usable match of args[0] and gives its centre
// in the top window, or null while there is none.
const centreScript = `(() => {
	const e = $$(args[0]).find((e) => e.checkVisibility() && !e.disabled);
	if (!e) return null;
	e.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
	const box = e.getBoundingClientRect();
	let x = box.x + box.width / 2, y = box.y + box.height / 2;
	for (let frame = e; (frame = frame.ownerDocument.defaultView.frameElement); ) {
		x += frame.getBoundingClientRect().x + frame.clientLeft;
		y += frame.getBoundingClientRect().y + frame.clientTop;
	}
	return [x, y];
})()`

// Centre waits for an element to be visible, enabled and still, and returns its centre in the window.
func (p *Page) Centre(selector string) (x, y float64) {
	p.t.Helper()
	var at *[2]float64
	p.step(func(ctx context.Context) error {
		return poll(ctx, selector, func() (_ bool, err error) {
			before := at
			at, err = evaluate[*[2]float64](ctx, centreScript, []any{selector})
			return at != nil && before != nil && *at == *before, err
		})
	})
	return at[0], at[1]
}

// aimScript sets window.missed until the next press lands on a match of args[0],
// and keeps a click that lands elsewhere from doing anything.
const aimScript = `
	window.missed = true;
	window.aim = new AbortController();
	for (const view of new Set([window, ...$$(args[0]).map((e) => e.ownerDocument.defaultView)])) {
		for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
			view.addEventListener(type, (event) => {
				if (type === "pointerdown") missed = !$$(args[0]).some((e) => event.composedPath().includes(e));
				if (!missed) return;
				event.preventDefault();
				event.stopImmediatePropagation();
			}, { capture: true, signal: aim.signal });
		}
	}`

// Click clicks an element with the mouse. If it has moved from under the mouse, it tries again.
func (p *Page) Click(selector string) {
	p.t.Helper()
	for range 10 {
		x, y := p.Centre(selector)
		p.Run(aimScript, selector)
		p.ClickAt(x, y)
		// This fails, or finds nothing, if the click has led to another page.
		ctx, cancel := context.WithTimeout(p.Context, Patience)
		missed, _ := evaluate[bool](ctx, `window.aim?.abort() ?? window.missed`, nil)
		if cancel(); !missed {
			return
		}
	}
	p.t.Fatalf("something else is in the middle of %s", selector)
}

// ClickAt moves the mouse to a point and clicks.
func (p *Page) ClickAt(x, y float64) {
	p.t.Helper()
	p.Move(x, y)
	p.Do(chromedp.MouseClickXY(x, y))
}

// Move moves the mouse.
func (p *Page) Move(x, y float64) { p.t.Helper(); p.Do(chromedp.MouseEvent("mouseMoved", x, y)) }

// Drag drags the mouse from one point to another.
func (p *Page) Drag(x0, y0, x1, y1 float64) {
	p.t.Helper()
	p.Move(x0, y0)
	p.Do(chromedp.MouseEvent("mousePressed", x0, y0, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	const steps = 5
	for i := 1.0; i <= steps; i++ {
		p.Command(input.DispatchMouseEvent.Method,
			map[string]any{"type": "mouseMoved", "x": x0 + (x1-x0)*i/steps, "y": y0 + (y1-y0)*i/steps, "button": "left", "buttons": 1}, nil)
	}
	p.Do(chromedp.MouseEvent("mouseReleased", x1, y1, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

// Wheel turns the mouse wheel over a point, with Ctrl held or not.
func (p *Page) Wheel(x, y, deltaY float64, ctrl bool) {
	p.t.Helper()
	modifiers := map[bool]int{true: 2}[ctrl]
	p.Command(input.DispatchMouseEvent.Method,
		map[string]any{"type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": deltaY, "modifiers": modifiers}, nil)
}

// Keys presses a key for each character. Package chromedp/kb names the special ones.
func (p *Page) Keys(keys string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.Do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// Fill clicks a text field and replaces its text, as pasting would.
func (p *Page) Fill(selector, text string) {
	p.t.Helper()
	p.Click(selector)
	p.Run(`$$(args[0]).find((e) => e.checkVisibility()).select()`, selector)
	if text == "" {
		p.Keys("\b")
		return
	}
	p.Command(input.InsertText.Method, input.InsertTextParams{Text: text}, nil)
}

// Select chooses the option of a <select> that has the value.
func (p *Page) Select(selector, value string) {
	p.t.Helper()
	p.Wait(`[...$(args[0]).options].some((option) => option.value === args[1])`, selector, value)
	p.Run(`const e = $(args[0]);
		e.value = args[1];
		for (const type of ["input", "change"]) e.dispatchEvent(new Event(type, { bubbles: true }));`, selector, value)
}

// Drop drags files or folders from the desktop to the middle of the window.
func (p *Page) Drop(paths ...string) {
	p.t.Helper()
	at := Eval[[2]float64](p, `[innerWidth / 2, innerHeight / 2]`)
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1}
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		p.Command(input.DispatchDragEvent.Method, input.DispatchDragEventParams{Type: step, X: at[0], Y: at[1], Data: data}, nil)
	}
}

// Pick chooses files in an <input type="file">, named by plain CSS.
func (p *Page) Pick(selector string, paths ...string) {
	p.t.Helper()
	p.Do(chromedp.SetUploadFiles(chromedp.CSS(selector), paths, chromedp.NodeReady))
}

// Download does something that saves a file, and returns the file's path.
func (p *Page) Download(trigger func()) (path string) {
	p.t.Helper()
	dir := p.t.TempDir()
	p.step(func(ctx context.Context) error {
		_, err := chromedp.CallBrowser(ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
			Behavior: "allow", DownloadPath: dir, BrowserContextID: chromedp.FromContext(p.Context).BrowserContextID,
		})
		return err
	})
	trigger()
	p.step(func(ctx context.Context) error {
		return poll(ctx, "a download", func() (bool, error) {
			entries, err := os.ReadDir(dir)
			if len(entries) != 1 {
				return false, err
			}
			name := entries[0].Name()
			path = filepath.Join(dir, name)
			info, err := os.Stat(path)
			return err == nil && info.Size() > 0 && !strings.HasSuffix(name, ".crdownload") && !strings.HasPrefix(name, "."), err
		})
	})
	return path
}

// WatchWorkers makes the documents loaded from now on keep their living workers
// in the set window.workers, which KillWorkers needs.
func (p *Page) WatchWorkers() {
	p.t.Helper()
	p.BeforeLoad(`window.workers = new Set();
		window.Worker = class extends Worker {
			constructor(...args) { super(...args); workers.add(this); }
			terminate() { super.terminate(); workers.delete(this); }
		};`)
}

// KillWorkers ends the page's workers as an uncaught error in each would.
func (p *Page) KillWorkers() {
	p.t.Helper()
	p.Run(`for (const worker of [...workers]) {
		worker.terminate();
		worker.dispatchEvent(new ErrorEvent("error", { message: "killed by a test" }));
	}`)
}
