package browsertest

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

// webKitCommands gives the path of each WebDriver command, below its session's.
var webKitCommands = map[string]string{
	"Navigate": "/url", "ExecuteScript": "/execute/sync", "PerformActions": "/actions", "ElementSendKeys": "/element/{id}/value", "TakeScreenshot": "/screenshot",
}

// NewWebKit starts WebKit, which is Safari's engine, until the test ends. Its window is a private one, on
// a virtual screen. The driver is the one that $CABLESCOPE_WEBKIT names, or else WebKitGTK's on PATH.
func NewWebKit(t testing.TB) *Driver {
	t.Helper()
	d := &Driver{t: t}
	driver, err := findBrowser("CABLESCOPE_WEBKIT", "webkit2gtk-driver", "WebKitWebDriver")
	if err != nil && runtime.GOOS != "linux" {
		t.Skip("WebKitGTK's driver exists only on Linux")
	}
	d.check(err)
	home, err := os.MkdirTemp("", "webkit")
	d.check(err)
	t.Cleanup(func() { os.RemoveAll(home) })

	listener, err := net.Listen("tcp", "127.0.0.1:0") // to find a free port
	d.check(err)
	address := "http://" + listener.Addr().String()
	d.check(listener.Close())
	cmd := exec.Command(driver, "--port="+address[strings.LastIndex(address, ":")+1:])
	cmd.Env = append(os.Environ(), "DISPLAY="+d.startScreen(), "HOME="+home, "WEBKIT_DISABLE_COMPOSITING_MODE=1", "NO_AT_BRIDGE=1")
	d.start(cmd)
	d.until("WebKit's driver to listen", func() (bool, error) {
		err := webDriverRequest(http.MethodGet, address+"/status", nil, nil)
		return err == nil, err
	})

	var session struct{ SessionID string }
	capabilities := map[string]any{"alwaysMatch": map[string]any{"timeouts": map[string]any{"script": Patience.Milliseconds()}}}
	d.check(webDriverRequest(http.MethodPost, address+"/session", map[string]any{"capabilities": capabilities}, &session))
	address += "/session/" + session.SessionID
	t.Cleanup(func() {
		d.screenshotIfFailed()
		webDriverRequest(http.MethodDelete, address, nil, nil) // which closes the browser
	})
	d.command = func(name string, params map[string]any, result any) error {
		path := address + strings.Replace(webKitCommands[name], "{id}", fmt.Sprint(params["id"]), 1)
		if name == "TakeScreenshot" {
			return webDriverRequest(http.MethodGet, path, nil, result)
		}
		return webDriverRequest(http.MethodPost, path, params, result)
	}
	d.check(webDriverRequest(http.MethodPost, address+"/window/rect", map[string]any{"width": 1440, "height": 900}, nil))
	return d
}

// startScreen starts an X server, and returns its display.
func (d *Driver) startScreen() string {
	d.t.Helper()
	path, err := findBrowser("CABLESCOPE_XVFB", "xvfb", "Xvfb")
	d.check(err)
	cmd := exec.Command(path, "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp")
	out, err := cmd.StdoutPipe()
	d.check(err)
	d.start(cmd)
	number, err := bufio.NewReader(out).ReadString('\n')
	d.check(err)
	return ":" + strings.TrimSpace(number)
}

// webDriverRequest sends a command over HTTP, and decodes its value into result unless that is nil.
func webDriverRequest(method, address string, params, result any) error {
	var body io.Reader
	if params != nil {
		data, err := json.Marshal(params)
		if err != nil {
			return err
		}
		body = bytes.NewReader(data)
	}
	request, err := http.NewRequest(method, address, body)
	if err != nil {
		return err
	}
	response, err := (&http.Client{Timeout: Patience}).Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	var answer struct{ Value json.RawMessage }
	switch err := json.NewDecoder(response.Body).Decode(&answer); {
	case err != nil:
		return err
	case response.StatusCode != http.StatusOK:
		return fmt.Errorf("%s: %s", address, answer.Value)
	case result == nil:
		return nil
	}
	return json.Unmarshal(answer.Value, result)
}
