package panels

import (
	"slices"
	"strings"
	"testing"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/ui/form"
)

// longSWC is a soma with a basal dendrite of 100 µm and an apical one of 500 µm, which forks halfway.
const longSWC = "1 1 0 0 0 10 -1\n2 3 0 -10 0 1 1\n3 3 0 -110 0 1 2\n4 4 0 10 0 2 1\n5 4 0 260 0 2 4\n6 4 0 510 0 0.4 5\n7 4 250 260 0 0.4 5\n"

func withLongCell(t *testing.T) *page {
	p := newPage(t)
	p.drop("long.swc", longSWC)
	p.click("tab-biophysics")
	return p
}

func (p *page) marked(kind figure.MarkerKind) (at []morph.Location) {
	for _, m := range p.Cell.Check.Markers {
		if m.Kind == kind {
			at = append(at, m.At)
		}
	}
	return at
}

func TestSynapsesAreScatteredByForms(t *testing.T) {
	p := withLongCell(t)
	p.click("scatter")
	p.enter("item-4-region-base", `(region "apic")`)
	p.click("item-4-region-distance")
	p.enter("item-4-region-distance-from", "310") // 200 µm of each twig
	p.enter("item-4-count", "50")
	at := p.marked(figure.Synapse)
	if len(at) != 50 || slices.ContainsFunc(at, func(l morph.Location) bool { return p.Cell.Morphology.Distance(l) < 310 }) {
		t.Fatalf("the synapses are at %v", at)
	}
	p.wantIn("the card", control[form.Card](p, "item-4").Detail, "50 on apic, over 310 µm out")
	if p.enter("item-4-density", "0.2"); len(p.marked(figure.Synapse)) != 80 {
		t.Errorf("0.2 for each of 400 µm gave %d", len(p.marked(figure.Synapse)))
	}
	if e := p.Work.Doc().Events[0]; !e.Poisson.Independent || e.Times != nil || p.controls()["events-0-shared"] != nil {
		t.Errorf("the input is %+v", e)
	}
	p.enter("events-0-independent", "")
	p.wantIn("the note", control[form.Note](p, "events-0-shared").Text, "all 80 synapses")
	p.click("item-4-region-show")
	p.wantIn("the expression", control[form.Field](p, "item-4-locset").Value, "(uniform (intersect")
	p.spikes()
}

func TestASubtreeIsChosenByAClick(t *testing.T) {
	p := withLongCell(t)
	p.enter("paint", "BBP::Ih")
	p.click("item-4-region-subtree")
	trunk := morph.Location{Branch: p.Cell.Morphology.SegmentCable(3).Branch, Pos: 0.8}
	p.Stage.ClickOnCell(&figure.Hit{Segment: 3, Location: trunk})
	p.settle()
	p.wantIn("the size", control[form.Field](p, "item-4-region-base").Hint, "550 µm")
	p.click("item-4-region-radius")
	p.enter("item-4-region-radius-to", "1.2")
	p.wantIn("the size", control[form.Field](p, "item-4-region-base").Hint, "250 µm")
	p.click("item-4-region-radius", "item-4-region-subtree")
	p.wantIn("the decor", p.Work.Doc().Decor.Text, `(paint (all) (density (mechanism "BBP::Ih")))`)
}

func TestAGradientIsPlottedAndShownOnTheCell(t *testing.T) {
	p := withLongCell(t)
	p.enter("paint", "BBP::Ih")
	p.enter("item-4-gIhbar", "0.001")
	steps := p.Work.Steps()
	p.click("item-4-gIhbar-vary")
	if !p.Work.Doc().ScaleEachCV || p.Work.Steps() != steps+1 {
		t.Errorf("it took %d steps to undo, or does not vary within a branch", p.Work.Steps()-steps)
	}
	p.enter("item-4-gIhbar-profile", "exponential")
	p.enter("item-4-gIhbar-factor", "10")
	p.enter("item-4-gIhbar-at", "510")
	p.enter("item-4-region-base", `(region "apic")`)
	control[form.Card](p, "item-4").Point(true)
	p.settle()
	values := p.figure.options.Values
	if values == nil || len(slices.Compact(slices.Clone(values.Values))) < 6 || slices.Max(values.Values) < 0.008 || slices.Max(values.Values) > 0.01 || p.Stage.Pointed.Expression != "" {
		t.Fatalf("the cell shows %+v, under the highlight %q", values, p.Stage.Pointed.Expression)
	}
	p.controls()
	if line := p.plots["gradient-plot-0"].plots[0].Series[0]; line.Y[0] != 0.001 || line.X[len(line.X)-1] != 510 || line.Y[len(line.Y)-1] != 0.01 {
		t.Errorf("the plot goes from %g to %g at %g µm", line.Y[0], line.Y[len(line.Y)-1], line.X[len(line.X)-1])
	}
	p.wantIn("the row", control[form.Card](p, "item-4").Detail, "0.001 S/cm², varies")
	if p.enter("item-4-gIhbar-profile", "constant"); strings.Contains(p.Work.Doc().Decor.Text, "scaled") {
		t.Error(p.Work.Doc().Decor.Text)
	}
}

func TestAScheduleReplacesTheDefaultEvent(t *testing.T) {
	for _, schedule := range []string{"events-0-poisson", "events-0-regular"} {
		p := withLongCell(t)
		p.click("place-synapse", "pick-soma")
		if p.enter(schedule, "on"); p.Work.Doc().Events[0].Times != nil {
			t.Errorf("%s left %v", schedule, p.Work.Doc().Events[0].Times)
		}
		p.click("undo")
		p.enter("events-0-times", "7")
		if p.enter(schedule, "on"); len(p.Work.Doc().Events[0].Times) != 1 {
			t.Errorf("%s dropped the user's own event", schedule)
		}
	}
}

func TestAConcentrationProbeStartsOnAnIonThatChanges(t *testing.T) {
	p := withLongCell(t)
	p.enter("paint", "BBP::CaDynamics_E2")
	p.click("tab-run")
	p.enter("add-probe", "ion-int-concentration")
	if probe := p.Work.Doc().Probes[1]; probe.Ion != "ca" || probe.Name != "ca inside concentration" {
		t.Errorf("the probe is %+v", probe)
	}
}

func TestMessagesNameThePagesControls(t *testing.T) {
	p := newPage(t)
	p.drop("huge.swc", "1 1 0 0 0 8000 -1\n2 3 8000 0 0 1000 1\n3 3 90000 0 0 1000 2\n")
	if p.wantIn("the notice", p.notices(), "File → One unit of the file"); strings.Contains(p.notices(), "--") {
		t.Error(p.notices())
	}
}

func TestAPublishedCellFiresSteadilyAndEachFileIsAccountedFor(t *testing.T) {
	p := newPage(t)
	// For squid channels the first estimate of the current is far too weak.
	p.drop("e/m.json", `{"cell_model_name": "m", "morphology": {"original": "absent.swc", "modified": "y.swc"}, "label_dict": "l.acc", "decor": "d.acc"}`,
		"e/y.swc", ySWC, "e/l.acc", "(label-dict)", "e/d.acc", `(decor (paint (all) (density (mechanism "hh" ("gl" 0.0008)))))`, "e/notes.txt", "Hello")
	p.wantIn("the notice", p.notices(), "notes.txt was not used")
	p.click("show-files")
	if uses := control[form.Table](p, "file-uses"); uses.Len != 5 || uses.Row(0).Cells[1].Text != "Opened as the model" || !strings.HasPrefix(uses.Row(4).Cells[1].Text, "Not used") {
		t.Errorf("the table has %d rows, from %v", uses.Len, uses.Row(0))
	}
	if p.spikes(); len(p.Runs.Last.Spikes) < 10 || slices.Max(p.Runs.Last.Spikes) < 400 {
		t.Errorf("it fires at %v", p.Runs.Last.Spikes)
	}
}
