package e2e

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// ballAndStick is a small cell that spikes, with its own stimulus.
const ballAndStick = `{"version": 1, "title": "Experiments", "duration": 40, "morphology": {"file": "gallery:ball-and-stick"}, "cv_policy": "(max-extent 20)",
"decor": "(decor (paint (tag 1) (density (mechanism \"hh\"))) (paint (tag 3) (density (mechanism \"pas/e=-65\" (\"g\" 0.0003)))) (place (on-components 0.5 (tag 1)) (current-clamp (envelope-pulse 5 30 0.25) 0 0) \"stimulus\"))"}`

// openExperiments opens that model at the Experiments panel, and returns the model's path too.
func openExperiments(t *testing.T) (*browsertest.Page, string) {
	t.Helper()
	path := browsertest.File(t, "model.json", ballAndStick)
	p := browsertest.Open(t)
	p.Wait(`document.documentElement.hasAttribute("data-idle")`)
	p.Drop(path)
	p.WaitText("#title", "Experiments")
	p.Click("#tab-experiments")
	return p, path
}

func performExperiment(p *browsertest.Page, status string) {
	p.Click("#run-experiment")
	p.WaitText("#experiment-status", status)
}

func downloadedText(t *testing.T, p *browsertest.Page, button string) string {
	t.Helper()
	data, err := os.ReadFile(p.Download(func() { p.Click(button) }))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// sameTable compares two CSV texts. Numbers may differ by rounding, since a browser's
// kernel fuses multiplications with additions, and that of the command line does not.
func sameTable(a, b string) bool {
	cells := func(s string) []string { return strings.Split(strings.ReplaceAll(s, "\n", ",\n,"), ",") }
	return slices.EqualFunc(cells(a), cells(b), func(a, b string) bool {
		x, errA := strconv.ParseFloat(a, 64)
		y, errB := strconv.ParseFloat(b, 64)
		return a == b || errA == nil && errB == nil && math.Abs(x-y) <= 1e-10*(1+math.Abs(y))
	})
}

func TestExperimentFICurve(t *testing.T) {
	p, model := openExperiments(t)
	p.Screenshot("experiments-empty")
	p.Click("#add-fi")
	p.Fill("#experiment-duration", "200")
	p.Screenshot("experiments-fi-settings")
	performExperiment(p, "Finished")
	p.Wait(`$$('#experiment-plot [data-series]').length >= 6`) // two rates, and four traces
	p.Screenshot("experiments-fi")
	p.CheckAccessibility()

	table := browsertest.File(t, "fi.csv", "")
	report := string(browsertest.CLI(t, "fi", model, "--step-duration", "200", "-o", table))
	rheobase := strings.Fields(report[strings.Index(report, "Rheobase"):])[1]
	p.WaitText(".panel", rheobase+" nA")
	want, err := os.ReadFile(table)
	if got := downloadedText(t, p, "#experiment-csv"); err != nil || !sameTable(got, string(want)) || strings.Count(got, "\n") != 14 {
		t.Errorf("the page saved\n%s\nand the command line wrote\n%s%v", got, want, err)
	}

	p.Wait(`document.documentElement.hasAttribute("data-idle")`)
	p.Click("#tab-document")
	p.Wait(`[...$$("textarea")].some(e => /"fi": {\s*"duration": 200/.test(e.value))`)
}

func TestExperimentSweepKeepsWhatDidNotFail(t *testing.T) {
	p, _ := openExperiments(t)
	p.Click("#add-sweep")
	p.Wait(`$("#experiment-axis-0")?.value === "stimulus.amplitude"`)
	p.Select("#experiment-second", "default.axial-resistivity")
	p.Fill("#experiment-axis-1-from", "0")
	p.Fill("#experiment-axis-1-count", "4")
	p.Screenshot("experiments-sweep-settings")
	performExperiment(p, "11 of 44 failed")
	p.Screenshot("experiments-sweep")
	if table := downloadedText(t, p, "#experiment-csv"); strings.Count(table, "must be positive") != 11 || strings.Count(table, "\n") != 45 {
		t.Errorf("the table is\n%s", table)
	}
}

func TestExperimentCanBeCancelled(t *testing.T) {
	p, _ := openExperiments(t)
	p.Click("#add-sweep")
	p.Wait(`$("#experiment-axis-0")?.value === "stimulus.amplitude"`)
	p.Select("#experiment-axis-0", "duration")
	p.Fill("#experiment-axis-0-to", "400000")
	p.Fill("#experiment-axis-0-count", "2000")
	p.Click("#run-experiment")
	p.Wait(`/^[1-9]\d* of 2000 done/.test($("#experiment-status")?.textContent)`)
	performExperiment(p, "Cancelled, with") // the button now cancels
	p.Wait(`$$('#experiment-plot [data-series]').length >= 2`)
}

func TestExperimentOtherKinds(t *testing.T) {
	p, _ := openExperiments(t)
	p.Click("#add-impedance")
	for _, c := range []struct{ kind, want string }{
		{"impedance", "Gating dynamics are not included"}, {"vclamp", "Steady current"},
		{"channels", "m time constant"}, {"convergence", "Greatest spike shift"},
	} {
		if c.kind != "impedance" {
			p.Select("#add-experiment", c.kind)
			p.Wait(`!$("#experiment-status")`)
		}
		performExperiment(p, "Finished")
		p.WaitText(".panel", c.want)
		p.Wait(`$$('#experiment-plot [data-series]').length >= 3 && $("#colour").value === "overlay"`)
		p.Screenshot("experiments-" + c.kind)
	}
	p.Resize(400, 800)
	p.Wait(`document.documentElement.scrollWidth <= 400`)
}
