// Package browsertest drives the built site in a real browser, for tests.
//
// The browser is the one that $CABLESCOPE_CHROMIUM names, or else one on PATH.
// Where there is none the tests fail: they are never skipped. "make test"
// installs the browsers first.
package browsertest

import (
	"context"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"cablescope/internal/site/serve"
)

// Main runs a package's tests and then closes the browser. Call it from TestMain.
func Main(m *testing.M) {
	status := m.Run()
	closeBrowser()
	os.Exit(status)
}

var root = sync.OnceValue(func() string {
	out, _ := exec.Command("go", "env", "GOMOD").Output()
	return filepath.Dir(strings.TrimSpace(string(out)))
})

// Path returns the absolute form of a path from the top of the checkout.
func Path(name string) string { return filepath.Join(root(), name) }

var builds sync.Map // a target to the func() error that builds it once

// Build runs "go run ./build target", once in the life of the process.
func Build(t testing.TB, target string) {
	t.Helper()
	build, _ := builds.LoadOrStore(target, sync.OnceValue(func() error {
		noteSources()
		cmd := exec.Command("go", "run", "./build", target)
		cmd.Dir = root()
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("building %s: %w\n%s", target, err, out)
		}
		return nil
	}))
	if err := build.(func() error)(); err != nil {
		t.Fatal(err)
	}
}

// noteSources lists the source folders. "go test" watches what a test reads, and
// would otherwise reuse a result from before they changed.
var noteSources = sync.OnceFunc(func() {
	os.ReadDir(Path("build"))
	for _, dir := range []string{"cmd", "core", "docs", "internal", "wasm", "web"} {
		filepath.WalkDir(Path(dir), func(string, fs.DirEntry, error) error { return nil })
	}
})

// SiteDir builds the site and returns its folder.
func SiteDir(t testing.TB) string {
	t.Helper()
	Build(t, "site")
	return Path("build/site")
}

// CLI builds the command line, runs it, and returns its standard output.
func CLI(t testing.TB, args ...string) []byte {
	t.Helper()
	Build(t, "cli")
	return Output(t, exec.Command(Path("build/bin/cablescope"), args...))
}

// Output runs a command that must succeed, and returns its standard output.
func Output(t testing.TB, cmd *exec.Cmd) []byte {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}

// Site builds and serves the site, and returns its address, which ends in a slash.
func Site(t testing.TB) string {
	t.Helper()
	site := serve.Handler(SiteDir(t))
	return Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Header.Del("Accept-Encoding") // compressing a program takes far longer than sending it over loopback
		site.ServeHTTP(w, r)
	}))
}

// Serve serves h on a new origin until the test ends, and returns its address, which ends in a slash.
func Serve(t testing.TB, h http.Handler) string {
	mux := http.NewServeMux()
	mux.Handle("/", h)
	mux.HandleFunc("/favicon.ico", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })
	server := httptest.NewServer(mux)
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return server.URL + "/"
}

// File writes a file in a temporary folder, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// findBrowser returns the program that the setting names, or the first of names
// on PATH. The error names the Debian package that has it.
func findBrowser(setting, debian string, names ...string) (string, error) {
	if path := os.Getenv(setting); path != "" {
		return exec.LookPath(path)
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("the browser tests need %s: run \"make browsers\", or set %s to its path", debian, setting)
}

var closeBrowser = func() {}

// browser starts the one Chromium that all the tests share.
var browser = sync.OnceValues(func() (context.Context, error) {
	path, err := findBrowser("CABLESCOPE_CHROMIUM", "chromium", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome")
	if err != nil {
		return nil, err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(Patience))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ := chromedp.NewContext(allocator)
	closeBrowser = func() {
		chromedp.Cancel(ctx)
		stop()
	}
	return ctx, chromedp.Do(ctx)
})
