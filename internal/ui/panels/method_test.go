package panels

import (
	"math"
	"testing"

	"cablescope/internal/model"
)

func TestAStarterModelIsOfSecondOrderUntilArborsMethodIsChosen(t *testing.T) {
	p := withCell(t)
	if p.spikes() == 0 || p.Work.Doc().Method != model.SecondOrder {
		t.Fatalf("the starter model has the method %q: %s", p.Work.Doc().Method, p.notices())
	}
	accurate := p.Runs.Last.Spikes[1]
	p.click("tab-run")
	p.enter("method", string(model.FirstOrder))
	if p.spikes(); math.Abs(p.Runs.Last.Spikes[1]-accurate) < 0.01 {
		t.Errorf("the second spike is at %g ms by both methods", accurate)
	}
}
