package browsertest

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

// A Driver is a browser other than Chromium, with a fresh profile, that takes
// WebDriver's commands. Selectors and scripts are as for a [Page].
type Driver struct {
	t       testing.TB
	command func(name string, params map[string]any, result any) error
}

// start runs a program until the test ends.
func (d *Driver) start(cmd *exec.Cmd) {
	d.t.Helper()
	d.check(cmd.Start())
	d.t.Cleanup(func() {
		cmd.Process.Kill()
		cmd.Wait()
	})
}

func (d *Driver) screenshotIfFailed() {
	if d.t.Failed() {
		d.screenshot("failed-" + strings.ReplaceAll(d.t.Name(), "/", "-"))
	}
}

func (d *Driver) check(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

func (d *Driver) until(what string, done func() (bool, error)) {
	d.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	d.check(poll(ctx, what, done))
}

func (d *Driver) evaluate(result any, expression string, args []any) error {
	text, err := script(expression, args)
	if err != nil {
		return err
	}
	return d.command("ExecuteScript", map[string]any{"script": "return " + text, "args": []any{}}, result)
}

// Go loads an address.
func (d *Driver) Go(address string) {
	d.t.Helper()
	d.check(d.command("Navigate", map[string]any{"url": address}, nil))
}

// Eval decodes the value of a JavaScript expression into result.
func (d *Driver) Eval(result any, expression string, args ...any) {
	d.t.Helper()
	d.check(d.evaluate(result, expression, args))
}

// Wait waits until a JavaScript expression is truthy.
func (d *Driver) Wait(condition string, args ...any) {
	d.t.Helper()
	d.until(fmt.Sprint(condition, " ", args), func() (ok bool, err error) {
		err = d.evaluate(&ok, "Boolean("+condition+"\n)", args)
		return ok, err
	})
}

// WaitText waits until an element that matches holds the text.
func (d *Driver) WaitText(selector, part string) {
	d.t.Helper()
	d.Wait(hasTextScript, selector, part)
}

// Click clicks an element with the mouse, once it is visible and enabled.
func (d *Driver) Click(selector string) {
	d.t.Helper()
	var at [2]float64
	d.Wait(centreScript, selector)
	d.Eval(&at, centreScript, selector)
	steps := []map[string]any{
		{"type": "pointerMove", "x": int(at[0]), "y": int(at[1])}, {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0},
	}
	d.check(d.command("PerformActions", map[string]any{"actions": []any{map[string]any{"type": "pointer", "id": "mouse", "actions": steps}}}, nil))
}

// Pick chooses a file in an <input type="file">.
func (d *Driver) Pick(selector, path string) {
	d.t.Helper()
	var element map[string]string // one key, which marks it as an element
	d.Eval(&element, `$(args[0])`, selector)
	for _, id := range element {
		d.check(d.command("ElementSendKeys", map[string]any{"id": id, "text": path}, nil))
		return
	}
	d.t.Fatalf("nothing matches %s", selector)
}

// Screenshot saves the window as build/cache/screenshots/NAME.png.
func (d *Driver) Screenshot(name string) { d.t.Helper(); d.check(d.screenshot(name)) }

func (d *Driver) screenshot(name string) error {
	var png []byte
	if err := d.command("TakeScreenshot", map[string]any{"full": false}, &png); err != nil {
		return err
	}
	return saveScreenshot(d.t, name, png)
}
