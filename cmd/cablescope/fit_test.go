package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

const leakyBall = `{"version": 1, "morphology": {"file": "gallery:sphere"}, "duration": 30,
	"decor": "(decor (paint (all) (density (mechanism \"pas/e=-65\" (\"g\" %g)))) (place (root) (current-clamp (envelope-pulse 5 10 0.02) 0 0) \"step\"))",
	"probes": [{"name": "v", "kind": "cv-voltage", "at": "(root)"}]}`

func succeed(t *testing.T, line string) string {
	t.Helper()
	status, out, said := invoke(t, strings.Fields(line)...)
	if status != 0 {
		t.Fatalf("%s: status %d: %s", line, status, said)
	}
	return out
}

func TestFitAppliesAndSavesWhatItFinds(t *testing.T) {
	scratch(t, map[string]string{"true.json": fmt.Sprintf(leakyBall, 3e-4), "m.json": fmt.Sprintf(leakyBall, 1e-4)})
	succeed(t, "run true.json -o trace.csv")
	succeed(t, "fit m.json --to trace.csv --vary all.pas.g=1e-5:1e-3 --save fitted.json --apply")
	if status, _, said := invoke(t, strings.Fields("fit m.json --to trace.csv --vary all.pas.g=1e-5:1e-3 -o trace.csv")...); status != exitBadInput {
		t.Errorf("writing over the recording: status %d: %s", status, said)
	}
	if err := os.Remove("trace.csv"); err != nil {
		t.Fatal(err)
	}
	var again struct {
		Best    map[string]float64
		Summary map[string]struct{ Value float64 }
	}
	if err := json.Unmarshal([]byte(succeed(t, "fit fitted.json --json")), &again); err != nil {
		t.Fatal(err)
	}
	if math.Abs(again.Best["all.pas.g"]/3e-4-1) > 1e-3 || again.Summary["error_before"].Value > 0.01 {
		t.Errorf("the saved fit gives %+v", again)
	}
}

func TestAPlayedStepIsTheSameAsAPulse(t *testing.T) {
	// The clamp is read at the start of each step of 0.025 ms, so these edges fall where the pulse's do.
	const step = "0;0\n4,99;0\n4,995;20\n10;20\n14,99;20\n14,995;0\n20;0\n"
	scratch(t, map[string]string{
		"m.json": fmt.Sprintf(leakyBall, 1e-4), "off.json": strings.Replace(fmt.Sprintf(leakyBall, 1e-4), "0.02)", "7)", 1), "i.txt": step,
	})
	if status, _, said := invoke(t, "run", "off.json", "--play", "i.txt", "--time-unit", "ms"); status != exitBadInput || !strings.Contains(said, "--unit") {
		t.Errorf("a current with no unit: status %d: %s", status, said)
	}
	succeed(t, "run m.json -o pulse.csv")
	succeed(t, "run off.json --play i.txt --time-unit ms --unit pA -o played.csv")
	pulse, _ := os.ReadFile("pulse.csv")
	if played, _ := os.ReadFile("played.csv"); len(pulse) == 0 || string(played) != string(pulse) {
		t.Errorf("the traces differ")
	}

	// In a document, the waveform has numbers of its own, and travels with the model.
	doc := strings.Replace(fmt.Sprintf(leakyBall, 1e-4), `"duration"`, `"waveforms": [{"clamp": "step", "recording": {"file": "i.txt", "time_unit": "ms", "unit": "pA"}}], "duration"`, 1)
	if err := os.WriteFile("w.json", []byte(doc), 0o666); err != nil {
		t.Fatal(err)
	}
	if numbers := succeed(t, "numbers w.json"); !strings.Contains(numbers, "step.scale") || strings.Contains(numbers, "step.amplitude") {
		t.Error(numbers)
	}
	elsewhere := t.TempDir() + "/w.json"
	succeed(t, "sweep w.json --vary step.scale=1,2 --save "+elsewhere)
	var sweep struct{ Rows []struct{ Max float64 } }
	if err := json.Unmarshal([]byte(succeed(t, "sweep --json "+elsewhere)), &sweep); err != nil || math.Abs((sweep.Rows[1].Max+65)/(sweep.Rows[0].Max+65)-2) > 1e-6 {
		t.Errorf("%+v, %v", sweep, err)
	}
}
