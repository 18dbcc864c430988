package e2e

import (
	"bytes"
	"fmt"
	"image/png"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"cablescope/internal/testkit/browsertest"
)

func TestAFolderBecomesACSV(t *testing.T) {
	files := fstest.MapFS{"bad.swc": textFile("1 1 0 0\n"), "notes.txt": textFile("traced in May")}
	for i := range 49 {
		files[fmt.Sprintf("cell%02d.swc", i)] = textFile(fmt.Sprintf("1 1 0 0 0 5 -1\n2 3 10 0 0 1 1\n3 3 %d 0 0 1 2\n", 20+10*i))
	}
	dir := writeFolder(t, files)
	w := openWorkbench(t)
	w.Drop(dir)
	w.WaitFor("#sheet-cell-49 svg path")
	w.WaitText("#sheet-cell-0", "line 1")
	w.CheckAccessibility()

	saved, err := os.ReadFile(w.Download(func() { w.Click("#sheet-csv") }))
	want := strings.ReplaceAll(string(browsertest.CLI(t, "measure", dir, "-o", "-")), dir, "model")
	if err != nil || string(saved) != want || strings.Count(want, "\n") != 1+1+2*49 {
		t.Errorf("the page saved\n%s\nand the command line\n%s", saved, want)
	}

	w.Click("#sheet-as-table")
	w.Click("#sheet-table th button text=Length")
	w.WaitText("#sheet-table tbody tr:first-child", "cell48.swc")
	w.CheckAccessibility()
	w.Click("#sheet-cell-49")
	w.WaitText("#title", "cell48.swc")
	w.WaitText("#size-table", "490.0")
	if saved, _ := os.ReadFile(w.Download(func() { w.Click("#summary-table-csv") })); !bytes.Contains(saved, []byte("cell48.swc,all,490,")) {
		t.Errorf("the summary is\n%s", saved)
	}
}

func TestAFigureIsSavedAtASizeAndNothingCoversTheCell(t *testing.T) {
	w := openWorkbench(t)
	w.dropText("thin.swc", strings.Replace(forkedSWC, "200 50 0 1", "200 50 0 0", 1))
	w.WaitFor("#show-warnings")
	w.Wait(`$$("#notices .notice, #cell .viewer-tools").every(e => {
		const a = e.getBoundingClientRect(), b = $("#cell .viewer-surface").getBoundingClientRect();
		return a.top >= b.bottom || a.left >= b.right;
	})`)
	w.Wait(`$$("#panel .table .scroll").every(e => e.scrollWidth <= e.clientWidth)`)

	w.click("#save", "#save-figure")
	w.WaitFor("#paper-preview svg")
	w.Fill("#paper-width", "50.8")
	w.Fill("#paper-dpi", "600")
	w.WaitText("#paper-size", "1,200 ×")
	w.CheckAccessibility()
	data, _ := os.ReadFile(w.Download(func() { w.Click("#paper-png") }))
	if image, err := png.Decode(bytes.NewReader(data)); err != nil || image.Bounds().Dx() != 1200 || !bytes.Contains(data, []byte("pHYs")) {
		t.Errorf("the image is not 1,200 pixels wide, with its resolution: %v", err)
	}
}
