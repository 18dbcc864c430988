package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// wings is the order of imports: a wing imports only those after it.
var wings = []string{
	"internal/ui", "internal/worker", "internal/draw", "internal/analysis", "internal/model", "internal/format",
	"core", "internal/solver", "internal/mechanism", "internal/base",
}

// apart may import any wing, and no wing imports them outside its tests.
var apart = []string{"internal/site", "internal/testkit"}

// exceptions are what a package may import from above.
var exceptions = map[string][]string{
	"internal/solver/fvm": {"core/morph", "core/cv"},
	"core/model":          {"internal/model", "internal/format"},
	"core/neuroml":        {"internal/format/nml"},
}

func within(pkg string) func(string) bool {
	return func(folder string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") }
}

func mayImport(from, to string) bool {
	i, j := slices.IndexFunc(wings, within(from)), slices.IndexFunc(wings, within(to))
	return i < 0 || j >= i || to == "core/diag" || slices.ContainsFunc(exceptions[from], within(to))
}

func TestInternalHoldsOnlyWings(t *testing.T) {
	entries, err := os.ReadDir("internal")
	if err != nil || len(entries) > 12 {
		t.Fatalf("internal/ has %d entries; %v", len(entries), err)
	}
	for _, e := range entries {
		if !slices.Contains(slices.Concat(wings, apart), "internal/"+e.Name()) {
			t.Errorf("internal/%s is not in the order of wings", e.Name())
		}
	}
}

// TestWingsImportDownwards reads the files themselves, so as to see those of every build.
func TestWingsImportDownwards(t *testing.T) {
	if mayImport("internal/base/text", "core/morph") || mayImport("core/cable", "wasm/dom") || mayImport("internal/model", "internal/testkit/bench") {
		t.Fatal("the rule lets everything through")
	}
	for _, wing := range wings {
		err := filepath.WalkDir(wing, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
			if err != nil {
				return err
			}
			for _, spec := range file.Imports {
				to, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "cablescope/")
				if ours && !mayImport(path.Dir(filepath.ToSlash(name)), to) {
					t.Errorf("%s imports %s, which is not below it", name, to)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
