package experiment

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/model/settings"
)

func TestSweepOfTwoNumbers(t *testing.T) {
	req := onBall(leak+pulse, `{"sweep": {"vary": [
		{"path": "pulse.amplitude", "values": {"from": 0.01, "to": 0.04, "count": 4}},
		{"path": "all.pas.g", "values": {"from": 0.001, "to": 0.004, "count": 3, "log": true}}]}}`)
	r := perform(t, req)
	if len(r.Rows) != 12 || r.HeatMap == nil {
		t.Fatal(r.Text())
	}
	for i, highest := range r.column("max") {
		amplitude, g := 0.01*float64(1+i%4), 0.001*math.Pow(2, float64(i/4))
		near(t, fmt.Sprint("the plateau of point ", i), highest, -65+amplitude*100/(g*ballArea), 1e-9)
	}
	alone := must(Run(t.Context(), req, workers(1), nil))
	if !bytes.Equal(alone.CSV(), r.CSV()) {
		t.Errorf("one worker gives\n%s\nand two give\n%s", alone.CSV(), r.CSV())
	}
}

func TestSweepCompilesOnceForAParameter(t *testing.T) {
	for _, path := range []string{"pulse.amplitude", "all.hh.gnabar", "default.temperature-kelvin", "default.membrane-capacitance", "dt"} {
		values := "0.01, 0.02, 0.05, 1"
		if strings.Contains(path, "kelvin") {
			values = "280, 290, 300"
		}
		req := onBall(squid+pulse, fmt.Sprintf(`{"sweep": {"vary": [{"path": %q, "values": {"list": [%s]}}]}}`, path, values))
		if r := must(Run(t.Context(), req, workers(1), nil)); r.Compilations != 1 || len(r.Failures) > 0 {
			t.Errorf("%s: %d compilations, and the failures %q", path, r.Compilations, r.Failures)
		}
	}
}

func TestSweepKeepsWhatDidNotFail(t *testing.T) {
	r := must(Run(t.Context(), onBall(squid+pulse, `{"sweep": {"vary": [{"path": "dt", "values": {"list": [0.05, -1, 0.025]}}]}}`), workers(2), nil))
	spikes := r.column("spikes")
	if len(r.Failures) != 1 || !strings.HasPrefix(r.Failures[0], "point -1: ") || !(spikes[0] > 0 && math.IsNaN(spikes[1]) && spikes[2] > 0) {
		t.Errorf("%q\n%s", r.Failures, r.Text())
	}
	if lines := strings.Split(string(r.CSV()), "\n"); !strings.HasSuffix(lines[0], ",error") || !strings.HasSuffix(lines[2], "above zero") {
		t.Errorf("%q", lines)
	}
}

func TestCancelKeepsWhatFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	local := workers(1)[0]
	stopAtThird := func(ctx context.Context, req Request) (Outcome, error) {
		if req.Job.String() == "point 3" {
			cancel()
		}
		return local(ctx, req)
	}
	r, err := Run(ctx, onBall(leak+pulse, `{"sweep": {"vary": [{"path": "pulse.delay", "values": {"from": 1, "to": 5, "count": 5}}]}}`), []Worker{stopAtThird}, nil)
	if !errors.Is(err, context.Canceled) || !r.says("2 of 5 runs finished") || math.IsNaN(r.column("max")[1]) || len(r.Failures) > 0 {
		t.Errorf("%v\n%s", err, r.Text())
	}
}

// BenchmarkSweep runs 32 values of a conductance of the gallery's pyramidal cell, on one
// new worker and then on two. Each worker loads the cell and compiles its kernel once.
// The rounds are short, so that both halves of one meet the same load on the machine.
func BenchmarkSweep(b *testing.B) {
	doc, _, err := open.Model(context.Background(), new(model.Session), vfs.Dir("."), "gallery:pyramidal", open.Options{})
	if err != nil {
		b.Fatal(err)
	}
	axis := settings.Axis{Path: "soma.SKv3_1.gSKv3_1bar", Values: settings.Range{From: 0.5, To: 1.5, Count: 32}}
	req := Request{Document: doc, Experiment: settings.Experiment{Sweep: &settings.Sweep{Vary: []settings.Axis{axis}}}}
	var ratios []float64
	for b.Loop() {
		var spent [2]float64
		for i, name := range []string{"one-core", "two-cores"} {
			started := time.Now()
			r, err := Run(b.Context(), req, workers(i+1), nil)
			if err != nil || len(r.Failures) > 0 {
				b.Fatalf("%v; the report is %+v", err, r)
			}
			spent[i] = time.Since(started).Seconds()
			b.ReportMetric(float64(r.Compilations), "compilations/"+name)
		}
		ratios = append(ratios, spent[1]/spent[0])
	}
	slices.Sort(ratios)
	b.ReportMetric(ratios[0], "least-ratio")
	b.ReportMetric(ratios[len(ratios)/2], "median-ratio")
	b.ReportMetric(ratios[len(ratios)-1], "most-ratio")
}
