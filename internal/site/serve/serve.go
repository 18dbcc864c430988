// Package serve serves the built site from a folder.
package serve

import (
	"cmp"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// DefaultPort is tried first, so that the browser's saved work is found again on the next run.
const DefaultPort = 8470

// Site serves dir on loopback until ctx ends, after printing its address
// to out. If the default port is taken, or port is 0, any free port is used.
func Site(ctx context.Context, dir string, port int, out io.Writer) error {
	if _, err := os.Stat(filepath.Join(dir, "index.html")); err != nil {
		return fmt.Errorf("%s does not hold the site: %w", dir, err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(port))
	if err != nil && port == DefaultPort {
		listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Cablescope is at http://%s/\n", listener.Addr())
	server := http.Server{Handler: Handler(dir), ReadHeaderTimeout: time.Minute}
	defer context.AfterFunc(ctx, func() { server.Close() })()
	err = server.Serve(listener)
	return cmp.Or(ctx.Err(), err)
}

// types does not depend on the system's table, which can be wrong for scripts.
var types = map[string]string{
	".css":  "text/css; charset=utf-8",
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
	".ts":   "text/plain; charset=utf-8",
	".wasm": "application/wasm",
}

// Handler serves the files in dir, compressed. Those in assets/ are named by their
// content and may be cached for ever; the others are checked at each use.
func Handler(dir string) http.Handler {
	files := http.FileServer(http.Dir(dir))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Vary", "Accept-Encoding")
		header.Set("Cache-Control", "no-cache")
		if strings.HasPrefix(r.URL.Path, "/assets/") {
			header.Set("Cache-Control", "public, max-age=31536000, immutable")
		}
		if t := types[path.Ext(r.URL.Path)]; t != "" {
			header.Set("Content-Type", t)
		}
		if r.Method == http.MethodGet && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
			compressed := &compressor{ResponseWriter: w}
			defer compressed.close()
			w = compressed
		}
		files.ServeHTTP(w, r)
	})
}

// A compressor gzips a response whose status is 200.
type compressor struct {
	http.ResponseWriter
	zip *gzip.Writer
}

func (c *compressor) WriteHeader(status int) {
	if status == http.StatusOK {
		c.Header().Del("Content-Length")
		c.Header().Set("Content-Encoding", "gzip")
		c.zip = gzip.NewWriter(c.ResponseWriter)
	}
	c.ResponseWriter.WriteHeader(status)
}

func (c *compressor) Write(data []byte) (int, error) {
	if c.zip == nil {
		return c.ResponseWriter.Write(data)
	}
	return c.zip.Write(data)
}

func (c *compressor) close() {
	if c.zip != nil {
		c.zip.Close() // fails only if the browser has gone
	}
}
