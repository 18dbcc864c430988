package panels

import (
	"testing"

	"cablescope/internal/format/repair"
	"cablescope/internal/ui/form"
)

// A forked dendrite with a twig of no radius, and an axon that the file does not join.
const faultyCell = `1 1 0 0 0 5 -1
2 3 5 0 0 1 1
3 3 25 0 0 1 2
4 3 25 20 0 0 3
5 3 45 0 0 1 3
6 3 65 0 0 1 5
7 2 -40 0 0 1 -1
8 2 -90 0 0 1 7
`

func (p *page) wantSteps(want string) {
	p.t.Helper()
	got := ""
	for _, step := range p.Work.Doc().Morphology.Repairs {
		step.Segment = nil
		got += repair.Text(step) + ";"
	}
	if got != want {
		p.t.Fatalf("the steps are %q, want %q; notices: %s", got, want, p.notices())
	}
}

func (p *page) clickSegment(id int) {
	at := p.figure.shape.SegmentCable(id).Mid()
	p.clickCell(at.Branch, at.Pos)
}

func TestAClickChoosesASubtreeToRepair(t *testing.T) {
	p := newPage(t)
	p.drop("cell.swc", faultyCell)
	if p.clickSegment(5); p.figure.highlighted.Cables != nil {
		t.Error("a click chose a subtree while the section was folded")
	}
	p.click("repair")
	p.clickSegment(5)
	p.wantIn("the choice", control[form.Note](p, "repair-chosen").Text, "20.0 µm of cable, from segment 5 (line 6)")
	if p.click("repair-wider"); len(p.figure.highlighted.Cables) != 1 || p.figure.highlighted.Cables[0].Prox != 0 {
		t.Errorf("the highlight is %v", p.figure.highlighted)
	}
	if p.enter("repair-tag", "four"); control[form.Button](p, "repair-apply").Do != nil {
		t.Error("a step can be taken with a faulty number")
	}
	p.enter("repair-tag", "4")
	p.click("repair-apply")
	p.clickSegment(3)
	p.click("repair-delete")
	p.wantSteps("retag line=5 tag=4;delete line=4;")
	p.wantSegments(6)

	p.click("repair-0-remove")
	p.wantSteps("delete line=4;")
	p.click("undo", "repair-save")
	p.wantIn("the saved file", string(p.downloads["cell-repaired.swc"]), "Repair 2 (delete")
	if string(p.Work.Project.Files["cell.swc"]) != faultyCell {
		t.Error("the original file was changed")
	}
}

func TestFindingsAreMendedWhereTheyAreListed(t *testing.T) {
	p := newPage(t)
	p.drop("cell.swc", faultyCell)
	p.click("health", "health-detached-tree", "health-detached-tree-0", "mend-join", "health-zero-radius", "mend-all-zero-radius")
	p.wantSteps("join line=8;min-radius radius=0.1;")
	if badge := control[form.Section](p, "health").Badge; badge != "all pass" {
		t.Errorf("the health checks say %q", badge)
	}
}

func TestARefusedStepLeavesTheModelAlone(t *testing.T) {
	p := newPage(t)
	p.drop("cell.swc", faultyCell)
	p.click("repair")
	p.enter("repair-op", repair.Resample)
	p.enter("repair-step", "1e-9")
	p.click("repair-apply")
	p.wantSteps("")
	p.wantIn("the notice", p.notices(), "more than the limit")
}
