package model_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
)

const forNeuron = `{"version": 1, "conventions": "neuron", "duration": 1,
"morphology": {"stitches": [{"id": "s", "prox": [0, 0, 0, 8], "dist": [20, 0, 0, 8]}]},
"mechanisms": [{"file": "mod/x.mod"}, {"file": "mod/broken.mod"}],
"function_tables": [{"mechanism": "x", "function": "f", "x": [-70, -60], "y": [0, 10]}],
"ions": [{"name": "z", "reversal_potential": 30}],
"ion_styles": [{"ion": "z", "nernst": "never"}],
"decor": "(decor (paint (all) (density (mechanism \"x\"))))",
"probes": [{"name": "s", "kind": "density-state", "at": "(root)", "mechanism": "x", "state": "s"}]}`

var modFiles = vfs.Map{
	"mod/x.mod":      []byte(`NEURON { SUFFIX x USEION z READ ez, zi VALENCE 1 } STATE { s } INCLUDE "rest.inc"`),
	"mod/rest.inc":   []byte("FUNCTION_TABLE f(v) INITIAL { s = f(v) + ez + zi }"),
	"mod/broken.mod": []byte("TITLE\nLAG x NEURON { SUFFIX lagging }"),
}

func TestAModelForNeuronRunsAsItIsAndInlined(t *testing.T) {
	doc, err := model.Parse("m.json", []byte(forNeuron))
	if err != nil {
		t.Fatal(err)
	}
	inlined, err := doc.Inline(modFiles)
	if err != nil {
		t.Fatal(err)
	}
	for doc, files := range map[*model.Document]vfs.Map{doc: modFiles, inlined: nil} {
		r, err := new(model.Session).Run(t.Context(), doc, files, model.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if s := r.Traces[0].Values[0][0]; math.Abs(s-36) > 1e-12 || len(r.Warnings) != 1 || !strings.Contains(fmt.Sprint(r.Warnings), `does not use "lagging"`) {
			t.Errorf("s is %g, with the warnings %v", s, r.Warnings)
		}
	}
}

func TestFaultsInAModelForNeuron(t *testing.T) {
	for _, c := range [][3]string{
		{`(mechanism \"x\")`, `(mechanism \"lagging\")`, "mod/broken.mod:2:1: LAG is not supported"},
		{`"neuron"`, `"NEURON"`, `"conventions" is "NEURON", and must be "arbor" or "neuron"`},
		{`"never"`, `"often"`, `"nernst" is "often"`},
		{`"ion": "z"`, `"ion": "y"`, `no ion "y"`},
		{`"function": "f"`, `"function": "g"`, `"x" has no FUNCTION_TABLE "g"`},
		{`[-70, -60]`, `[-60, -70]`, "x must rise"},
		{`[0, 10]`, `[0]`, "2 values of x and 1 of y"},
		{`{"mechanism": "x", "function": "f", "x": [-70, -60], "y": [0, 10]}`, "", "rest.inc:1:16: the FUNCTION_TABLE f"},
	} {
		doc, err := model.Parse("m.json", []byte(strings.Replace(forNeuron, c[0], c[1], 1)))
		if err == nil {
			_, err = new(model.Session).Run(t.Context(), doc, modFiles, model.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v\nwant %s", err, c[2])
		}
	}
}
