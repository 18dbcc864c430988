package main

import (
	"os"
	"strings"
	"testing"
)

func TestSavedExperimentRunsAgain(t *testing.T) {
	scratch(t, nil)
	status, first, stderr := invoke(t, "sweep", "gallery:ball-and-stick", "--vary", "stimulus.amplitude=0:0.4:3", "--name", "drive", "--save", "m.json", "-o", "t.csv")
	if status != 0 {
		t.Fatal(stderr)
	}
	if _, again, stderr := invoke(t, "sweep", "m.json", "--name", "drive"); again != first {
		t.Errorf("the saved sweep gives\n%s%s\nand not\n%s", again, stderr, first)
	}
	if table, _ := os.ReadFile("t.csv"); !strings.HasPrefix(string(table), "stimulus.amplitude (nA),spikes,") || strings.Count(string(table), "\n") != 4 {
		t.Errorf("the table is\n%s", table)
	}
}

func TestBadOutputsAreRefusedBeforeTheWork(t *testing.T) {
	scratch(t, nil)
	for line, want := range map[string]string{
		"fi --traces model.json":       "--traces takes a file that ends in .csv",
		"impedance --map cell.png":     "--map takes a file that ends in .svg",
		"vclamp --save model.csv":      "--save takes a file that ends in .json",
		"fi -o a.csv --traces ./a.csv": "two outputs",
		"fi -o nowhere/a.csv":          "its folder does not exist",
		"run -o nowhere/a.csv":         "its folder does not exist",
		"convergence --factor 0":       "above zero",
	} {
		if status, stdout, stderr := invoke(t, append(strings.Fields(line), "gallery:ball-and-stick")...); status == 0 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, want %q\n%s%s", line, status, want, stdout, stderr)
		}
	}
}
