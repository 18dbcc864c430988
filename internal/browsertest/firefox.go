package browsertest

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// A Firefox is a headless Firefox with a fresh profile, driven by its Marionette
// protocol. It is the one that $CABLESCOPE_FIREFOX names, and is otherwise found
// or installed as Chromium is. Selectors and scripts are as for a [Page].
type Firefox struct {
	t    testing.TB
	conn net.Conn
	in   *bufio.Reader
}

// firefoxPreferences let the system choose Marionette's port, and keep the browser off the network.
const firefoxPreferences = `
user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("browser.startup.page", 0);
`

// NewFirefox starts Firefox, until the test ends.
func NewFirefox(t testing.TB) *Firefox {
	t.Helper()
	f := &Firefox{t: t}
	path, err := findBrowser("CABLESCOPE_FIREFOX", "firefox-esr", "firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")
	f.check(err)
	profile, err := os.MkdirTemp("", "firefox")
	f.check(err)
	t.Cleanup(func() { os.RemoveAll(profile) })
	f.check(os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxPreferences), 0o644))
	cmd := exec.Command(path, "--headless", "--marionette", "--no-remote", "--profile", profile, "--window-size", "1440,900")
	cmd.Env = append(os.Environ(), "HOME="+profile)
	f.check(cmd.Start())
	t.Cleanup(func() {
		cmd.Process.Kill()
		cmd.Wait()
	})

	f.until("Firefox to listen", func() (bool, error) {
		port, err := os.ReadFile(filepath.Join(profile, "MarionetteActivePort"))
		if err == nil {
			f.conn, err = net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
		}
		return err == nil, err
	})
	t.Cleanup(func() {
		if t.Failed() {
			f.screenshot("failed-" + strings.ReplaceAll(t.Name(), "/", "-"))
		}
		f.conn.Close()
	})
	f.in = bufio.NewReader(f.conn)
	f.check(f.receive(new(any))) // the greeting
	f.check(f.command("NewSession", map[string]any{"timeouts": map[string]any{"script": Patience.Milliseconds()}}, nil))
	return f
}

func (f *Firefox) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *Firefox) until(what string, done func() (bool, error)) {
	f.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	f.check(poll(ctx, what, done))
}

// receive reads one message: its length, a colon, and JSON.
func (f *Firefox) receive(into any) error {
	f.conn.SetReadDeadline(time.Now().Add(Patience))
	var length int
	if _, err := fmt.Fscanf(f.in, "%d:", &length); err != nil {
		return err
	}
	message := make([]byte, length)
	if _, err := io.ReadFull(f.in, message); err != nil {
		return err
	}
	return json.Unmarshal(message, into)
}

// command sends [0, id, name, params], and reads [1, id, error, {"value": result}].
func (f *Firefox) command(name string, params map[string]any, result any) error {
	message, err := json.Marshal([]any{0, 1, "WebDriver:" + name, params})
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(f.conn, "%d:%s", len(message), message); err != nil {
		return err
	}
	var fault struct{ Error, Message string }
	var answer struct{ Value json.RawMessage }
	if err := f.receive(&[]any{new(int), new(int), &fault, &answer}); err != nil {
		return err
	}
	if fault.Error != "" {
		return fmt.Errorf("%s: %s: %s", name, fault.Error, fault.Message)
	}
	if result == nil {
		return nil
	}
	return json.Unmarshal(answer.Value, result)
}

func (f *Firefox) evaluate(result any, expression string, args []any) error {
	text, err := script(expression, args)
	if err != nil {
		return err
	}
	return f.command("ExecuteScript", map[string]any{"script": "return " + text, "args": []any{}}, result)
}

// Go loads an address.
func (f *Firefox) Go(address string) {
	f.t.Helper()
	f.check(f.command("Navigate", map[string]any{"url": address}, nil))
}

// Eval decodes the value of a JavaScript expression into result.
func (f *Firefox) Eval(result any, expression string, args ...any) {
	f.t.Helper()
	f.check(f.evaluate(result, expression, args))
}

// Wait waits until a JavaScript expression is truthy.
func (f *Firefox) Wait(condition string, args ...any) {
	f.t.Helper()
	f.until(fmt.Sprint(condition, " ", args), func() (ok bool, err error) {
		err = f.evaluate(&ok, "Boolean("+condition+"\n)", args)
		return ok, err
	})
}

// WaitText waits until an element that matches holds the text.
func (f *Firefox) WaitText(selector, part string) {
	f.t.Helper()
	f.Wait(hasTextScript, selector, part)
}

// Click clicks an element with the mouse, once it is visible and enabled.
func (f *Firefox) Click(selector string) {
	f.t.Helper()
	var at [2]float64
	f.Wait(centreScript, selector)
	f.Eval(&at, centreScript, selector)
	steps := []map[string]any{
		{"type": "pointerMove", "x": int(at[0]), "y": int(at[1])}, {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0},
	}
	f.check(f.command("PerformActions", map[string]any{"actions": []any{map[string]any{"type": "pointer", "id": "mouse", "actions": steps}}}, nil))
}

// Pick chooses a file in an <input type="file">.
func (f *Firefox) Pick(selector, path string) {
	f.t.Helper()
	var element map[string]string // one key, which marks it as an element
	f.Eval(&element, `$(args[0])`, selector)
	for _, id := range element {
		f.check(f.command("ElementSendKeys", map[string]any{"id": id, "text": path}, nil))
		return
	}
	f.t.Fatalf("nothing matches %s", selector)
}

// Screenshot saves the window as build/cache/screenshots/NAME.png.
func (f *Firefox) Screenshot(name string) { f.t.Helper(); f.check(f.screenshot(name)) }

func (f *Firefox) screenshot(name string) error {
	var png []byte
	if err := f.command("TakeScreenshot", map[string]any{"full": false}, &png); err != nil {
		return err
	}
	return saveScreenshot(f.t, name, png)
}
