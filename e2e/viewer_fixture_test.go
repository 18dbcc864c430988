package e2e

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

const viewerPage = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Viewer</title>
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<link rel="stylesheet" href="css/base.css"><link rel="stylesheet" href="css/viewer.css">
<main style="margin-right:var(--gutter)"><div id="cell" style="height:600px"></div><div id="plot" style="height:300px"></div><div style="height:200vh"></div></main>
<script src="go/wasm_exec.js"></script>
<script type="module">
const go = new Go();
go.run((await WebAssembly.instantiateStreaming(fetch("viewer.wasm"), go.importObject)).instance);
</script>`

var viewerProgram = sync.OnceValues(func() ([]byte, error) {
	build := exec.Command("go", "build", "-o", browsertest.Path("build/cache/viewer.wasm"), "./testdata/viewer")
	build.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	return build.CombinedOutput()
})

// openViewer opens testdata/viewer, in which the cell fills the top 600 pixels and the plot the 300 below.
func openViewer(t testing.TB, query string) *browsertest.Page {
	t.Helper()
	if output, err := viewerProgram(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	root := strings.TrimSpace(string(browsertest.Output(t, exec.Command("go", "env", "GOROOT"))))
	mux := http.NewServeMux()
	mux.Handle("/css/", http.FileServer(http.Dir(browsertest.Path("web"))))
	mux.Handle("/go/", http.StripPrefix("/go/", http.FileServer(http.Dir(filepath.Join(root, "lib", "wasm")))))
	mux.Handle("/viewer.wasm", http.FileServer(http.Dir(browsertest.Path("build/cache"))))
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, viewerPage) })
	address := browsertest.Serve(t, mux)
	p := browsertest.NewPage(t)
	p.Go(address + query)
	p.Wait(`window.fixture`)
	p.Run(`
		window.last = (kind) => events.findLast((e) => e[0] === kind)?.[1];
		window.frames = async (n = 2) => { while (n--) await new Promise(requestAnimationFrame); };
		window.disc = (id) => {
			const box = [...document.querySelectorAll(".ids text")].find((e) => e.textContent === String(id)).previousSibling.getBoundingClientRect();
			return [box.x + box.width / 2, box.y + box.height / 2, box.width];
		};`)
	return p
}

func showCell(p *browsertest.Page, cell any, views string) {
	p.Run(`fixture.prepare(args[0]); fixture.show(args[1]); await frames()`, cell, views)
	p.WaitFor(".viewer-cell[data-segments]")
}

// idDisc returns the centre and width of the disc that holds an id.
func idDisc(p *browsertest.Page, id int) (x, y, width float64) {
	d := browsertest.Eval[[3]float64](p, `(await frames(), disc(args[0]))`, id)
	return d[0], d[1], d[2]
}

// touch moves fingers, each given as x and y, through a series of positions and lifts them.
func touch(p *browsertest.Page, positions ...[]float64) {
	for i, xy := range positions {
		var points []map[string]any
		for k := 0; k < len(xy); k += 2 {
			points = append(points, map[string]any{"x": xy[k], "y": xy[k+1], "id": k})
		}
		kind := "touchMove"
		if i == 0 {
			kind = "touchStart"
		}
		p.Command("Input.dispatchTouchEvent", map[string]any{"type": kind, "touchPoints": points}, nil)
		p.Run(`await frames()`)
	}
	p.Command("Input.dispatchTouchEvent", map[string]any{"type": "touchEnd", "touchPoints": []any{}}, nil)
}

// BenchmarkViewer reports, in ms, what the page's main thread spends on large cells:
// the first figure, the slowest frame of a change of view, and the mean frame of a pan, a turn and a film.
func BenchmarkViewer(b *testing.B) {
	for _, c := range []struct {
		name string
		cell [2]int
	}{{"20k", [2]int{20_000, 20}}, {"100k", [2]int{100_000, 20}}, {"100k-bushy", [2]int{100_000, 2}}} {
		b.Run(c.name, func(b *testing.B) {
			p := openViewer(b, "")
			p.Run(`
				const request = requestAnimationFrame;
				window.tasks = [];
				window.timed = (f) => { const start = performance.now(); f(); document.body.offsetTop; tasks.push(performance.now() - start); };
				window.requestAnimationFrame = (f) => request((t) => timed(() => f(t)));
				window.measure = async (n, step) => {
					await new Promise((done) => setTimeout(done, 500));
					tasks = [];
					const start = performance.now();
					for (let i = 0; i < n; i++) { timed(() => step(i)); await frames(1); }
					await frames(1);
					return [Math.max(...tasks), (performance.now() - start) / n];
				};
				window.press = (key, shiftKey) => document.querySelector(".viewer-surface").dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey }));`)
			for b.Loop() {
				p.Run(`fixture.prepare(args[0])`, c.cell)
				for _, step := range [][2]string{
					{"first", `1, () => fixture.show("segments")`},
					{"point", `1, () => $(".viewer-surface").dispatchEvent(new PointerEvent("pointermove", { clientX: 720, clientY: 300 }))`},
					{"pan", `60, (i) => press(i % 8 < 4 ? "ArrowLeft" : "ArrowRight")`},
					{"turn", `12, () => press("ArrowLeft", true)`},
					{"view", `4, (i) => fixture.show(["branches", "cvs", "dendrogram", "values"][i])`},
					{"film", `30, (i) => fixture.film(20 * i)`},
				} {
					times := browsertest.Eval[[2]float64](p, "await measure("+step[1]+")")
					b.ReportMetric(times[0], step[0]+"-longest-task-ms")
					b.ReportMetric(times[1], step[0]+"-frame-ms")
				}
			}
		})
	}
}
