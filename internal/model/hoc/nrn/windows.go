package nrn

import (
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/model/hoc/lang"
)

// A Button is one that the script put in a panel or a menu.
type Button struct {
	Caption string
	Panel   string // the title of its panel or menu

	action string
	self   *lang.Object
	toggle *lang.Pointer // of a check box
}

// Press does what a button does.
func (w *World) Press(b *Button) error {
	w.run.pressed = true
	return w.Try(func() {
		w.guard(func() {
			if b.toggle != nil {
				b.toggle.Set(lang.Bool(b.toggle.Get() == 0).Num)
			}
			w.Execute(b.action, b.self)
		})
	})
}

// controls are the actions that only work NEURON's own run control, which the page has its own buttons for.
var controls = []string{"", "run()", "stdinit()", "init()", "stoprun=1", "steprun()", "quit()", "continuerun(tstop)"}

const maxButtons = 1000

func (w *World) addButton(b *Button) {
	action := strings.Join(strings.Fields(strings.Trim(b.action, "{} ")), "")
	own := action == "run()" && (b.self != nil || w.IsUsers("run"))
	isControl := slices.Contains(controls, action) && !own && (b.toggle == nil || b.Caption == "Quiet")
	if isControl || len(w.Buttons) >= maxButtons {
		return
	}
	if b.Caption = strings.Join(strings.Fields(b.Caption), " "); len(w.panel) > 0 {
		b.Panel = w.panel[len(w.panel)-1]
	}
	if b.self = w.Self(); b.self != nil {
		b.self.Pinned = true
	}
	if !slices.ContainsFunc(w.Buttons, func(have *Button) bool {
		return have.Caption == b.Caption && have.action == b.action && have.self == b.self
	}) {
		w.Buttons = append(w.Buttons, b)
	}
}

// windowClasses only draw, or analyse results.
var windowClasses = []string{
	"Graph", "Shape", "PlotShape", "PWManager", "Deck", "SectionBrowser", "SymChooser", "TextEditor", "ValueFieldEditor", "Glyph", "Timer", "GUIMath",
	"Grapher", "MulRunFitter", "RunFitter", "FunctionFitter", "ShowMechanism", "PointProcessLocator", "PointBrowser", "MenuExplore", "ModelView",
	"NumericalMethodPanel", "AtolTool", "WindowGroupManager", "WindowGroup", "WindowGroupItem", "MovieRun", "ImpShape", "LogAvsX", "Impx", "ImpedanceRatio",
	"ShapeBrowser", "ShapeLocation", "GatherVec", "SpikePlot", "NEURONMainMenu", "WindowMenu", "ExecCommand", "ParallelComputeTool", "LoadBalance",
}

// unsupportedClasses would change the result.
var unsupportedClasses = map[string]string{
	"PythonObject": "Python", "LinearMechanism": "extra equations", "LinearCircuit": "a circuit", "KSChan": "a channel from the Channel Builder",
	"ChannelBuild": "a channel from the Channel Builder", "NetGUI": "a network from the Network Builder", "ArtCellGUI": "artificial cells",
	"NetReadyCellGUI": "a network from the Network Builder", "VectorPlay": "a played waveform", "PatternStim": "a network's input", "ParallelNetManager": "a parallel network",
}

func (w *World) defineWindows() {
	for _, name := range windowClasses {
		w.Define(&lang.Class{Name: name, Inert: true})
	}
	w.Define(&lang.Class{Name: "Family", Inert: true, New: func(*lang.Call) any {
		w.note(diag.Notef("hoc-tool", w.At(), "the Family tool's series of runs is left out; a sweep does the same"))
		return nil
	}})
	for name, what := range unsupportedClasses {
		w.Define(&lang.Class{Name: name, Inert: true, New: func(*lang.Call) any {
			w.refusef("%s adds %s, which Cablescope does not support", name, what)
			return nil
		}})
	}
	for _, name := range []string{"VBox", "HBox"} {
		// A box on the screen keeps its tool alive, and with it the tool's electrodes.
		w.Define(&lang.Class{Name: name, Inert: true, Methods: map[string]lang.Func{"ref": do(func(c *lang.Call) {
			if o := c.Obj(0); o != nil {
				o.Pinned = true
			}
		})}})
	}
	for _, name := range []string{"xpanel", "xmenu"} {
		w.Func(name, do(func(c *lang.Call) {
			if c.IsStr(0) && !c.IsStr(1) && len(w.panel) < maxButtons {
				w.panel = append(w.panel, c.Str(0))
			} else if !c.IsStr(0) && len(w.panel) > 0 {
				w.panel = w.panel[:len(w.panel)-1]
			}
		}))
	}
	for _, name := range []string{"xbutton", "xradiobutton"} {
		w.Func(name, do(func(c *lang.Call) { w.addButton(&Button{Caption: c.Str(0), action: c.Str(min(1, len(c.Args)-1))}) }))
	}
	for _, name := range []string{"xcheckbox", "xstatebutton"} {
		w.Func(name, do(func(c *lang.Call) {
			b := &Button{Caption: c.Str(0), toggle: c.Pointer(1)}
			if c.IsStr(2) {
				b.action = c.Str(2)
			}
			w.addButton(b)
		}))
	}
	w.constant(0, "xvalue", "xpvalue", "xfixedvalue", "xlabel", "xvarlabel", "xslider", "doNotify", "doEvents", "pwman_place", "nrnpointmenu", "nrnsecmenu",
		"nrnglobalmechmenu", "nrnmechmenu", "nrnallsectionmenu", "nrnallpointmenu", "save_session", "print_session", "ivoc_style", "variable_domain", "units",
		"string_dialog", "continue_dialog", "startsw", "stopsw", "plt", "plot", "plotx", "ploty", "axis", "graph", "graphmode", "regraph", "setcolor", "lw", "symbols",
		"allobjects", "allobjectvars", "show_errmess_always", "show_winio", "coredump_on_error", "nrn_mallinfo", "nrn_feenableexcept", "machine_name", "saveaudit",
		"batch_save", "keep_nseg_parm", "use_exp_pow_precision", "nrn_sparse_partrans", "attr_praxis", "fmatrix", "prstim", "hoc_stdout", "nrnunit_use_legacy")
	w.constant(1, "boolean_dialog")
	w.Func("xred", number(func(c *lang.Call) float64 {
		w.warnf("hoc-question", "the script asks %q, and was given its default answer, %g", c.Str(0), c.Num(1))
		return c.Num(1)
	}))
	w.Func("nrnversion", func(*lang.Call) lang.Value { return lang.Str("9.0") })
	w.Func("quit", do(func(*lang.Call) { w.Abort(ErrQuit) }))
}
