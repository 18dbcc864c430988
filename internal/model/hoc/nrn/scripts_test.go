package nrn

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"cablescope/internal/model/hoc/lang"
)

const scripts = "../testdata/scripts"

func oneFile(text []byte) Files {
	return Files{Names: []string{"script.hoc"}, Read: func(string) ([]byte, error) { return text, nil }}
}

// The .out files are what NEURON prints, which .ci/checks/hoc.sh confirms.
func TestScriptsPrintWhatNEURONPrints(t *testing.T) {
	names, _ := filepath.Glob(scripts + "/*.hoc")
	if len(names) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, name := range names {
		t.Run(filepath.Base(name), func(t *testing.T) {
			text, _ := os.ReadFile(name)
			want, err := os.ReadFile(strings.TrimSuffix(name, "hoc") + "out")
			if err != nil {
				t.Fatal(err)
			}
			w, err := New(t.Context(), oneFile(text), "script.hoc")
			if err != nil {
				t.Fatal(err)
			}
			var out strings.Builder
			w.Out = &out
			if err := w.Load("script.hoc"); err != nil || w.Faults != nil {
				t.Error(err, w.Faults)
			}
			got, lines := strings.Split(out.String(), "\n"), strings.Split(string(want), "\n")
			for i, line := range lines {
				if i >= len(got) || got[i] != line {
					t.Errorf("line %d: got %q, want %q", i+1, got[min(i, len(got)-1)], line)
				}
			}
			if len(got) > len(lines) {
				t.Errorf("it goes on to print %q", got[len(lines)-1:])
			}
		})
	}
}

// FuzzWorld holds that no script makes the world panic, or outlast its limits.
func FuzzWorld(f *testing.F) {
	names, _ := filepath.Glob(scripts + "/*.hoc")
	for _, name := range append(names, "../testdata/pyramid/cell.hoc") {
		text, _ := os.ReadFile(name)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		w, err := New(ctx, oneFile(text), "script.hoc")
		if err != nil {
			t.Fatal(err)
		}
		w.Limits = lang.Limits{Work: w.Spent() + 200_000, Memory: 1 << 25}
		if c, err := w.Finish(w.Load("script.hoc")); err == nil && len(c.Cell.Sections) > 0 {
			_, _ = c.Cell.Document()
		}
		if ctx.Err() != nil {
			t.Error("the limits did not stop it")
		}
	})
}
