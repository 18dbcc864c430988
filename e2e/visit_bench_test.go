package e2e

import (
	"bytes"
	"compress/gzip"
	"io/fs"
	"mime"
	"net/http"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"cablescope/internal/testkit/browsertest"
)

// pressRun presses Run as soon as it can be pressed, and notes when the page first reports spikes.
const pressRun = `
	window.spikes = new Promise((done) => {
		let pressed = false;
		new MutationObserver(() => {
			const run = document.querySelector("html[data-ready] #run:enabled");
			if (run && !pressed) {
				pressed = true;
				run.click();
			}
			if (/^[1-9]\d* spike/.test(document.getElementById("status")?.textContent.trim())) done(performance.now());
		}).observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
	});`

// BenchmarkVisit measures the time from the request to the first spikes at 20 Mbit/s, on a first
// visit and on the two after it, as medians of -benchtime Nx. If $CABLESCOPE_BASE_SITE names the
// built site of another version, the two take turns, and the median of each turn's ratio is reported too.
func BenchmarkVisit(b *testing.B) {
	sites := []map[string][]byte{compressSite(b, browsertest.SiteDir(b))}
	if base := os.Getenv("CABLESCOPE_BASE_SITE"); base != "" {
		sites = append(sites, compressSite(b, base))
	}
	visits := []string{"first", "second", "third"}
	var times [2][3][]float64
	p := browsertest.NewOrdinaryPage(b)
	p.BeforeLoad(pressRun)
	for b.Loop() {
		for s, site := range sites {
			address := browsertest.Serve(b, &slowHost{files: site}) // a new origin, so nothing is cached
			for v := range visits {
				p.Go("chrome://version") // ends the page's process, and with it the code in memory
				browsertest.Settle(b)
				p.Go(address)
				times[s][v] = append(times[s][v], browsertest.Eval[float64](p, `await spikes`))
				time.Sleep(3 * time.Second) // Chromium stores compiled code once it has been left alone for two
			}
		}
	}
	median := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
	for v, visit := range visits {
		b.ReportMetric(median(times[0][v]), visit+"-ms")
		if len(sites) > 1 {
			b.ReportMetric(median(floats.DivTo(make([]float64, len(times[0][v])), times[0][v], times[1][v])), visit+"/base")
		}
	}
}

func compressSite(t testing.TB, dir string) map[string][]byte {
	files, site := map[string][]byte{}, os.DirFS(dir)
	err := fs.WalkDir(site, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(site, name)
		var packed bytes.Buffer
		zip := gzip.NewWriter(&packed)
		zip.Write(data)
		zip.Close()
		files["/"+name] = packed.Bytes()
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// A slowHost serves gzipped files over one link of 20 Mbit/s.
type slowHost struct {
	files map[string][]byte
	mu    sync.Mutex
	free  time.Time // when the link will have carried all that it was given
}

func (h *slowHost) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := r.URL.Path
	if name == "/" {
		name = "/index.html"
	}
	data, ok := h.files[name]
	if !ok {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", mime.TypeByExtension(path.Ext(name)))
	w.Header().Set("Content-Encoding", "gzip")
	if strings.HasPrefix(name, "/assets/") {
		w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	asked := time.Now()
	for chunk := range slices.Chunk(data, 32<<10) {
		const byteTime = 8 * time.Second / 20e6
		h.mu.Lock()
		if h.free.Before(asked) {
			h.free = asked
		}
		h.free = h.free.Add(time.Duration(len(chunk)) * byteTime)
		arrival := h.free
		h.mu.Unlock()
		time.Sleep(time.Until(arrival))
		w.Write(chunk)
		w.(http.Flusher).Flush()
	}
}
