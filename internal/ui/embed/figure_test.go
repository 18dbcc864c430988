package embed

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/model/share"
	"cablescope/internal/worker/service"
)

const (
	fork     = "1 1 0 0 0 8 -1\n2 3 8 0 0 1.5 1\n3 3 60 0 0 1.2 2\n4 3 120 40 0 0.5 3\n5 3 110 -30 0 0.7 3\n"
	document = `{"version": 1, "morphology": {"file": "cells/fork.swc"}, "duration": 30,
		"probes": [{"name": "soma", "kind": "membrane-voltage", "at": "(root)"}],
		"decor": "(decor (paint (all) (density (mechanism \"hh\"))) (place (root) (current-clamp (envelope-pulse 2 25 0.3) 0 0) \"step\") (place (root) (threshold-detector -10) \"spike\"))"}`
)

// A page is the host of one figure.
type page struct {
	*Figure
	files   map[string]string
	changed *sync.Cond
	events  map[string]string // the latest detail of each
}

func newPage(files map[string]string, s Settings) *page {
	p := &page{files: files, events: map[string]string{}}
	p.Figure = New(p, service.NewSession())
	p.changed = sync.NewCond(&p.mu)
	p.Configure(s)
	return p
}

func (p *page) Show(*State)               { p.changed.Broadcast() }
func (p *page) Fire(event, detail string) { p.events[event] = detail }

func (p *page) Fetch(_ context.Context, src, name string) ([]byte, error) {
	if name == "" {
		name = src
	}
	if text, ok := p.files[name]; ok {
		return []byte(text), nil
	}
	return nil, fmt.Errorf("could not fetch %s", name)
}

// settled waits until the figure has no work.
func (p *page) settled() State {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.state.Busy {
		p.changed.Wait()
	}
	return p.state
}

func zipped(t *testing.T, files map[string]string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, text := range files {
		f, _ := w.Create(name)
		f.Write([]byte(text))
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSourcesOpen(t *testing.T) {
	files := map[string]string{"model.json": document, "cells/fork.swc": fork}
	files["model.zip"] = zipped(t, files)
	for _, c := range []struct {
		settings Settings
		runnable bool
		fault    string
	}{
		{Settings{"text": fork}, false, ""},
		{Settings{"src": "cells/fork.swc"}, false, ""},
		{Settings{"src": "gallery:ball-and-stick"}, false, ""},
		{Settings{"src": "gallery:ball-and-stick.json"}, true, ""},
		{Settings{"src": "model.json"}, true, ""},
		{Settings{"src": "model.zip"}, true, ""},
		{Settings{}, false, "no source"},
		{Settings{"src": "absent.swc"}, false, "could not fetch absent.swc"},
		{Settings{"text": "1 1 0 0 0 5 -1\n2 3 x 0 0 1 1\n", "name": "bad.swc"}, false, "bad.swc:2"},
		{Settings{"text": fork, "labels": "(label-dict (region-def 1))"}, false, "region-def"},
		{Settings{"text": fork, "autorun": ""}, false, "need a model"},
		{Settings{"text": fork, "height": "1"}, false, "height"},
		{Settings{"src": "model.json", "sliders": "step.amplitude=2:1"}, true, "smaller first"},
	} {
		s := newPage(files, c.settings).settled()
		fault := s.Faults.Error()
		if s.Runnable != c.runnable || !strings.Contains(fault, c.fault) || c.fault == "" && (fault != "" || s.Morphology == nil) {
			t.Errorf("%v: runnable is %v, and the fault %q", c.settings, s.Runnable, fault)
		}
	}
}

func TestAFaultyEditKeepsTheDrawing(t *testing.T) {
	p := newPage(nil, Settings{"text": fork, "region": "(tag 3)"})
	before := p.settled().Options.Regions
	p.Edit(FieldRegion, "(tga 1)")
	if s := p.settled(); len(before) != 1 || !reflect.DeepEqual(s.Options.Regions, before) || !strings.Contains(s.Fields[FieldRegion].Fault, `"tag"`) {
		t.Errorf("the regions went from %v to %v, with the fault %q", before, s.Options.Regions, s.Fields[FieldRegion].Fault)
	}
}

func TestASliderRunsTheModelAndGoesIntoTheLink(t *testing.T) {
	p := newPage(map[string]string{"model.json": document, "cells/fork.swc": fork}, Settings{"src": "model.json", "sliders": "step.amplitude=0:1", "autorun": ""})
	var result struct{ Spikes []any }
	if s := p.settled(); json.Unmarshal([]byte(p.events["result"]), &result) != nil || len(result.Spikes) == 0 || s.Result.Spikes != len(result.Spikes) {
		t.Fatalf("the first run gave %v (%v)", result, s.Faults)
	}
	p.Slide(0, 0.001)
	s := p.settled()
	if lines := s.Plots()[0].Series; s.Result.Spikes != 0 || len(lines) != 2 || lines[0].Faint || !lines[1].Faint {
		t.Errorf("the second run has %d spikes and %d lines", s.Result.Spikes, len(lines))
	}
	var link string
	p.Export("https://example.org/", func(l string, _ []byte, _ error) { link = l })
	p.settled()
	if state, _, err := share.Open(link); err != nil || !bytes.Contains(state.Document, []byte("2 25 0.001")) {
		t.Errorf("the link %q does not hold the slider's value (%v)", link, err)
	}
}

func TestAFigureShowsItsRunsWarnings(t *testing.T) {
	p := newPage(map[string]string{"model.json": document, "cells/fork.swc": fork}, Settings{"src": "model.json", "sliders": "step.amplitude=0:500", "autorun": ""})
	if got := p.settled().Warnings(); got != "" {
		t.Errorf("a sound model: %s", got)
	}
	p.Slide(0, 500)
	if got := p.settled().Warnings(); !strings.Contains(got, "no membrane survives") || !strings.Contains(p.events["result"], "unreachable-voltage") {
		t.Errorf("with 500 nA: %q", got)
	}
}

func TestThePlainReaderAgreesWithTheOpener(t *testing.T) {
	for _, settings := range []Settings{
		{"name": "a.swc"},
		{"name": "a.swc", "swc": "neuron", "labels": `(label-dict (region-def "dend" (branch 1)) (locset-def "tips" (terminal)))`},
		{"src": "gallery:pyramidal"},
	} {
		from := source{settings, vfs.Map{"a.swc": []byte(fork)}}
		plain, ok := readShape(from)
		if !ok {
			t.Fatalf("%v was declined", settings)
		}
		var results [2][]any
		for i, c := range []subject{plain, readAnything(t.Context(), service.NewSession(), from)} {
			s := service.NewSession()
			c.from = from
			*service.State[subject](s) = c
			o, _ := openSource(t.Context(), s, from)
			results[i] = []any{o.Morphology, o.Policy, o.Title}
			for _, q := range []question{{from, FieldRegion, `(region "dend")`}, {from, FieldPolicy, ""}, {from, FieldPolicy, "(d-lambda 0.02)"}} {
				a, err := evaluate(t.Context(), s, q)
				if results[i] = append(results[i], a); err != nil {
					t.Fatal(err)
				}
			}
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("%v: the two readers differ", settings)
		}
	}
}

func TestWithoutTheEngineAModelAsksForALargerProgram(t *testing.T) {
	defer func() { readModel = readAnything }()
	readModel = lackEngine
	_, err := openOp.Call(t.Context(), service.NewSession(), source{Settings: Settings{"src": "gallery:axon.json"}})
	if err == nil || diag.From(err)[0].Code != format.CodeNeedsFull {
		t.Errorf("got %v", err)
	}
}

func TestTheFigureProgramLeavesOutTheEngine(t *testing.T) {
	list := exec.Command("go", "list", "-deps", "-tags=figure", "cablescope/wasm")
	list.Env = append(list.Environ(), "GOOS=js", "GOARCH=wasm")
	out, err := list.Output()
	if err != nil || bytes.Contains(out, []byte("cablescope/core/cable\n")) {
		t.Errorf("the figure program imports core/cable (%v):\n%s", err, out)
	}
}

func TestSlidersHaveNamesAndScalesAndCanBeReset(t *testing.T) {
	p := newPage(nil, Settings{"src": "gallery:ball-and-stick.json", "sliders": `soma.hh.gnabar=0.01:1:log "Sodium
		conductance" stimulus.amplitude 'The "step"'`})
	s := p.settled()
	if len(s.Sliders) != 2 || s.Sliders[0].Title() != "Sodium conductance (S/cm²)" || s.Sliders[1].Label != `The "step"` || s.Changed || len(s.Options.Markers) < 3 {
		t.Fatalf("the sliders are %+v, and the markers %v (%v)", s.Sliders, s.Options.Markers, s.Faults)
	}
	p.Slide(0, -1.5)
	if s = p.settled(); s.Sliders[0].Value != 0.0316 || !s.Changed {
		t.Errorf("the slider is at %v", s.Sliders[0].Value)
	}
	p.Reset()
	if s = p.settled(); s.Sliders[0].Value != 0.12 || s.Changed {
		t.Errorf("after a reset the slider is at %v", s.Sliders[0].Value)
	}
	for text, fault := range map[string]string{`"Name" dt`: "follows its path", `dt "Name`: "quote at each end", "dt=0:1:log": "above zero"} {
		if got := newPage(nil, Settings{"src": "gallery:axon.json", "sliders": text}).settled().Faults.Error(); !strings.Contains(got, fault) {
			t.Errorf("%s: the fault is %q", text, got)
		}
	}
}

func TestTheFilmShowsASpikeTravelling(t *testing.T) {
	p := newPage(nil, Settings{"src": "gallery:axon.json", "autorun": "", "play": ""})
	s := p.settled()
	if s.Film == nil || s.Drawing().Values == nil || len(s.Plots()[0].Series) != 3 || strings.Contains(p.events["result"], "whole cell") {
		t.Fatalf("the film is %v (%v)", s.Film, s.Faults)
	}
	var crests []int
	for _, time := range []float64{3, 5} {
		p.Seek(time)
		frame := s.Film.Frames[p.settled().Frame]
		crests = append(crests, slices.Index(frame, slices.Max(frame)))
	}
	if crests[0] == 0 || crests[1] <= crests[0] {
		t.Errorf("the crest is at the CVs %v", crests)
	}
}

func TestADetachedFigureHoldsItsSource(t *testing.T) {
	files := vfs.Map{"model.json": []byte(strings.Replace(document, "{", `{"title": "</script>",`, 1)), "cells/fork.swc": []byte(fork)}
	for name, want := range map[string]string{"cells/fork.swc": "figure", "gallery:y": "figure", "model.json": "full"} {
		d, err := Detach(t.Context(), files, name, Settings{"region": `(region "soma")`})
		if err != nil || d.program != want || !strings.Contains(d.element, "<img") || strings.Count(d.element, "</script>") > 1 {
			t.Errorf("%s: %+v, %v", name, d, err)
		}
	}
	if _, err := Detach(t.Context(), files, "model.json", Settings{"region": "(tga 1)"}); err == nil {
		t.Error("a faulty region was accepted")
	}
}
