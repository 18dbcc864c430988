package bench

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"cablescope/internal/browsertest"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/open"
)

// A subject is one model, as a file and as a self-contained document.
type subject struct {
	name, path string
	doc        *model.Document
}

type timing struct {
	CVs    int     `json:"cv_count"`
	Setup  float64 `json:"setup_seconds"`
	Run    float64 `json:"run_seconds"`
	memory float64 // bytes at the peak
}

var reference = browsertest.Path("../shared/reference")

func haveReference() bool {
	_, err := os.Stat(reference)
	return err == nil
}

func subjects(b *testing.B) []subject {
	all := []subject{{name: "pyramidal"}, {name: "axon"}, {name: "passive-cable"}}
	if haveReference() {
		all = []subject{{name: "hh"}, {name: "hh-10x"}, {name: "passive"}, {name: "l5pc"}, {name: "allen"}}
	}
	for i := range all {
		s := &all[i]
		if s.path = "gallery:" + s.name; haveReference() {
			s.path = filepath.Join(reference, "bench", s.name+".model.json")
		}
		doc, _, err := open.Model(load.Dir("."), s.path, open.Options{})
		if err != nil {
			b.Fatal(err)
		}
		s.doc = doc
	}
	return all
}

func process(b *testing.B, name string, args ...string) (t timing) {
	cmd := exec.Command(name, args...)
	if err := json.Unmarshal(browsertest.Output(b, cmd), &t); err != nil {
		b.Fatal(err)
	}
	if t.memory = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss); runtime.GOOS != "darwin" {
		t.memory *= 1024
	}
	return t
}

func commandLine(b *testing.B, path string) timing {
	return process(b, browsertest.Path("build/bin/cablescope"), "run", path, "--json")
}

func arbor(b *testing.B, s subject) timing {
	return process(b, "python3", "-B", filepath.Join(reference, "arbor_reference.py"), "run", s.path)
}

// inBrowser is what one fresh tab measured.
type inBrowser struct {
	NewTab              timing // the first run, during which the browser compiles Cablescope itself
	NewWorker           timing // the first run in another worker, which has read and compiled nothing
	Parameter, Stimulus timing // later runs, after one change each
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
	load.Files
	texts map[string]string
}

func (r readFiles) ReadFile(name string) ([]byte, error) {
	data, err := r.Files.ReadFile(name)
	r.texts[name] = string(data)
	return data, err
}

// The first script starts a worker, and the second runs a model in it.
const (
	startScript = `await (await import(location.href)).inspect("gallery:y")`
	runScript   = `(({ cv_count, setup_seconds, run_seconds }) => ({ cv_count, setup_seconds, run_seconds }))(
		await (await import(location.href)).run(args[0], { files: args[1] }))`
)

func chromium(b *testing.B, s subject) (t inBrowser) {
	files := readFiles{s.doc.Relative(load.Dir(".")), map[string]string{}}
	doc := *s.doc
	doc.Name = ""
	if _, _, err := new(model.Session).Build(&doc, files); err != nil {
		b.Fatal(err)
	}
	tab := &scoped{B: b}
	defer browsertest.Settle(b)
	defer tab.close()
	page := browsertest.NewPage(tab)
	page.WatchWorkers()
	page.Go(browsertest.Site(tab) + "cablescope.js")
	run := func(t *timing) {
		browsertest.Settle(b)
		*t = browsertest.Eval[timing](page, runScript, doc, files.texts)
	}
	for _, first := range []*timing{&t.NewTab, &t.NewWorker} {
		page.KillWorkers()
		page.Run(startScript)
		run(first)
	}
	doc.Decor.Text = nudge(doc.Decor.Text, parameter)
	run(&t.Parameter)
	doc.Decor.Text = nudge(doc.Decor.Text, stimulus)
	run(&t.Stimulus)
	return t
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
