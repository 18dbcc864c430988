package e2e

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"cablescope/internal/testkit/browsertest"
)

// forkSWC is a soma with a dendrite that forks.
const forkSWC = "1 1 0 0 0 8 -1\n2 3 8 0 0 1.5 1\n3 3 60 0 0 1.2 2\n4 3 120 40 0 0.5 3\n5 3 110 -30 0 0.7 3\n"

// openAPI opens an empty page that has the API, from another origin, as window.api.
func openAPI(t *testing.T) *browsertest.Page {
	host := newHost(t)
	p := browsertest.NewPage(t)
	p.WatchWorkers()
	p.Go(host.page(""))
	p.Run(`window.api = await import(args[0])`, host.site+"cablescope.js")
	return p
}

type spikeList struct{ Spikes []struct{ Time float64 } }

// sameSpikes checks spike times against those of the command line's JSON.
func sameSpikes(t *testing.T, got spikeList, cliJSON []byte) {
	t.Helper()
	var want spikeList
	if err := json.Unmarshal(cliJSON, &want); err != nil || len(want.Spikes) < 2 || len(got.Spikes) != len(want.Spikes) {
		t.Fatalf("got spikes %v, want %v (%v)", got, want, err)
	}
	for i, spike := range got.Spikes {
		if math.Abs(spike.Time-want.Spikes[i].Time) > 1e-6 {
			t.Errorf("spike %d is at %v ms, want %v", i, spike.Time, want.Spikes[i].Time)
		}
	}
}

func TestAPIAgreesWithTheCommandLine(t *testing.T) {
	p := openAPI(t)
	file := browsertest.File(t, "cell.swc", forkSWC)
	files := map[string]string{file: forkSWC}

	got := browsertest.Eval[map[string]any](p, `await api.inspect(args[0], {files: args[1], swc: "neuron", regions: ["(tag 3)"], locsets: ["(terminal)"], cvs: ["(fixed-per-branch 2)"]})`, file, files)
	var want map[string]any
	if err := json.Unmarshal(browsertest.CLI(t, "inspect", file, "--json", "--swc", "neuron", "--region", "(tag 3)", "--locset", "(terminal)", "--cv", "(fixed-per-branch 2)"), &want); err != nil {
		t.Fatal(err)
	}
	for _, key := range []string{"segments", "regions", "locsets", "cvs", "diagnostics"} {
		if want[key] == nil || !reflect.DeepEqual(got[key], want[key]) {
			t.Errorf("inspect: %s is %v, want %v", key, got[key], want[key])
		}
	}

	svg := browsertest.Eval[string](p, `await api.figure("cell.swc", {files: new Map([["cell.swc", new TextEncoder().encode(args[0])]]), view: "branches"})`, forkSWC)
	if want := browsertest.CLI(t, "figure", file, "--view", "branches"); strings.TrimSpace(svg) != strings.TrimSpace(string(want)) {
		t.Errorf("figure: got\n%s\nwant\n%s", svg, want)
	}

	document := `{"version": 1, "morphology": {"file": "cell.swc"}, "duration": 40, "decor": "(decor (paint (all) (density (mechanism \"hh\"))) ` +
		`(place (root) (current-clamp (envelope-pulse 1 40 0.2) 0 0) \"i\") (place (root) (threshold-detector -10) \"d\"))"}`
	cli := browsertest.CLI(t, "run", browsertest.File(t, "model.json", strings.Replace(document, "cell.swc", file, 1)), "--json")
	for _, model := range []string{`JSON.parse(args[0])`, `args[0]`, `"model.json"`} {
		sameSpikes(t, browsertest.Eval[spikeList](p, `await api.run(`+model+`, {files: {"model.json": args[0], "cell.swc": args[1]}})`, document, forkSWC), cli)
	}
	if n := browsertest.Eval[int](p, `workers.size`); n != 1 {
		t.Errorf("the calls used %d workers", n)
	}
}

func TestAPIRejectsBadInputWithDiagnostics(t *testing.T) {
	p := openAPI(t)
	p.Run(`await api.inspect("earlier.swc", {files: {"earlier.swc": args[0]}})`, forkSWC)
	for call, want := range map[string]string{
		`inspect("a.swc", {files: {"a.swc": "1 1 0 0 0 5 -1\n2 3 x 0 0 1 1\n"}})`: "a.swc:2",
		`inspect("earlier.swc")`: "no such file",
		`inspect()`:              "must name a file",
		`inspect("a.swc", {files: {"a.swc": 5}})`:       "a string or a Uint8Array",
		`inspect("gallery:y", {region: ["(all)"]})`:     `no option "region"`,
		`inspect("gallery:y", {regions: "(all)"})`:      `option "regions"`,
		`figure("gallery:y", {view: "segmnets"})`:       `did you mean "segments"`,
		`run({version: 1, duraton: 5})`:                 `did you mean "duration"`,
		`run("gallery:ball-and-stick", {duration: -1})`: "duration",
	} {
		got := browsertest.Eval[string](p, `await api.`+call+`.then(() => "resolved", (e) => e instanceof Error && e.diagnostics[0].code && e.message)`)
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", call, got, want)
		}
	}
}

// endless starts a run that would take hours, and keeps how it ends in window.outcome.
const endless = `
	window.abort = new AbortController();
	window.outcome = window.progress = undefined;
	const model = {version: 1, morphology: {file: "gallery:pyramidal"}, decor: '(decor (paint (all) (density (mechanism "hh"))))', duration: 1e7, sample_interval: 100};
	api.run(model, {signal: abort.signal, onprogress: (p) => (window.progress = p)}).catch((e) => (window.outcome = e.diagnostics?.[0].code ?? e.name));`

func TestAPIGoesOnAfterACancelOrADeadWorker(t *testing.T) {
	p := openAPI(t)
	for stop, want := range map[*func()]string{new(func() { p.Run(`abort.abort()`) }): "AbortError", new(p.KillWorkers): "worker-stopped"} {
		p.Run(endless)
		p.Wait(`progress.fraction > 0 && progress.time < progress.duration`)
		p.Run(`window.next = api.inspect("a.swc", {files: {"a.swc": args[0]}})`, forkSWC)
		(*stop)()
		p.Wait(`outcome === args[0]`, want)
		if tips := browsertest.Eval[int](p, `(await next).branches.length`); tips < 3 {
			t.Errorf("after %s, the call that was waiting found %d branches", want, tips)
		}
	}
}

func TestAPITakesAnythingThatOpens(t *testing.T) {
	const document = `{"version": 1, "morphology": {"file": "cell.swc"}, "duration": 1,
		"probes": [{"name": "soma", "kind": "membrane-voltage", "at": "(root)"}]}`
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	w.AddFS(fstest.MapFS{"m/model.json": {Data: []byte(document)}, "m/cell.swc": {Data: []byte(forkSWC)}, "m/other.json": {Data: []byte("{}")}})
	w.Close()
	p := openAPI(t)
	p.Run(`window.files = {"model.json": args[0], "cell.swc": args[1], "m.zip": Uint8Array.from(atob(args[2]), (c) => c.charCodeAt(0))}`, document, forkSWC, archive.Bytes())
	want := browsertest.Eval[float64](p, `(await api.inspect("cell.swc", {files})).length`)
	for _, first := range []string{`"model.json"`, `"m.zip"`, `files["model.json"]`, `JSON.parse(files["model.json"])`} {
		if got := browsertest.Eval[float64](p, `(await api.inspect(`+first+`, {files})).length`); got != want {
			t.Errorf("inspect(%s) gives a length of %v, want %v", first, got, want)
		}
		if svg := browsertest.Eval[string](p, `await api.figure(`+first+`, {files})`); !strings.Contains(svg, "robe") {
			t.Errorf("figure(%s) does not mark the probe", first)
		}
		if n := browsertest.Eval[int](p, `(await api.run(`+first+`, {files})).probes.soma.values[0].length`); n < 2 {
			t.Errorf("run(%s) gives %d samples", first, n)
		}
	}
}
