package panels

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/format/gallery"
	"cablescope/internal/model"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// ySWC is a soma and a forked dendrite: five segments in the default mode.
const ySWC = `# a small cell
1 1 0 0 0 8 -1
2 3 8 0 0 1 1
3 3 100 0 0 1 2
4 3 200 50 0 0.5 3
5 3 200 -50 0 0.5 3
`

const leakMod = `NEURON { SUFFIX leak2 NONSPECIFIC_CURRENT i RANGE g }
PARAMETER { g = 0.0003 (S/cm2) }
BREAKPOINT { i = g * (v + 60) }
`

const leakChannel = `<neuroml xmlns="http://www.neuroml.org/schema/neuroml2" id="leak">
  <ionChannelPassive id="leak" conductance="10pS"/>
</neuroml>`

// neuroML returns a file of passive cells, each a cylinder, that includes its channel.
func neuroML(ids ...string) string {
	text := `<neuroml xmlns="http://www.neuroml.org/schema/neuroml2" id="cells"><include href="channels/leak.nml"/>`
	for i, id := range ids {
		text += fmt.Sprintf(`
  <cell id="%s"><morphology id="m%d"><segment id="0" name="soma"><proximal x="0" y="0" z="0" diameter="10"/><distal x="%d" y="0" z="0" diameter="10"/></segment></morphology>
    <biophysicalProperties id="b%[2]d"><membraneProperties>
      <channelDensity id="d" ionChannel="leak" condDensity="3 S_per_m2" erev="-60mV" ion="non_specific"/>
      <specificCapacitance value="1 uF_per_cm2"/><initMembPotential value="-60mV"/>
    </membraneProperties><intracellularProperties><resistivity value="0.1 kohm_cm"/></intracellularProperties></biophysicalProperties></cell>`, id, i, 10*(i+1))
	}
	return text + "</neuroml>"
}

func zipped(t *testing.T, namesAndTexts ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndTexts); i += 2 {
		w, err := archive.Create(namesAndTexts[i])
		if err == nil {
			_, err = w.Write([]byte(namesAndTexts[i+1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// withCell returns a page on which ySWC is open.
func withCell(t *testing.T) *page {
	p := newPage(t)
	p.drop("y.swc", ySWC)
	p.wantSegments(5)
	return p
}

func TestAnyShapeSpikesAtOnce(t *testing.T) {
	for name, swc := range map[string]string{
		"forked":         ySWC,
		"tiny sphere":    "1 1 0 0 0 1.5 -1\n",
		"huge sphere":    "1 1 0 0 0 200 -1\n",
		"long thin axon": "1 2 0 0 0 0.2 -1\n2 2 3000 0 0 0.2 1\n",
		"zero radii":     "1 1 0 0 0 5 -1\n2 3 5 0 0 0 1\n3 3 90 0 0 0 2\n",
		"thin root":      "1 3 0 0 0 0.3 -1\n2 3 2 0 0 0.05 1\n3 3 3 0 0 1 2\n4 3 900 0 0 1 3\n",
	} {
		t.Run(name, func(t *testing.T) {
			p := newPage(t)
			p.startDrop("cell.swc", swc)
			p.Runs.Run() // before the file has even been read
			if p.settle(); p.Runs.Last == nil || len(p.Runs.Last.Spikes) < 3 {
				t.Fatalf("no train of spikes: %s %s", p.Screen().Status, p.notices())
			}
			if p.Work.Steps() != 1 {
				t.Errorf("opening took %d steps to undo", p.Work.Steps())
			}
		})
	}
}

func TestRealReconstructionsSpike(t *testing.T) {
	for _, name := range []string{"swc/nmo_pyramidal.swc", "swc/nmo_fly_EBT7R.CNG.swc", "asc/stellate.asc"} {
		data, err := os.ReadFile(filepath.Join("../../../../shared/corpus", name))
		if err != nil {
			t.Skip("the corpus is absent")
		}
		p := newPage(t)
		if p.drop(name, string(data)); p.spikes() < 3 {
			t.Errorf("%s: %s", name, p.Screen().Status)
		}
	}
}

func TestEveryExampleOpensAndEveryPanelDescribesIt(t *testing.T) {
	p := newPage(t)
	for _, e := range gallery.Entries() {
		p.click("open", "open-gallery", "example-"+e.Name)
		if p.Work.Title() != e.Title || p.Screen().Dialog != nil {
			t.Errorf("%s: the title is %q; %s", e.Name, p.Work.Title(), p.notices())
		}
		if faults := p.Cell.Check.Faults; e.Model && faults != nil {
			t.Errorf("%s: %v", e.Name, faults)
		}
		for _, tab := range All(p.Bench) {
			p.click("tab-" + tab.ID)
			for _, section := range p.Screen().Sections {
				p.Form.SetOpen(section.ID, true)
			}
			p.settle()
			for id, c := range p.controls() {
				if _, ok := c.(form.Card); ok {
					p.click(id)
				}
			}
		}
	}
}

func TestEachFileGoesWhereItBelongs(t *testing.T) {
	const decor = `(arbor-component (meta-data (version "0.1-dev")) (decor (paint (region "far") (density (mechanism "leak2")))))`
	const labels = `(label-dict (region-def "far" (branch 2)))`
	files := []string{"m/y.swc", ySWC, "m/decor.acc", decor, "m/labels.acc", labels, "m/mod/leak2.mod", leakMod, "m/README", "about"}
	for name, open := range map[string]func(*page){
		"together": func(p *page) { p.drop(files...) },
		"zipped":   func(p *page) { p.drop("m.zip", zipped(t, files...)) },
		"cell first": func(p *page) {
			for i := 0; i < 8; i += 2 {
				p.drop(files[i], files[i+1])
			}
		},
		"cell last": func(p *page) {
			for i := 6; i >= 0; i -= 2 {
				p.drop(files[i], files[i+1])
			}
		},
		"pasted": func(p *page) {
			for i := 1; i < 8; i += 2 {
				p.Opener.OpenText(files[i])
				p.settle()
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPage(t)
			open(p)
			p.wantSegments(5)
			p.wantIn("the decor", p.Work.Doc().Decor.Text, `(mechanism "leak2")`)
			p.wantIn("the labels", p.Work.Doc().Labels.Text, `"far"`)
			if m := p.Work.Doc().Mechanisms; len(m) != 1 || m[0].Name != "leak2.mod" {
				t.Errorf("the mechanisms are %v", m)
			}
			p.spikes()
		})
	}
}

func TestABadFileLosesNothing(t *testing.T) {
	for name, c := range map[string]struct{ file, text, want string }{
		"same name":  {"y.swc", "1 1 0 0 0 8 -1\n2 3 8 0 0 1 1\n2 3 9 0 0 1 3\n3 3 nine 0 0 1 2\n", "y.swc:"},
		"empty":      {"a.swc", "", "empty"},
		"binary":     {"a.bin", "\x00\x01\x02\x00\xff\x00\x00\x00\x03", "a.bin"},
		"prose":      {"a.txt", "Dear colleague", "a.txt"},
		"bad NMODL":  {"a.mod", "NEURON { SUFFIX a }\nBREAKPOINT { x = }\n", "a.mod:2"},
		"bad decor":  {"a.acc", "(decor\n (paint (all)))", "a.acc:2"},
		"newer":      {"a.json", `{"version": 99}`, "version 99"},
		"cut zip":    {"a.zip", "PK\x03\x04 and no more", "cut short"},
		"other JSON": {"a.json", `{"version": 1, "morfology": {}}`, `did you mean "morphology"`},
	} {
		t.Run(name, func(t *testing.T) {
			p := withCell(t)
			before, spikes := p.Work.Doc(), p.spikes()
			p.drop(c.file, c.text)
			p.wantIn("the notice", p.notices(), c.want)
			if p.wantSegments(5); p.Work.Doc() != before || p.Runs.Last == nil || p.spikes() != spikes {
				t.Error("the model or its result changed")
			}
		})
	}
}

func TestAMissingFileCompletesTheModel(t *testing.T) {
	t.Run("document", func(t *testing.T) {
		p := newPage(t)
		p.drop("m.json", `{"version": 1, "title": "Mine", "morphology": {"file": "../cells/y.swc"}, "duration": 5}`)
		p.wantIn("the notice", p.notices(), "y.swc")
		p.drop("y.swc", ySWC)
		if p.wantSegments(5); p.Work.Title() != "Mine" || p.Work.Doc().Duration != 5 || p.Work.Doc().Decor.Text != "" {
			t.Errorf("the document is %+v", p.Work.Doc())
		}
	})
	t.Run("NeuroML", func(t *testing.T) {
		p := newPage(t)
		p.drop("cell.nml", neuroML("a"))
		p.wantSegments(1)
		p.click("dismiss-open", "run")
		if p.wantIn("the notice", p.notices(), "leak.nml"); p.Runs.Last != nil {
			t.Error("it ran without its channel")
		}
		p = startPage(t, p.storage, "") // a reload does not forget what is missing
		p.drop("leak.nml", leakChannel)
		p.wantIn("the decor", p.Work.Doc().Decor.Text, `"leak"`)
		p.spikes()
	})
	t.Run("another cell with a channel of that name", func(t *testing.T) {
		p := newPage(t)
		p.drop("cell.nml", neuroML("first"))
		p.drop("other/cell.nml", neuroML("second"), "other/leak.nml", leakChannel)
		p.wantIn("the title", p.Work.Title(), "second")
	})
	t.Run("something else instead", func(t *testing.T) {
		p := newPage(t)
		p.drop("cell.nml", neuroML("a"))
		p.drop("y.swc", ySWC)
		if p.wantSegments(5); p.spikes() == 0 {
			t.Error("no spikes")
		}
	})
}

func TestChoosingAmongCellsAndFiles(t *testing.T) {
	p := newPage(t)
	p.drop("cells.nml", neuroML("a", "b"), "channels/leak.nml", leakChannel, "y.swc", ySWC)
	p.enter("entry", "cells.nml")
	p.wantIn("the notice", p.notices(), "several cells")
	p.enter("cell-id", control[form.Field](p, "cell-id").Options[1].Value)
	if length := p.figure.shape.BranchLength(0); length != 20 {
		t.Errorf("the second cell is %g µm long", length)
	}
	p.enter("entry", "y.swc")
	p.wantSegments(5)
}

func TestInterpretationsAndWarnings(t *testing.T) {
	p := withCell(t)
	p.enter("swc-mode", "allen")
	p.wantSegments(4)
	p.enter("swc-mode", "arbor") // which has no one-sample soma
	p.wantSegments(4)
	p.wantIn("the fault", control[form.Note](p, "shape-fault").Text, "y.swc:2")
	p.click("interpretations", "mode-neuron")
	p.wantSegments(5)

	p.drop("z.swc", strings.Replace(ySWC, "200 50 0 0.5", "200 50 0 0", 1))
	p.click("show-warnings", "warning-0")
	listing := control[form.Listing](p, "excerpt")
	if line := listing.Lines[listing.Marked-listing.First]; line != "4 3 200 50 0 0 3" {
		t.Errorf("the marked line is %q", line)
	}
	if at := p.figure.shape.At(p.figure.highlighted.Locations[0]); at.Y != 25 || len(p.figure.revealed) != 1 {
		t.Errorf("the place shown is %v", at)
	}
}

func TestANewShapeCanTakeThePreviousBiophysics(t *testing.T) {
	p := withCell(t)
	p.click("tab-biophysics", "item-1")
	p.enter("item-1-gnabar", "0.2")
	p.drop("sphere.swc", "1 1 0 0 0 9 -1\n")
	if strings.Contains(p.Work.Doc().Decor.Text, "gnabar") {
		t.Error("the new cell did not start afresh")
	}
	p.click("keep-biophysics")
	p.wantSegments(2)
	p.wantIn("the decor", p.Work.Doc().Decor.Text, `("gnabar" 0.2)`)
}

func TestTheSavedDocumentStandsAloneAndOpensAgain(t *testing.T) {
	long := "1 1 0 0 0 8 -1\n"
	for i := 2; len(long) < 2*ops.HoistedSize; i++ {
		long += fmt.Sprintf("%d 3 %g 0 0 1 %d\n", i, 8+float64(i)/8, i-1)
	}
	p := newPage(t)
	p.drop("cells/long.swc", long)
	spikes := p.spikes()
	p.click("save", "save-model")
	saved := p.downloads["long.model.json"]
	doc, err := model.Parse("saved.json", saved)
	if err != nil {
		t.Fatal(err)
	}
	result, err := new(model.Session).Run(t.Context(), doc, vfs.Map{}, model.Options{})
	if err != nil || len(result.Spikes) != spikes {
		t.Fatalf("alone it gives %v, %v", result, err)
	}

	p = newPage(t)
	p.drop("long.model.json", string(saved))
	if p.Work.Doc().Morphology.Text != "" || p.spikes() != spikes {
		t.Error("it did not open as it was, with the morphology outside the document")
	}
	if p.click("save", "save-model"); !bytes.Equal(p.downloads["long.model.json"], saved) {
		t.Error("saving it again changed it")
	}
}
