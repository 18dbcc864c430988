package open_test

import (
	"slices"
	"strings"
	"testing"

	"cablescope/internal/model/open"
)

func TestPackTakesOnlyWhatIsPartOfTheModel(t *testing.T) {
	const shape = `<neuroml><morphology id="rod"><segment id="0"><proximal x="0" y="0" z="0" diameter="4"/><distal x="50" y="0" z="0" diameter="2"/></segment></morphology></neuroml>`
	files := mapOf("private.txt", "private words", "rod.nml", shape,
		"cell.nml", `<neuroml><include href="rod.nml"/><cell id="c" morphology="rod"/></neuroml>`,
		"include.nml", `<neuroml><include href="rod.nml"/><include href="private.txt"/><cell id="c" morphology="rod"/></neuroml>`,
		"model.json", `{"version": 1, "morphology": {"file": "cell.nml"}}`,
		"indirect.json", `{"version": 1, "morphology": {"file": "include.nml"}}`,
		"decor.json", `{"version": 1, "morphology": {"file": "rod.nml"}, "decor": {"file": "private.txt"}}`,
		"thief.json", `{"version": 1, "morphology": {"file": "rod.nml"}, "mechanisms": ["NEURON { SUFFIX x } STATE { INCLUDE \"private.txt\" }"]}`,
		"mechanism.json", `{"version": 1, "morphology": {"file": "rod.nml"}, "mechanisms": [{"file": "private.txt"}]}`)
	packed, err := open.Pack(t.Context(), files, "model.json", open.Options{})
	if err != nil || !slices.Equal(packed.Files, []string{"model.json", "cell.nml", "rod.nml"}) {
		t.Fatalf("%+v, %v", packed, err)
	}
	if _, err := open.Pack(t.Context(), mapOf("alone.json", string(packed.Document)), "alone.json", open.Options{}); err != nil {
		t.Errorf("the document does not stand alone: %v", err)
	}
	for _, name := range []string{"include.nml", "indirect.json", "decor.json", "mechanism.json", "thief.json"} {
		packed, err := open.Pack(t.Context(), files, name, open.Options{})
		if err == nil && (slices.Contains(packed.Files, "private.txt") || strings.Contains(string(packed.Document), "private words")) {
			t.Errorf("%s carries off the file", name)
		}
	}
}
