package panels

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/model/starter"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
)

func TestCancelKeepsTheSamplesSoFar(t *testing.T) {
	p := withCell(t)
	p.click("tab-run")
	p.enter("duration", "1e7")
	p.enter("sample-interval", "10")
	p.Runs.Run()
	p.until(func() bool { return p.Runs.Last != nil && p.Runs.Reached > 0 })
	if s := p.Screen(); s.Run.Label != "Cancel" || s.Progress == nil || len(p.plots[workbench.TracePlot].plots) != 1 {
		t.Errorf("during the run the page shows %q, %v", s.Run.Label, s.Progress)
	}
	p.click("run")
	p.wantIn("the status", p.Screen().Status, "Cancelled at")
	p.enter("duration", "50")
	if p.spikes() == 0 || p.notices() != "" {
		t.Errorf("the next run: %s %s", p.Screen().Status, p.notices())
	}
}

func TestScrubbingColoursTheCell(t *testing.T) {
	p := withCell(t)
	p.spikes()
	spike := p.Runs.Last.Spikes[0]
	p.Traces.Seek(spike + 0.3)
	p.settle()
	if p.figure.options.Views[0] != figure.Values || slices.Max(p.figure.values) < 0 || math.Abs(p.plots[workbench.TracePlot].cursor-spike) > 0.5 {
		t.Errorf("at a spike the cell has at most %g mV", slices.Max(p.figure.values))
	}
	if p.enter("frame", "1"); slices.Max(p.figure.values) > -64 {
		t.Errorf("at rest the cell has %g mV", slices.Max(p.figure.values))
	}
	p.click("save", "save-csv")
	header, _, _ := strings.Cut(string(p.downloads["y-traces.csv"]), "\n")
	if strings.Count(header, ",") != 1 || !strings.Contains(header, "mV") {
		t.Errorf("the CSV holds more or less than the model's probe: %s", header)
	}
}

func TestLiveModeEndsOnTheLatestValue(t *testing.T) {
	p := withCell(t)
	p.click("tab-run")
	p.enter("live", "on")
	first := p.Runs.Last
	for _, amplitude := range []string{"0.5", "0.4", "0.01", "0"} { // without waiting for any run
		p.Form.Enter(control[form.Field](p, "slider-0"), amplitude)
		p.Update()
	}
	p.settle()
	if r := p.Runs.Last; len(first.Spikes) == 0 || r.Doc != p.Work.Doc() || len(r.Spikes) != 0 {
		t.Errorf("with no current there are %d spikes", len(r.Spikes))
	}
	if series := p.plots[workbench.TracePlot].plots[0].Series; len(series) != 2 || !series[1].Faint {
		t.Error("the previous trace is not behind")
	}
	if p.click("undo"); !slices.Equal(p.Runs.Last.Spikes, first.Spikes) {
		t.Error("one undo did not take back the whole drag")
	}
}

func TestAStaleAnswerNeverReplacesANewer(t *testing.T) {
	p := withCell(t)
	held, release := make(chan bool, 1), make(chan bool)
	p.worker.intercept.Store(new(func(op string) error {
		if op == "workbench.open" {
			p.worker.intercept.Store(nil)
			held <- true
			<-release
		}
		return nil
	}))
	p.startDrop("slow.swc", "1 1 0 0 0 9 -1\n")
	(<-p.posted)()
	<-held
	p.startDrop("y2.swc", ySWC+"6 3 300 0 0 0.5 5\n")
	p.until(func() bool { return p.Work.Title() == "y2.swc" })
	close(release)
	p.settle()
	if p.wantSegments(6); p.Work.Title() != "y2.swc" {
		t.Errorf("the slower file won: %s", p.Work.Title())
	}
}

func TestADeadWorkerIsAskedAgain(t *testing.T) {
	p := withCell(t)
	p.click("tab-cvs")
	p.worker.intercept.Store(new(func(string) error {
		p.worker.intercept.Store(nil)
		return diag.Errorf("worker-stopped", diag.Pos{}, "the worker stopped")
	}))
	p.enter("rule-0-kind", "single")
	if p.figure.options.CVs.Len() != 1 || p.notices() != "" {
		t.Errorf("there are %d CVs; %s", p.figure.options.CVs.Len(), p.notices())
	}
}

func TestUndoAndRedo(t *testing.T) {
	p := withCell(t)
	p.click("tab-run")
	for _, typed := range []string{"2", "25", "250"} {
		p.enter("duration", typed)
	}
	p.enter("dt", "0.05")
	p.drop("y.swc", "1 1 0 0 0 9 -1\n") // another cell under the same name
	p.wantSegments(2)
	p.click("undo", "undo")
	if p.wantSegments(5); p.Work.Doc().Duration != 250 || p.Work.Doc().Dt != 0 {
		t.Errorf("after two undos: %+v", p.Work.Doc())
	}
	if p.click("undo"); p.Work.Doc().Duration != starter.Duration {
		t.Errorf("typing one number took more than one undo: %g", p.Work.Doc().Duration)
	}
	p.click("redo", "redo", "redo")
	p.wantSegments(2)
	p.click("undo")
	if p.enter("dt", "0.1"); control[form.Button](p, "redo").Do != nil {
		t.Error("an edit left something to redo")
	}
}

func TestWorkSurvivesAReload(t *testing.T) {
	p := newPage(t)
	if len(p.storage.values) > 0 {
		t.Error("a mere visit was stored")
	}
	p.drop("y.swc", ySWC)
	p.click("tab-run", "numerics")
	p.enter("duration", "42")
	p.enter("exact", "on")
	p = startPage(t, p.storage, "")
	if p.wantSegments(5); p.Work.Doc().Duration != 42 || !p.Runs.Exact {
		t.Errorf("the reloaded document is %+v", p.Work.Doc())
	}
}

func TestALinkDisplacesStoredWorkUndoably(t *testing.T) {
	sender := withCell(t)
	sender.click("tab-labels")
	sender.enter("expression", "(terminal)")
	sender.click("share")
	link := control[form.Field](sender, "share-link").Value

	receiver := newPage(t)
	receiver.drop("mine.swc", "1 1 0 0 0 9 -1\n")
	receiver = startPage(t, receiver.storage, link)
	if receiver.wantSegments(5); receiver.Work.Title() != "y.swc" || len(receiver.figure.options.Locsets) != 1 {
		t.Errorf("the link opened %q with %+v", receiver.Work.Title(), receiver.figure.options)
	}
	receiver.click("undo")
	receiver.wantSegments(2)

	receiver = startPage(t, receiver.storage, link[:len(link)/2])
	if receiver.wantSegments(2); receiver.notices() == "" {
		t.Error("a damaged link is not reported")
	}
}
