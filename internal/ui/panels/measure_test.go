package panels

import (
	"bytes"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/ui/form"
)

const (
	shortCell = "1 1 0 0 0 5 -1\n2 3 10 0 0 1 1\n3 3 30 0 0 1 2\n"
	longCell  = shortCell + "4 3 530 0 0 1 3\n5 2 30 90 0 1 3\n"
)

// saveTable does as the button under a table does, and returns the file.
func (p *page) saveTable(id, name string) string {
	p.t.Helper()
	p.Screen().SaveTable(control[form.Table](p, id))
	return string(p.downloads[name])
}

func TestTheSummaryIsOfTheNeuron(t *testing.T) {
	p := newPage(t)
	p.drop("cell.swc", longCell)
	var counts []string
	for _, cell := range control[form.Table](p, "count-table").Row(2).Cells {
		counts = append(counts, cell.Text)
	}
	if got := strings.Join(counts, " "); got != "all 1 3 1 2 1 2" {
		t.Errorf("the stems, sections, forks, tips and orders are %q", got)
	}
	p.wantIn("the summary", p.saveTable("summary-table", "cell-summary.csv"), ",314.159265359,523.598775598,5,")

	p.click("sections", "sholl", "branches", "colour-by-measure")
	p.enter("measure", "strahler")
	if f := p.figure.options.Values; f == nil || f.Name != "Strahler order" || f.Values[0] != 2 || p.plots[distributionPlot].plots[0].X.Label != f.Name {
		t.Errorf("the cell is coloured by %+v", f)
	}
	p.enter("sholl-step", "50")
	p.wantIn("the sections", p.saveTable("sections-table", "cell-sections.csv"), "cell.swc,axon,2,0,")
	p.wantIn("the Sholl counts", p.saveTable("sholl-table", "cell-sholl.csv"), "Radius (µm),all,axon,dendrite\n50,2,1,1\n100,1,0,1\n")
	p.wantIn("the branches", p.saveTable("branch-table", "cell-branch.csv"), ",500,3141.59265359\n")
}

func sheetOrder(p *page) (names string) {
	table := control[form.Table](p, "sheet-table")
	for i := range table.Len {
		names += table.Row(i).Cells[1].Button.Label + " "
	}
	return names
}

func TestAFolderGivesASheet(t *testing.T) {
	p := newPage(t)
	p.drop("rats/0.swc", "1 1 0 0\n", "rats/a.swc", shortCell, "rats/b.swc", longCell, "rats/notes.txt", "traced in May")
	p.click("sheet-as-table")
	if p.enter("sheet-order", "length"); sheetOrder(p) != "b.swc a.swc 0.swc " {
		t.Errorf("by length they are %s", sheetOrder(p))
	}
	if p.click("sheet-reverse"); sheetOrder(p) != "a.swc b.swc 0.swc " {
		t.Errorf("reversed they are %s", sheetOrder(p))
	}
	p.click("sheet-one-scale", "sheet-csv", "sheet-svg")
	p.wantIn("the CSV", string(p.downloads["rats-measures.csv"]), "\nrats/b.swc,all,610,")
	p.wantIn("the CSV", string(p.downloads["rats-measures.csv"]), `,"line 1: `)
	if sheet := p.downloads["rats-sheet.svg"]; bytes.Count(sheet, []byte(">100 µm<")) != 2 {
		t.Errorf("the scale bars differ in\n%s", sheet)
	}
	p.click("sheet-cell-2")
	if p.wantSegments(5); p.Screen().Dialog != nil {
		t.Error("the sheet hides the cell that was clicked")
	}
	if p.click("show-sheet"); sheetOrder(p) != "a.swc b.swc 0.swc " {
		t.Errorf("on return they are %s", sheetOrder(p))
	}
	if p.drop("other.swc", shortCell); p.controls()["show-sheet"] != nil {
		t.Error("the sheet outlived its files")
	}
}

func TestASheetCanBeCancelledAndResumed(t *testing.T) {
	p := newPage(t)
	p.startDrop("a.swc", shortCell, "b.swc", longCell, "c.swc", longCell)
	p.until(func() bool { return p.controls()["sheet-cancel"] != nil })
	p.click("sheet-cancel")
	p.wantIn("the status", control[form.Note](p, "sheet-status").Text, "Stopped after 0 of 3 files")
	if p.click("sheet-resume", "sheet-as-table"); sheetOrder(p) != "a.swc b.swc c.swc " {
		t.Errorf("the rows are %s", sheetOrder(p))
	}
}

func TestAFigureForAPaper(t *testing.T) {
	p := newPage(t)
	p.drop("cell.swc", longCell)
	p.click("save", "save-figure")
	p.enter("paper-width", "50.8")
	p.enter("paper-tag-2", "")
	p.enter("paper-tag-3-colour", "#123")
	p.click("paper-svg")
	if svg := string(p.downloads["cell.svg"]); !strings.Contains(svg, `width="192"`) || !strings.Contains(svg, "#112233") || strings.Contains(svg, "axon") {
		t.Errorf("the figure is\n%s", svg)
	}
	p.wantIn("the size", control[form.Note](p, "paper-size").Text, "As PNG, 600 ×")
	if p.enter("paper-tag-3-colour", "mauve"); p.fault("paper-tag-3-colour") == "" {
		t.Error("an unknown colour was taken")
	}
	p.enter("paper-tag-1", "")
	if p.enter("paper-tag-3", ""); control[form.Note](p, "paper-size").Severity != diag.Error || control[form.Button](p, "paper-svg").Do != nil {
		t.Error("a figure of nothing can be saved")
	}
}
