package open_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
)

// withAxon has a soma of radius 10, 100 µm of dendrite of radius 1, and 200 µm of axon that thins from a radius of 1 to 0.25.
const withAxon = "1 1 0 0 0 10 -1\n2 3 0 10 0 1 1\n3 3 0 110 0 1 2\n4 2 0 -10 0 1 1\n5 2 0 -50 0 1 4\n6 2 0 -210 0 0.25 5\n7 2 9 -50 0 0.25 5\n"

const (
	conditions  = `"conditions": [{"celsius": 34, "v_init": -80, "erev": [{"section": "soma", "ena": 53, "ek": -107}]}]`
	perisomatic = `{"passive": [{"ra": 1, "e_pas": -75, "cm": [{"section": "dend", "cm": 2}]}], ` + conditions + `, "genome": [
		{"section": "soma", "name": "g_pas", "value": 1e-4, "mechanism": ""}, {"section": "dend", "name": "g_pas", "value": 2e-4, "mechanism": ""},
		{"section": "axon", "name": "g_pas", "value": 3e-4, "mechanism": ""}]}`
	allActive = `{"passive": [{"ra": 100}], ` + conditions + `, "genome": [{"section": "soma", "name": "e_pas", "value": "-70", "mechanism": ""},
		{"section": "soma", "name": "gbar_Ca_HVA", "value": "0.001", "mechanism": "Ca_HVA"},
		{"section": "soma", "name": "decay_CaDynamics", "value": "300", "mechanism": "CaDynamics"},
		{"section": "axon", "name": "gbar_Ih", "value": "0.002", "mechanism": "Ih"}]}`
	allenManifest = `{"biophys": [{"model_file": ["manifest.json", "7_fit.json"]}], "manifest": [{"key": "MORPHOLOGY", "spec": "c.swc"}]}`
	ownIh         = "NEURON { SUFFIX Ih NONSPECIFIC_CURRENT i RANGE gbar }\nPARAMETER { gbar = 0 }\nASSIGNED { v i }\nBREAKPOINT { i = gbar * (v + 45) }\n"
)

// tagArea sums the membrane of one tag, in µm².
func tagArea(cell *format.Cell, tag int) (area float64) {
	for id := range cell.Morphology.NumSegments() {
		if s := cell.Morphology.Segment(id); s.Tag == tag {
			area += s.Area()
		}
	}
	return area
}

func TestAPerisomaticFitHasItsInputResistance(t *testing.T) {
	download := []string{"d/manifest.json", allenManifest, "d/7_fit.json", perisomatic, "d/c.swc", withAxon, "d/c_marker_m.swc", sphere}
	files := mapOf(append(download, "d.zip", zipOf(download...), "loose.zip", zipOf("fit.json", perisomatic, "any.swc", withAxon))...)
	for _, name := range []string{"d/manifest.json", "d/7_fit.json", "d.zip", "loose.zip"} {
		var s model.Session
		defer s.Close()
		doc, notes, err := open.Model(t.Context(), &s, files, name, open.Options{})
		if err != nil || strings.Contains(doc.Decor.Text, `"hh"`) || slices.Contains(codes(notes), "starter-model") {
			t.Fatal(name, notes, err)
		}
		result, err := s.Run(t.Context(), doc, files, model.Options{})
		if err != nil {
			t.Fatal(err)
		}
		decor, _ := s.Decor(doc, files)
		_, _, step, _ := decor.Placements[len(decor.Placements)-1].Item.(interface {
			AsPulse() (float64, float64, float64, bool)
		}).AsPulse()
		// The cell is isopotential: a sphere, the dendrite, and the stub of 60 µm by 1 µm. Its conductance is in µS.
		conductance := 1e-2 * math.Pi * (400*1e-4 + 200*2e-4 + 60*3e-4)
		if peak := slices.Max(result.Traces[0].Values[0]); math.Abs((peak+75)*conductance/step-1) > 0.002 {
			t.Errorf("%s: %g nA gave %g mV, want %g", name, step, peak, step/conductance-75)
		}
	}
}

func TestAnAllActiveFit(t *testing.T) {
	files := mapOf("manifest.json", allenManifest, "7_fit.json", allActive, "c.swc", withAxon, "modfiles/Ih.mod", ownIh)
	var s model.Session
	defer s.Close()
	// The second diameter is that of the middle of the first section beyond 60 µm.
	for axon, area := range map[string]float64{"": 60 * math.Pi, "truncated": 30 * math.Pi * (2 + 1.25)} {
		if cell, _, err := open.Cell(t.Context(), &s, files, "7_fit.json", format.Options{Cell: axon}); err != nil || math.Abs(tagArea(cell, 2)/area-1) > 0.01 {
			t.Errorf("the %q axon has %g µm², want %g; %v", axon, tagArea(cell, 2), area, err)
		}
	}
	doc, _, err := open.Model(t.Context(), &s, files, "7_fit.json", open.Options{Duration: 100})
	if err != nil || !strings.Contains(doc.Decor.Text, `"allen::Ca_HVA"`) || !strings.Contains(doc.Decor.Text, `(mechanism "Ih"`) {
		t.Fatal(doc, err)
	}
	at := doc.Probes[0].At
	doc.Probes = []model.Probe{{Name: "e", Kind: "ion-reversal-potential", Ion: "ca", At: at}, {Name: "c", Kind: "ion-int-concentration", Ion: "ca", At: at}}
	result, err := s.Run(t.Context(), doc, files, model.Options{})
	if err != nil {
		t.Fatal(err)
	}
	last := len(result.Time) - 1
	reversal, inside := result.Traces[0].Values[0][last], result.Traces[1].Values[0][last]
	if nernst := 1000 * 8.314462 * 307.15 / (2 * 96485.33) * math.Log(2/inside); math.Abs(reversal-nernst) > 0.01 {
		t.Errorf("calcium reverses at %g mV, want %g", reversal, nernst)
	}
}

const (
	stubACC     = "(morphology (branch 0 -1 (segment 0 (point 0 -10 0 0.5) (point 0 -70 0 0.5) 2)))"
	cylinderSWC = "1 1 0 -10 0 10 -1\n2 1 0 10 0 10 1\n3 2 0 20 0 1 2\n4 2 0 210 0 1 3\n5 3 50 10 0 1 2\n"
)

func TestABluePyOptCellHasItsReplacedAxon(t *testing.T) {
	for morphology, axon := range map[string]float64{
		`"original": "c.swc"`:                                                (11*math.Hypot(9, 10) + 380) * math.Pi,
		`"original": "c.swc", "replace_axon": "a.acc"`:                       60 * math.Pi,
		`"original": "absent.swc", "replace_axon": "x", "modified": "a.acc"`: 60 * math.Pi,
	} {
		files := mapOf("e.zip", zipOf("e/m.json", `{"cell_model_name": "m", "morphology": {`+morphology+`}, "label_dict": "l.acc", "decor": "d.acc"}`,
			"e/c.swc", cylinderSWC, "e/a.acc", stubACC, "e/l.acc", `(label-dict (region-def "all" (all)))`, "e/d.acc", `(decor (paint (region "all") (density (mechanism "pas"))))`))
		var s model.Session
		cell, opened, err := open.Cell(t.Context(), &s, files, "e.zip", format.Options{})
		if err != nil || math.Abs(tagArea(cell, 2)/axon-1) > 1e-9 || len(cell.Decor.Paintings) != 1 {
			t.Fatalf("%s: the axon has %g µm², want %g; %v", morphology, tagArea(cell, 2), axon, err)
		}
		if uses := opened.Uses(); uses[0].File != "e/m.json" || uses[4].Used != strings.HasSuffix(morphology, `"replace_axon": "a.acc"`) {
			t.Errorf("%s: %v", morphology, uses)
		}
	}
}

func TestFaultsOfAFit(t *testing.T) {
	for fit, want := range map[string]string{
		strings.Replace(perisomatic, `"g_pas"`, `"gg_pas"`, 1):         `"gg", which pas does not have`,
		strings.Replace(perisomatic, `"axon"`, `"myelin"`, 1):          `"section" of soma`,
		strings.Replace(perisomatic, `"celsius": 34,`, "", 1):          `"celsius"`,
		strings.Replace(perisomatic, `"dend", "name"`, `7, "name"`, 1): `fit.json:2:`,
		strings.Replace(allActive, "Ca_HVA", "Ca_X", 2):                "Ca_X",
		strings.Replace(allActive, `"300"`, `"N/A"`, 1):                `fit.json: "N/A" stands where a number should`,
		perisomatic[:len(perisomatic)-5]:                               "fit.json:3",
	} {
		if _, _, err := open.Model(t.Context(), new(model.Session), mapOf("fit.json", fit, "reconstruction.swc", withAxon), "fit.json", open.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, _, err := open.Model(t.Context(), new(model.Session), mapOf("fit.json", perisomatic), "fit.json", open.Options{}); err == nil || !strings.Contains(err.Error(), "SWC file") {
		t.Errorf("got %v", err)
	}
}
