package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// faultySWC has a dendrite of 2,000 samples along x, with a jump in z and a zero radius, and an axon that is not joined.
func faultySWC() string {
	var out strings.Builder
	out.WriteString("1 1 0 0 0 5 -1\n")
	for id := 2; id <= 2001; id++ {
		z, radius := 0, 1
		if id > 1000 {
			z = 80
		} else if id == 500 {
			radius = 0
		}
		fmt.Fprintf(&out, "%d 3 %g 0 %d %d %d\n", id, 5+float64(id-2)/4, z, radius, id-1)
	}
	return out.String() + "2002 2 -40 0 0 1 -1\n2003 2 -90 0 0 1 2002\n"
}

func TestAFaultyCellBecomesARepairedSWC(t *testing.T) {
	w := openWorkbench(t)
	w.dropText("faulty.swc", faultySWC())
	w.WaitText("#title", "faulty")
	w.click("#warnings", "#tags", "#view-segments", "#health", "#health-z-jump", "#health-z-jump-0", "#mend-level")
	w.WaitFor(`#repair[data-badge="1"]`)
	w.click("#health-detached-tree", "#mend-all-detached-tree")
	w.WaitFor(`#repair[data-badge="2"]`)
	w.Select("#repair-op", "smooth")
	w.Click("#repair-apply")
	w.WaitFor(`#health[data-badge="all pass"]`)

	// The middle of the figure is some way along the dendrite.
	w.click("#cell .viewer-tools button:nth-child(3)")
	w.idle()
	w.ClickAt(w.Centre("#cell .viewer-sheet g > path:nth-of-type(2)"))
	w.WaitText("#repair-chosen", "Chosen: ")
	w.Select("#repair-op", "retag")
	w.Fill("#repair-tag", "4")
	w.CheckAccessibility()
	w.Screenshot("repair")
	w.Click("#repair-apply")
	w.WaitFor(`#repair[data-badge="4"]`)

	saved := w.Download(func() { w.Click("#repair-save") })
	text, _ := os.ReadFile(saved)
	var got struct {
		Rows []struct {
			Neurites, Health string
			Length           float64
		}
	}
	if err := json.Unmarshal(browsertest.CLI(t, "measure", saved, "--json"), &got); err != nil {
		t.Fatal(err)
	}
	// The dendrite is 1,999 steps of 0.25 µm, and the axon now reaches from the soma's surface.
	if all := got.Rows[0]; all.Health != "" || all.Length != 499.75+85 || len(got.Rows) != 4 || strings.Count(string(text), "# Repair ") != 4 {
		t.Errorf("the saved cell measures %+v, and starts\n%.600s", got.Rows, text)
	}

	// The command line replays the model's steps on the original file.
	document := w.Download(func() { w.click("#save", "#save-model") })
	replayed := browsertest.File(t, "replayed.swc", "")
	browsertest.CLI(t, "convert", document, replayed)
	if again, _ := os.ReadFile(replayed); string(again) != string(text) {
		t.Errorf("the command line wrote\n%.600s", again)
	}
}
