package inspect

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
)

// traced writes an SWC file like a tracing: short steps, and a fork every thirty or so.
func traced(b *testing.B, samples int) string {
	random, points := rand.New(rand.NewPCG(1, 1)), make([][3]float64, 2, samples+1)
	data := []byte("1 1 0 0 0 8 -1\n")
	for id := 2; id <= samples; id++ {
		parent := id - 1
		if random.IntN(30) == 0 {
			parent -= random.IntN(min(parent, 2000))
		}
		p := points[parent]
		for axis := range p {
			p[axis] += 2*random.Float64() - 1
		}
		points = append(points, p)
		data = fmt.Appendf(data, "%d 3 %.4f %.4f %.4f %.4f %d\n", id, p[0], p[1], p[2], 0.3+0.3*random.Float64(), parent)
	}
	path := filepath.Join(b.TempDir(), strconv.Itoa(samples)+".swc")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}

// inspectOnce does all that `cablescope inspect --json` does once it has started.
func inspectOnce(b *testing.B, path string) (ms, megabytes float64) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	c, err := load.Morphology(vfs.Dir("."), filepath.ToSlash(path), format.Options{})
	if err != nil {
		b.Fatal(err)
	}
	report, err := Describe(c, Query{})
	if err == nil {
		err = json.NewEncoder(io.Discard).Encode(report)
	}
	if err != nil {
		b.Fatal(err)
	}
	ms = time.Since(start).Seconds() * 1000
	runtime.ReadMemStats(&after)
	return ms, float64(after.TotalAlloc-before.TotalAlloc) / 1e6
}

const rounds = 5

// timeArbor gives the best time of Arbor's loader, once Python has started, or NaN without Arbor.
func timeArbor(b *testing.B, path string) (ms float64) {
	const program = `import arbor, sys, timeit
print(1000 * min(timeit.repeat(lambda: arbor.load_swc_neuron(sys.argv[1]), number=1, repeat=int(sys.argv[2]))))`
	out, err := exec.CommandContext(b.Context(), "python3", "-c", program, path, strconv.Itoa(rounds)).Output()
	if err == nil {
		ms, err = strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	}
	if err != nil {
		b.Log("no time for Arbor, which must be in the python3 on PATH:", err)
		return math.NaN()
	}
	return ms
}

// BenchmarkSWC compares a whole inspection with Arbor's loader, on generated
// files that each have ten times the samples of the last, and on any files that
// CABLESCOPE_SWC lists as PATH does. Each time is the best of five.
func BenchmarkSWC(b *testing.B) {
	var lastTime, lastMemory float64
	measure := func(b *testing.B, path string, grows bool) {
		best, memory := math.Inf(1), 0.0
		for range rounds {
			var ms float64
			ms, memory = inspectOnce(b, path)
			best = min(best, ms)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(best, "ms")
		b.ReportMetric(memory, "MB-allocated")
		b.ReportMetric(timeArbor(b, path), "ms-in-Arbor")
		if grows && lastTime > 0 {
			b.ReportMetric(best/lastTime, "x-time")
			b.ReportMetric(memory/lastMemory, "x-memory")
		}
		lastTime, lastMemory = best, memory
	}
	for _, samples := range []int{20_000, 200_000, 2_000_000} {
		b.Run(strconv.Itoa(samples), func(b *testing.B) { measure(b, traced(b, samples), true) })
	}
	for _, path := range filepath.SplitList(os.Getenv("CABLESCOPE_SWC")) {
		b.Run(filepath.Base(path), func(b *testing.B) { measure(b, path, false) })
	}
}
