package workbench

import (
	"testing"

	"cablescope/internal/model"
	"cablescope/internal/worker/ops"
)

func TestHistoryIsBounded(t *testing.T) {
	var h history
	for range 3 * maxSteps {
		h.record(Project{Doc: new(model.Document)}, "")
	}
	if len(h.past) != maxSteps {
		t.Errorf("%d small steps are kept", len(h.past))
	}
	for range 50 {
		h.record(Project{Files: ops.Files{"cell.swc": make([]byte, maxStepBytes/4)}}, "")
	}
	if len(h.past) != 5 {
		t.Errorf("%d large steps are kept", len(h.past))
	}
}
