package hoc

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/hoc/nrn"
)

func folder(name string) nrn.Files {
	return nrn.Files{Names: vfs.Dir(name).List("."), Read: vfs.Dir(name).ReadFile}
}

// inline returns files from names and texts in turn.
func inline(pairs ...string) nrn.Files {
	files := vfs.Map{}
	for pair := range slices.Chunk(pairs, 2) {
		files[pair[0]] = []byte(pair[1])
	}
	return nrn.Files{Names: files.Names(), Read: files.ReadFile}
}

func spikes(t *testing.T, doc *model.Document) []float64 {
	t.Helper()
	data, err := doc.Marshal()
	if err == nil {
		doc, err = model.Parse("saved.json", data)
	}
	if err != nil {
		t.Fatal(err)
	}
	var s model.Session
	defer s.Close()
	result, err := s.Run(t.Context(), doc, nil, model.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result.SpikeTimes()
}

// The times in pyramid.json are NEURON's, which .ci/checks/hoc.sh confirms.
func TestButtonsGiveNEURONsSpikes(t *testing.T) {
	var expected map[string][]float64
	if data, err := os.ReadFile("testdata/pyramid.json"); err != nil || json.Unmarshal(data, &expected) != nil || len(expected) == 0 {
		t.Fatal("pyramid.json cannot be read: ", err)
	}
	for caption, want := range expected {
		t.Run(caption, func(t *testing.T) {
			r, err := Open(t.Context(), folder("testdata/pyramid"), "mosinit.hoc", Options{Choice: caption})
			if err != nil || len(r.Notes) > 0 || len(r.Buttons) != len(expected) {
				t.Fatal(err, r.Notes, r.Buttons)
			}
			const tolerance = 0.005 // ms
			if got := spikes(t, r.Doc); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < tolerance }) {
				t.Errorf("got %.3f, want %.3f", got, want)
			}
		})
	}
}

func TestAGradientIsOneRow(t *testing.T) {
	r, err := Open(t.Context(), folder("testdata/pyramid"), "mosinit.hoc", Options{})
	if err != nil {
		t.Fatal(err)
	}
	const row = `(paint (region "apical") (scaled-mechanism (density (mechanism "slow/half=-40" ("gbar" 0.0`
	if decor := r.Doc.Decor.Text; !strings.Contains(decor, row) || strings.Count(decor, `"slow/`) != 2 {
		t.Errorf("want one row for the soma, and one for the gradient:\n%s", decor)
	}
}

const soma = "create soma\naccess soma\nL = diam = 20\ninsert hh\n"

func TestAScriptThatNeedsItsButtonBeforeItCanStart(t *testing.T) {
	files := inline("a.hoc", soma+`proc init() { e_pas = -60  finitialize(-65) }
		tstop = 20
		xbutton("Go", "insert pas  fstim(1)  fstim(0, 0.5, 2, 5, 1)")`)
	if _, err := Open(t.Context(), files, "a.hoc", Options{}); err == nil || !strings.Contains(err.Error(), `choose one of "Go"`) || !strings.Contains(err.Error(), "a.hoc:5: e_pas") {
		t.Errorf("got %v", err)
	}
	r, err := Open(t.Context(), files, "a.hoc", Options{Explore: true})
	if err != nil || r.Choice != "Go" || len(spikes(t, r.Doc)) != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestWhatCannotBeDoneIsNamed(t *testing.T) {
	for _, c := range []struct{ script, want string }{
		{"x = (1 +\n", `a.hoc:5: expected a value, and found the end of the line`},
		{"proc p() {\n  x = 1\n", `a.hoc:5: this { is never closed`},
		{"proc p() {\n  gnabr_hh *= gnabr\n}\np()", `a.hoc:6: gnabr is not defined`},
		{"insert kdr", `a.hoc:5: there is no mechanism kdr; its .mod file must be opened with the script`},
		{"g_pas = 1", `a.hoc:5: g_pas is used in soma, which does not have pas inserted`},
		{"double a[2]\na[2] = 1", `a.hoc:6: the index 2 of a is out of range; there are 2`},
		{`execute("x = 1/0")`, `a.hoc:5: division by zero`},
		{"proc p() { p() }\np()", `a.hoc:5: calls are nested too deeply`},
		{`xopen("a.hoc")`, `calls are nested too deeply`},
		{"double a[1e9]", `a.hoc:5: the script asks for more than the limit of 1024 MB of memory`},
		{`xopen("../secret.hoc")`, `a.hoc:5: the script reads ../secret.hoc, which is outside what was opened`},
		{`nrnpython("import os")`, `a.hoc:5: the script runs Python`},
		{"insert extracellular\ne_extracellular = 5", `a.hoc:5: extracellular is not supported`},
		{"objref w\nw = new Vector(3)\nw.play(&gnabar_hh(0.5), 1)", `a.hoc:7: this Vector.play drives a variable`},
		{"objref s, n\ns = new ExpSyn(0.5)\nn = new NetCon(&v(0.5), s, 0, 1, 1)", `a.hoc:7: this NetCon takes the cell's own spikes back to it`},
		{"insert broken", `broken.mod:2:`},
	} {
		files := inline("a.hoc", soma+c.script, "broken.mod", "NEURON { SUFFIX broken }\nBREAKPOINT { x = = }")
		r, err := Open(t.Context(), files, "a.hoc", Options{})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.script, err, c.want)
		} else if r.Doc == nil || r.Doc.Morphology.Text == "" || r.Doc.Decor.Text != "" {
			t.Errorf("%q does not leave its shape alone: %+v", c.script, r.Doc)
		}
	}
}

func TestWhatIsLeftOutIsNoted(t *testing.T) {
	const run = "load_file(\"stdrun.hoc\")\n"
	for _, c := range []struct{ script, choice, want string }{
		{`system("touch made")`, "", `a.hoc:5: system("touch made") was not run`},
		{"insert extracellular", "", `a.hoc:5: extracellular is left out`},
		{run + "run()\nx = v\ngl_hh = -x/1e5", "", `a.hoc:7: the script reads the result of a run here, and later changes the model`},
		{run + "run()\ngnabar_hh = 0\ncontinuerun(9)", "run 1", `a.hoc:7: the script changes the model here, 5 ms into its run`},
		{run + "proc advance() {\n if (t > 2) gl_hh = 1\n fadvance() }", "", `a.hoc:7: the script changes the model here, 2.025 ms into its run`},
		{"objref r\nr = new Random(1)\nel_hh = r.uniform(-60, -50)", "", `a.hoc:7: these random numbers have the same distribution`},
		{"proc init() { finitialize(-65)  for i = 1, 400 fadvance() }\ntstop = 20", "", `init() simulates the first 10 ms`},
	} {
		r, err := Open(t.Context(), inline("a.hoc", soma+c.script), "a.hoc", Options{Choice: c.choice})
		if err != nil || !strings.Contains(r.Notes.Error(), c.want) {
			t.Errorf("%q: got %v and %v, want %s", c.script, err, r.Notes, c.want)
		}
	}
	if _, err := os.Stat("made"); err == nil {
		t.Error("system() ran")
	}
}

func TestAScriptCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	files := inline("a.hoc", `xopen("Loop.HOC")`, "loop.hoc", `while (1) execute1("while (1) {}")`)
	_, err := Open(ctx, files, "a.hoc", Options{Progress: func(file string) {
		if file == "loop.hoc" {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func values(choices []Choice) (all []string) {
	for _, c := range choices {
		all = append(all, c.Value)
	}
	return all
}

func TestChoicesFollowTheButtons(t *testing.T) {
	files := inline("mosinit.hoc", `load_file("nrngui.hoc")
xbutton("Menu", "load_file(\"sub/menu.hoc\")")
xbutton("Quit", "quit()")`, "sub/menu.hoc", `xopen("cell.hoc")
proc series() { for i = 1, 3 { tstop = 10*i  run() } }
xbutton("Series", "insert hh  series()")
xbutton("Series", "insert pas")`, "sub/cell.hoc", "create soma")
	if _, err := Open(t.Context(), files, "mosinit.hoc", Options{}); len(diag.From(err)) != 1 || diag.From(err)[0].Code != CodeChoose {
		t.Errorf("with no choice: %v", err)
	}
	r, err := Open(t.Context(), files, "mosinit.hoc", Options{Explore: true})
	want := []string{"", "Menu", "Menu > Series", "Menu > Series > run 1", "Menu > Series > run 2", "Menu > Series > run 3", "Menu > Series (2)"}
	if err != nil || r.Choice != "Menu > Series" || r.Doc.Duration != 10 || !slices.Equal(values(r.Choices), want) {
		t.Fatalf("exploring gives %q of %q: %v", r.Choice, values(r.Choices), err)
	}
	if r, err = Open(t.Context(), files, "mosinit.hoc", Options{Choice: "men > Series > run 3"}); err != nil || r.Doc.Duration != 30 || r.Choice != want[5] {
		t.Errorf("the third run is %+v: %v", r, err)
	}
	if _, err = Open(t.Context(), files, "mosinit.hoc", Options{Choice: "Manu"}); err == nil || !strings.Contains(err.Error(), `did you mean "Menu"`) {
		t.Errorf("a wrong caption gives %v", err)
	}
}

func TestOneCellOfANetwork(t *testing.T) {
	files := inline("net.hoc", `begintemplate Cell
public soma, syn
create soma
objref syn
proc init() { soma { L = diam = $1  insert hh  syn = new ExpSyn(0.5) } }
endtemplate Cell
objref cells[3], link
for i = 0, 2 cells[i] = new Cell(10 + i)
objref unused
cells[2] = unused
cells[0].soma link = new NetCon(&v(0.5), cells[1].syn)`)
	r, err := Open(t.Context(), files, "net.hoc", Options{Choice: "cell Cell[1].soma"})
	if err != nil || !slices.Equal(values(r.Choices), []string{"", "cell Cell[0].soma", "cell Cell[1].soma"}) {
		t.Fatal(err, r.Choices)
	}
	if !strings.Contains(r.Doc.Morphology.Text, "(point 11 0 0 5.5)") || !strings.Contains(r.Notes.Error(), "net.hoc:11: this NetCon brings spikes from another cell") {
		t.Error(r.Doc.Morphology.Text, r.Notes)
	}
}

func TestEventSources(t *testing.T) {
	files := inline("a.hoc", soma+`objref syn, pacer, list, links[3], times, start, nil
tstop = 30
syn = new ExpSyn(0.5)
pacer = new Pacer()
pacer.gap = 7
links[0] = new NetCon(pacer, syn, 0, 1, 0.1)
times = new Vector()
list = new VecStim()
list.play(times.append(2, 3.5))
links[1] = new NetCon(list, syn, 0, 0, 0.2)
links[2] = new NetCon(nil, syn, 0, 0, 0.3)
start = new FInitializeHandler("links[2].event(4)")`,
		"pacer.mod", "NEURON { ARTIFICIAL_CELL Pacer  RANGE gap }\nPARAMETER { gap = 1 }\nINITIAL { net_send(gap, 1) }\nNET_RECEIVE(w) { net_event(t)  net_send(2*gap, 1) }",
		"list.mod", "NEURON { ARTIFICIAL_CELL VecStim }\nPROCEDURE play() {\nVERBATIM\nanything();\nENDVERBATIM\n}")
	r, err := Open(t.Context(), files, "a.hoc", Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := json.Marshal(r.Doc.Events); string(got) != `[{"target":"syn","times":[8,22],"weight":0.1},{"target":"syn","times":[2,3.5],"weight":0.2},{"target":"syn","times":[4],"weight":0.3}]` {
		t.Error(string(got))
	}
}

func TestAClampMadeAfterFinitializeIsKept(t *testing.T) {
	r, err := Open(t.Context(), inline("a.hoc", soma+"finitialize(-65)\nobjref c\nc = new IClamp(0.5)\nc.dur = 2\nc.amp = 1"), "a.hoc", Options{})
	if err != nil || !strings.Contains(r.Doc.Decor.Text, "(envelope-pulse 0 2 1)") {
		t.Fatal(err, r.Doc)
	}
}

func TestASessionRestoresItsElectrode(t *testing.T) {
	r, err := Open(t.Context(), inline("a.hoc", soma+`load_file("nrngui.hoc")
objref box
box = new MulRunFitter()
{object_push(box)}
{ anything = new Unknown(whatever.at(all)) }
1 2 3 "not hoc
{object_pop()}
soma box = new PointProcessManager(0)
{object_push(box)}
{ mt.select("IClamp") i = mt.selected()
ms[i] = new MechanismStandard("IClamp")
ms[i].set("del", 2, 0)  ms[i].set("dur", 3, 0)  ms[i].set("amp", 0.5, 0)
maction(i)  hoc_ac_ = 0.5  sec.sec move() d1.flip_to(0) }
{object_pop()}
objref box
IClamp[0].amp *= 2`), "a.hoc", Options{})
	if err != nil || !strings.Contains(r.Doc.Decor.Text, "(envelope-pulse 2 3 1)") {
		t.Fatal(err, r.Doc)
	}
}

func TestImport3dFillsAnObject(t *testing.T) {
	r, err := Open(t.Context(), inline("a.hoc", `load_file("import3d.hoc")
begintemplate Cell
public soma, dend, all, basal
objref all, basal, this
create soma[1], dend[1]
proc init() { localobj file, tool
    all = new SectionList()
    basal = new SectionList()
    file = new Import3d_SWC_read()
    file.input("cell.swc")
    tool = new Import3d_GUI(file, 0)
    tool.instantiate(this)
    forsec basal { insert pas  g_pas = L/1e5 }
}
endtemplate Cell
objref cell
cell = new Cell()`, "cell.swc", "1 1 0 0 0 5 -1\n2 3 5 0 0 1 1\n3 3 45 0 0 1 2\n"), "a.hoc", Options{})
	if err != nil || !strings.Contains(r.Doc.Decor.Text, `(density (mechanism "neuron::pas" ("g" 0.0004)))`) {
		t.Fatal(err, r.Doc)
	}
}
