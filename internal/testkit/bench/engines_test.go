package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/testkit/browsertest"
)

// A timing is what one engine says of one run.
type timing struct {
	Version string
	CVs     int     `json:"cv_count"`
	Setup   float64 `json:"setup_seconds"`
	Run     float64 `json:"run_seconds"`
	Spikes  []spike
	memory  float64 // bytes at the peak
}

type spike struct{ Time float64 }

// process runs a program whose output ends with its timing.
func process(b *testing.B, name string, args ...string) (t timing) {
	cmd := exec.Command(name, args...)
	out := browsertest.Output(b, cmd)
	if err := json.Unmarshal(out[max(bytes.IndexByte(out, '{'), 0):], &t); err != nil {
		b.Fatal(err)
	}
	if t.memory = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss); runtime.GOOS != "darwin" {
		t.memory *= 1024
	}
	return t
}

func commandLine(b *testing.B, path string, flags ...string) timing {
	return process(b, browsertest.Path("build/bin/cablescope"), append([]string{"run", path, "--json"}, flags...)...)
}

func arbor(b *testing.B, s subject) timing {
	return process(b, "python3", "-B", "peers.py", "arbor", s.exported)
}

func neuron(b *testing.B, s subject) timing {
	swc := filepath.Join(b.TempDir(), "cell.swc")
	browsertest.CLI(b, "convert", s.path, swc)
	return process(b, "python3", "-B", "peers.py", "neuron", swc, fmt.Sprint(s.doc.Duration), fmt.Sprint(s.doc.Dt))
}

// A parameter of a painted mechanism, and the amplitude of a pulse.
var (
	parameter = regexp.MustCompile(`(\(density \(mechanism "[^"]*" \("[^"]*" )([^)]*)`)
	stimulus  = regexp.MustCompile(`(\(envelope-pulse \S+ \S+ )([^)]*)`)
)

// nudge changes the last number that a pattern finds in a decor.
func nudge(decor string, pattern *regexp.Regexp) string {
	found := pattern.FindAllStringSubmatchIndex(decor, -1)
	if found == nil {
		return decor
	}
	at := found[len(found)-1]
	value, _ := strconv.ParseFloat(decor[at[4]:at[5]], 64) // the decor has run, so this is a number
	return decor[:at[4]] + strconv.FormatFloat(value*1.01, 'g', -1, 64) + decor[at[5]:]
}

// readFiles notes the files that a document reads.
type readFiles struct {
	vfs.Files
	texts map[string]string
}

func (r readFiles) ReadFile(name string) ([]byte, error) {
	data, err := r.Files.ReadFile(name)
	r.texts[name] = string(data)
	return data, err
}

const runScript = `(({ cv_count, setup_seconds, run_seconds, spikes }) => ({ cv_count, setup_seconds, run_seconds, spikes }))(
	await (await import(location.href)).run(args[0], args[1]))`

// options are those of the JavaScript API's run.
type options map[string]any

// newTab opens a tab that has nothing cached, and makes its first run as soon as the program has loaded.
// With later, it then runs again after a change to one parameter, and after one to the stimulus.
func newTab(b *testing.B, s subject, o options, later bool) (runs []timing) {
	files := readFiles{s.doc.Relative(vfs.Dir(".")), map[string]string{}}
	doc := *s.doc
	doc.Name, o["files"] = "", files.texts
	if _, _, err := new(model.Session).Build(&doc, files); err != nil {
		b.Fatal(err)
	}
	tab := &scoped{B: b}
	defer browsertest.Settle(b) // from the closing of the tab
	defer tab.close()
	page := browsertest.NewPage(tab)
	page.Go(browsertest.Site(tab) + "cablescope.js")
	runs = append(runs, browsertest.Eval[timing](page, runScript, doc, o))
	for _, number := range []*regexp.Regexp{parameter, stimulus} {
		if later {
			doc.Decor.Text = nudge(doc.Decor.Text, number)
			runs = append(runs, browsertest.Eval[timing](page, runScript, doc, o))
		}
	}
	return runs
}

// scoped lets a tab be closed before the benchmark ends.
type scoped struct {
	*testing.B
	cleanups []func()
}

func (s *scoped) Cleanup(f func()) { s.cleanups = append(s.cleanups, f) }

func (s *scoped) close() {
	for _, f := range slices.Backward(s.cleanups) {
		f()
	}
}
