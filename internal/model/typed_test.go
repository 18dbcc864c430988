package model_test

import (
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
)

func TestDocumentsAsPeopleTypeThem(t *testing.T) {
	files := vfs.Dir("testdata")
	for _, path := range []string{`typed/new.swc`, `typed\\new.swc`, `typed\new.swc`, `.\typed\new.swc`} {
		doc, err := model.Parse("m.json", []byte(`// a cell, "mine"
			{"version": 1, /* one,
			   two */ "title": "a // b, ] \\n", # more
			 "probes": [{"name": "v", "kind": "cv-voltage", "at": "(root)",},`+"\u00a0"+`],
			 "morphology": {"file": "`+path+`"}, // last
			}`))
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		if doc.Title != `a // b, ] \n` || len(doc.Probes) != 1 || !doc.HadComments() {
			t.Errorf("%s: read as %+v", path, doc)
		}
		if _, err := new(model.Session).Cell(doc, files); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestSlipsAreExplainedInWords(t *testing.T) {
	for line, want := range map[string]string{
		`“duration”: 5`:               "2:1: “ is a curly quote",
		`"duration”: 5, "dt": 1`:      "2:10: ” is a curly quote",
		`"title": "a”`:                "2:12: ” is a curly quote",
		`/* é */ 'dt': 1`:             "2:9: a string needs double quotes",
		`dt: 1`:                       "2:1: a key in double quotes",
		`"dt" 1`:                      "2:6: a colon is missing",
		`"dt": 1 "duration": 5`:       "2:9: a comma is missing",
		`"dt": 0,025`:                 "2:9: a key is expected here; a number takes a decimal point",
		`"dt": .5`:                    `2:7: ".5" is no value`,
		`"dt": 5.`:                    `2:7: "5." is no value`,
		`"dt": 5ms`:                   `2:7: "5ms" cannot stand here`,
		`"dt": 5 ms`:                  `2:9: "ms" cannot stand here`,
		`"dt": −5`:                    "2:7: − is a typographic dash",
		`"dt": ,`:                     "2:7: a value is missing",
		`"dt": NaN`:                   `2:7: "NaN" is no value`,
		`"scale_each_cv": True`:       `2:18: "True" is no value`,
		`"dt": 1e999`:                 "2:7: dt must be a number",
		`"title": "a\q"`:              "2:13: a backslash in a string must be doubled",
		"\"decor\": \"(decor\n)\"":    "2:17: the string is not closed on its line",
		`"decor": "(mechanism "hh")"`: `2:22: this quote ends the string too soon`,
		`"probes": [{}}`:              "2:14: this } does not match",
		`"probes": [,]`:               "2:12: a value is missing",
		`"dt": 1 /* and`:              "the text ends before the document does",
	} {
		_, err := model.Parse("m.json", []byte("{\"version\": 1,\n"+line+"\n}"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}

func TestScaleAppliesToStitches(t *testing.T) {
	doc, err := model.Parse("m.json", []byte(`{"version": 1, "morphology": {"scale": 10, "stitches": [{"id": "a", "prox": [0,0,0,1], "dist": [2,0,0,1]}]}}`))
	if err != nil {
		t.Fatal(err)
	}
	cell, err := new(model.Session).Cell(doc, nil)
	if err != nil {
		t.Fatal(err)
	}
	if s := cell.Morphology.Segment(0); s.Length() != 20 || s.Dist.Radius != 10 {
		t.Errorf("the segment is %+v", s)
	}
}
