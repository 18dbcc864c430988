package browsertest

import (
	"bufio"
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

// firefoxPreferences let the system choose Marionette's port, and keep the browser off the network.
const firefoxPreferences = `
user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("browser.startup.page", 0);
`

// A marionette is a connection by Firefox's own protocol.
type marionette struct {
	conn net.Conn
	in   *bufio.Reader
}

// NewFirefox starts a headless Firefox, until the test ends. It is the one that
// $CABLESCOPE_FIREFOX names, or else one on PATH.
func NewFirefox(t testing.TB) *Driver {
	t.Helper()
	m := new(marionette)
	d := &Driver{t, m.command}
	path, err := findBrowser("CABLESCOPE_FIREFOX", "firefox-esr", "firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")
	d.check(err)
	profile, err := os.MkdirTemp("", "firefox")
	d.check(err)
	t.Cleanup(func() { os.RemoveAll(profile) })
	d.check(os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxPreferences), 0o644))
	cmd := exec.Command(path, "--headless", "--marionette", "--no-remote", "--profile", profile, "--window-size", "1440,900")
	cmd.Env = append(os.Environ(), "HOME="+profile)
	d.start(cmd)

	d.until("Firefox to listen", func() (bool, error) {
		port, err := os.ReadFile(filepath.Join(profile, "MarionetteActivePort"))
		if err == nil {
			m.conn, err = net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
		}
		return err == nil, err
	})
	t.Cleanup(func() {
		d.screenshotIfFailed()
		m.conn.Close()
	})
	m.in = bufio.NewReader(m.conn)
	d.check(m.receive(new(any))) // the greeting
	d.check(m.command("NewSession", map[string]any{"timeouts": map[string]any{"script": Patience.Milliseconds()}}, nil))
	return d
}

// receive reads one message: its length, a colon, and JSON.
func (m *marionette) receive(into any) error {
	m.conn.SetReadDeadline(time.Now().Add(Patience))
	var length int
	if _, err := fmt.Fscanf(m.in, "%d:", &length); err != nil {
		return err
	}
	message := make([]byte, length)
	if _, err := io.ReadFull(m.in, message); err != nil {
		return err
	}
	return json.Unmarshal(message, into)
}

// command sends [0, id, name, params], and reads [1, id, error, {"value": result}].
func (m *marionette) command(name string, params map[string]any, result any) error {
	message, err := json.Marshal([]any{0, 1, "WebDriver:" + name, params})
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(m.conn, "%d:%s", len(message), message); err != nil {
		return err
	}
	var fault struct{ Error, Message string }
	var answer struct{ Value json.RawMessage }
	if err := m.receive(&[]any{new(int), new(int), &fault, &answer}); err != nil {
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
