package panels

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
)

// warning returns what is said beside a card or a field.
func (p *page) warning(id string) string {
	p.t.Helper()
	if card, ok := p.controls()[id].(form.Card); ok {
		return card.Warning
	}
	return control[form.Field](p, id).Warning
}

func TestAWarningIsShownBesideItsItem(t *testing.T) {
	const sound = `(paint (all) (density (mechanism "hh"))) (place (root) (threshold-detector -10) "d")`
	for _, c := range []struct{ decor, rest, id, want string }{
		{`(paint (tag 7) (density (mechanism "pas")))`, "", "item-0", "empty on this cell"},
		{`(place (locset-nil) (threshold-detector 0) "x")`, "", "item-0", "no location"},
		{`(default (temperature-kelvin 37 (scalar 1)))`, "", "default-temperature-kelvin", "37"},
		{"", `, "defaults": {"membrane_capacitance": 1}`, "default-membrane-capacitance", "F/m²"},
		{`(place (root) (synapse (mechanism "expsyn")) "s")`, `, "events": [{"target": "s", "times": [500], "weight": 0.01}]`, "item-0", "arrives"},
		{"", `, "probes": [{"name": "p", "kind": "membrane-voltage", "at": "(locset-nil)"}]`, "probe-0", "records nothing"},
		{"", `, "dt": 50`, "dt", "longer than the whole run"},
	} {
		p := newPage(t)
		p.drop("y.swc", ySWC, "m.json", fmt.Sprintf(`{"version": 1, "morphology": {"file": "y.swc"}, "duration": 20, "decor": %q%s}`, "(decor "+c.decor+"\n"+sound+")", c.rest))
		p.wantIn("the status line", control[form.Note](p, "status-warning").Text, c.want)
		p.click("status-warning")
		p.wantIn(c.id, p.warning(c.id), c.want)
	}
}

func TestARunsWarningsLastUntilTheModelChanges(t *testing.T) {
	p := withCell(t)
	if p.spikes(); p.Screen().Warning != nil {
		t.Errorf("a sound model earns %q", p.Screen().Warning.Text)
	}
	p.click("tab-run")
	p.enter("dt", "0.5")
	p.spikes()
	p.click("tab-experiments", "add-fi", "tab-run")
	if p.wantIn("dt", p.warning("dt"), "too coarse"); strings.Contains(p.Screen().Status, "changed") {
		t.Error("adding an experiment made the traces stale")
	}
	if p.enter("dt", ""); p.Screen().Warning != nil {
		t.Errorf("the mended model has %q", p.Screen().Warning.Text)
	}
}

func TestCrossingsStandInForADetector(t *testing.T) {
	p := withCell(t)
	spikes := p.spikes()
	p.click("tab-biophysics", "item-3-remove", "run", "tab-run")
	p.wantIn("the status", p.Screen().Status, fmt.Sprintf("%d crossings of -10 mV", spikes))
	if rows := control[form.Table](p, "spike-table").Len; rows != spikes || len(p.plots[workbench.TracePlot].plots[0].Events) != spikes {
		t.Errorf("the table has %d rows, want %d", rows, spikes)
	}
}

func TestUndoStopsAnEvaluation(t *testing.T) {
	p := withCell(t)
	p.click("tab-run")
	p.worker.stall.Store(true)
	p.Form.Enter(control[form.Field](p, "duration"), "42")
	p.Update()
	for p.worker.stall.Load() { // until the worker has taken the call that never ends
		runtime.Gosched()
	}
	p.click("undo")
	p.wantDuration(100)
}

// drawn weighs the blocks, options and text that a render would be given.
func drawn(blocks []form.Block) (n int) {
	for _, block := range blocks {
		n++
		switch b := block.(type) {
		case form.Field:
			n += len(b.Options)/10 + len(b.Value)/1000
		case form.Buttons:
			n += len(b)
		case form.Card:
			n += len(b.Title+b.Detail) / 1000
		case form.Note:
			n += len(b.Text) / 1000
		}
	}
	return n
}

func TestNoModelGivesThePageTooMuchToDraw(t *testing.T) {
	repeat := func(n int, format, between string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = fmt.Sprintf(format, i)
		}
		return strings.Join(items, between)
	}
	for name, part := range map[string]string{
		"places":      `"decor": "(decor ` + repeat(100_000, `(place (root) (threshold-detector 0) \"d%d\")`, "") + `)"`,
		"fewer":       `"decor": "(decor ` + repeat(3000, `(place (root) (junction (mechanism \"gj\")) \"j%d\")`, "") + `)"`,
		"labels":      `"labels": "(label-dict ` + repeat(5000, `(region-def \"r%0200d\" (all))`, "") + `)"`,
		"events":      `"events": [` + repeat(3000, `{"target": "s%d", "times": [1], "weight": 1}`, ",") + `]`,
		"ions":        `"ions": [` + repeat(3000, `{"name": "x%d"}`, ",") + `]`,
		"rules":       `"cv_policy": "(join ` + repeat(3000, `(single (tag %d))`, "") + `)"`,
		"experiments": `"experiments": [` + repeat(3000, `{"name": "e%d", "fi": {}}`, ",") + `]`,
		"title":       `"title": "` + strings.Repeat("long ", 1e6) + `"`,
	} {
		t.Run(name, func(t *testing.T) {
			p := newPage(t)
			p.drop("y.swc", ySWC, "m.json", `{"version": 1, "morphology": {"file": "y.swc"}, "duration": 1, `+part+`}`)
			for _, tab := range p.Screen().Tabs {
				p.click(tab.ID)
				s := p.Screen()
				n := len(s.Title)/100 + len(p.notices())/100
				for _, section := range s.Sections {
					n += drawn(section.Body())
				}
				if n > 2000 {
					t.Errorf("%s draws %d things", tab.ID, n)
				}
			}
		})
	}
}
