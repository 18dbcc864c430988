package e2e

import (
	"os"
	"strings"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// HDF5 is not text, and only the full program reads it.
func TestABinaryMorphologySurvivesSavingSharingAndReloading(t *testing.T) {
	data, err := os.ReadFile("../internal/format/h5/testdata/cell.h5.gz")
	if err != nil {
		t.Fatal(err)
	}
	check := func(w workbench) {
		t.Helper()
		w.waitSegments(5)
		w.click("#tab-file")
		w.WaitFor(`#source[data-badge="MorphIO HDF5"]`)
	}
	w := openWorkbench(t)
	w.dropText("cell.h5.gz", string(data))
	check(w)
	w.click("#interpretations")
	w.WaitText("#mode-table", "import3d")
	w.Screenshot("hdf5")
	w.idle()
	w.Reload()
	check(w)

	saved, document := w.save("model")
	if !strings.Contains(document, `"base64"`) {
		t.Errorf("the document does not hold the file:\n%s", document)
	}
	w.click("#share")
	w.waitValue("#share-link", "#model=1.")
	receiver := loadWorkbench(t, browsertest.NewPage(t), browsertest.Eval[string](w.Page, `$("#share-link").value`))
	check(receiver)
	receiver.idle()
	receiver.Reload()
	check(receiver)

	opener := openWorkbench(t)
	opener.Drop(saved)
	check(opener)
}
