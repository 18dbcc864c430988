package open

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
)

func TestAScriptOnDiskFindsItsMechanisms(t *testing.T) {
	for name, choice := range map[string]string{"pyramid/mosinit.hoc": "Fig. 1b", "pyramid": "mosinit.hoc > Fig. 1b", "./pyramid/": "Fig. 1b"} {
		doc, _, err := Model(t.Context(), new(model.Session), vfs.Dir("../hoc/testdata"), name, Options{Options: format.Options{Cell: choice}})
		if err != nil || len(doc.Mechanisms) != 1 || !strings.Contains(doc.Decor.Text, "(envelope-pulse 10 60 0.8)") {
			t.Errorf("%s: %v, %+v", name, err, doc)
		}
	}
}

func TestAScriptCanBePacked(t *testing.T) {
	files := vfs.Map{"m/a.hoc": []byte("create soma\ninsert leak"), "m/mod/leak.mod": []byte("NEURON { SUFFIX leak  NONSPECIFIC_CURRENT i }\nASSIGNED { i }\nBREAKPOINT { i = v/1000 }")}
	if packed, err := Pack(t.Context(), files, "m/a.hoc", Options{}); err != nil || packed.Refusal != nil || !strings.Contains(string(packed.Document), "SUFFIX leak") {
		t.Errorf("%v, %+v", err, packed)
	}
}

func TestAScriptReadsNothingOutsideItsFolder(t *testing.T) {
	root := t.TempDir()
	outside := filepath.Join(root, "outside.hoc")
	if err := os.Mkdir(filepath.Join(root, "model"), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(outside, []byte("create soma\ninsert hh\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	_ = os.Symlink(outside, filepath.Join(root, "model", "link.hoc")) // where links can be made
	for _, name := range []string{"../outside.hoc", filepath.ToSlash(outside), "link.hoc"} {
		if err := os.WriteFile(filepath.Join(root, "model", "a.hoc"), []byte(`xopen("`+name+`")`), 0o644); err != nil {
			t.Fatal(err)
		}
		if _, _, err := Model(t.Context(), new(model.Session), vfs.Dir(root), "model/a.hoc", Options{}); err == nil || !strings.HasPrefix(err.Error(), "model/a.hoc:1: ") {
			t.Errorf("reading %s gives %v", name, err)
		}
	}
}

func TestAShapeInHocIsAMorphology(t *testing.T) {
	files := vfs.Map{"cell.txt": []byte("// traced\n{create soma, dend[2]}\nsoma {pt3dclear() pt3dadd(0,0,0,10) pt3dadd(10,0,0,10)}\nfor i=0,1 connect dend[i](0), soma(1)\n")}
	if kind := load.Sniff("readme.txt", []byte("To run it, type\nload_file(\"a.hoc\")\n")); kind == load.Hoc {
		t.Error("prose is taken for hoc")
	}
	opened, err := File(t.Context(), new(model.Session), files, "cell.txt", Options{})
	if err != nil || !opened.Bare || opened.Doc.Morphology.File != "cell.txt" || opened.Cell.Morphology.NumBranches() != 3 {
		t.Fatalf("%v, %+v", err, opened)
	}
	if _, ok := opened.Cell.Labels.Region("dend[1]"); !ok {
		t.Error("the sections have no regions")
	}
}
