package main

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestMethodAndSampleIntervalReplaceTheModels(t *testing.T) {
	run := func(flags string) (result struct {
		Time   []float64
		Spikes []struct{ Time float64 }
	}) {
		if err := json.Unmarshal([]byte(succeed(t, "run gallery:ball-and-stick --json --duration 40 "+flags)), &result); err != nil {
			t.Fatal(err)
		}
		return result
	}
	limit, first, second := run("--dt 0.0002 --sample-interval 10"), run("--method first-order"), run("--method second-order")
	miss := func(time float64) float64 { return math.Abs(time - limit.Spikes[1].Time) }
	if len(limit.Time) != 4 || miss(second.Spikes[1].Time) > miss(first.Spikes[1].Time)/5 {
		t.Errorf("%d samples; spikes at %v and %v, want %v", len(limit.Time), first.Spikes, second.Spikes, limit.Spikes)
	}
	if status, _, stderr := invoke(t, "fi", "gallery:ball-and-stick", "--method", "euler"); status == 0 || !strings.Contains(stderr, `"second-order"`) {
		t.Errorf("status %d: %s", status, stderr)
	}
	if _, _, stderr := invoke(t, "export", "gallery:ball-and-stick", t.TempDir(), "--method", "second-order"); !strings.Contains(stderr, "only the first-order method") {
		t.Errorf("export said %q", stderr)
	}
}
