package e2e

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

const squidFolder = "internal/model/nmlcell/testdata/squid"

func squidFile(name string) string { return filepath.Join(browsertest.Path(squidFolder), name) }

// runSquid presses Run, and expects the spikes that the command line finds.
func runSquid(t *testing.T, p *browsertest.Page) {
	t.Helper()
	var want struct{ Spikes []any }
	if err := json.Unmarshal(browsertest.CLI(t, "run", squidFile("step.net.nml"), "--json"), &want); err != nil || len(want.Spikes) < 3 {
		t.Fatalf("the command line finds %d spikes: %v", len(want.Spikes), err)
	}
	p.Click("#run")
	p.WaitText("#status", fmt.Sprintf("%d spikes", len(want.Spikes)))
	p.WaitFor(".viewer-plot [data-series]")
}

func TestADroppedNeuroMLFolderSpikes(t *testing.T) {
	p := browsertest.Open(t)
	p.Drop(browsertest.Path(squidFolder))
	p.WaitText("#title", "squid")
	runSquid(t, p)
	p.Screenshot("neuroml-spikes")
}

func TestDroppingAMissingIncludeCompletesTheModel(t *testing.T) {
	p := browsertest.Open(t)
	p.Drop(squidFile("squid.cell.nml"), squidFile("step.net.nml"))
	p.WaitText("#notices", `"channels/squid.channel.nml" is missing`)
	p.WaitFor(`.viewer-cell[data-segments="2"]`)
	p.Screenshot("neuroml-missing-include")
	p.Drop(squidFile("channels/squid.channel.nml"))
	p.Wait(`!$("#notices")?.textContent.includes("is missing")`)
	runSquid(t, p)
}
