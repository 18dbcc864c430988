package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// invoke runs a command line in this process.
func invoke(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	return invokeWithInput(t.Context(), "", args...)
}

func invokeWithInput(ctx context.Context, input string, args ...string) (status int, stdout, stderr string) {
	var out, err strings.Builder
	status = execute(ctx, &console{in: strings.NewReader(input), out: &out, err: &err}, args)
	return status, out.String(), err.String()
}

// scratch makes a folder of files the working one, for the rest of the test.
func scratch(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

const forkedSWC = "# A fork\n1 1 0 0 0 5 -1\n2 3 5 0 0 1 1\n3 3 15 0 0 1 2\n4 3 18 4 0 1 3\n5 3 18 -4 0 1 3\n"

func TestExitStatuses(t *testing.T) {
	scratch(t, map[string]string{"cell.swc": forkedSWC, "bad.swc": forkedSWC + "6 3 0 0 0 1 950\n", "-odd.swc": forkedSWC})
	for _, c := range []struct {
		line   string
		status int
		want   string // on standard output for status 0, and otherwise on standard error
	}{
		{"help", 0, "inspect FILE"},
		{"--version", 0, "cablescope "},
		{"help convert", 0, "--keep-tags"},
		{"inspect --help", 0, "--region EXPRESSION"},
		{"inspect cell.swc", 0, "5 segments in 5 branches"},
		{"inspect --swc=allen cell.swc", 0, "4 segments in 3 branches"},
		{"inspect cell.swc --locset (terminal)", 0, "3 locations"},
		{"inspect -- -odd.swc", 0, "5 segments"},
		{"", 2, "Usage"},
		{"inspec cell.swc", 2, `did you mean "inspect"?`},
		{"cell.swc", 2, "cablescope inspect cell.swc"},
		{"inspect", 2, "FILE is missing"},
		{"inspect cell.swc more", 2, `unexpected argument "more"`},
		{"inspect cell.swc --regoin x", 2, `did you mean "--region"?`},
		{"inspect cell.swc --region", 2, "--region needs a value"},
		{"inspect cell.swc --swc nueron", 2, `did you mean "neuron"?`},
		{"inspect cell.swc --scale 0", 2, "above zero"},
		{"convert cell.swc out.obj", 2, `cannot write the format "obj"`},
		{"convert cell.swc ./cell.swc", 2, "the original is kept"},
		{"inspect cel.swc", 1, `cel.swc: error: no such file; did you mean "cell.swc"?`},
		{"inspect .", 1, "this is a folder"},
		{"inspect bad.swc", 1, "bad.swc:7: error: sample 6 names parent 950, which is not in the file"},
		{"inspect cell.swc --swc arbor", 1, `the mode "auto" can read this file`},
		{"inspect cell.swc --region (tga)", 1, `region "(tga)":1:`},
		{"convert cell.swc nowhere/out.swc", 1, "its folder does not exist"},
	} {
		status, stdout, stderr := invoke(t, strings.Fields(c.line)...)
		got := stdout
		if c.status != 0 {
			if got = stderr; stdout != "" {
				t.Errorf("%s: failed but printed %q", c.line, stdout)
			}
		}
		if status != c.status || !strings.Contains(got, c.want) {
			t.Errorf("%s: status %d, %q; want %d, %q", c.line, status, got, c.status, c.want)
		}
	}
}

func TestInspectJSON(t *testing.T) {
	status, stdout, stderr := invokeWithInput(t.Context(), forkedSWC+"the end\n", "inspect", "-", "--json",
		"--region", `"soma"`, "--region", "(tag 9)", "--locset", "( root )", "--cv", "(single)")
	var got map[string]json.RawMessage
	if err := json.Unmarshal([]byte(stdout), &got); status != 0 || err != nil {
		t.Fatal(status, err, stderr)
	}
	for key, want := range map[string]string{
		"segments":    `5`,
		"length":      `30`,
		"branches":    `[{"parent":-1,"segments":1,"length":5,"area":157.07963`,
		"regions":     `{"\"soma\"":[[0,0,1],[1,0,1]],"(tag 9)":[]}`,
		"locsets":     `{"( root )":[[0,0]]}`,
		"cvs":         `{"(single)":[{"parent":-1,"cables":[[0,0,1],[1,0,1],[2,0,1],[3,0,1],[4,0,1]]}]}`,
		"diagnostics": `[{"severity":"warning","code":"swc-text","file":"-","line":7,`,
		"metadata":    `["A fork","the end"]`,
	} {
		if !strings.HasPrefix(string(got[key]), want) {
			t.Errorf("%s is %s, want %s", key, got[key], want)
		}
	}
	if strings.Contains(stdout, "null") || !strings.Contains(stderr, "-:7: warning: skipped") {
		t.Errorf("printed %s and %s", stdout, stderr)
	}
}

func TestFileTextCannotSteerTheTerminal(t *testing.T) {
	_, stdout, stderr := invokeWithInput(t.Context(), "# \x1b[2J\n\x1b[2J\n"+forkedSWC, "inspect", "-")
	if !strings.Contains(stdout, "[2J") || strings.Contains(stdout+stderr, "\x1b") {
		t.Errorf("printed %q and %q", stdout, stderr)
	}
}

func TestConvertKeepsTheCell(t *testing.T) {
	scratch(t, map[string]string{"cell.swc": forkedSWC, "labels.acc": `(label-dict (locset-def "tips" (terminal)))`})
	_, want, _ := invoke(t, "inspect", "cell.swc")
	_, want, _ = strings.Cut(want, "\n")
	want, _, _ = strings.Cut(want, "SWC mode")
	for _, out := range []string{"out.swc", "out.NML", "out.acc"} {
		status, _, warnings := invoke(t, "convert", "cell.swc", out, "--with", "labels.acc")
		if _, got, _ := invoke(t, "inspect", out); status != 0 || !strings.Contains(got, strings.TrimSpace(want)) {
			t.Errorf("%s reads back as\n%s\nwant\n%s", out, got, want)
		}
		if !strings.Contains(warnings, `["tips"]`) {
			t.Errorf("%s: no warning of the lost label in %q", out, warnings)
		}
	}
	if _, stdout, warnings := invoke(t, "convert", "cell.swc", "-", "--to", "acc", "--whole-cell", "--with", "labels.acc"); warnings != "" || !strings.Contains(stdout, `(locset-def "tips"`) {
		t.Errorf("printed %q and %q", stdout, warnings)
	}
}

func TestFailedConvertLeavesTheOldFile(t *testing.T) {
	scratch(t, map[string]string{"bad.swc": "1 1 0 0", "out.swc": "precious"})
	status, _, _ := invoke(t, "convert", "bad.swc", "out.swc")
	kept, _ := os.ReadFile("out.swc")
	if names, _ := filepath.Glob("*"); status != 1 || string(kept) != "precious" || len(names) != 2 {
		t.Errorf("status %d, left %q in %v", status, kept, names)
	}
}

func TestManualListsEveryCommand(t *testing.T) {
	page, err := os.ReadFile("../../docs/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	for name := range commands {
		if !strings.Contains(string(page), "`"+name+" ") {
			t.Errorf("docs/cli.md does not list %s", name)
		}
	}
}

func TestExportKeepsOtherFiles(t *testing.T) {
	scratch(t, map[string]string{"run.py": "precious"})
	status, _, stderr := invoke(t, "export", "gallery:ball-and-stick", ".")
	if names, _ := filepath.Glob("*"); status != 1 || !strings.Contains(stderr, "--force") || len(names) != 1 {
		t.Errorf("status %d, %q, leaving %v", status, stderr, names)
	}
	for _, args := range [][]string{{".", "--force"}, {"."}, {"new/folder"}, {"job.zip"}} {
		if status, _, stderr := invoke(t, append([]string{"export", "gallery:ball-and-stick"}, args...)...); status != 0 {
			t.Errorf("%v: status %d, %q", args, status, stderr)
		}
	}
	for _, cell := range []string{"morphology.acc", "new/folder/morphology.acc", "job.zip"} {
		if status, _, stderr := invoke(t, "inspect", cell); status != 0 {
			t.Errorf("%s: status %d, %q", cell, status, stderr)
		}
	}
}
