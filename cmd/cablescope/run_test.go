package main

import (
	"context"
	"encoding/json"
	"os"
	"strings"
	"testing"
)

const spikingModel = `{"version": 1, "morphology": {"file": "cell.swc"}, "duration": 20,
	"decor": "(decor (paint (all) (density (mechanism \"hh\"))) (place (root) (current-clamp (envelope-pulse 2 5 0.1) 0 0) \"c\") (place (root) (threshold-detector 0) \"d\"))",
	"probes": [{"name": "<soma>", "kind": "membrane-voltage", "at": "(root)"}]}`

func TestRunWritesEachOutput(t *testing.T) {
	scratch(t, map[string]string{"cell.swc": forkedSWC, "m.json": spikingModel})
	for file, want := range map[string]string{"v.csv": "time (ms),<soma> (mV)\n0,-65\n0.1,", "v.svg": "&lt;soma&gt;"} {
		status, stdout, stderr := invoke(t, "run", "m.json", "--dt", "0.1", "-o", file)
		written, err := os.ReadFile(file)
		if status != 0 || err != nil || !strings.Contains(stdout, "Spikes     1, at ") || !strings.Contains(string(written), want) {
			t.Errorf("status %d, %v\n%s%s%.200s", status, err, stdout, stderr, written)
		}
	}
	if status, _, stderr := invoke(t, "run", "m.json", "-o", "v.png"); status != 2 || !strings.Contains(stderr, ".csv or .svg") {
		t.Errorf("status %d: %s", status, stderr)
	}
	if status, _, stderr := invoke(t, "run", "cell.swc"); status != 0 || !strings.Contains(stderr, "name it in a model document") {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestAStoppedRunStillWritesItsSamples(t *testing.T) {
	scratch(t, map[string]string{"cell.swc": forkedSWC, "m.json": strings.Replace(spikingModel, `"duration"`, `"voltage_limit": 70, "duration"`, 1)})
	status, stdout, stderr := invoke(t, "run", "m.json", "--json")
	var result struct {
		Time        []float64
		Diagnostics []struct{ Code string }
	}
	if err := json.Unmarshal([]byte(stdout), &result); err != nil {
		t.Fatal(err, stderr)
	}
	if n := len(result.Time); status != 1 || n < 80 || n >= 800 || len(result.Diagnostics) != 1 || !strings.Contains(stderr, "past the limit of 70 mV") {
		t.Errorf("status %d, %d samples, %v: %s", status, n, result.Diagnostics, stderr)
	}

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	if status, stdout, _ := invokeWithInput(interrupted, "", "run", "m.json"); status != 130 || !strings.Contains(stdout, "0 ms of 20 ms") {
		t.Errorf("status %d: %s", status, stdout)
	}
}
