package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"cablescope/internal/testkit/browsertest"
)

// fitCommands returns the arguments of each fit among the reference cases, where those
// lie beside the checkout, and otherwise those of a fit to a gallery cell.
func fitCommands(b *testing.B) map[string][]string {
	folder := browsertest.Path("../shared/reference/cases/modelling")
	var cases map[string]struct{ Args []string }
	data, err := os.ReadFile(filepath.Join(folder, "cases.json"))
	if err != nil {
		trace := browsertest.File(b, "trace.csv", "")
		browsertest.CLI(b, "run", "gallery:ball-and-stick", "-o", trace)
		return map[string][]string{"gallery": {
			"fit", "gallery:ball-and-stick", "--to", trace, "--sweep", "1", "--offset", "1", "--vary", "soma.hh.gnabar=0.05:0.3", "--vary", "soma.hh.gkbar=0.015:0.08",
		}}
	}
	if err := json.Unmarshal(data, &cases); err != nil {
		b.Fatal(err)
	}
	commands := map[string][]string{}
	for name, c := range cases {
		if c.Args[0] != "fit" {
			continue
		}
		for _, i := range []int{1, slices.Index(c.Args, "--to") + 1} {
			c.Args[i] = filepath.Join(folder, c.Args[i])
		}
		commands[name] = c.Args
	}
	return commands
}

// BenchmarkFit times each fit in a new tab, from the click to the result. That includes
// loading the full program and starting the workers. Run it with -benchtime 1x.
func BenchmarkFit(b *testing.B) {
	for name, args := range fitCommands(b) {
		b.Run(name, func(b *testing.B) {
			saved := filepath.Join(b.TempDir(), "fit.json")
			browsertest.CLI(b, append(args, "--save", saved)...)
			w := timedWorkbench(b)
			w.Drop(saved)
			w.click("#tab-experiments")
			w.Wait(`$("#run-experiment")?.disabled === false`)
			w.idle()
			started := time.Now()
			w.Click("#run-experiment")
			w.Wait(`/Finished|fail/.test($("#experiment-status")?.textContent)`)
			b.ReportMetric(time.Since(started).Seconds(), "s")
			if status := browsertest.Eval[string](w.Page, `$("#experiment-status").textContent`); !strings.HasPrefix(status, "Finished") {
				b.Fatal(status)
			}
			w.Screenshot("bench-" + name)
		})
	}
}
