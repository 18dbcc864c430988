package main

import (
	"os"
	"strings"
	"testing"
)

func TestRepairsInADocumentAndOnTheCommandLineAgree(t *testing.T) {
	scratch(t, map[string]string{
		"cell.swc":   forkedSWC,
		"half.json":  `{"version": 1, "morphology": {"file": "cell.swc", "repairs": [{"op": "delete", "line": 5}]}}`,
		"wrong.json": "{\"version\": 1, \"morphology\": {\"file\": \"cell.swc\", \"repairs\": [\n{\"op\": \"delete\", \"line\": 99}]}}",
		"probe.json": `{"version": 1, "morphology": {"file": "cell.swc"}, "probes": [{"name": "v", "kind": "voltage", "at": "(location 3 1)"}]}`,
	})
	_, flags, _ := invoke(t, "convert", "cell.swc", "-", "--to", "swc", "--repair", "delete line=5", "--repair", "flip axis=y")
	_, replayed, _ := invoke(t, "convert", "half.json", "-", "--to", "swc", "--repair", "flip axis=y")
	if flags != replayed || !strings.Contains(flags, "# Repair 1 (delete line=5): deleted the subtree at line 5: 1 segment, 5 µm\n") || !strings.HasSuffix(flags, "4 3 18 4 0 1 3\n") {
		t.Errorf("the flags give\n%s\nand the document\n%s", flags, replayed)
	}
	if original, _ := os.ReadFile("cell.swc"); string(original) != forkedSWC {
		t.Error("the file was changed")
	}
	for want, args := range map[string][]string{
		"wrong.json:2:1: error: repair 1 (delete line=99): line 99 of the file makes no segment": {"wrong.json"},
		"cell.swc: error: repair 1 (join line=5): that segment is not in a fragment":             {"cell.swc", "--repair", "join line=5"},
		`did you mean "smooth"?`:               {"cell.swc", "--repair", "smoth"},
		"names segments or branches by number": {"probe.json", "--repair", "delete line=5"},
	} {
		if _, _, said := invoke(t, append([]string{"inspect"}, args...)...); !strings.Contains(said, want) {
			t.Errorf("%q says %s, want %s", args, said, want)
		}
	}
}
