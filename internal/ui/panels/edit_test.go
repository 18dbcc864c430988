package panels

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/model/complete"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
)

func (p *page) clickCell(branch int, pos float64) {
	at := morph.Location{Branch: branch, Pos: pos}
	p.Stage.ClickOnCell(&figure.Hit{Segment: p.figure.shape.SegmentAt(at), Location: at})
	p.settle()
}

func TestAProbeFollowsAGlobalThatIsSetInAForm(t *testing.T) {
	p := withCell(t)
	p.Work.Edit(func(d *model.Document) {
		d.Decor.Text, d.Probes = `(decor (paint (all) (density (mechanism "pas"))))`, []model.Probe{{Name: "state", Mechanism: "pas"}}
	})
	p.click("tab-biophysics", "item-0")
	if p.enter("item-0-e", "-60"); p.Work.Doc().Probes[0].Mechanism != "pas/e=-60" {
		t.Errorf("the probe is %+v", p.Work.Doc().Probes[0])
	}
}

func TestFormAndTextStayInStep(t *testing.T) {
	p := withCell(t)
	p.click("tab-biophysics", "decor-as-text")
	p.enter("decor-text", "(decor\n ; the leak\n (paint (tag 3) (density (mechanism \"pas\" (\"g\" 0.002)))))")
	p.click("item-0")
	if got := control[form.Field](p, "item-0-g").Value; got != "0.002" {
		t.Errorf("the form shows %q", got)
	}
	p.enter("item-0-e", "−60,5")
	p.enter("item-0-g", "")
	shown, _ := p.Form.Shown(control[form.Field](p, "decor-text"))
	if want := "(decor\n ; the leak\n (paint (tag 3) (density (mechanism \"pas/e=-60.5\"))))"; shown != want {
		t.Errorf("the text is %q", shown)
	}

	good := p.Work.Doc()
	p.enter("item-0-g", "fast")
	p.enter("decor-text", "(decor\n (paint (tag 3)")
	if p.wantIn("the fault", p.fault("item-0-g"), "not a number"); p.fault("decor-text") == "" || p.Work.Doc() != good {
		t.Error("invalid text reached the model, or was not marked")
	}
}

func TestFaultsOfTheModelAreMarkedInPlace(t *testing.T) {
	p := withCell(t)
	p.click("tab-biophysics")
	p.enter("paint", "hh")
	if card := control[form.Card](p, "item-4"); card.Fault == nil || p.Cell.CVs == nil {
		t.Errorf("painting hh twice is not marked on its card: %v", p.Cell.Check.Faults)
	}
	p.click("item-4-region-show")
	p.enter("item-4-region", `"sona"`)
	p.wantIn("the fault", p.fault("item-4-region"), `did you mean "soma"`)
	p.click("tab-file", "show-fault", "item-4-remove")
	if p.notices() != "" || p.spikes() == 0 {
		t.Errorf("the fault outlived its cause: %s", p.notices())
	}
}

func TestLabels(t *testing.T) {
	p := withCell(t)
	p.click("tab-labels")
	p.enter("expression", "(radius-lt (all) 1)")
	p.enter("expression", "(radius-lt (all")
	if regions := p.figure.options.Regions; len(regions) != 1 || len(regions[0].Cables) != 2 || p.fault("expression") == "" {
		t.Errorf("the last good region is not shown with the fault marked: %v", regions)
	}
	p.enter("expression", "(branch 9)")
	p.wantIn("the fault", p.fault("expression"), "9")
	p.enter("expression", "(distance 1 (root))")
	if v := p.figure.options.Values; v == nil || slices.Max(v.Values) < 100 {
		t.Errorf("the scale is not shown as colour: %v", v)
	}
	p.enter("expression", "(terminal) ; tips")
	p.click("keep-label")
	p.enter("label-0-name", "soma")
	p.wantIn("the fault", p.fault("label-0-name"), "already in use")
	p.enter("label-0-name", `the "tips"`)
	p.wantIn("the labels", p.Work.Doc().Labels.Text, `(locset-def "the \"tips\"" (terminal))`)
	if l := p.figure.options.Locsets; len(l) != 1 || len(l[0].Locations) != 3 || !slices.Contains(p.Cell.Names()[complete.Locset], `the "tips"`) {
		t.Errorf("the label is not shown or offered: %v", l)
	}

	p.Stage.PointOnCell(&figure.Hit{Segment: 2, Location: morph.Location{Branch: 2, Pos: 0.5}})
	p.settle()
	table := control[form.Table](p, "file-label-table")
	if table.Row(0).Marked || !table.Row(2).Marked {
		t.Error("pointing at the dendrite does not mark its label alone")
	}
	table.Row(0).Point(true)
	if p.settle(); len(p.figure.highlighted.Cables) != 2 {
		t.Errorf("pointing at the soma's label highlights %v", p.figure.highlighted)
	}
}

func TestPoliciesComeApartAndTogether(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "(fixed-per-branch 1)",
		"(cv-policy-max-extent 0.02 mm (tag 3))": "(max-extent 20 (tag 3))",
		"(single) | (every-segment (tag 3)) | (d-lambda 0.2 (all) (flag-interior-forks))": "(replace (single) (every-segment (tag 3)) (d-lambda 0.2 (all) (flag-interior-forks)))",
		"(join (explicit (root)) (max-extent 5))":                                         "(join (explicit (root)) (max-extent 5))",
		"(replace (single) (join (single) (every-segment)))":                              "",
		"(refine 2 (single))": "",
	} {
		if p, ok := parsePolicy(text); ok != (want != "") || ok && p.String() != want {
			t.Errorf("%s gives %v, %v", text, p, ok)
		}
	}
}

func TestComposingAPolicy(t *testing.T) {
	p := withCell(t)
	p.click("tab-cvs")
	p.enter("rule-0-kind", "fixed-per-branch")
	p.enter("rule-0-amount", "4")
	if s := p.Cell.Check.CVs; s.Count != 5*4+2 || s.Forks != 2 || math.Abs(s.Shortest-2) > 1e-9 || p.figure.options.CVs.Len() != s.Count {
		t.Errorf("the CVs are %+v", s)
	}
	p.click("add-rule")
	p.enter("rule-1-domain", `"dend"`)
	p.wantIn("the policy", p.Work.Doc().CVPolicy, `(replace (fixed-per-branch 4) (single (region "dend")))`)
	count := p.figure.options.CVs.Len()
	p.enter("policy", "(max-extent 1e-9)")
	if p.fault("policy") == "" || p.figure.options.CVs.Len() != count {
		t.Error("a policy past the limit is not marked, or cost the last good CVs")
	}
}

func TestPlacingWithClicks(t *testing.T) {
	p := withCell(t)
	p.click("tab-biophysics", "item-2-remove", "place-synapse")
	p.clickCell(2, 0.123456)
	p.wantIn("the decor", p.Work.Doc().Decor.Text, `(place (location 2 0.1235) (synapse (mechanism "expsyn")) "synapse")`)
	p.enter("events-0-times", "10, 40 70")
	p.enter("item-3-label", "input")
	if p.Work.Doc().Events[0].Target != "input" || p.spikes() != 3 {
		t.Errorf("three events gave: %s", p.Screen().Status)
	}
	for _, branch := range []int{3, 4} {
		p.click("place-junction")
		p.clickCell(branch, 1)
	}
	if j := p.Work.Doc().Junctions; len(j) != 1 || j[0].Between != [2]string{"junction", "junction2"} {
		t.Errorf("the junctions are %v", j)
	}
	p.click("place-probe", "pick-soma", "probe-1-at-pick")
	p.clickCell(3, 1)
	if p.spikes(); len(p.figure.options.Markers) != 6 || p.Runs.Last.Lines[1].At != (morph.Location{Branch: 3, Pos: 1}) {
		t.Errorf("the markers are %v", p.figure.options.Markers)
	}
	p.click("tab-biophysics", "item-4-remove", "item-3-remove")
	if d := p.Work.Doc(); d.Events != nil || d.Junctions != nil || p.spikes() != 0 {
		t.Errorf("events %v and junctions %v outlived their items", d.Events, d.Junctions)
	}
}

func TestEveryKindOfProbeRunsAsAdded(t *testing.T) {
	p := withCell(t)
	p.click("tab-biophysics", "place-synapse", "pick-soma")
	p.enter("paint", "BBP::CaDynamics_E2")
	p.click("tab-run")
	for i, option := range probeOptions() {
		if p.enter("add-probe", option.Value); strings.Contains(option.Value, "int-concentration") {
			p.enter(probeID(i+1)+"-ion", "ca")
		}
	}
	p.spikes()
	if films, plots := len(p.Traces.Films()), len(p.plots[workbench.TracePlot].plots); films != 8 || plots != 6 {
		t.Errorf("there are %d films and %d plots: %s", films, plots, p.Screen().Status)
	}
	p.enter("add-probe", "ion-current-density")
	p.enter("probe-21-at", "(locset-nil)")
	p.spikes()
	p.wantIn("the status", p.Screen().Warning.Text, "warnings")
	p.wantIn("the card", p.warning("probe-21"), `"na current density2" records nothing`)
}

func TestColouringByAParameter(t *testing.T) {
	p := withCell(t)
	for _, option := range control[form.Field](p, "colour").Options[1:] {
		if p.enter("colour", option.Value); p.figure.options.Values == nil || p.figure.options.Values.Name != option.Label {
			t.Errorf("%s is not shown", option.Label)
		}
	}
	p.click("tab-biophysics", "item-1", "item-1-gnabar-vary", "item-1-gnabar-scale-show")
	p.enter("item-1-gnabar-scale", "(scalar 0.5)")
	if v := p.figure.options.Values; v == nil || v.Unit != "S/cm²" || math.Abs(slices.Max(v.Values)-0.06) > 1e-12 {
		t.Errorf("the scaled parameter is shown as %v", v)
	}
}

func TestIonsAndDefaults(t *testing.T) {
	p := withCell(t)
	cold := p.spikes()
	p.click("tab-biophysics", "defaults", "ions")
	p.enter("default-temperature-kelvin", "288")
	if warm := p.spikes(); warm <= cold {
		t.Errorf("%d spikes when warm, %d when cold", warm, cold)
	}
	p.click("ion-1")
	p.enter("ion-1-method", "nernst/k")
	p.enter("new-ion", "cl")
	p.click("add-ion")
	p.enter("ion-3-charge", "-1")
	p.enter("ion-3-ion-reversal-potential", "-70")
	p.wantIn("the decor", p.Work.Doc().Decor.Text, `(ion-reversal-potential-method "k" (mechanism "nernst/k"))`)
	p.spikes()
	if p.click("ion-3-remove"); len(p.Work.Doc().Ions) > 0 || strings.Contains(p.Work.Doc().Decor.Text, `"cl"`) {
		t.Error("the ion was not removed from everywhere")
	}
}

func TestAFileForNeuronWithWhatItIncludes(t *testing.T) {
	p := withCell(t)
	p.drop("ih.mod", `NEURON { SUFFIX ih USEION h READ eh WRITE ih VALENCE 1 }`+"\nINCLUDE \"ohm.inc\"", "ohm.inc", "BREAKPOINT { ih = 1e-6*(v - eh) }")
	p.click("tab-biophysics", "defaults")
	p.enter("conventions", "neuron")
	p.enter("paint", "ih")
	if p.spikes() == 0 {
		t.Errorf("the cell is silent: %s", p.Screen().Status)
	}
}

func TestEditingNMODL(t *testing.T) {
	p := withCell(t)
	before := p.spikes()
	p.click("tab-biophysics", "sources", "new-source")
	good := p.Work.Doc().Mechanisms[0].Text
	p.enter("source-0-text", strings.Replace(good, "gbar * n *", "gbarr * n *", 1))
	p.wantIn("the fault", p.fault("source-0-text"), "kslow.mod:19")
	p.enter("source-0-text", good)
	p.enter("paint", "kslow")
	p.enter("item-4-gbar", "0.02")
	if after := p.spikes(); after >= before {
		t.Errorf("%d spikes with a slow potassium channel, %d without", after, before)
	}
	p.click("derive")
	p.enter("derived-0-global-e", "-50")
	p.enter("paint", "leak")
	p.spikes()
}

func TestBuildingWithSegmentsAndStitches(t *testing.T) {
	p := newPage(t)
	p.click("open", "open-new", "add-segment", "add-segment")
	p.enter("segment-3-parent", "1")
	p.enter("segment-3-dist-y", "-30")
	p.enter("segment-1-dist-x", "60")
	if m := p.figure.shape; m.NumBranches() != 3 || m.Segment(3).Prox.X != 60 || m.Segment(2).Prox.X != 60 {
		t.Fatalf("the fork has %d branches, and starts at %v", m.NumBranches(), m.Segment(3).Prox)
	}
	p.enter("segment-1-parent", "3")
	p.enter("segment-2-dist-r", "-1")
	if p.fault("segment-1-parent") == "" || p.fault("segment-2-dist-r") == "" {
		t.Error("a late parent or a negative radius is not marked")
	}
	area := p.Cell.Shape.Area
	if p.click("as-stitches"); math.Abs(p.Cell.Shape.Area-area) > 1e-9 {
		t.Errorf("as stitches the area is %g, and was %g", p.Cell.Shape.Area, area)
	}
	p.click("add-stitch")
	p.wantSegments(6)
	p.enter("stitch-3-name", "lower")
	p.enter("stitch-4-along", "1")
	p.wantSegments(5)
	p.click("stitch-3-remove", "as-segments", "segment-1-remove")
	if p.wantSegments(3); p.figure.shape.SegmentParent(2) != 0 || p.Cell.Check.Faults != nil {
		t.Errorf("after removals: %v", p.Cell.Check.Faults)
	}
}

func TestEditingAFileKeepsItsLabels(t *testing.T) {
	p := withCell(t)
	p.click("tab-cvs")
	p.enter("policy", `(max-extent 10 "dend")`)
	p.click("tab-file", "build", "add-segment")
	if p.wantSegments(6); p.Cell.Check.Faults != nil || p.Work.Title() != "y.swc" {
		t.Errorf("%q: %v", p.Work.Title(), p.Cell.Check.Faults)
	}
	p.click("undo")
	p.wantSegments(5)
}

func TestTheDocumentIsEditableAsJSON(t *testing.T) {
	p := withCell(t)
	p.click("tab-document")
	text := control[form.Field](p, "document-text").Value
	p.enter("document-text", strings.Replace(text, `"duration"`, `"durration"`, 1))
	p.wantIn("the fault", p.fault("document-text"), `did you mean "duration"`)
	p.enter("document-text", strings.Replace(text, `"duration": 100`, `"duration": 25`, 1))
	if p.click("tab-run"); control[form.Field](p, "duration").Value != "25" {
		t.Error("the form did not follow the text")
	}
}
