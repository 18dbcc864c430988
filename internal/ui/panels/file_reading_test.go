package panels

import (
	"encoding/base64"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// ovalASC is a cell body three times as long as it is wide, at a height y, with one dendrite.
func ovalASC(y float64) string {
	text := `("CellBody" (CellBody)`
	for k := range 16 {
		sin, cos := math.Sincos(float64(k) * math.Pi / 8)
		text += fmt.Sprintf(" (%.3f %.3f 0 0.2)", 15*cos, y+5*sin)
	}
	return text + fmt.Sprintf(")\n((Dendrite) (15 %g 0 2) (115 %[1]g 0 2))\n", y)
}

func TestTheWarningAboutASomaLeadsToNeuronsReading(t *testing.T) {
	p := newPage(t)
	p.drop("oval.asc", ovalASC(0))
	p.wantSegments(3)
	p.wantIn("the warning", control[form.Note](p, "warning-0").Text, "1421 µm² by Arbor's rule, used here, but 746 µm² by NEURON's")
	p.click("read-as-neuron")
	p.wantSegments(21)
	if got := control[form.Field](p, "asc-mode").Value; got != "import3d" || len(p.Cell.Findings()) > 0 || strings.Contains(p.notices(), "Arbor's rule") {
		t.Errorf("the mode is %q, with the findings %v", got, p.Cell.Findings())
	}
	p.click("interpretations", "mode-arbor")
	p.wantSegments(3)
}

func TestOneOfSeveralCellsIsChosenInAnyMode(t *testing.T) {
	p := newPage(t)
	p.drop("two.swc", ySWC+"6 1 0 300 0 6 -1\n7 3 6 300 0 1 6\n8 3 106 300 0 1 7\n")
	p.wantSegments(8)
	p.click("read-first-cell")
	p.wantSegments(5)
	p.enter("cell-id", "2")
	p.enter("swc-mode", "allen")
	p.wantSegments(2)
	p.enter("swc-mode", "auto")
	p.enter("cell-id", "")
	p.wantSegments(8)
}

// A large file is kept beside the document, so that each edit need not carry it.
func TestALargeBinaryMorphologyLeavesTheDocumentAndComesBack(t *testing.T) {
	noise := make([]byte, ops.HoistedSize+1)
	rand.NewChaCha8([32]byte{}).Read(noise)
	data := base64.StdEncoding.EncodeToString([]byte(zipped(t, "y.swc", ySWC, "noise.bin", string(noise))))
	p := newPage(t)
	p.drop("m.json", `{"version": 1, "morphology": {"name": "y.zip", "base64": "`+data+`"}}`)
	p.wantSegments(5)
	if m := p.Work.Doc().Morphology; m.File != "y.zip" || len(m.Data) > 0 {
		t.Errorf("the document names %q, and holds %d bytes", m.File, len(m.Data))
	}
	p.click("save", "save-model")
	for name, saved := range p.downloads {
		if strings.Contains(string(saved), data) {
			return
		}
		t.Logf("%s does not hold it", name)
	}
	t.Error("no saved model holds the file")
}
