package serve

import (
	"compress/gzip"
	"io"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestHandler(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, fstest.MapFS{"index.html": {Data: []byte("page")}, "assets/a-1.wasm": {Data: []byte("program")}}); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		path, accept, body, mime, cache string
		status                          int
	}{
		{"/", "", "page", "text/html", "no-cache", 200},
		{"/assets/a-1.wasm", "br, gzip", "program", "application/wasm", "public, max-age=31536000, immutable", 200},
		{"/assets/a-2.wasm", "gzip", "404 page not found\n", "text/plain", "", 404},
	} {
		request, response := httptest.NewRequest("GET", c.path, nil), httptest.NewRecorder()
		request.Header.Set("Accept-Encoding", c.accept)
		Handler(dir).ServeHTTP(response, request)
		var body io.Reader = response.Body
		if c.accept != "" && c.status == 200 {
			var err error
			if body, err = gzip.NewReader(body); err != nil {
				t.Fatal(c.path, err)
			}
		}
		text, _ := io.ReadAll(body)
		header := response.Header()
		if response.Code != c.status || string(text) != c.body || !strings.HasPrefix(header.Get("Content-Type"), c.mime) || header.Get("Cache-Control") != c.cache {
			t.Errorf("%s: got %d %q %v", c.path, response.Code, text, header)
		}
	}
}

func TestSiteNeedsABuiltFolder(t *testing.T) {
	if err := Site(t.Context(), t.TempDir(), 0, io.Discard); err == nil || !strings.Contains(err.Error(), "does not hold the site") {
		t.Errorf("got %v", err)
	}
}
