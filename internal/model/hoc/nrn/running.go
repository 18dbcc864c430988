package nrn

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/model/hoc/lang"
)

// ErrQuit is how a session ends when its script calls quit().
var ErrQuit = errors.New("the script has quit")

const (
	afterWork    = 8_000_000  // the most that a script may still do once its cell has been described
	afterMemory  = 1 << 27    // bytes, to describe a cell whose script ran out of them
	defaultTstop = 5          // ms
	mostSamples  = 10_000_000 // in all the vectors that a skipped run fills
)

// A runState is where the script is in its simulations.
type runState struct {
	wanted    int    // the number of the run to describe, or 0
	root      string // of the cell to describe, or "" for the likeliest
	captured  *Capture
	pressed   bool // a button has been
	recording bool // the captured run is still going on

	pending   bool  // finitialize was called, and the mechanisms have not yet been evaluated
	fresh     bool  // nothing has been changed or simulated since then
	started   bool  // a run has begun since then
	skipped   bool  // any run has
	stale     bool  // the states are from before a skipped run
	settling  int64 // the work spent on that so far
	unsettled []stretch
	settledTo float64
	circuit   *circuit
	wired     int // how many point processes it has

	usedResults diag.Pos // where the script first read what a skipped run would have computed
	changedAt   diag.Pos // where it changed the model within the captured run
	recorders   []*vector
	samples     int
	queue       []timed
	arguments   []float64 // of a mechanism's routine
	randomKey   uint32

	lastV, lastEnd float64 // of the latest run
	byHand         bool    // it was started by finitialize(v) itself, and not through init()
}

// A timed is a statement that CVode.event has put off.
type timed struct {
	at        float64
	statement string
	self      *lang.Object
}

// A handler is an object of the class FInitializeHandler.
type handler struct {
	stage     int
	statement string
	self      *lang.Object
}

// Want asks for the cell to be described when the n-th run from now starts. With n = 0, only [World.Finish] describes it.
func (w *World) Want(n int, root string) {
	if w.run.root, w.run.wanted = root, 0; n > 0 {
		w.run.wanted = w.Runs + n
	}
}

// Finish returns the run that was asked for. If that never began, it starts one as Init & Run
// would. ended is the error that ended the script, if any: the cell is then taken as it is.
func (w *World) Finish(ended error) (*Capture, error) {
	r := &w.run
	unready := false
	if r.captured == nil {
		r.wanted, r.settling = w.Runs+1, 0
		if ended == nil {
			sound := len(w.Faults) == 0
			ended = w.Try(func() { w.Within(nil, func() { w.guard(w.lastRun) }) })
			unready = sound && len(w.Faults) > 0
		}
	}
	if r.captured == nil {
		if !errors.Is(ended, ErrQuit) {
			w.Faults = append(w.Faults, diag.From(ended)...)
		}
		w.Limits.Work, w.Limits.Memory = max(w.Limits.Work, w.Spent()+afterWork), w.Limits.Memory+afterMemory
		if err := w.Try(w.capture); err != nil {
			return nil, append(w.Faults, diag.From(err)...)
		}
		r.captured.Unready = unready
	}
	w.Limits.Work = w.Spent() + 4*afterWork
	if len(r.captured.Faults) == 0 { // only the shape is wanted otherwise
		err := w.Try(r.captured.finish)
		r.captured.Faults = append(r.captured.Faults, diag.From(err)...)
	}
	return r.captured, nil
}

func (w *World) lastRun() {
	r := &w.run
	end, hasEnd := w.Number("tstop")
	v, hasV := w.Number("v_init")
	if r.lastEnd > 0 && end == defaultTstop || !hasEnd || end <= 0 {
		end = cmp.Or(r.lastEnd, defaultTstop)
	}
	if w.Accessed() == nil {
		return
	} else if r.pressed && w.IsUsers("run") { // the button has set the scene for the script's own protocol
		if w.Invoke(nil, "run"); r.captured != nil {
			return
		}
	}
	switch own := w.IsUsers("init"); {
	case !own && r.byHand && (!hasV || v == -65):
		w.initialise(r.lastV)
	case w.KindOf("stdinit") == lang.Routine:
		w.Invoke(nil, "stdinit")
	case own:
		w.Invoke(nil, "init")
	case hasV:
		w.initialise(v)
	default:
		w.initialise(math.NaN())
	}
	r.started = r.started && r.captured != nil // in case init() does not call finitialize
	if w.KindOf("stdinit") == lang.Routine && w.KindOf("continuerun") == lang.Routine {
		w.Invoke(nil, "continuerun", lang.Num(end))
	}
	w.advanceTo(end)
	if r.captured != nil {
		r.captured.Cell.Duration = end
	}
}

// flush evaluates the mechanisms, if finitialize has left that to be done. Most
// calls are followed at once by a run that is skipped, and so cost nothing.
func (w *World) flush() {
	if w.run.pending {
		w.run.pending = false
		t := w.t
		w.t = 0
		w.startStates()
		w.sumCurrents()
		w.t = t
	}
	w.simulateSettling()
}

func (w *World) beforeChange() { w.flush() }

// beforeReading precedes a read of something that a simulation computes.
func (w *World) beforeReading() {
	if w.flush(); w.run.stale {
		w.readResult()
	}
}

func (w *World) readResult() { w.run.usedResults = cmp.Or(w.run.usedResults, w.At()) }

// changed follows any change to the model.
func (w *World) changed() {
	w.run.circuit = nil
	w.changedIn(nil)
}

// changedIn follows a change that leaves the circuit as it is, and concerns the currents of one section only.
func (w *World) changedIn(s *section) {
	r := &w.run
	if r.circuit != nil && !slices.Contains(r.circuit.outdated, s) {
		w.Spend(len(r.circuit.outdated) / 16)
		r.circuit.outdated = append(r.circuit.outdated, s)
	}
	if r.fresh = false; r.recording {
		r.changedAt = cmp.Or(r.changedAt, w.At())
	}
	if r.captured == nil && r.usedResults != (diag.Pos{}) {
		w.note(diag.Warningf("hoc-results", r.usedResults,
			"the script reads the result of a run here, and later changes the model; runs are skipped while a script is opened, so any value that it computed from them is wrong"))
	}
}

// initialise is finitialize. With NaN for v, each segment keeps its own.
func (w *World) initialise(v float64) {
	r := &w.run
	handlers := natives[*handler](w)
	call := func(stage int) {
		for _, h := range handlers {
			if h.stage == stage {
				w.Execute(h.statement, h.self)
			}
		}
	}
	r.pending, r.recording, r.started, r.stale, r.queue, r.circuit, r.unsettled = false, false, false, false, nil, nil, nil
	r.lastV, r.byHand = v, !w.Inside("init")
	call(3)
	w.t = 0
	for _, s := range w.all() {
		w.Spend(s.nseg / 8)
		for i := 0; i < s.nseg && !math.IsNaN(v); i++ {
			s.bare(i)[slotV] = v
		}
	}
	for _, nc := range natives[*netCon](w) {
		nc.events = nil
	}
	call(0)
	r.pending, r.fresh, r.circuit = r.captured == nil, true, nil
	call(1)
	r.recorders, r.samples = slices.DeleteFunc(natives[*vector](w), func(v *vector) bool { return !v.records }), 0
	for _, v := range r.recorders {
		v.x, v.invented = v.x[:0], false
	}
	w.sample()
	call(2)
}

// sample fills the recording vectors up to now, so that the script's analysis finds them the right size.
func (w *World) sample() {
	r := &w.run
	w.Spend(len(r.recorders))
	for _, v := range r.recorders {
		step, old := cmp.Or(v.interval, w.dt), len(v.x)
		if more := min(math.Floor(w.t/step+0.5)+1-float64(old), float64(mostSamples-r.samples)); more >= 1 {
			r.samples += int(more)
			w.resize(v, old+int(more))
			v.invented = !v.clock && w.t > 0
			for i := old; v.clock && i < len(v.x); i++ {
				v.x[i] = float64(i) * step
			}
		}
	}
}

// begin starts a run, unless one is going on.
func (w *World) begin() {
	if r := &w.run; !r.started {
		r.started = true
		if w.Runs++; w.Runs == r.wanted {
			w.capture()
			r.recording, r.changedAt = true, diag.Pos{}
			w.Limits.Work = w.Spent() + afterWork
		}
		r.pending, r.unsettled, r.skipped, r.stale = false, nil, true, true
	}
}

// advanceTo takes the steps that settle the cell, and skips those of the run itself.
func (w *World) advanceTo(end float64) {
	r := &w.run
	if !(w.dt > 0) {
		w.Failf("dt is %g, and must be positive", w.dt)
	} else if w.Inside("init") {
		w.settle(end)
		return
	} else if w.settles() {
		if w.settle(min(end, 0)); end < w.dt/2 {
			return
		}
	}
	for w.begin(); w.t < end-w.dt/2; {
		if r.recording && r.changedAt != (diag.Pos{}) {
			r.captured.note(diag.Warningf("hoc-mid-run", r.changedAt, "the script changes the model here, %.6g ms into its run; the document keeps the values that the run starts with", w.t))
			r.changedAt = diag.Pos{}
		}
		if len(r.queue) == 0 || r.queue[0].at > end {
			w.t = end
			break
		}
		next := r.queue[0]
		w.t, r.queue = max(w.t, next.at), r.queue[1:]
		w.Execute(next.statement, next.self)
	}
	w.sample()
	if r.lastEnd = w.t; r.recording {
		r.captured.Cell.Duration = max(r.captured.Cell.Duration, w.t)
	}
}

func (w *World) defineRunning() {
	r := &w.run
	w.Var("stoprun", new(0.0))
	w.Var("diam_changed", new(0.0))
	w.Var("clamp_resist", new(1e-3))
	w.Func("finitialize", do(func(c *lang.Call) { w.initialise(c.NumOr(0, math.NaN())) }))
	current := do(func(*lang.Call) {
		if !r.pending && r.unsettled == nil && !r.stale && r.captured == nil {
			w.refreshCurrents()
		}
	})
	w.Func("fcurrent", current)
	w.Func("fadvance", do(func(*lang.Call) { w.advanceTo(w.t + w.dt) }))
	advance := do(func(c *lang.Call) { w.advanceTo(c.NumOr(0, w.t+w.dt)) })
	w.Func("batch_run", advance)
	w.constant(1, "frecord_init")
	// The library's continuerun goes step by step only if the script's own steps could change the run that is wanted.
	w.Func("advance_to_", advance)
	w.Func("must_step_", func(c *lang.Call) lang.Value {
		if w.settles() || !w.IsUsers("advance") && !w.IsUsers("step") {
			return lang.Num(0)
		}
		if w.begin(); r.recording {
			r.captured.Cell.Duration = max(r.captured.Cell.Duration, c.Num(0))
		}
		return lang.Bool(r.recording)
	})
	w.Func("load_library_", do(func(c *lang.Call) { w.loadLibrary(libraryFiles[c.Str(0)]) }))
	w.Func("unsupported_", do(func(c *lang.Call) { w.refusef("%s", c.Str(0)) }))
	for _, name := range []string{"fstim", "fsyn"} {
		w.Func(name, do(func(c *lang.Call) {
			w.loadLibrary("stimuli")
			w.Invoke(nil, name+"_", c.Args...)
		}))
	}
	w.Func("fclamp", do(func(c *lang.Call) {
		if c.Has(1) {
			w.refusef("fclamp() is not supported; use SEClamp")
		}
	}))
	w.Define(&lang.Class{Name: "FInitializeHandler", Inert: true, New: func(c *lang.Call) any {
		h := &handler{stage: 1}
		if c.IsNum(0) {
			h.stage, c.Args = c.Int(0), c.Args[1:]
		}
		if h.statement = c.Str(0); c.Has(1) {
			h.self = c.Obj(1)
		}
		return h
	}})
	w.defineSolvers(current, advance)
	w.defineSaveState()
}

func (w *World) defineSolvers(current, advance lang.Func) {
	r := &w.run
	active := func(c *lang.Call) lang.Value {
		if c.Has(0) {
			w.adaptive = c.Num(0) != 0
		}
		return lang.Bool(w.adaptive)
	}
	w.Define(&lang.Class{Name: "CVode", Inert: true, Methods: map[string]lang.Func{
		"active": active, "re_init": current, "solve": advance,
		"atol": number(func(c *lang.Call) float64 { return c.NumOr(0, 1e-3) }),
		"record": do(func(c *lang.Call) {
			w.vectorAt(c, 1).records = true
			w.vectorAt(c, 2).records, w.vectorAt(c, 2).clock = true, true
		}),
		"event": do(func(c *lang.Call) {
			if !c.IsStr(1) {
				return
			}
			e := timed{at: c.Num(0), statement: c.Str(1)}
			if c.IsObj(2) {
				e.self = c.Obj(2)
			}
			w.Allocate(1, 64)
			w.Spend(len(r.queue) / 8)
			i := slices.IndexFunc(append(slices.Clip(r.queue), timed{at: math.Inf(1)}), func(later timed) bool { return later.at > e.at })
			r.queue = slices.Insert(r.queue, max(i, 0), e)
		}),
		"netconlist": func(c *lang.Call) lang.Value { return w.netConList(c) },
	}})
	one := number(func(*lang.Call) int { return 1 })
	w.Define(&lang.Class{Name: "ParallelContext", Inert: true, Methods: map[string]lang.Func{
		"nhost": one, "nhost_world": one, "nthread": one, "gid_exists": one, "psolve": advance,
		"gid_connect": func(*lang.Call) lang.Value {
			w.refusef("connections by gid make a parallel network, which is not supported")
			return w.Inert()
		},
	}})
}

// A savedState is an object of the class SaveState.
type savedState struct {
	t      float64
	values map[*float64]float64
}

// eachState visits every number that a simulation computes.
func (w *World) eachState(visit func(*float64)) {
	c := w.wire()
	for _, n := range c.nodes {
		visit(n.v)
	}
	w.eachIon(c, func(in *insertion, ion []float64) {
		for slot := slotReversal; slot <= slotSlope; slot++ {
			if slot >= slotCurrent || in.style.atStart && slot == slotReversal || in.style.resets && slot != slotReversal {
				visit(&ion[slot])
			}
		}
	})
	for _, at := range c.instances {
		w.Spend(len(at.values) / 4)
		for slot := range at.values {
			if !at.given[slot] {
				visit(at.cell(slot))
			}
		}
	}
}

func (w *World) defineSaveState() {
	w.Define(&lang.Class{
		Name: "SaveState", Inert: true,
		New: func(*lang.Call) any { return new(savedState) },
		Methods: methods(map[string]func(*savedState, *lang.Call) lang.Value{
			"save": func(s *savedState, _ *lang.Call) lang.Value {
				w.beforeReading()
				s.t, s.values = w.t, map[*float64]float64{}
				w.eachState(func(p *float64) { w.Allocate(1, 32); s.values[p] = *p })
				return lang.Num(1)
			},
			"restore": func(s *savedState, _ *lang.Call) lang.Value {
				if w.beforeChange(); s.values == nil {
					w.warnf("hoc-state", "a state that NEURON saved in a file cannot be read, so the run starts from the mechanisms' INITIAL blocks instead")
					return lang.Num(1)
				}
				w.eachState(func(p *float64) {
					if x, ok := s.values[p]; ok {
						*p = x
					}
				})
				w.t = s.t
				w.changed()
				return lang.Num(1)
			},
		}),
	})
}
