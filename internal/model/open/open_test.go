package open_test

import (
	"archive/zip"
	"bytes"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
)

const (
	swc      = "1 1 0 0 0 5 -1\n2 3 5 0 0 1 1\n3 3 105 0 0 1 2\n" // 3 segments
	sphere   = "1 1 0 0 0 5 -1\n"                                 // 2 segments
	document = `{"version": 1, "title": "Mine", "morphology": {"file": "cells/y.swc"}, "duration": 5,
		"labels": "(label-dict (region-def \"far\" (tag 3)))", "decor": "(decor (paint (all) (density (mechanism \"pas\"))))"}`
	stitches = `{"version": 1, "duration": 5, "morphology": {"stitches": [{"id": "a", "prox": [0, 0, 0, 1], "dist": [9, 0, 0, 1]}]}}`
	shape    = `<morphology id="m"><segment id="0"><proximal x="0" y="0" z="0" diameter="9"/><distal x="9" y="0" z="0" diameter="9"/></segment></morphology>`
	bareNML  = `<neuroml><cell id="c">` + shape + `</cell></neuroml>`
	biophys  = `<biophysicalProperties id="b"><membraneProperties><channelDensity id="d" ionChannel="leak" condDensity="1 S_per_m2" erev="-65mV" ion="non_specific"/>
		<specificCapacitance value="1 uF_per_cm2"/><initMembPotential value="-65mV"/></membraneProperties>
		<intracellularProperties><resistivity value="100 ohm_cm"/></intracellularProperties></biophysicalProperties>`
	cellNML = `<neuroml><include href="leak.nml"/><cell id="c">` + shape + biophys + `</cell></neuroml>`
	leakNML = `<neuroml><ionChannel id="leak" type="ionChannelPassive" conductance="1pS"/></neuroml>`
)

func mapOf(namesAndTexts ...string) vfs.Map {
	files := vfs.Map{}
	for pair := range slices.Chunk(namesAndTexts, 2) {
		files[pair[0]] = []byte(pair[1])
	}
	return files
}

func zipOf(namesAndTexts ...string) string {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for name, data := range mapOf(namesAndTexts...) {
		w, _ := archive.Create(name)
		w.Write(data)
	}
	archive.Close()
	return b.String()
}

func codes(list diag.List) (all []string) {
	for _, d := range list {
		all = append(all, d.Code)
	}
	return all
}

func TestWhateverOpensHasACellAndRuns(t *testing.T) {
	for _, c := range []struct {
		name     string
		files    []string // the first is the one to open
		segments int
		decor    string
		starter  bool
	}{
		{"SWC", []string{"y.swc", swc}, 3, `"hh"`, true},
		{"document", []string{"m/m.json", document, "m/cells/y.swc", swc}, 3, `"pas"`, false},
		{"stitches", []string{"s.json", stitches}, 1, "", false},
		{"bare NeuroML", []string{"c.nml", bareNML}, 1, `"hh"`, true},
		{"NeuroML", []string{"c.nml", cellNML, "leak.nml", leakNML}, 1, `"leak"`, false},
		{"gallery model", []string{"gallery:ball-and-stick", ""}, 2, `"hh"`, false},
		{"zip with other JSON", []string{"m.zip", zipOf("a.json", `{"morphology": "pyramidal"}`, "b.json", `{"version": "2.1", "morphology": 7}`,
			"m/m.json", document, "m/cells/y.swc", swc)}, 3, `"pas"`, false},
		{"zip without its folders", []string{"m.zip", zipOf("m.json", document, "y.swc", swc)}, 3, `"pas"`, false},
		{"zip of NeuroML", []string{"m.zip", zipOf("c.nml", cellNML, "leak.nml", leakNML)}, 1, `"leak"`, false},
		{"zip of parts", []string{"m.zip", zipOf("a/y.swc", swc, "a/d.acc", `(decor (paint (all) (density (mechanism "pas"))))`,
			"b/z.swc", sphere, "b/d.acc", `(decor (paint (all) (density (mechanism "nothing"))))`)}, 3, `"pas"`, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			var s model.Session
			defer s.Close()
			files, name := mapOf(c.files...), c.files[0]
			cell, _, err := open.Cell(t.Context(), &s, files, name, format.Options{})
			if err != nil || cell.Morphology.NumSegments() != c.segments {
				t.Fatalf("the cell is %+v, %v", cell, err)
			}
			doc, notes, err := open.Model(t.Context(), &s, files, name, open.Options{Duration: 1})
			if err != nil {
				t.Fatal(err)
			}
			if !strings.Contains(doc.Decor.Text, c.decor) || slices.Contains(codes(notes), "starter-model") != c.starter {
				t.Errorf("the decor is %s, and the notes are %v", doc.Decor.Text, notes)
			}
			if result, err := s.Run(t.Context(), doc, files, model.Options{}); err != nil || result.Reached < 1 || result.Reached > 1.1 {
				t.Errorf("the run gave %+v, %v", result, err)
			}
		})
	}
}

func TestAModelsCellHasItsLabelsAndDecor(t *testing.T) {
	files := mapOf("m.json", document, "cells/y.swc", swc, "more.acc", `(label-dict (region-def "near" (tag 1)))`)
	var s model.Session
	cell, opened, err := open.Cell(t.Context(), &s, files, "m.json", format.Options{Scale: 2}, "more.acc")
	if err != nil || opened.Bare {
		t.Fatal(opened, err)
	}
	if !slices.Contains(cell.Listed, "far") || !slices.Contains(cell.Listed, "near") || len(cell.Decor.Paintings) != 1 || cell.Morphology.Segment(0).Prox.Radius != 10 {
		t.Errorf("got %+v", cell)
	}
	if slices.Contains(opened.Cell.Labels.Names(), "near") {
		t.Error("the added labels changed the session's cell")
	}
}

func TestChoosingAFileInAZip(t *testing.T) {
	files := mapOf("z.zip", zipOf("a/y.swc", swc, "b/z.swc", sphere, "notes.txt", "Hello"))
	for choice, want := range map[string]string{"": "a/y.swc", "z.swc": "b/z.swc", "b/z.swc": "b/z.swc"} {
		cell, opened, err := open.Cell(t.Context(), new(model.Session), files, "z.zip", format.Options{Cell: choice})
		if err != nil || cell.ID != want || len(cell.IDs) != 2 || !slices.Equal(codes(cell.Diagnostics), []string{"zip-choice"}) {
			t.Fatalf("%q: got %+v, %v", choice, cell, err)
		}
		if unused := opened.Files.Unused(); len(unused) != 2 || slices.Contains(unused, want) {
			t.Errorf("%q: unused are %v", choice, unused)
		}
	}
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		files      []string
		cell, want string
	}{
		{[]string{"z.zip", zipOf("a.swc", swc, "b.swc", swc)}, "c.swc", `no morphology file "c.swc"`},
		{[]string{"z.zip", zipOf("notes.txt", "Hello")}, "", "the zip holds no morphology"},
		{[]string{"z.zip", zipOf("inner.zip", zipOf("a.swc", swc))}, "", "holds another zip, inner.zip"},
		// A zip stands alone, and a faulty model is not passed over for its cell.
		{[]string{"z.zip", zipOf("m.json", document), "cells/y.swc", swc}, "", "y.swc: no such file"},
		{[]string{"z.zip", zipOf("m.json", `{"version": 1, "morphology": "", "dtt": 1}`, "y.swc", swc)}, "", `m.json:1:34: a model document has no key "dtt"`},
		{[]string{"a.json", `{"morphology": ""}`}, "", `needs "version"`},
		{[]string{"d.acc", "(decor)"}, "", "an ACC decor, with no morphology"},
		{[]string{"c.nml", cellNML}, "", "leak.nml"},
		{[]string{"gallery:nothing", ""}, "", `the gallery has no "nothing"`},
	} {
		o := open.Options{Options: format.Options{Cell: c.cell}}
		if _, _, err := open.Model(t.Context(), new(model.Session), mapOf(c.files...), c.files[0], o); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestARefusedModelKeepsItsShape(t *testing.T) {
	opened, err := open.File(t.Context(), new(model.Session), mapOf("c.nml", cellNML), "c.nml", open.Options{})
	if err != nil || opened.Refusal == nil || opened.Cell.Morphology.NumSegments() != 1 {
		t.Errorf("got %+v, %v", opened, err)
	}
}
