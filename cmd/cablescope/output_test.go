package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	savedModel = `{"version": 1, "morphology": {"file": "cell.swc"}, "labels": {"file": "labels.acc"}, "duration": 1}`
	someLabels = `(label-dict (locset-def "tips" (terminal)))`
)

// listing returns every file and folder below the working one, with each file's content.
func listing(t *testing.T) string {
	var all strings.Builder
	err := filepath.WalkDir(".", func(path string, _ os.DirEntry, err error) error {
		data, _ := os.ReadFile(path)
		all.WriteString(path + ": " + string(data) + "\n")
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}

func TestARefusedCommandChangesNoFile(t *testing.T) {
	scratch(t, map[string]string{"cell.swc": forkedSWC, "labels.acc": someLabels, "m.json": savedModel, "noted.json": "// mine\n" + savedModel, "plain": forkedSWC})
	if err := os.Symlink("cell.swc", "link.svg"); err != nil {
		t.Fatal(err)
	}
	if err := os.MkdirAll("job/simulation.json", 0o777); err != nil {
		t.Fatal(err)
	}
	before := listing(t)
	for line, want := range map[string]string{
		"convert cell.swc labels.acc --with labels.acc":       "one of the command's inputs",
		"convert m.json ./cell.swc":                           "one of the command's inputs",
		"figure plain -o plain":                               "one of the command's inputs",
		"figure cell.swc -o link.svg":                         "one of the command's inputs",
		"sweep m.json --vary dt=0.01,0.02 -o link.svg":        "one of the command's inputs",
		"export m.json . --force":                             "one of the command's inputs",
		"sweep noted.json --vary dt=0.01 --save ./noted.json": "lose its comments",
		"export m.json job":                                   "cannot write the file",
	} {
		if status, _, said := invoke(t, strings.Fields(line)...); status != exitBadInput || !strings.Contains(said, want) {
			t.Errorf("%s: status %d, %s", line, status, said)
		}
		if after := listing(t); after != before {
			t.Fatalf("%s left\n%s", line, after)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, line := range []string{"convert cell.swc out.acc", "export m.json new/job"} {
		if status, _, _ := invokeWithInput(ctx, "", strings.Fields(line)...); status != exitInterrupted || listing(t) != before {
			t.Errorf("%s, interrupted: status %d", line, status)
		}
	}
}

func TestSaveNamesWhatItTakesFromOutside(t *testing.T) {
	scratch(t, map[string]string{"cell.swc": forkedSWC})
	if err := os.Mkdir("mine", 0o777); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{"mine/labels.acc": someLabels, "mine/m.json": strings.Replace(savedModel, "cell.swc", "../cell.swc", 1)} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	status, _, said := invoke(t, "sweep", "mine/m.json", "--vary", "dt=0.01", "--save", "all.json")
	if status != 0 || !strings.Contains(said, "cell.swc: warning: this file is outside") || strings.Count(said, "outside") != 1 {
		t.Errorf("status %d: %s", status, said)
	}
	if status, _, said = invoke(t, "sweep", "mine/m.json", "--vary", "dt=0.01", "--save", "mine/m.json"); status != 0 || said != "" {
		t.Errorf("over the model itself: status %d: %s", status, said)
	}
}
